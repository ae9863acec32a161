"""Water along its saturation line, from which the liquid and the vapour in a gas follow."""

from math import log
from typing import NamedTuple

import numpy as np

from units.core.arrays import Array, Numbers
from units.core.constants import BAR, GAS_CONSTANT
from units.thermo.coolprop import coolprop, datum_shift, fluid_state, ideal_gas
from units.thermo.tables import Axis, Table

TRIPLE_POINT = 273.16  # K
HOTTEST_LIQUID = 600.0  # K


class Water(NamedTuple):
    """Molar properties at one temperature, in SI. The residuals are saturated steam's less the ideal gas's."""

    saturation_pressure: Array
    saturation_slope: Array  # d ln p / dT
    liquid_enthalpy: Array
    liquid_entropy: Array
    liquid_heat_capacity: Array
    liquid_volume: Array
    liquid_expansion: Array  # dv / dT
    gas_enthalpy: Array
    gas_entropy: Array  # at 1 bar
    gas_heat_capacity: Array
    residual_enthalpy: Array
    residual_entropy: Array
    residual_compressibility: Array
    residual_heat_capacity: Array  # the slope of the residual enthalpy at a fixed partial pressure


def _exact(temperature: float) -> tuple[float, ...]:
    """Past either end of the liquid's range its line goes on at constant heat capacity and latent heat.

    Ice is not modelled. The extension only lets traces of moisture pass through very cold or hot gas.
    """
    library, state, (enthalpy_shift, entropy_shift) = coolprop(), fluid_state("Water"), datum_shift("H2O")
    edge = min(max(temperature, TRIPLE_POINT), HOTTEST_LIQUID)
    gas_enthalpy, gas_entropy, gas_heat_capacity = ideal_gas("Water", temperature)
    edge_enthalpy, edge_entropy, _ = ideal_gas("Water", edge)
    state.update(library.QT_INPUTS, 1.0, edge)
    pressure = state.p()
    residuals = (
        state.hmolar() - edge_enthalpy,
        state.smolar() - edge_entropy + GAS_CONSTANT * log(pressure / BAR),
        pressure / (state.rhomolar() * GAS_CONSTANT * edge) - 1,
    )
    along_line = state.first_saturation_deriv(library.iHmolar, library.iT) - gas_heat_capacity
    state.update(library.QT_INPUTS, 0.0, edge)
    clapeyron = state.first_saturation_deriv(library.iP, library.iT) / pressure * edge**2
    heat_capacity, volume = state.cpmolar(), 1 / state.rhomolar()
    return (
        log(pressure) + clapeyron * (1 / edge - 1 / temperature),
        clapeyron / temperature**2,
        state.hmolar() + enthalpy_shift + heat_capacity * (temperature - edge),
        state.smolar() + entropy_shift + heat_capacity * log(temperature / edge),
        heat_capacity,
        volume,
        volume * state.isobaric_expansion_coefficient(),
        gas_enthalpy + enthalpy_shift,
        gas_entropy + entropy_shift,
        gas_heat_capacity,
        *residuals,
        along_line * (temperature == edge) - residuals[0] * clapeyron / temperature**2,
    )


WATER_TABLE = Table("water", (Axis(100.0, 1300.0, 1201),), len(Water._fields), _exact)


def water_properties(temperature: Numbers) -> Water:
    """IAPWS-95, counted from the elements at 25 °C."""
    log_pressure, *others = WATER_TABLE(temperature)
    return Water(np.exp(log_pressure), *others)
