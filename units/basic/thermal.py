"""Units that bring a stream to a temperature."""

from typing import Annotated, ClassVar

import numpy as np

from units.core import (
    Array,
    Heat,
    HeatDemand,
    HeatOutlet,
    Inlet,
    Measure,
    Outlet,
    Output,
    Power,
    Solved,
    Stream,
    Temperature,
    Unit,
    param,
)
from units.core.arrays import anywhere
from units.core.constants import ZERO_CELSIUS

PressureLoss = Annotated[Array, Measure("fraction", at_least=0, at_most=0.5)]


class _OneSided(Unit):
    temperature: Temperature | None = param(None, "Temperature at the outlet.")
    duty: Power | None = param(None, "The heat that is moved.")
    pressure_loss: PressureLoss = param(0, "The share of the pressure that is lost.")
    one_of = (("temperature", "duty"),)

    inlet = Inlet()
    outlet = Outlet()
    outputs: ClassVar = {
        "duty": Output("kW", "The heat that is moved."),
        "temperature": Output("degC", "At the outlet."),
    }

    def exchange(self, inlet: Stream, sign: float) -> Solved:
        """``sign`` is +1 where the stream is meant to gain heat."""
        pressure = inlet.pressure * (1 - self.pressure_loss)
        if self.duty is None:
            outlet = inlet.at(pressure=pressure, temperature=self.temperature)
        else:
            self.require((inlet.molar_flow > 0) | (self.duty == 0), "nothing flows to take the duty. Set it to zero.")
            gained = np.where(inlet.molar_flow > 0, sign * self.duty, 0.0)
            outlet = inlet.at(pressure=pressure, enthalpy=inlet.enthalpy + gained)
        duty = sign * (outlet.enthalpy - inlet.enthalpy)
        message = f"the outlet is {'colder' if sign > 0 else 'warmer'} than the inlet, so the duty is negative."
        self.warn((duty < 0) & (sign * (inlet.temperature - outlet.temperature) > 1e-6), message, topic="temperature")
        heat = Heat.between(duty, inlet.temperature, outlet.temperature)
        return Solved({"duty": duty, "temperature": outlet.temperature}, outlet=outlet, heat=heat)


class Heater(_OneSided):
    """Heats a stream to a temperature, or by a duty, with heat from outside the flowsheet."""

    heat = HeatDemand()

    def solve(self, inlet: Stream) -> Solved:
        return self.exchange(inlet, +1)


class Cooler(_OneSided):
    """Cools a stream to a temperature, or by a duty."""

    heat = HeatOutlet()

    def solve(self, inlet: Stream) -> Solved:
        return self.exchange(inlet, -1)


class Condenser(Unit):
    """Cools a wet gas and drains what condenses. A colder feed passes unchanged."""

    temperature: Temperature = param("40 degC", "Temperature at the outlet.")
    pressure_loss: PressureLoss = param(0, "The share of the pressure that is lost.")

    inlet = Inlet()
    outlet = Outlet()
    condensate = Outlet(optional=True)
    heat = HeatOutlet()
    outputs: ClassVar = {"duty": Output("kW", "Heat removed."), "condensate": Output("kg/h", "Liquid drained.")}

    def solve(self, inlet: Stream) -> Solved:
        gas, liquid, heat = cool_and_drain(inlet, self.temperature, inlet.pressure * (1 - self.pressure_loss))
        warn_of_ice(self, liquid, self.temperature)
        return Solved({"duty": heat.duty, "condensate": liquid.mass_flow}, outlet=gas, condensate=liquid, heat=heat)


def warn_of_ice(unit: Unit, condensate: Stream, temperature: Array) -> None:
    """The properties know no ice, so water that is drained below its freezing point counts as a liquid."""
    if anywhere(cold := temperature < ZERO_CELSIUS):
        unit.warn(cold & (condensate.flow("H2O") > 0), "water condenses below 0 degC, where it would freeze.")


def cool_and_drain(stream: Stream, temperature: Array, pressure: Array) -> tuple[Stream, Stream, Heat]:
    """The gas, the condensate and the heat of a cooler with a knock-out drum."""
    cooled = stream.at(pressure=pressure, temperature=np.minimum(temperature, stream.temperature))
    return *cooled.phases(), Heat.between(stream.enthalpy - cooled.enthalpy, stream.temperature, cooled.temperature)
