"""A multistage, intercooled compressor on real-gas properties."""

from functools import reduce
from typing import ClassVar, NamedTuple

import numpy as np

from units.basic.thermal import PressureLoss, cool_and_drain, warn_of_ice
from units.core import (
    Array,
    Count,
    Efficiency,
    Heat,
    HeatOutlet,
    HydrogenFlow,
    Inlet,
    Numbers,
    Outlet,
    Output,
    PowerDemand,
    Pressure,
    Ratio,
    Solved,
    Stream,
    Temperature,
    Unit,
    as_array,
    divide,
    mix,
    param,
)
from units.core.arrays import anywhere, clip, total
from units.core.constants import BAR, GAS_CONSTANT, STANDARD_TEMPERATURE, ZERO_CELSIUS
from units.thermo.coolprop import SOURCE
from units.thermo.tables import is_exact

MAX_STAGES = 20
_FEW_POINTS = 500
_MOTOR_SOURCE = "Motor efficiency: Hydrogen Delivery Scenario Analysis Model (HDSAM), Argonne National Laboratory"


def motor_efficiency(shaft_power: Numbers) -> Array:
    """HDSAM's quartic in L = ln(shaft kW), held constant outside 1 kW to 8 MW, beyond which it would pass 1."""
    size = np.log(clip(shaft_power / 1e3, 1.0, 8e3))
    return as_array(0.7617 + size * (0.0311 + size * (0.0061 + size * (-0.0015 + 8e-5 * size))))


def compress(gas: Stream, pressure: Numbers, isentropic_efficiency: Numbers) -> Stream:
    """The discharge of one adiabatic stage."""
    exponent = divide(GAS_CONSTANT * gas.molar_flow, gas.state.heat_capacity, 0.0)
    guess = gas.temperature * (pressure / gas.pressure) ** exponent
    ideal = gas.at(pressure=pressure, entropy=gas.entropy, guess=guess)
    work = np.where(pressure == gas.pressure, 0.0, ideal.enthalpy - gas.enthalpy) / isentropic_efficiency
    guess = gas.temperature + (ideal.temperature - gas.temperature) / isentropic_efficiency
    return ideal.at(enthalpy=gas.enthalpy + work, guess=guess)


class _Stages(NamedTuple):
    work: list[Array]
    heat: list[Heat]
    hottest: Array
    outlet: Stream
    drained: list[Stream]


def _is_flowing(stream: Stream) -> bool:
    return any(map(anywhere, stream.flows.values()))


