"""The physical alkaline cell: electrodes, separator, lye and bubbles, and the hydrogen that crosses it."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Annotated, NamedTuple

import numpy as np

from units.core import (
    Array,
    CurrentDensity,
    Efficiency,
    Fraction,
    Measure,
    Number,
    Parameters,
    Ratio,
    Temperature,
    as_array,
    param,
)
from units.core.arrays import anywhere
from units.core.constants import ATMOSPHERE, FARADAY, GAS_CONSTANT
from units.electrolysis.conditions import Conditions
from units.electrolysis.purity import CrossoverModel
from units.electrolysis.voltage import AreaResistance, VoltageModel

MolarEnergy = Annotated[Array, Measure("molar energy", "kJ/mol")]
Thickness = Annotated[Array, Measure("length", "um", at_least=0)]


def thermal_voltage(cell: Conditions) -> Array:
    return GAS_CONSTANT / FARADAY * cell.temperature


class Activation(NamedTuple):
    """Butler and Volmer's RT/(αF) asinh(j / 2 j0), which is Tafel's line at high current and zero at none."""

    slope: Array
    twice_exchange: Array

    @classmethod
    def of(cls, cell: Conditions, transfer_coefficient: Array, exchange_current_density: Array) -> "Activation":
        return cls(cell.once(thermal_voltage) / transfer_coefficient, 2 * exchange_current_density)

    def voltage(self, current_density: Array) -> Array:
        return as_array(self.slope * np.arcsinh(current_density / self.twice_exchange))


def hydrogen_supersaturation(cell: Conditions) -> Array:
    """Dissolved hydrogen at the cathode over its solubility, with j in A/m², as on Brauns and Turek's rig."""
    return as_array(1 + cell.current_density**0.21 * (1 + cell.pressure / ATMOSPHERE) ** -0.54)


def oxygen_supersaturation(cell: Conditions) -> Array:
    """The same for oxygen at the anode."""
    return as_array(1 + cell.current_density**0.11 * (1 + cell.pressure / ATMOSPHERE) ** -0.40)


class KineticVoltage(VoltageModel):
    """What the physical cells share: one activation term and a resistance, each with Arrhenius's law."""

    transfer_coefficient: Number = param(doc="α times the number of electrons, of both electrodes as one.", above=0)
    exchange_current_density: CurrentDensity = param(doc="At the reference temperature.", above=0, at_least=None)
    activation_energy: MolarEnergy = param(doc="Of the exchange current density.")
    resistance: AreaResistance = param("0 ohm*m^2", "All that is not modelled otherwise, at the reference.", at_least=0)
    resistance_activation_energy: MolarEnergy = param("0 kJ/mol", "Of that resistance's conductance.")
    reference_temperature: Temperature = param("60 degC", "At which the coefficients are given.")

    def exchange(self, cell: Conditions) -> Array:
        return self.exchange_current_density * cell.arrhenius(self.activation_energy, self.reference_temperature)

    def other_resistance(self, cell: Conditions) -> Array:
        return self.resistance / cell.arrhenius(self.resistance_activation_energy, self.reference_temperature)


class Separator(Parameters):
    """A porous diaphragm filled with lye. The defaults are those of Brauns and Turek's rig."""

    separator_thickness: Thickness = param("500 um", "Of the diaphragm.", above=0, at_least=None)
    porosity: Efficiency = param(0.55, "The diaphragm's open share.")
    tortuosity: Number = param(1.9, "A pore's length over the thickness.", at_least=1)

    @cached_property
    def path(self) -> Array:
        """The depth of free lye that resists ions and gas as much."""
        return self.separator_thickness * self.tortuosity / self.porosity


