"""Real-gas properties of the species that do not condense in a hydrogen plant."""

from functools import partial
from typing import NamedTuple

from units.core.arrays import Array, Numbers
from units.core.constants import BAR, GAS_CONSTANT
from units.thermo.coolprop import coolprop, datum_shift, fluid_state
from units.thermo.species import SPECIES
from units.thermo.tables import Axis, Table

# Each table starts far enough above the critical point to be smooth.
_LOWEST_TEMPERATURE = {"H2": 100.0, "He": 100.0, "N2": 190.0, "Ar": 215.0, "O2": 215.0, "CH4": 250.0}
GASES = tuple(_LOWEST_TEMPERATURE)


class Gas(NamedTuple):
    """Molar properties in SI."""

    enthalpy: Array
    entropy: Array
    heat_capacity: Array
    volume: Array


def _exact(species: str, temperature: float, pressure: float) -> tuple[float, ...]:
    state = fluid_state(SPECIES[species].coolprop_name)
    enthalpy_shift, entropy_shift = datum_shift(species)
    # Naming the phase skips the test against the melting line, which for oxygen ends at 800 bar.
    if temperature > state.T_critical():
        state.specify_phase(coolprop().iphase_supercritical)
    try:
        state.update(coolprop().PT_INPUTS, pressure, temperature)
    finally:
        state.unspecify_phase()
    compressibility = pressure / (state.rhomolar() * GAS_CONSTANT * temperature)
    return state.hmolar() + enthalpy_shift, state.smolar() + entropy_shift, state.cpmolar(), compressibility


GAS_TABLES = {
    species: Table(
        f"gas-{species}",
        (Axis(lowest, 1300.0, 80, logarithmic=True), Axis(0.05 * BAR, 1300 * BAR, 100, logarithmic=True)),
        4,
        partial(_exact, species),
    )
    for species, lowest in _LOWEST_TEMPERATURE.items()
}


def gas_properties(species: str, temperature: Numbers, pressure: Numbers) -> Gas:
    """A pure gas on its reference equation of state, counted from the elements at 25 °C."""
    enthalpy, entropy, heat_capacity, compressibility = GAS_TABLES[species](temperature, pressure)
    return Gas(enthalpy, entropy, heat_capacity, compressibility * GAS_CONSTANT * temperature / pressure)
