"""The states of a subcritical Rankine cycle between two saturation temperatures, for a kilogram of its fluid."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from units.core import Array, Numbers, as_array, divide
from units.core.arrays import anywhere, clip, stack
from units.heat.curves import Curve
from units.heat.rankine.expanders import REFERENCE_SPEED, VOLUMETRIC_EXPANDERS, stodola_flow, turbine_efficiency_share
from units.heat.rankine.parameters import OrcHardware, RankineParameters
from units.thermo.pure_fluid_tables import FluidTables, Phase, Saturation

# Where the preheating line gets nodes, from the bubble point down. It bends most near the top.
_PREHEATING = np.array([0.08, 0.22, 0.42, 0.68])[:, None]


@dataclass(frozen=True)
class Expansion:
    """The isentropic expansion from the evaporator to the condenser."""

    high: Saturation
    low: Saturation
    inlet: Phase
    drop: Array

    @classmethod
    def between(cls, fluid: FluidTables, evaporation: Array, condensation: Array, superheat: Array) -> "Expansion":
        high, low = fluid.saturation(evaporation), fluid.saturation(condensation)
        inlet = fluid.vapour(evaporation, evaporation + superheat)
        beyond_dew = inlet.entropy - low.vapour.entropy
        near = condensation * np.exp(np.maximum(beyond_dew, 0.0) / low.vapour.heat_capacity)
        state = fluid.vapour(condensation, near)
        # dh = T ds along the isobar, from a state so near that no iteration is needed. Wet vapour stays at one T.
        rest = inlet.entropy - state.entropy
        enthalpy = state.enthalpy + near * rest * (1 + np.where(beyond_dew > 0, 0.5 * rest / state.heat_capacity, 0.0))
        return cls(high, low, inlet, inlet.enthalpy - enthalpy)

    @property
    def ratio(self) -> Array:
        return self.high.pressure / self.low.pressure


class Cycle:
    """Energies are in J/kg. ``mass_flow`` is what fixed hardware swallows, and ``None`` in a design."""

    def __init__(self, unit: RankineParameters, fluid: FluidTables, evaporation: Array, condensation: Array) -> None:
        self.unit, self.fluid, self.evaporation, self.condensation = unit, fluid, evaporation, condensation
        self.expansion = Expansion.between(fluid, evaporation, condensation, unit.superheat)
        self.high, self.low, self.live = self.expansion.high, self.expansion.low, self.expansion.inlet
        self.expander_efficiency: Array = unit.expander_efficiency
        self.mass_flow: Array | None = None
        if unit.hardware is not None:
            self.mass_flow, self.expander_efficiency = self._off_design(unit.hardware)
        self.expander_work = self.expander_efficiency * self.expansion.drop
        self.exhaust = self.live.enthalpy - self.expander_work

        self.condensate_temperature = condensation - unit.subcooling
        self.condensate = fluid.liquid(condensation, self.condensate_temperature)
        pressed = fluid.liquid(evaporation, self.condensate_temperature)
        lift = 0.5 * (self.condensate.volume + pressed.volume) * (self.high.pressure - self.low.pressure)
        self.pump_work = lift / unit.pump_efficiency
        self.pumped = self.condensate.enthalpy + self.pump_work
        self.pumped_temperature = self.condensate_temperature + (self.pumped - pressed.enthalpy) / pressed.heat_capacity

        self.recuperated = self._recuperated() if anywhere(unit.recuperator_effectiveness) else as_array(0.0)
        self.feed = self.pumped + self.recuperated
        self.heat_input = self.live.enthalpy - self.feed
        self.heat_output = self.exhaust - self.recuperated - self.condensate.enthalpy

    def _off_design(self, built: OrcHardware) -> tuple[Array, Array]:
        """The flow and the efficiency of an expander that is at its best at the design point."""
        unit, now, speed = self.unit, self.expansion, self.unit.expander_speed
        design = Expansion.between(
            self.fluid, built.evaporation_temperature, built.condensation_temperature, unit.superheat
        )
        if unit.expander == "turbine":
            flow, rated = (stodola_flow(one.high.pressure, one.inlet.volume, one.ratio) for one in (now, design))
            share = turbine_efficiency_share(speed * np.sqrt(design.drop / np.maximum(now.drop, 1e-9)))
        else:
            rig = VOLUMETRIC_EXPANDERS[unit.expander]
            flow = speed * rig.filling_factor(speed * REFERENCE_SPEED) / now.inlet.volume
            rated = rig.filling_factor() / design.inlet.volume
            self.rig_ratio = rig.best_ratio * now.ratio / design.ratio
            share = rig.efficiency(self.rig_ratio, speed * REFERENCE_SPEED) / rig.efficiency(rig.best_ratio)
        return built.mass_flow * flow / rated, np.minimum(unit.expander_efficiency * share, 1.0)

    def _recuperated(self) -> Array:
        """The exhaust cools towards the feed's temperature. It does not condense, and the feed does not boil."""
        dew = self.low.vapour
        coolest = dew.enthalpy + dew.heat_capacity * np.maximum(self.pumped_temperature - self.condensation, 0.0)
        most = np.minimum(self.exhaust - coolest, self.high.liquid.enthalpy - self.pumped)
        return self.unit.recuperator_effectiveness * np.maximum(most, 0.0)

    @cached_property
    def feed_temperature(self) -> Array:
        """At the evaporator's inlet."""
        temperature = self.pumped_temperature
        if not anywhere(self.recuperated):
            return temperature
        for _ in range(3):
            state = self.fluid.liquid(self.evaporation, temperature)
            temperature = np.minimum(temperature + (self.feed - state.enthalpy) / state.heat_capacity, self.evaporation)
        return as_array(np.where(self.recuperated > 0, temperature, self.pumped_temperature))

    def exhaust_temperature(self, enthalpy: Array) -> Array:
        """Of the vapour at the condenser's pressure."""
        temperature, state = self.condensation, self.low.vapour
        for step in range(3):
            state = self.fluid.vapour(self.condensation, temperature) if step else state
            temperature = np.maximum(temperature + (enthalpy - state.enthalpy) / state.heat_capacity, self.condensation)
        return temperature

    def boiling_line(self, mass_flow: Numbers) -> Curve:
        """From the expander's inlet back to the bubble point."""
        enthalpy = stack([self.live.enthalpy, self.high.vapour.enthalpy, self.high.liquid.enthalpy])
        temperature = stack([self.evaporation + self.unit.superheat, self.evaporation, self.evaporation])
        return Curve(mass_flow * clip(self.live.enthalpy - enthalpy, 0.0, self.heat_input), temperature)

    def heating_line(self, mass_flow: Numbers) -> Curve:
        """The whole way through the evaporator."""
        boiling, coldest = self.boiling_line(mass_flow), np.minimum(self.feed_temperature, self.evaporation)
        between = self.evaporation - _PREHEATING * (self.evaporation - coldest)
        enthalpy = np.maximum(self.fluid.liquid(self.evaporation, between).enthalpy, self.feed)
        heat = [boiling.heat, mass_flow * (self.live.enthalpy - enthalpy), (mass_flow * self.heat_input)[None]]
        return Curve(np.concatenate(heat), np.concatenate([boiling.temperature, between, coldest[None]]))

    def cooling_line(self) -> Curve:
        """The way of a kilogram through the condenser."""
        entering = self.exhaust - self.recuperated
        enthalpy = stack([entering, self.low.vapour.enthalpy, self.low.liquid.enthalpy, self.condensate.enthalpy])
        temperature = [self.exhaust_temperature(entering), self.condensation, self.condensation]
        heat = clip(entering - enthalpy, 0.0, self.heat_output)
        return Curve(heat, stack([*temperature, self.condensate_temperature]))

    def condenser_pinch(self, sink_rise: Array) -> Array:
        """It lies at the dew point or at the cold end: both single-phase parts are steeper than the coolant's line."""
        below_dew = np.minimum(divide(self.low.vapour.enthalpy - self.condensate.enthalpy, self.heat_output, 1.0), 1.0)
        return self.condensation - self.unit.sink_temperature - np.maximum(sink_rise * below_dew, self.unit.subcooling)

    @property
    def exhaust_quality(self) -> Array:
        liquid, vapour = self.low.liquid.enthalpy, self.low.vapour.enthalpy
        return as_array(np.minimum((self.exhaust - liquid) / (vapour - liquid), 1.0))
