"""The lye's properties in a cell, in one compiled call. Taken singly, they cost a hundred array operations."""

from units.core.arrays import Array
from units.core.compiling import allow_in_kernels, in_place
from units.thermo import lye

allow_in_kernels(lye.molality, lye.relative_density, lye.density, lye.concentration, lye.conductivity)
allow_in_kernels(lye.vapour_pressure_over, lye.vapour_pressure, lye.water_activity, lye.standard_voltage)
allow_in_kernels(lye.reversible_voltage, lye.hydrogen_solubility, lye.hydrogen_diffusivity)


@in_place
def in_cell(given: Array, found: Array) -> None:
    """From rows of temperature, pressure and strength, the rows of an ``Electrolyte``."""
    for point in range(given.shape[1]):
        temperature, pressure, strength = given[0, point], given[1, point], given[2, point]
        found[0, point] = lye.vapour_pressure(temperature, strength)
        found[1, point] = lye.reversible_voltage(temperature, pressure, strength)
        found[2, point] = lye.conductivity(temperature, strength)
        found[3, point] = lye.hydrogen_solubility(temperature, strength) * (pressure - found[0, point])
        found[4, point] = lye.hydrogen_diffusivity(temperature, strength)
