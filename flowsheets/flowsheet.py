"""A flowsheet: named units, their connections and design specifications."""

import copy
import math
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

import numpy as np

from flowsheets.checks import build_network, connect_ports
from flowsheets.graph import Connection
from flowsheets.result import Result
from flowsheets.solver import solve_network
from flowsheets.specification import Specification
from units.core.errors import InputError, suggest
from units.core.fields import Field
from units.core.parameters import Parameters
from units.core.unit import Unit
from units.thermo.tables import exact_properties, is_exact

MAX_UNITS = 500
RESERVED_NAMES = ("aliases", "balance", "connections", "specifications")
_NAME = re.compile(r"[^\W\d][\w-]{0,59}")


def check_name(name: str, what: str) -> None:
    """Names end up in result names and file names, so they are kept to plain words."""
    if not _NAME.fullmatch(name) or name in RESERVED_NAMES:
        raise InputError(
            f'"{name[:100]}" cannot name {what}. Use up to 60 letters, digits, "_" and "-", starting with a letter, '
            f"and none of {', '.join(RESERVED_NAMES)}."
        )


class Flowsheet:
    """Build one with :meth:`add` and :meth:`connect`, or load one with :func:`flowsheets.load_flowsheet`."""

    def __init__(self, title: str = "Flowsheet", description: str = "") -> None:
        self.title, self.description = title, description
        self.units: dict[str, Unit] = {}
        self.connections: list[Connection] = []
        self.specifications: dict[str, Specification] = {}
        self.aliases: dict[str, tuple[str, ...]] = {}

    def __repr__(self) -> str:
        return f"<Flowsheet {self.title!r}: {', '.join(self.units)}>"

    def _repr_html_(self) -> str:
        from flowsheets.display import flowsheet_html

        return flowsheet_html(self)

    def _repr_svg_(self) -> str:
        from flowsheets.diagram import flowsheet_svg

        return flowsheet_svg(self)

    def add(self, name: str, unit: Unit) -> None:
        check_name(name, "a unit")
        if name in self.units:
            raise InputError(f"{name}: there is a unit of this name already. Choose another.")
        if len(self.units) >= MAX_UNITS:
            raise InputError(f"{name}: a flowsheet holds at most {MAX_UNITS} units. Split it.")
        self.units[name] = unit

    def connect(self, first: str, second: str) -> None:
        """Join two ports, each named "unit.port", in either order."""
        self.connections.append(connect_ports(self.units, self.connections, first, second))

    def specify(self, name: str, *, vary: str, until: str, equals: Any, between: Any = None) -> None:
        """Vary an input until a result equals a value, optionally ``between`` two bounds."""
        check_name(name, "a specification")
        self.specifications[name] = Specification(vary=vary, until=until, equals=equals, between=between)

    def alias(self, name: str, *targets: str) -> None:
        """Give an input or a result a second name. One name may set several inputs; it reads the first result."""
        if not targets:
            raise InputError(f"aliases.{name}: it points at nothing. Name an input or a result.")
        for part in name.split("."):
            check_name(part, "an alias")
        for target in targets:
            unit_name, _, key = target.partition(".")
            unit = self.units.get(unit_name)
            if unit is None or key.partition(".")[0] not in (*unit.fields, *unit.outputs):
                known = [f"{n}.{key}" for n, unit in self.units.items() for key in (*unit.fields, *unit.outputs)]
                raise InputError(f'aliases.{name}: "{target}" is no input or result. {suggest(target, known)}')
        self.aliases[name] = targets

    def parameters(self) -> Iterator[tuple[str, Field, Any]]:
        """Every input's full name, declaration and value in SI, which is ``None`` where it is not set."""
        groups: dict[str, Parameters] = {**self.units}
        groups |= {f"specifications.{name}": group for name, group in self.specifications.items()}
        for owner, group in groups.items():
            for name, field, value in group.leaves():
                yield f"{owner}.{name}", field, value

    def with_inputs(self, inputs: Mapping[str, Any]) -> "Flowsheet":
        """A copy with other inputs, by "unit.parameter". Arrays broadcast together into a batch."""
        changed = copy.copy(self)
        changed.units, changed.specifications = dict(self.units), dict(self.specifications)
        changed.connections, changed.aliases = list(self.connections), dict(self.aliases)
        changes: dict[str, dict[str, Any]] = {}
        for key, value in inputs.items():
            for target in self.aliases.get(key, (key,)):
                owner, name = self._owner(target)
                changes.setdefault(owner, {})[name] = value
        for owner, values in changes.items():
            groups: dict[str, Any] = changed.specifications if "." in owner else changed.units
            try:
                groups[owner.split(".")[-1]] = groups[owner.split(".")[-1]].replace(**values)
            except InputError as error:
                raise InputError(f"{owner}.{error}") from None
        return changed

    def _owner(self, name: str) -> tuple[str, str]:
        parts = name.split(".")
        if parts[0] == "specifications" and len(parts) == 3 and parts[1] in self.specifications:
            return f"specifications.{parts[1]}", parts[2]
        if parts[0] in self.units and len(parts) > 1:
            return parts[0], ".".join(parts[1:])
        known = [*self.aliases, *(full for full, _, _ in self.parameters())]
        raise InputError(f"{name[:100]}: there is no such input. {suggest(name, known)}")

    def specification_of(self, name: str) -> str | None:
        """The name of the specification that finds this input, whose own value is then only a start."""
        targets = self.aliases.get(name, (name,))
        varied = {key: self.aliases.get(wish.vary, (wish.vary,))[0] for key, wish in self.specifications.items()}
        return next((key for key, target in varied.items() if target in targets), None)

    def check(self) -> None:
        """Raise one error that names every open port and every input that is missing or given twice."""
        build_network(self.units, self.connections, self.specifications, self.aliases)

    def solve(
        self, inputs: Mapping[str, Any] | None = None, *, exact: bool = False, results: Collection[str] | None = None
    ) -> Result:
        """Solve at one point, which raises if it fails, or over a batch, whose points each get a status.

        ``exact`` bypasses the property tables. Naming the ``results`` needed saves memory in a large batch.
        """
        sheet = self.with_inputs(inputs) if inputs else self
        network, shape = build_network(sheet.units, sheet.connections, sheet.specifications, sheet.aliases)
        if shape:
            network = network.map_arrays(lambda values: np.broadcast_to(values, shape).reshape(-1))
        aliases = {alias: targets[0] for alias, targets in self.aliases.items()}
        wanted = None if results is None else {aliases.get(name, name) for name in results}
        with exact_properties(exact or is_exact()):
            solution = solve_network(network, math.prod(shape), wanted)
            result = Result(self.title, shape, network, solution, aliases)
        for finding in result.findings:
            if finding.is_failure and not shape:
                raise finding.error()
        return result
