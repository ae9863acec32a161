"""The organic Rankine cycle as a unit."""

from collections.abc import Collection, Iterator, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from units.core import (
    Array,
    Heat,
    HeatInlet,
    HeatOutlet,
    Inlet,
    InputError,
    Numbers,
    Outlet,
    Output,
    PowerOutlet,
    Solved,
    Stream,
    as_array,
    divide,
    param,
)
from units.core.arrays import clip, everywhere
from units.core.constants import ATMOSPHERE
from units.core.solved import Flow
from units.heat.curves import Counterflow, flat, stream_curve
from units.heat.exchanger import batch_shape, require_no_ice, temperature_heat_table
from units.heat.rankine.auxiliaries import Powers, coolant_heat_capacity, sink_rise
from units.heat.rankine.checks import Checks
from units.heat.rankine.cycle import Cycle
from units.heat.rankine.matching import Matching
from units.heat.rankine.offered import OfferedHeat
from units.heat.rankine.parameters import RankineParameters
from units.heat.rankine.states import temperature_entropy_table
from units.thermo.coolprop import SOURCE
from units.thermo.pure_fluid_tables import fluid_tables
from units.thermo.wet_gas import WET_GAS

if TYPE_CHECKING:
    import pandas as pd

_PIECES = 24
# Between no net power and this share of the generator's, a cycle on plant heat runs part of the time. A step would
# leave a recycle without a solution.
_CYCLING = 0.02
_REDESIGNED = "ORC: assumed efficiencies, and designed anew at each load; one machine would make less at part load"


