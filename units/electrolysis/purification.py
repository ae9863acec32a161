"""Taking oxygen and water out of hydrogen."""

from typing import ClassVar

import numpy as np

from units.basic.thermal import PressureLoss, cool_and_drain
from units.core import (
    Fraction,
    Heat,
    HeatOutlet,
    Inlet,
    Outlet,
    Output,
    PowerDemand,
    Solved,
    SpecificEnergy,
    Stream,
    Temperature,
    Unit,
    param,
)
from units.core.arrays import clip
from units.thermo import MOLAR_MASS


class Deoxidiser(Unit):
    """Burns the oxygen in hydrogen on a catalyst, without heat loss."""

    outlet_oxygen: Fraction = param("2 ppm", "Mole fraction of oxygen that is left.")
    pressure_loss: PressureLoss = param(0, "The share of the pressure that is lost.")

    inlet = Inlet()
    outlet = Outlet()
    outputs: ClassVar = {
        "hydrogen_loss": Output("kg/h", "Hydrogen burnt."),
        "outlet_temperature": Output("degC", "Temperature after the bed."),
    }

    def solve(self, inlet: Stream) -> Solved:
        burnt = clip(inlet.flow("O2") - self.outlet_oxygen * inlet.flow("H2"), 0.0, inlet.flow("H2") / 2)
        change = {"H2": -2 * burnt, "O2": -burnt, "H2O": 2 * burnt}
        flows = {**inlet.flows, **{name: inlet.flow(name) + gained for name, gained in change.items()}}
        pressure = inlet.pressure * (1 - self.pressure_loss)
        outlet = Stream(flows, pressure, inlet.enthalpy, inlet.temperature, inlet.model).at(enthalpy=inlet.enthalpy)
        results = {"hydrogen_loss": 2 * burnt * MOLAR_MASS["H2"], "outlet_temperature": outlet.temperature}
        return Solved(results, outlet=outlet)


class Dryer(Unit):
    """A cooler and drum ahead of temperature-swing adsorption, averaged over its cycle.

    The defaults are our own assumptions for beds that are regenerated electrically.
    """

    temperature: Temperature = param("40 degC", "To which the gas is cooled before the beds.")
    outlet_moisture: Fraction = param("5 ppm", "Moles of water left in a mole of dry gas.")
    regeneration_energy: SpecificEnergy = param("2.5 kWh/kg", "Electricity over water adsorbed.")
    gas_loss: Fraction = param(0.005, "The share of the dry gas that is vented in regeneration.")
    pressure_loss: PressureLoss = param(0, "The share of the pressure that is lost.")

    inlet = Inlet()
    outlet = Outlet()
    drain = Outlet("The water, with the gas that is vented.", optional=True)
    electricity = PowerDemand()
    heat = HeatOutlet()
    outputs: ClassVar = {
        "power": Output("kW", "Electric power."),
        "water": Output("kg/h", "Water removed."),
        "hydrogen_loss": Output("kg/h", "Hydrogen vented."),
    }

    def solve(self, inlet: Stream) -> Solved:
        gas, _, _ = cool_and_drain(inlet, self.temperature, inlet.pressure * (1 - self.pressure_loss))
        kept = {name: flow * (1 - self.gas_loss) for name, flow in gas.flows.items() if name != "H2O"}
        kept["H2O"] = np.minimum(gas.flow("H2O"), self.outlet_moisture * sum(kept.values()))
        removed = {name: flow - kept.get(name, 0.0) for name, flow in inlet.flows.items()}
        outlet, drain = (Stream.of(flows, gas.temperature, gas.pressure, inlet.model) for flows in (kept, removed))
        power = (gas.mass_flow_of("H2O") - outlet.mass_flow_of("H2O")) * self.regeneration_energy
        heat = Heat.between(
            inlet.enthalpy + power - outlet.enthalpy - drain.enthalpy, inlet.temperature, gas.temperature
        )
        results = {"power": power, "water": drain.mass_flow_of("H2O"), "hydrogen_loss": drain.mass_flow_of("H2")}
        return Solved(results, outlet=outlet, drain=drain, electricity=power, heat=heat)
