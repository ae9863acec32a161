"""A checked flowsheet over one flat batch, and one pass through some of its units."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from flowsheets.graph import Block, Connection
from flowsheets.specification import Target
from flowsheets.wiring import Wiring
from units.core.arrays import Array, Index, take
from units.core.errors import InputError
from units.core.solved import Flow, Solved
from units.core.unit import Unit


@dataclass(frozen=True)
class Network:
    units: Mapping[str, Unit]
    feeding: Mapping[str, tuple[Connection, ...]]  # by the unit that is given the flow
    targets: Mapping[str, Target]
    blocks: tuple[Block, ...]

    @cached_property
    def wiring(self) -> dict[str, Wiring]:
        return {name: Wiring.of(name, unit.ports, self.feeding[name]) for name, unit in self.units.items()}

    def with_units(self, units: Mapping[str, Unit], targets: Mapping[str, Target]) -> "Network":
        """Some or all of its units and targets, with other values."""
        changed = Network(units, self.feeding, targets, self.blocks)
        vars(changed)["wiring"] = self.wiring
        return changed

    def map_arrays(self, change: Callable[[Array], Array]) -> "Network":
        """With ``change`` applied to all that varies over the batch."""

        def changed(values: Array) -> Array:
            return change(values) if values.ndim else values

        return self.with_units(
            {name: unit.map_arrays(change) for name, unit in self.units.items()},
            {n: replace(t, value=changed(t.value), start=changed(t.start)) for n, t in self.targets.items()},
        )

    def take(self, points: Index | slice) -> "Network":
        return self.map_arrays(lambda values: take(values, points))

    def given(self, name: str, flows: Mapping[str, Flow]) -> dict[str, Any]:
        """The arguments of a unit's ``solve``, from the flows at the computed ports."""
        given: dict[str, Any] = {}
        for key, source in self.wiring[name].given.items():
            if isinstance(source, list):
                given[key] = {one: flows[one] for one in source}
            else:
                given[key] = None if source is None else flows[source]
        return given

    def run(
        self, names: Iterable[str], upstream: Mapping[str, Flow], torn: Mapping[str, Flow] | None = None
    ) -> dict[str, Solved]:
        """Solve these units once, in order. The ``torn`` flows stand in for those at their ports throughout."""
        flows, solved = {**upstream, **(torn or {})}, {}
        for name in names:
            unit = self.units[name]
            try:
                solved[name] = unit.evaluate(self.given(name, flows))
            except InputError as error:
                raise InputError(name_the_place(name, unit, str(error))) from None
            ports = solved[name].ports
            for key, flow in self.wiring[name].computed.items():
                if key not in ports:
                    raise InputError(f"{flow}: {type(unit).__name__}.solve gives no {key}. Return it in Solved.")
                if not torn or flow not in torn:
                    flows[flow] = ports[key]
        return solved


def name_the_place(name: str, unit: Unit, message: str) -> str:
    """A unit's message, led by its name: joined by a dot where the message starts with one of its parameters."""
    first = message.partition(":")[0].partition(".")[0]
    return f"{name}{'.' if first in unit.fields or first in unit.ports else ': '}{message}"


def port_flows(solved: Mapping[str, Solved]) -> dict[str, Flow]:
    """The flows at the computed ports, by "unit.port"."""
    return {f"{name}.{port}": flow for name, unit in solved.items() for port, flow in unit.ports.items()}