class PhysicalVoltage(KineticVoltage, Separator):
    """Nernst's voltage, activation, and the resistance of separator, lye and bubbles (by Bruggeman's law).

    With the three cathode coefficients given, the unnamed ones are the anode's.
    """

    cathode_transfer_coefficient: Number | None = param(None, "α times the number of electrons.", above=0)
    cathode_exchange_current_density: CurrentDensity | None = param(None, "At the reference.", above=0, at_least=None)
    cathode_activation_energy: MolarEnergy | None = param(None, "Of its exchange current density.")
    gap: Thickness = param("0 um", "Between each electrode and the separator, filled with lye and bubbles.")
    electrode_share: Efficiency = param(1, "The share of the active area that carries current, as of a mesh.")
    supersaturation: Fraction = param(0, "1 adds the Nernst voltage of the supersaturated gases; 0 leaves it out.")

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        missing = [name for name in self.fields if name.startswith("cathode_") and getattr(self, name) is None]
        if 0 < len(missing) < 3:
            yield f"{missing[0]}: this is missing. Give all three cathode coefficients, or none."

    def parts(self, cell: Conditions) -> dict[str, Array]:
        reversible, electrodes, separator, other = cell.once(self._without_current)
        density, parts = cell.current_density, {"reversible": reversible}
        if anywhere(self.supersaturation):
            excess = np.log(hydrogen_supersaturation(cell)) / 2 + np.log(oxygen_supersaturation(cell)) / 4
            parts["supersaturation"] = self.supersaturation * cell.once(thermal_voltage) * excess
        for name, electrode in electrodes.items():
            parts[name] = electrode.voltage(density)
        parts["separator"] = density * separator
        parts["electrolyte"], parts["bubbles"] = self._across_gaps(cell)
        parts["other_resistance"] = density * other
        return parts

    def _without_current(self, cell: Conditions) -> tuple[Array, dict[str, Activation], Array, Array]:
        """The reversible voltage, the electrodes, and the resistance of the separator and of all else."""
        first = Activation.of(cell, self.transfer_coefficient, self.exchange(cell) * self.electrode_share)
        electrodes = {"activation": first}
        if self.cathode_transfer_coefficient is not None:
            speed_up = cell.arrhenius(self.given("cathode_activation_energy"), self.reference_temperature)
            exchange = self.given("cathode_exchange_current_density") * speed_up * self.electrode_share
            electrodes = {"anode": first, "cathode": Activation.of(cell, self.cathode_transfer_coefficient, exchange)}
        lye = cell.electrolyte
        separator = self.path / (self.electrode_share * lye.conductivity)
        return lye.reversible_voltage, electrodes, separator, self.other_resistance(cell)

    def _across_gaps(self, cell: Conditions) -> tuple[Array, Array]:
        """The voltage over the lye, and what its bubbles add."""
        if not anywhere(self.gap):
            return np.zeros(()), np.zeros(())
        lye = cell.electrolyte
        one_gap = cell.current_density * self.gap / (self.electrode_share * lye.conductivity)
        # Gas over lye by volume in the cathode half cell, which takes half the lye; the anode has half the gas.
        gas = cell.current_density * thermal_voltage(cell) / ((cell.pressure - lye.vapour_pressure) * cell.lye_flow)
        return 2 * one_gap, one_gap * ((1 + gas) ** 1.5 + (1 + gas / 2) ** 1.5 - 2)


class LyeCrossover(CrossoverModel, Separator):
    """Hydrogen diffuses through the separator and, where the two lye loops mix, rides to the anode dissolved."""

    diffusion_factor: Ratio = param(1, "Corrects the diffusion.")
    mixing_factor: Ratio = param(1, "Corrects what the mixed lye carries.")
    separator_share: Ratio = param(1, "The separator's wetted area over the active area.")

    def flux(self, cell: Conditions) -> Array:
        lye = cell.electrolyte
        permeance = self.diffusion_factor * self.separator_share * lye.hydrogen_diffusivity / self.path
        # Half the lye passes the anode, and mixing has left it half saturated.
        carried = self.mixing_factor * cell.lye_mixing * cell.lye_flow / 4
        return lye.dissolved_hydrogen * (permeance * hydrogen_supersaturation(cell) + carried)