class OrganicRankineCycle(RankineParameters):
    """A subcritical cycle on a hot stream, or on the heat of other units at the temperatures at which it arises.

    It is designed anew at each point, unless its ``hardware`` is given. It shuts off where it would draw more
    electricity than it makes, and the source then passes unchanged.
    """

    enabled: bool = param(True, "Switch it off to see what it is worth.")

    source = Inlet("A hot stream.", optional=True)
    source_return = Outlet("That stream, cooled.", optional=True)
    inlet = HeatInlet("Heat from other units, in place of a stream.", many=True, optional=True)
    remainder = HeatOutlet("What the cycle leaves of that heat.")
    electricity = PowerOutlet("The net power.")
    heat = HeatOutlet("To the coolant, and the losses of the generator, the pumps and the fans.")

    outputs: ClassVar = {
        "net_power": Output("kW", "Electricity, after the generator, all pumps and the fans.", headline=True),
        "cycle_power": Output("kW", "Shaft power of the expander less the feed pump's."),
        "expander_power": Output("kW", "Shaft power of the expander."),
        "pump_power": Output("kW", "Shaft power of the feed pump."),
        "generator_power": Output("kW", "Electricity from the generator."),
        "own_use": Output("kW", "Electricity for the pumps and the fans."),
        "own_use_by_consumer": Output("kW", "Each one's share of own_use."),
        "heat_input": Output("kW", "Heat taken from the source.", headline=True),
        "condenser_duty": Output("kW", "Heat given to the coolant."),
        "recuperator_duty": Output("kW", "Heat passed from the exhaust to the feed."),
        "thermal_efficiency": Output("1", "Cycle power over heat input."),
        "net_efficiency": Output("1", "Net power over heat input.", headline=True),
        "carnot_efficiency": Output("1", "Of a reversible engine between the heat taken and the arriving coolant."),
        "running": Output("1", "The share of the time that it runs: 0 where it is shut off."),
        "mass_flow": Output("kg/s", "Of the working fluid."),
        "sink_mass_flow": Output("kg/s", "Of the coolant."),
        "evaporation_temperature": Output("degC", "At which the fluid boils."),
        "condensation_temperature": Output("degC", "At which it condenses."),
        "evaporation_pressure": Output("bar", "At the expander's inlet."),
        "condensation_pressure": Output("bar", "At its outlet."),
        "exhaust_temperature": Output("degC", "At the expander's outlet."),
        "exhaust_quality": Output("1", "The share of the exhaust that is vapour."),
        "expander_volume_flow": Output("m^3/s", "At the expander's inlet."),
        "expander_efficiency": Output("1", "Isentropic, at this point."),
        "source_outlet_temperature": Output("degC", "Of the coldest heat that is taken."),
        "sink_outlet_temperature": Output("degC", "Of the coolant as it leaves."),
        "evaporator_pinch": Output("K", "Least difference in the evaporator."),
        "condenser_pinch": Output("K", "Least difference in the condenser."),
        "evaporator_conductance": Output("kW/K", "UA of the evaporator, preheating and superheating included."),
        "condenser_conductance": Output("kW/K", "UA of the condenser."),
    }

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        if ("source" in wired) == ("inlet" in wired):
            yield "source: connect either a hot stream to this port, or heat to the port inlet."
        try:
            fluid_tables(self.fluid)
        except InputError as error:
            yield f"fluid: {error}"

    def solve(self, source: Stream | None, inlet: dict[str, Heat]) -> Solved:
        offered = self._offered(source, inlet)
        if not self.enabled:
            idle = {name: 0.0 if _is_extensive(name) else np.nan for name in self.outputs if "_by_" not in name}
            return Solved(idle, **self._ports(idle, source, offered))
        self.cite(SOURCE)
        if source is None and self.hardware is None:
            self.cite(_REDESIGNED)
        matching = self._matching(source, offered)
        cycle, evaporator = matching.solve()
        flow = matching.mass_flow(cycle)
        powers = Powers.of(cycle, flow, matching.source_volume_flow)
        fits = matching.fits(cycle, evaporator)
        pays = 1.0 if source is not None else clip(powers.net / (_CYCLING * powers.generator), 0.0, 1.0)
        running = np.where(fits & (powers.net > 0), pays, 0.0)
        rejected = flow * cycle.heat_output
        at_ports = {
            "net_power": powers.net,
            "heat_input": flow * cycle.heat_input,
            "condenser_duty": rejected,
            "running": 1.0,
            "source_outlet_temperature": evaporator.hot[-1],
            "sink_outlet_temperature": matching.unit.sink_temperature + sink_rise(matching.unit, rejected),
        }

        def results() -> dict[str, Array]:
            checks = Checks(self, matching, cycle, offered.shape, source)
            checks.explain(evaporator)
            checks.remark(running, fits, evaporator)
            found = _results(cycle, flow, powers, evaporator, matching.condenser(cycle, flow))
            return _while_running(found, running, offered.shape)

        deferred = self.defer(results)
        ports = self._ports(_while_running(at_ports, running, offered.shape), source, offered)
        return Solved(deferred, **ports)

    def tables(self, solved: Solved, **given: Any) -> "dict[str, pd.DataFrame]":
        results = {name: value.reshape(1) for name, value in solved.results.items()}
        if not results["running"] > 0:
            return {}
        source = given.get("source")
        with np.errstate(all="ignore"):
            matching = self._matching(source, self._offered(source, given.get("inlet", {})))
            cycle = matching.cycle(results["evaporation_temperature"], results["condensation_temperature"])
            flow = matching.mass_flow(cycle)
            exchangers = {"evaporator": matching.evaporator(cycle, flow), "condenser": matching.condenser(cycle, flow)}
            return {
                "temperature_entropy": temperature_entropy_table(cycle),
                "temperature_heat": temperature_heat_table(exchangers),
            }

    def _offered(self, source: Stream | None, inlet: dict[str, Heat]) -> OfferedHeat:
        return OfferedHeat.of(inlet, batch_shape(self, *([] if source is None else [source])))

    def _matching(self, source: Stream | None, offered: OfferedHeat) -> Matching:
        """The problem over the flattened points of the batch."""
        shape = offered.shape
        floor = self.sink_temperature if self.source_outlet_temperature is None else self.source_outlet_temperature
        if source is None:
            if self.source_outlet_temperature is not None:
                # On a hot day the feed is too warm to take the coldest of this heat.
                warmest_feed = self.sink_temperature + self.sink_rise + self.condenser_pinch + 1.0
                floor = np.maximum(floor, warmest_feed + self.evaporator_pinch)
            curve, pumped = offered.composite(floor), as_array(0.0)
        else:
            curve = stream_curve(source, np.minimum(floor, source.temperature), shape, _PIECES)
            pumped = flat(np.where(source.vapour_fraction > 0, 0.0, source.volume_flow), shape)
        unit = self.map_arrays(lambda values: flat(values, shape))
        return Matching(unit, fluid_tables(self.fluid), curve, pumped)

    def _ports(self, results: Mapping[str, Numbers], source: Stream | None, offered: OfferedHeat) -> dict[str, Flow]:
        duty, net, rejected = (as_array(results[name]) for name in ("heat_input", "net_power", "condenser_duty"))
        warmed = np.fmax(results["sink_outlet_temperature"], self.sink_temperature)
        parts = {
            "condenser": Heat.between(rejected, self.sink_temperature, warmed),
            "losses": Heat.between(duty - net - rejected, self.sink_temperature),
        }
        if source is None:
            returned = Stream({}, as_array(ATMOSPHERE), as_array(0.0), self.sink_temperature, WET_GAS)
            remainder = offered.remainder(duty, results["source_outlet_temperature"], results["running"])
        else:
            guess = np.fmin(results["source_outlet_temperature"], source.temperature)
            returned = source.at(enthalpy=source.enthalpy - duty, guess=guess)
            self.defer(partial(require_no_ice, self, returned, "Give a source_outlet_temperature above 0 degC."))
            remainder = Heat.between(0.0, self.sink_temperature)
        return {"source_return": returned, "remainder": remainder, "electricity": net, "heat": Heat.combine(parts)}


