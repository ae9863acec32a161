"""A solved flowsheet: its results, and the tables of its streams, electricity and heat."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from flowsheets.accounts import electricity_use, heat_sources
from flowsheets.network import Network, port_flows
from flowsheets.outcome import Outcome
from flowsheets.solver import CHUNK_POINTS, Solution, solve_network
from flowsheets.tables import long_table
from units.core.arrays import Array
from units.core.errors import InputError
from units.core.heat import Heat
from units.core.quantities import Value
from units.core.solved import Flow, Solved, map_flow
from units.core.stream import Stream
from units.thermo.tables import exact_properties, is_exact

if TYPE_CHECKING:
    import pandas as pd


class Result(Outcome):
    """What :meth:`Flowsheet.solve` returns. ``passes`` counts the trips round its hardest loop."""

    def __init__(
        self, title: str, shape: tuple[int, ...], network: Network, solution: Solution, aliases: Mapping[str, str]
    ) -> None:
        super().__init__(title, shape)
        self.network, self.passes, self.exact = network, solution.passes, is_exact()
        self._units: Callable[[], dict[str, Solved]] = solution.solved.copy
        self._flows: Callable[[], dict[str, Flow]] | None = None
        self.findings, self.sources, self._aliases = solution.findings, solution.sources, aliases
        named = {alias: solution.values[name] for alias, name in aliases.items() if name in solution.values}
        for name, value in (named | solution.values).items():
            if value.si.shape == shape:
                self.quantities[name] = value
            else:
                self.add(name, self._shaped(value.si), value.unit)
        shown_as = {name: alias for alias, name in aliases.items()}
        for name, unit in network.units.items():
            leading = (f"{name}.{key}" for key, output in unit.outputs.items() if output.headline)
            self.headlines += [shown_as.get(full, full) for full in leading if full in solution.values]

    def _repr_html_(self) -> str:
        from flowsheets.display import outcome_html

        return outcome_html(self, self)

    def point(self, index: int) -> "Result":
        """One point of the flattened batch as a result of its own, with its streams and profiles.

        It keeps all the batch's result names, such as those of a compressor stage that only another point needs.
        """
        if not -self.size <= index < self.size:
            raise InputError(f"There is no point {index}. This result has {self.size}, counted from 0.")

        there = partial(_at_point, index)
        values = {name: Value(there(value.si), value.unit) for name, value in self.quantities.items()}
        findings = [
            replace(found, mask=np.ones(1, dtype=bool), values={key: there(v) for key, v in found.values.items()})
            for found in self.findings
            if found.mask[index]
        ]
        solution = Solution(values, findings, list(self.sources), self.passes)
        alone = Result(self.title, (), self.network.map_arrays(there), solution, self._aliases)
        alone.exact, alone.headlines = self.exact, list(self.headlines)
        # A unit's answer may hold anything for its profiles, so it is solved again if they are asked for.
        alone._units = partial(_solve_again, alone.network, self.exact)
        if self._solved:
            alone._flows = partial(_changed, self._solved, there)
        return alone

    @cached_property
    def _solved(self) -> dict[str, Solved]:
        return self._units()

    def _shaped(self, values: Array) -> Array:
        return values.reshape(self.shape) if values.ndim else values

    @cached_property
    def flows(self) -> dict[str, Flow]:
        """The stream, heat or electricity at each computed port, by "unit.port". It means nothing at a failed point."""
        if self._flows is not None:
            return self._flows()
        if self.network.units and not self._solved:
            raise InputError(f"Flows are kept for batches of up to {CHUNK_POINTS} points. Solve fewer at a time.")
        return {name: map_flow(flow, self._shaped) for name, flow in port_flows(self._solved).items()}

    @property
    def streams(self) -> dict[str, Stream]:
        return {name: flow for name, flow in self.flows.items() if isinstance(flow, Stream)}

    @property
    def heat_sources(self) -> dict[str, Heat]:
        """Heat where it first appears, by source. A demand is negative."""
        return {name: heat for unit in heat_sources(self.network, self.flows).values() for name, heat in unit.items()}

    def stream_table(self) -> "pd.DataFrame":
        """State, flow and mole fractions of every stream."""
        targets = {wire.source: wire.target for wires in self.network.feeding.values() for wire in wires}
        species = sorted({name for stream in self.streams.values() for name in stream.flows})
        with exact_properties(self.exact):
            rows = {
                name: {
                    "to": name.partition(".")[0] if self._enters(name) else targets.get(name, "surroundings"),
                    ("temperature", "degC"): stream.temperature,
                    ("pressure", "bar"): stream.pressure,
                    ("mass_flow", "kg/h"): stream.mass_flow,
                    ("molar_flow", "mol/s"): stream.molar_flow,
                    ("enthalpy", "kW"): stream.enthalpy,
                    ("vapour_fraction", "1"): stream.vapour_fraction,
                    **{(f"mole_fraction.{one}", "1"): stream.mole_fraction(one) for one in species},
                }
                for name, stream in self.streams.items()
            }
        return long_table(self, "stream", rows)

    def heat_table(self) -> "pd.DataFrame":
        """Heat by source, with the temperatures between which it is given off."""
        rows = {
            name: {("duty", "kW"): heat.duty, ("hot", "degC"): heat.hot, ("cold", "degC"): heat.cold}
            for name, heat in self.heat_sources.items()
        }
        return long_table(self, "source", rows)

    def electricity_table(self) -> "pd.DataFrame":
        """Net use of electricity by unit; negative for a generator. Units that only pass it on are left out."""
        use = electricity_use(self.network, self.flows)
        rows = {name: {("power", "kW"): power} for name, power in use.items() if np.any(np.abs(power) > 0.01)}
        return long_table(self, "unit", rows)

    def tables(self) -> "dict[str, pd.DataFrame]":
        """All the tables that are not empty: streams, electricity, heat and, for one point, the units' profiles."""
        tables = {"streams": self.stream_table(), "electricity": self.electricity_table(), "heat": self.heat_table()}
        if not self.shape:
            with exact_properties(self.exact):
                for name, unit in self.network.units.items():
                    profiles = unit.tables(self._solved[name], **self.network.given(name, self.flows))
                    tables |= {f"{name}.{key}": table for key, table in profiles.items()}
        return {name: table for name, table in tables.items() if not table.empty}

    def _enters(self, port: str) -> bool:
        name, _, key = port.partition(".")
        return self.network.units[name].ports[key].enters


def _at_point(index: int, values: Array) -> Array:
    return values.reshape(-1)[index, ...] if values.ndim else values


def _changed(solved: Mapping[str, Solved], change: Callable[[Array], Array]) -> dict[str, Flow]:
    return {name: map_flow(flow, change) for name, flow in port_flows(solved).items()}


def _solve_again(network: Network, exact: bool) -> dict[str, Solved]:
    with exact_properties(exact):
        return solve_network(network, 1).solved
