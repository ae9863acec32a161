"""The PEM electrolysis cell: activation, membrane, and the hydrogen that permeates it."""

from typing import Annotated

import numpy as np

from units.core import Array, Fraction, Measure, Number, Numbers, Temperature, as_array, divide, param
from units.core.constants import BAR, FARADAY, GAS_CONSTANT
from units.electrolysis.conditions import Conditions
from units.electrolysis.physical import Activation, KineticVoltage, MolarEnergy, Thickness
from units.electrolysis.purity import CrossoverModel
from units.thermo import lye


def membrane_conductivity(temperature: Numbers, water_content: Numbers) -> Array:
    """Nafion's, in S/m: (0.5139 λ - 0.326) exp[1268 (1/303 - 1/T)]. Springer et al. (1991)."""
    return as_array((0.5139 * water_content - 0.326) * np.exp(1268 * (1 / 303 - 1 / temperature)))


class MembraneVoltage(KineticVoltage):
    """Nernst's voltage for wet gases, one activation term, the membrane, and a further resistance."""

    membrane_thickness: Thickness = param(doc="When swollen.")
    water_content: Number = param(22, "The membrane's λ; assumed for liquid water.", at_least=1)

    def parts(self, cell: Conditions) -> dict[str, Array]:
        steam, j = cell.electrolyte.vapour_pressure, cell.current_density
        activity = (cell.pressure - steam) / BAR * np.sqrt((cell.oxygen_side_pressure - steam) / BAR)
        nernst = GAS_CONSTANT * cell.temperature / (2 * FARADAY) * np.log(activity)
        return {
            "reversible": lye.standard_voltage(cell.temperature) + nernst,
            "activation": Activation.of(cell, self.transfer_coefficient, self.exchange(cell)).voltage(j),
            "membrane": j * self.membrane_thickness / membrane_conductivity(cell.temperature, self.water_content),
            "other_resistance": j * self.other_resistance(cell),
        }


class MembraneCrossover(CrossoverModel):
    """Fick's law through the membrane, from a cathode that the current supersaturates: P (pH2 + a j) / δ."""

    membrane_thickness: Thickness = param(doc="When swollen.", above=0, at_least=None)
    permeability: Annotated[Array, Measure("permeability", "mol/(m*s*Pa)", at_least=0)] = param(
        doc="Of the wet membrane to hydrogen, at the reference temperature."
    )
    activation_energy: MolarEnergy = param("20 kJ/mol", "Of the permeability; assumed.")
    pressure_rise: Annotated[Array, Measure("pressure over current density", "bar*cm^2/A", at_least=0)] = param(
        "0 bar*cm^2/A", "a: what the current adds to the hydrogen's pressure in the catalyst layer."
    )
    recombination: Fraction = param(0, "The share that a catalyst turns to water before it reaches the anode gas.")
    reference_temperature: Temperature = param("60 degC", "At which the permeability is given.")

    def flux(self, cell: Conditions) -> Array:
        return (1 - self.recombination) * self._permeation(cell)

    def unburnt_share(self, cell: Conditions) -> Numbers:
        burnt = 2 * FARADAY * self.recombination * self._permeation(cell)
        return np.maximum(1 - divide(burnt, cell.current_density, 1.0), 0.0)

    def _permeation(self, cell: Conditions) -> Array:
        drive = cell.pressure - cell.electrolyte.vapour_pressure + self.pressure_rise * cell.current_density
        permeability = self.permeability * cell.arrhenius(self.activation_energy, self.reference_temperature)
        return permeability * drive / self.membrane_thickness
