"""Getting rid of heat to the air."""

from typing import ClassVar

import numpy as np

from units.core import (
    Array,
    Efficiency,
    Heat,
    HeatInlet,
    HeatOutlet,
    Output,
    PowerDemand,
    Pressure,
    PressureDifference,
    Solved,
    Temperature,
    TemperatureDifference,
    Unit,
    as_array,
    param,
)
from units.heat.curves import stacked

_AIR_GAS_CONSTANT = 287.05  # J/(kg K)
AIR_HEAT_CAPACITY = 1006.0  # J/(kg K)


def fan_power(
    duty: Array, air_rise: Array, ambient: Array, pressure: Array, pressure_drop: Array, efficiency: Array
) -> Array:
    """The power to move the air that carries off ``duty`` while it warms by ``air_rise``."""
    volume_flow = duty / (AIR_HEAT_CAPACITY * air_rise) * _AIR_GAS_CONSTANT * ambient / pressure
    return volume_flow * pressure_drop / efficiency


class HeatRejection(Unit):
    """Dry coolers, with a chiller for heat that is too cold for the air and electric heating for a negative duty.

    The defaults are our own assumptions of typical equipment.
    """

    ambient_temperature: Temperature = param("25 degC", "Dry-bulb temperature of the air.")
    ambient_pressure: Pressure = param("1 atm", "Thin air takes more fan power.")
    approach: TemperatureDifference = param("8 K", "The least difference between a source and the air.", above=0)
    air_effectiveness: Efficiency = param(0.45, "The air's warming over its distance from a source's mean temperature.")
    air_pressure_drop: PressureDifference = param("150 Pa", "Across the coolers.")
    fan_efficiency: Efficiency = param(0.6, "Of fan and motor together.")
    chiller_carnot_share: Efficiency = param(0.45, "The chiller's coefficient of performance over Carnot's.")

    inlet = HeatInlet(many=True)
    electricity = PowerDemand()
    heat = HeatOutlet("To the air.")
    outputs: ClassVar = {
        "power": Output("kW", "All electric power."),
        "fan_power": Output("kW", "Electric power of the fans."),
        "chiller_power": Output("kW", "Electric power of the chiller."),
        "heating_power": Output("kW", "Electric heating of units that need heat."),
        "duty": Output("kW", "Heat given to the air."),
    }

    def solve(self, inlet: dict[str, Heat]) -> Solved:
        parts = [source for heat in inlet.values() for _, source in heat.sources()]
        sources = stacked(parts, self.batch_shapes().values())
        fans, chiller = (powers.sum(axis=0) for powers in self._powers(sources))
        heating = np.maximum(-sources.duty, 0.0).sum(axis=0)
        power = fans + chiller + heating
        duty = sources.duty.sum(axis=0) + power
        results = {"power": power, "fan_power": fans, "chiller_power": chiller, "heating_power": heating, "duty": duty}
        return Solved(results, electricity=power, heat=Heat.between(duty, self.ambient_temperature))

    def _powers(self, source: Heat) -> tuple[Array, Array]:
        """The fans' and the chiller's power for each source."""
        duty, coldest = np.maximum(source.duty, 0.0), self.ambient_temperature + self.approach
        direct = duty * source.share_above(coldest)
        evaporating, condensing = source.cold - self.approach, coldest + self.approach
        chiller = (
            (duty - direct) * np.maximum(condensing - evaporating, 0.0) / (self.chiller_carnot_share * evaporating)
        )
        mean = 0.5 * (np.maximum(source.hot, coldest) + np.maximum(source.cold, coldest))
        return self._fans(direct, mean) + self._fans(duty - direct + chiller, condensing), as_array(chiller)

    def _fans(self, duty: Array, temperature: Array) -> Array:
        rise = self.air_effectiveness * (temperature - self.ambient_temperature)
        return fan_power(
            duty, rise, self.ambient_temperature, self.ambient_pressure, self.air_pressure_drop, self.fan_efficiency
        )
