"""The base class of unit operations."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from units.core.arrays import Array, Numbers, anywhere, as_array, everywhere
from units.core.deferred import Answer, Deferred
from units.core.errors import InputError, suggest
from units.core.findings import Finding, Severity
from units.core.heat import Heat
from units.core.parameters import Parameters
from units.core.ports import Port
from units.core.solved import Solved
from units.core.stream import Stream

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Output:
    """Declares a result: the unit it is shown in, and its meaning. ``solve`` gives it in SI."""

    unit: str
    doc: str = ""
    headline: bool = False


@dataclass(frozen=True)
class Ledger:
    """A solved flowsheet, as one of its units may see it."""

    name: str  # of the unit that is looking
    own: Solved
    units: Mapping[str, "Unit"]
    electricity: Mapping[str, Array]  # net use by unit, in W; negative for a generator
    heat: Mapping[str, Mapping[str, Heat]]  # where it first appears, by unit and then by source
    intakes: Mapping[str, Stream]  # what enters from the surroundings, by port
    results: Mapping[str, Array]  # of all units, by full name


class Unit(Parameters):
    """A unit operation: parameters, ports, and a ``solve`` that works on whole arrays.

    ``solve`` should return finite flows even where a requirement fails, because a recycle passes through such states.
    """

    ports: ClassVar[dict[str, Port]] = {}
    outputs: ClassVar[dict[str, Output]] = {}
    is_boundary: ClassVar[bool] = False  # a source or sink, which stands outside the balances
    starts_recycles: ClassVar[bool] = False  # with empty inlets it still gives a recycle its first flow
    _defers_batch_bounds: ClassVar[bool] = True
    _extends_solve: ClassVar[bool] = False
    _findings: list[Finding]
    _sources: list[str]
    _deferred: list[Deferred[Any]]

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.ports = {name: port for name in dir(cls) if isinstance(port := getattr(cls, name, None), Port)}
        cls._extends_solve = sum("solve" in vars(base) for base in cls.__mro__ if base is not Unit) > 1

    def solve(self, *args: Any, **given: Any) -> Solved:
        """Compute the other ports from the given ones, which arrive by keyword. Call it through :meth:`run`."""
        raise NotImplementedError

    def summarise(self, ledger: Ledger) -> Mapping[str, Numbers]:
        """Further results that need the whole solved flowsheet."""
        return {}

    def tables(self, solved: Solved, **given: Any) -> "dict[str, pd.DataFrame]":
        """Profiles inside the unit at a single operating point, with columns named ``name [unit]``."""
        return {}

    def run(self, **given: Any) -> Solved:
        """Solve this unit alone. One point that fails raises; in a batch, see the ``findings`` of the answer."""
        name = type(self).__name__
        for port in given:
            if port not in self.ports or self.ports[port].computed:
                inputs = [key for key, known in self.ports.items() if not known.computed]
                raise InputError(f"{name}.{port}: there is no such inlet. {suggest(port, inputs)}")
        if problems := list(self.problems([port for port, value in given.items() if value is not None])):
            raise InputError("\n".join(f"{name}.{problem}" for problem in problems))
        solved = self.evaluate(given)
        solved.findings = [finding.inside(name) for finding in solved.findings]
        for finding in solved.findings:
            if finding.is_failure and finding.mask.ndim == 0:
                raise finding.error()
        return solved

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        for name, port in self.ports.items():
            if port.must_be_wired and not port.computed and name not in wired:
                yield f"{name}: this port is open. Connect something to it."

    @np.errstate(all="ignore")
    def evaluate(self, given: Mapping[str, Any]) -> Solved:
        """:meth:`solve` with its findings and sources collected, unchecked and raising for no point."""
        working = object.__new__(type(self))
        vars(working).update(vars(self), _shapes=self._shapes, _findings=[], _sources=[], _deferred=[])
        arguments = {
            name: given.get(name, {} if port.many else None) for name, port in self.ports.items() if not port.computed
        }
        if self._shapes:
            working._check_batch_bounds()
        solved = working.solve(**arguments)
        # The work refers to this copy. If the copy kept it, each pass's arrays would wait for the garbage collector.
        solved._attach(working._findings, working._sources, vars(working).pop("_deferred"))
        return solved

    def part(self, name: str, unit: "Unit", **given: Any) -> Solved:
        """Solve a unit that is built into this one, and take over its findings and sources."""
        solved = unit.evaluate(given)
        self._findings.extend(finding.inside(name) for finding in solved.findings)
        self.cite(*solved.sources)
        return solved

    def defer(self, work: Callable[[], Answer]) -> Callable[[], Answer]:
        """Put off checks or results on which no port depends. A recycle then does them for its last pass alone.

        The work runs once, after all that was deferred before it: when the answer's findings are read, or when the
        function that is returned is called. It runs at once in a subclass that extends its parent's ``solve``, which
        may go on from the parent's findings or change its ports.
        """
        deferred = Deferred(work, vars(self).get("_deferred", ()))
        if "_deferred" in vars(self) and not self._extends_solve:
            self._deferred.append(deferred)
        else:
            deferred.finish()
        return deferred

    def require(
        self, condition: Any, reason: str, *, parameter: str = "", topic: str = "infeasible", **values: Numbers
    ) -> None:
        """Fail the points where the condition does not hold. Naming a ``parameter`` makes it bad input.

        ``reason`` is a format string over ``values``.
        """
        if not everywhere(condition):
            severity: Severity = "bad input" if parameter else "unsolvable"
            self._note(np.logical_not(condition), parameter, reason, severity, topic, values)

    def limit(self, exceeded: Any, message: str, *, topic: str, **values: Numbers) -> None:
        """Mark the points that break an equipment or safety limit. They keep their results."""
        self._note(exceeded, "", message, "limit", topic, values)

    def warn(self, concerned: Any, message: str, *, topic: str = "range", **values: Numbers) -> None:
        """Remark on some points, such as those outside a correlation's range."""
        self._note(concerned, "", message, "note", topic, values)

    def cite(self, *sources: str) -> None:
        """Record the sources of the numbers that this solve used."""
        self._sources.extend(source for source in sources if source not in self._sources)

    def _note(
        self, mask: Any, place: str, message: str, severity: Severity, topic: str, values: Mapping[str, Numbers]
    ) -> None:
        if anywhere(mask):
            arrays = {name: as_array(value) for name, value in values.items()}
            self._findings.append(Finding(place, message, severity, topic, np.asarray(mask, dtype=bool), arrays))

    def _check_batch_bounds(self) -> None:
        for name in self._varying_fields():
            if (declared := self.fields[name]).measure is None:
                continue
            value = vars(self)[name]
            for item in value.values() if isinstance(value, dict) else value if isinstance(value, list) else [value]:
                if (
                    isinstance(item, np.ndarray)
                    and item.ndim
                    and not everywhere(allowed := declared.measure.allows(item))
                ):
                    self.require(allowed, f"this must be {declared.measure.rule()}.", parameter=name, topic="input")
