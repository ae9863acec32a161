"""The chemical species of a hydrogen plant, and their datum: the elements at 25 °C and 1 bar."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache

import numpy as np

from units.core.arrays import Array, as_array
from units.core.constants import STANDARD_TEMPERATURE
from units.core.property_model import PropertyModel
from units.thermo.cache import cached_array

ATOMIC_MASSES = {"H": 1.00794, "He": 4.002602, "C": 12.0107, "N": 14.0067, "O": 15.9994, "Ar": 39.948, "K": 39.0983}

# Active Thermochemical Tables. Cantera's older -45.94 kJ/mol puts the equilibrium constant 7-9 % too high.
AMMONIA_FORMATION_ENTHALPY = -45_558.0  # J/mol
# Dissolved KOH (NBS tables). It never reacts here, so its datum cancels in every balance.
DISSOLVED_KOH = (-482_370.0, 91.6)


@dataclass(frozen=True)
class Species:
    elements: Mapping[str, float]
    coolprop_name: str = ""

    @property
    def molar_mass(self) -> float:
        """In kg/mol. Summed from the atoms, so that conserving elements conserves mass."""
        return 1e-3 * sum(ATOMIC_MASSES[element] * count for element, count in self.elements.items())


SPECIES = {
    "H2": Species({"H": 2}, "Hydrogen"),
    "O2": Species({"O": 2}, "Oxygen"),
    "N2": Species({"N": 2}, "Nitrogen"),
    "Ar": Species({"Ar": 1}, "Argon"),
    "He": Species({"He": 1}, "Helium"),
    "CH4": Species({"C": 1, "H": 4}, "Methane"),
    "H2O": Species({"H": 2, "O": 1}, "Water"),
    "NH3": Species({"N": 1, "H": 3}, "Ammonia"),
    "KOH": Species({"K": 1, "O": 1, "H": 1}),
}
MOLAR_MASS = {name: species.molar_mass for name, species in SPECIES.items()}
_GASES = [name for name, species in SPECIES.items() if species.coolprop_name]


def _read_datum() -> Array:
    import cantera

    known = {species.name: species.thermo for species in cantera.Species.list_from_file("nasa_gas.yaml")}
    # The file labels its entropies 1 atm, but they are the 1 bar values.
    rows = [(known[name].h(STANDARD_TEMPERATURE), known[name].s(STANDARD_TEMPERATURE)) for name in _GASES]
    return as_array(np.array(rows) / 1e3)


@cache
def datum(species: str) -> tuple[float, float]:
    """Formation enthalpy in J/mol and entropy in J/(mol K) of the ideal gas at 25 °C and 1 bar, from Cantera."""
    if species == "KOH":
        return DISSOLVED_KOH
    enthalpy, entropy = cached_array("datum", _GASES, _read_datum)[_GASES.index(species)]
    if len(SPECIES[species].elements) == 1:
        enthalpy = 0.0
    return AMMONIA_FORMATION_ENTHALPY if species == "NH3" else float(enthalpy), float(entropy)


class SpeciesModel(PropertyModel):
    """A property model over the species listed here."""

    def molar_mass(self, species: str) -> float:
        return MOLAR_MASS[species]

    def elements(self, species: str) -> Mapping[str, float]:
        return SPECIES[species].elements

    def formation_enthalpy(self, species: str) -> float:
        return datum(species)[0]