class MultistageCompressor(Unit):
    """Adiabatic stages of equal pressure ratio, each followed by a cooler and a knock-out drum."""

    outlet_pressure: Pressure | None = param(None, "Delivery pressure, after the last cooler.")
    pressure_ratio: Ratio | None = param(None, "Delivery pressure over suction pressure.", at_least=1)
    stages: Count | None = param(None, "By default the fewest that keep both limits.", at_most=MAX_STAGES)
    stage_ratio_limit: Ratio = param(2.1, "For choosing the stages. The default is HDSAM's.", at_least=None, above=1)
    discharge_temperature_limit: Temperature = param("135 degC", "A customary limit for hydrogen; unconfirmed.")
    isentropic_efficiency: Efficiency = param(0.75, "Of each stage. Large reciprocating machines reach 0.88.")
    motor_efficiency: Efficiency | None = param(
        None, "Power into the gas over electric power. By default HDSAM's curve."
    )
    cooler_temperature: Temperature = param("40 degC", "Gas temperature after each cooler.")
    cooler_pressure_loss: PressureLoss = param(0, "The share of the pressure that each cooler loses.")
    minimum_flow: HydrogenFlow = param("0 kg/h", "Below this mass flow, delivered gas is spilled back to the suction.")
    one_of = (("outlet_pressure", "pressure_ratio"),)

    inlet = Inlet()
    outlet = Outlet()
    condensate = Outlet("From all the drums, at suction pressure.", optional=True)
    electricity = PowerDemand()
    heat = HeatOutlet("From the coolers, by stage.")
    motor_heat = HeatOutlet("The motor's loss, to the room.")

    outputs: ClassVar = {
        "power": Output("kW", "Electric power."),
        "specific_work": Output("kWh/kg", "Work into the gas, spill-back included, over gas delivered.", headline=True),
        "sec": Output("kWh/kg", "Electricity over gas delivered.", headline=True),
        "isothermal_work": Output("kWh/kg", "Reversible work at suction temperature, over gas delivered."),
        "isothermal_efficiency": Output("1", "Reversible work at suction temperature over electricity."),
        "stages": Output("1", "Number of stages.", headline=True),
        "stage_ratio": Output("1", "Pressure ratio of one stage."),
        "max_discharge_temperature": Output("degC", "The hottest stage's discharge.", headline=True),
        "discharge_temperature": Output("degC", "Each stage's discharge."),
        "heat": Output("kW", "Heat from all the coolers."),
        "heat_by_stage": Output("kW", "Heat from each cooler."),
        "spill_back": Output("kg/h", "Gas returned to the suction."),
        "condensate": Output("kg/h", "Liquid drained."),
    }

    def solve(self, inlet: Stream) -> Solved:
        self.cite(SOURCE)
        ratio = self.given("pressure_ratio") if self.outlet_pressure is None else self.outlet_pressure / inlet.pressure
        reason = "this is below the inlet's {inlet:.5g} bar. Raise it, or use a Valve."
        self.require(ratio >= 1 - 1e-12, reason, parameter="outlet_pressure", inlet=inlet.pressure / BAR)
        suction, carried_over = inlet.phases()
        self.require((suction.molar_flow > 0) | (inlet.molar_flow == 0), "the feed is all liquid. Use a Pump.")
        count, stage_ratio, stages = self._staged(suction, as_array(np.fmax(ratio, 1.0)))
        outlet, delivered = stages.outlet, stages.outlet.mass_flow
        reason = "all of the gas condenses in a cooler. Raise cooler_temperature, or use a Pump."
        self.require((delivered != 0) | (suction.molar_flow == 0), reason)
        # Spilled gas is compressed again and again, so all the work on it ends in the coolers.
        spilled = np.where(delivered > 0, np.maximum(self.minimum_flow - delivered, 0.0), 0.0)
        extra = divide(spilled, delivered, 0.0)
        work = total(stages.work) * (1 + extra)
        heat = {
            f"stage_{number}": Heat(cooler.duty + extra * own_work, cooler.hot, cooler.cold)
            for number, (own_work, cooler) in enumerate(zip(stages.work, stages.heat, strict=True), 1)
        }
        if self.motor_efficiency is None:
            self.cite(_MOTOR_SOURCE)
        power = work / (motor_efficiency(work) if self.motor_efficiency is None else self.motor_efficiency)
        condensate = mix([carried_over, *stages.drained], inlet.pressure) if stages.drained else carried_over

        def results() -> dict[str, Array]:
            hottest = stages.hottest
            self.limit(
                hottest > self.discharge_temperature_limit,
                "the discharge reaches {hottest:.0f} degC, above the limit of {limit:.0f} degC. Add stages or cooling.",
                topic="temperature",
                hottest=hottest - ZERO_CELSIUS,
                limit=self.discharge_temperature_limit - ZERO_CELSIUS,
            )
            warn_of_ice(self, condensate, self.cooler_temperature)
            reversible = _isothermal_work(suction, outlet.pressure)
            found = {
                "power": power,
                "specific_work": divide(work, delivered),
                "sec": divide(power, delivered),
                "isothermal_efficiency": divide(reversible, power),
                "isothermal_work": divide(reversible, delivered),
                "stages": count,
                "stage_ratio": stage_ratio,
                "max_discharge_temperature": hottest,
                "heat": total(part.duty for part in heat.values()),
                "spill_back": spilled,
                "condensate": condensate.mass_flow,
            }
            for number, (name, part) in enumerate(heat.items(), 1):
                found[f"discharge_temperature.{name}"] = np.where(number <= count, part.hot, np.nan)
                found[f"heat_by_stage.{name}"] = np.where(number <= count, part.duty, np.nan)
            return found

        return Solved(
            self.defer(results),
            outlet=outlet,
            condensate=condensate,
            electricity=power,
            heat=Heat.combine(heat),
            motor_heat=Heat.between(power - work, STANDARD_TEMPERATURE),
        )

    def _staged(self, suction: Stream, ratio: Array) -> tuple[Array, Array, _Stages]:
        """The number of stages, their ratio and the stages themselves."""
        kept = 1 - self.cooler_pressure_loss
        count = self.stages
        if count is None:
            count = np.ceil(np.log(ratio) / np.log(np.maximum(self.stage_ratio_limit * kept, 1 + 1e-9)) - 1e-9)
            reason = f"more than {MAX_STAGES} stages would be needed. Raise it, or give the stages."
            self.require(count <= MAX_STAGES, reason, parameter="stage_ratio_limit")
        count, limit = np.minimum(np.fmax(count, 1.0), MAX_STAGES), self.discharge_temperature_limit
        while True:
            stage_ratio = ratio ** (1 / count) / kept
            stages = self._side_by_side(suction, stage_ratio, count) or self._in_turn(suction, stage_ratio, count)
            if anywhere(too_hot := stages.hottest > limit):
                # No number of stages keeps a limit that the feed or the cooled gas already breaks.
                reachable = np.maximum(suction.temperature, self.cooler_temperature) < limit
                too_hot = too_hot & reachable & (count < MAX_STAGES)
            if self.stages is not None or not anywhere(too_hot):
                return count, stage_ratio, stages
            count = count + too_hot

    def _in_turn(self, gas: Stream, ratio: Array, count: Array) -> _Stages:
        """Where a point has fewer stages than others in its batch, the gas passes the rest unchanged."""
        works, heats, drained = [], [], []
        for number in range(1, int(count.max()) + 1):
            rise, kept = ratio, 1 - self.cooler_pressure_loss
            if anywhere(unused := number > count):
                rise, kept = np.where(unused, 1.0, rise), np.where(unused, 1.0, kept)
            work, gas, condensate, heat = self._stage(gas, rise, kept)
            works.append(work)
            heats.append(heat)
            if _is_flowing(condensate):
                drained.append(condensate)
        return _Stages(works, heats, reduce(np.maximum, (heat.hot for heat in heats)), gas, drained)

    def _side_by_side(self, suction: Stream, ratio: Array, count: Array) -> _Stages | None:
        """All the stages as one batch, which saves a small one most of its time; none where that cannot be done.

        Their inlets are known beforehand as long as each cooler cools and drains nothing.
        """
        given = (self.isentropic_efficiency, self.cooler_temperature, suction.temperature, suction.pressure)
        batch, most = np.broadcast(suction.enthalpy, suction.molar_flow, ratio, *given), int(count.max())
        if batch.size > _FEW_POINTS or most == 1 or anywhere(count != most) or is_exact():
            return None
        before = np.arange(most).reshape(-1, *[1] * batch.ndim) + np.zeros(batch.shape)
        temperature = np.where(before, self.cooler_temperature, suction.temperature)
        kept = 1 - self.cooler_pressure_loss
        inlets = suction.at(pressure=suction.pressure * (ratio * kept) ** before, temperature=temperature)
        work, gas, condensate, heat = self._stage(inlets, ratio, kept)
        # The temperature does not fix the state of a pure vapour at its dew point.
        misread = abs(inlets.enthalpy[0] - suction.enthalpy) > 1e-6 * suction.molar_flow
        if anywhere(misread) or anywhere(heat.cold != self.cooler_temperature) or _is_flowing(condensate):
            return None
        rows = [(number, ...) for number in range(most)]
        outlet = Stream(gas.flows, gas.pressure[-1, ...], gas.enthalpy[-1, ...], heat.cold[-1, ...], gas.model)
        heats = [Heat(heat.duty[row], heat.hot[row], heat.cold[row]) for row in rows]
        return _Stages([work[row] for row in rows], heats, heat.hot.max(axis=0), outlet, [])

    def _stage(self, gas: Stream, ratio: Array, kept: Array) -> tuple[Array, Stream, Stream, Heat]:
        """Its work, and its cooler's gas, condensate and heat. The cooler leaves a share ``kept`` of the pressure."""
        discharge = compress(gas, ratio * gas.pressure, self.isentropic_efficiency)
        cooled = cool_and_drain(discharge, self.cooler_temperature, discharge.pressure * kept)
        return discharge.enthalpy - gas.enthalpy, *cooled


def _isothermal_work(gas: Stream, pressure: Array) -> Array:
    compressed = gas.at(pressure=pressure)
    return compressed.enthalpy - gas.enthalpy - gas.temperature * (compressed.entropy - gas.entropy)
