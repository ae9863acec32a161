"""What a unit computed, and the flows at its ports."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

from units.core.arrays import Array, Numbers, as_array
from units.core.deferred import Deferred
from units.core.findings import Finding
from units.core.heat import Heat
from units.core.stream import Stream

Flow: TypeAlias = Stream | Heat | Array
Results: TypeAlias = Mapping[str, Numbers | Callable[[], Numbers]]


class Solved:
    """What a unit computed: its ports by keyword, and its results. ``solved.outlet`` reads a port.

    A result's name is one of the unit's ``outputs``, or one of them followed by a dot and any label. A function from
    :meth:`Unit.defer` may stand for one result or for all of them.
    """

    def __init__(self, results: Results | Callable[[], Results] | None = None, **ports: Any) -> None:
        self.ports = ports
        self._given = results if callable(results) else dict(results or {})
        self._findings: list[Finding] = []
        self._sources: list[str] = []
        self._deferred: list[Deferred[Any]] = []

    def _attach(self, findings: list[Finding], sources: list[str], deferred: list[Deferred[Any]]) -> None:
        """Take a solve's findings and sources, to which the ``deferred`` work has yet to add."""
        self._findings, self._sources, self._deferred = findings, sources, deferred
        vars(self).pop("findings", None)
        vars(self).pop("sources", None)

    @cached_property
    def results(self) -> dict[str, Array]:
        given, self._given = self._given() if callable(self._given) else self._given, {}
        return {name: as_array(value() if callable(value) else value) for name, value in given.items()}

    @cached_property
    def findings(self) -> list[Finding]:
        self._finish()
        return self._findings

    @cached_property
    def sources(self) -> list[str]:
        self._finish()
        return self._sources

    def _finish(self) -> None:
        while self._deferred:
            self._deferred.pop(0).finish()

    def __getstate__(self) -> dict[str, Any]:
        self._finish()
        return {"results": self.results} | vars(self)

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["ports"][name]
        except KeyError:
            raise AttributeError(name) from None


def one_result(solved: Solved, name: str) -> Array:
    """Without the work for others that were deferred singly."""
    value = None if "results" in vars(solved) or callable(solved._given) else solved._given.get(name)
    return solved.results[name] if value is None or callable(value) else as_array(value)


def map_flow(flow: Any, change: Callable[[Array], Array]) -> Any:
    """What passes a port, with ``change`` applied to each of its arrays."""
    if isinstance(flow, Stream):
        return flow.map_arrays(change)
    if isinstance(flow, Heat):
        parts = {name: map_flow(part, change) for name, part in flow.parts.items()}
        return Heat(change(flow.duty), change(flow.hot), change(flow.cold), parts)
    return None if flow is None else change(as_array(flow))


def energy_of(flow: Flow) -> Array:
    """The energy, in W, that passes a port."""
    return flow.enthalpy if isinstance(flow, Stream) else flow.duty if isinstance(flow, Heat) else as_array(flow)
