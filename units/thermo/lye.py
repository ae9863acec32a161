"""Aqueous KOH. Arguments and results are in SI, and ``strength`` is the mass fraction of KOH.

The correlations cover about 0-100 °C and up to 45 wt%.
"""

import numpy as np

from units.core.arrays import Array, Numbers, as_array
from units.core.constants import ATMOSPHERE, BAR, FARADAY, GAS_CONSTANT, STANDARD_TEMPERATURE, ZERO_CELSIUS
from units.thermo.species import MOLAR_MASS

SOURCE = "Lye: Balej (1985); Gilliam et al. (2007); Le Bideau et al. (2019)"

_KOH, _H2O = MOLAR_MASS["KOH"], MOLAR_MASS["H2O"]


def molality(strength: Numbers) -> Array:
    """Moles of KOH in a kilogram of water."""
    return as_array(strength / (_KOH * (1 - strength)))


def density(temperature: Numbers, strength: Numbers) -> Array:
    """Gilliam et al. (2007), in the form of Haug et al. (2017)."""
    t = temperature - ZERO_CELSIUS
    water = 1001.53053 + t * (-0.08343 + t * (-0.00401 + t * (5.51232e-6 - 8.20994e-10 * t)))
    return as_array(water * relative_density(strength))


def relative_density(strength: Numbers) -> Array:
    """The lye's density over that of water."""
    return as_array(np.exp(0.86 * strength))


def concentration(temperature: Numbers, strength: Numbers) -> Array:
    """Moles of KOH in a cubic metre."""
    return strength * density(temperature, strength) / _KOH


def conductivity(temperature: Numbers, strength: Numbers) -> Array:
    """In S/m. Gilliam et al. (2007)."""
    m, t = concentration(temperature, strength) / 1e3, temperature
    return 100 * m * (-2.041 - 0.0028 * m + 0.005332 * t + 207.2 / t + 0.001043 * m * m - 3e-7 * m * t * t)


def heat_capacity(temperature: Numbers, strength: Numbers) -> Array:
    """In J/(kg K). Le Bideau et al. (2019)."""
    t = temperature - ZERO_CELSIUS
    return as_array(4236 + 1.075 * np.log(t / 100) + (-4831 + 1576 * strength + 8 * t) * strength)


def solute_heat(temperature: Numbers, strength: Numbers) -> tuple[Array, Array, Array]:
    """Enthalpy and entropy from 25 °C, and heat capacity, that a kilogram of dissolved KOH adds to its water's.

    These are the terms of :func:`heat_capacity` that scale with the KOH. The heat of dilution is left out.
    """
    constant = 4236 - 4831 + 1576 * strength - 8 * ZERO_CELSIUS
    rise = temperature - STANDARD_TEMPERATURE
    return (
        as_array(rise * (constant + 4 * (temperature + STANDARD_TEMPERATURE))),
        as_array(constant * np.log(temperature / STANDARD_TEMPERATURE) + 8 * rise),
        as_array(constant + 8 * temperature),
    )


def vapour_pressure_over(water_pressure: Numbers, strength: Numbers) -> Array:
    """The lye's vapour pressure, from pure water's at the same temperature. Balej (1985)."""
    m = molality(strength)
    offset = m * (-0.01508 + m * (-0.0016788 + 2.25887e-5 * m))
    slope = m * (-0.0012062 + m * (5.6024e-4 - 7.8228e-6 * m))
    return as_array(water_pressure * np.exp(np.log(10) * offset + slope * np.log(water_pressure / BAR)))


def vapour_pressure(temperature: Numbers, strength: Numbers) -> Array:
    """Balej (1985), with his own equation for pure water."""
    exponent = 35.4462 - 3343.93 / temperature - 10.9 * np.log10(temperature) + 0.0041645 * temperature
    return vapour_pressure_over(BAR * np.exp(np.log(10) * exponent), strength)


def water_activity(temperature: Numbers, strength: Numbers) -> Array:
    """Balej (1985)."""
    m = molality(strength)
    return as_array(np.exp(np.log(10) * m * (-0.02255 + 0.001434 * m + (1.38 - 0.9254 * m) / temperature)))


def standard_voltage(temperature: Numbers) -> Array:
    """The reversible voltage of splitting pure liquid water at 1 bar. LeRoy et al. (1980)."""
    return as_array(1.5184 + temperature * (-1.5421e-3 + 9.523e-5 * np.log(temperature) + 9.84e-8 * temperature))


def reversible_voltage(temperature: Numbers, pressure: Numbers, strength: Numbers) -> Array:
    """Nernst's voltage for wet gases over the lye: U0 + RT/2F ln[(p - pv)^1.5 / aw], with pressures in bar."""
    dry = (pressure - vapour_pressure(temperature, strength)) / BAR
    logarithm = 1.5 * np.log(dry) - np.log(water_activity(temperature, strength))
    return as_array(standard_voltage(temperature) + GAS_CONSTANT * temperature / (2 * FARADAY) * logarithm)


def hydrogen_solubility(temperature: Numbers, strength: Numbers) -> Array:
    """In mol/(m³ Pa): Henry's constant in water, salted out by 10^(0.129 M) with the molarity M at 25 °C."""
    t = temperature
    henry = 1e4 * ATMOSPHERE * (-222.162 + t * (2.11949 + t * (-7.04452e-3 + t * (9.93116e-6 - 5.01539e-9 * t))))
    in_water = density(temperature, 0.0) / _H2O / henry
    return as_array(in_water / 10 ** (0.129e-3 * concentration(STANDARD_TEMPERATURE, strength)))


def hydrogen_diffusivity(temperature: Numbers, strength: Numbers) -> Array:
    """In m²/s."""
    return as_array(2.23248e-4 * np.exp(-6451.73 / (8.314 * temperature**0.74774) - 2.11675 * strength**0.721703))