@cache
def _is_extensive(name: str) -> bool:
    """Whether a result is zero while the cycle stands, rather than undefined."""
    return name == "running" or OrganicRankineCycle.outputs[name.partition(".")[0]].unit in ("kW", "kg/s", "m^3/s")


def _while_running(results: Mapping[str, Numbers], running: Array, shape: tuple[int, ...]) -> dict[str, Array]:
    """The results of a running cycle as means over time, in the shape of the batch."""
    if everywhere(is_on := running > 0):
        ones = np.ones(running.shape)
        return {
            name: (value * (running if _is_extensive(name) else ones)).reshape(shape) for name, value in results.items()
        }
    return {
        name: (
            np.where(is_on, running * value, 0.0) if _is_extensive(name) else np.where(is_on, value, np.nan)
        ).reshape(shape)
        for name, value in results.items()
    }


def _results(
    cycle: Cycle, flow: Array, powers: Powers, evaporator: Counterflow, condenser: Counterflow
) -> dict[str, Numbers]:
    duty, rejected = flow * cycle.heat_input, flow * cycle.heat_output
    rise, sink = sink_rise(cycle.unit, rejected), cycle.unit.sink_temperature
    uses = {f"own_use_by_consumer.{name}": use for name, use in vars(powers).items() if name != "generator"}
    return {
        "net_power": powers.net,
        "cycle_power": duty - rejected,
        "expander_power": flow * cycle.expander_work,
        "pump_power": flow * cycle.pump_work,
        "generator_power": powers.generator,
        "own_use": powers.generator - powers.net,
        **uses,
        "heat_input": duty,
        "condenser_duty": rejected,
        "recuperator_duty": flow * cycle.recuperated,
        "thermal_efficiency": divide(duty - rejected, duty),
        "net_efficiency": divide(powers.net, duty),
        "carnot_efficiency": 1 - sink * evaporator.entropy_given() / duty,
        "running": 1.0,
        "mass_flow": flow,
        "sink_mass_flow": rejected / (rise * coolant_heat_capacity(cycle.unit, rise)),
        "evaporation_temperature": cycle.evaporation,
        "condensation_temperature": cycle.condensation,
        "evaporation_pressure": cycle.high.pressure,
        "condensation_pressure": cycle.low.pressure,
        "exhaust_temperature": cycle.exhaust_temperature(cycle.exhaust),
        "exhaust_quality": cycle.exhaust_quality,
        "expander_volume_flow": flow * cycle.live.volume,
        "expander_efficiency": cycle.expander_efficiency,
        "source_outlet_temperature": evaporator.hot[-1],
        "sink_outlet_temperature": sink + rise,
        "evaporator_pinch": evaporator.pinch,
        "condenser_pinch": condenser.pinch,
        "evaporator_conductance": evaporator.conductance(),
        "condenser_conductance": condenser.conductance(),
    }
