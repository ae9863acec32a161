"""The equations of a wet gas, point by point and compiled. A solve of the plant evaluates them a thousand times.

``given`` has a column for each point. Its rows are the flows of the gases, and then those named below. ``found`` gets
the rows of a ``State``, with steam for its vapour. ``pure`` holds one point's look-ups: the gases' and water's.
"""

import math
from typing import Any

from units.core.arrays import Array, Index
from units.core.compiling import allow_in_kernels, in_place
from units.core.constants import BAR, GAS_CONSTANT
from units.thermo import lye
from units.thermo.kernels import on_curve, on_surface
from units.thermo.species import DISSOLVED_KOH, MOLAR_MASS
from units.thermo.wet_gas import lye_strength

WATER, POTASH, TEMPERATURE, PRESSURE, WANTED = range(-5, 0)
ENTHALPY, ENTROPY, VOLUME, HEAT_CAPACITY, STEAM = range(5)

_STRONGEST_LYE = 0.5  # the correlations are held at this strength beyond it
_KOH, _H2O = MOLAR_MASS["KOH"], MOLAR_MASS["H2O"]
_TINY = 1e-300
_NEWTON_STEPS = 8
_LAST_STEP_IN_GAS = 3e-6  # its slope is exact, so that the next step would be a million times smaller

Terms = tuple[float, float, float, float, float]

allow_in_kernels(lye_strength, lye.molality, lye.vapour_pressure_over, lye.solute_heat, lye.relative_density)


@in_place
def _equilibrium_steam(
    saturation_pressure: float, water: float, potash: float, gas: float, pressure: float
) -> tuple[float, float]:
    """The flow of water vapour, and its slope with the logarithm of the saturation pressure."""
    steam, partial, dry_share = 0.0, saturation_pressure, 1.0
    # Evaporation strengthens the lye only a little, so one correction is enough.
    for _ in range(2 if potash and gas else 1):
        if potash:
            strength = min(float(lye_strength(water - steam, potash)), _STRONGEST_LYE)
            partial = float(lye.vapour_pressure_over(saturation_pressure, strength))
        dry_share = max(1 - partial / pressure, 1e-30)
        steam = min(gas * (1 - dry_share) / dry_share, water) if partial < pressure else water
    return steam, steam / dry_share if steam < water else 0.0


@in_place
def _aqueous(
    row: Array, water: float, potash: float, gas: float, temperature: float, pressure: float, boiled: float
) -> Terms:
    """The share of the water and the KOH in a state. ``boiled`` is steam beyond that of equilibrium."""
    saturation_pressure, saturation_slope = math.exp(row[0, 0]), row[1, 0]
    liquid_enthalpy, liquid_entropy, liquid_heat_capacity = row[2, 0], row[3, 0], row[4, 0]
    liquid_volume, expansion = row[5, 0], row[6, 0]
    gas_enthalpy, gas_entropy, gas_heat_capacity = row[7, 0], row[8, 0], row[9, 0]
    steam, evaporation = _equilibrium_steam(saturation_pressure, water, potash, gas, pressure)
    if boiled:
        steam = min(max(steam + boiled, 0.0), water)
    # Steam departs from the ideal gas in proportion to its partial pressure, exactly so at saturation.
    saturation = steam / (steam + gas + _TINY) * pressure / saturation_pressure
    steam_enthalpy = gas_enthalpy + saturation * row[10, 0]
    entropy = steam * (gas_entropy + saturation * row[11, 0] - GAS_CONSTANT * math.log(pressure / BAR))
    volume = steam * (1 + saturation * row[12, 0]) * (GAS_CONSTANT * temperature / pressure)
    heat_capacity = steam * (gas_heat_capacity + saturation * row[13, 0])

    liquid, compression = water - steam, pressure - saturation_pressure
    liquid_enthalpy += (liquid_volume - temperature * expansion) * compression
    enthalpy = steam * steam_enthalpy + liquid * liquid_enthalpy
    entropy += liquid * (liquid_entropy - expansion * compression)
    heat_capacity += liquid * liquid_heat_capacity + evaporation * saturation_slope * (steam_enthalpy - liquid_enthalpy)
    if not potash:
        return enthalpy, entropy, volume + liquid * liquid_volume, heat_capacity, steam
    solute, strength = potash * _KOH, lye_strength(liquid, potash)
    sensible, sensible_entropy, solute_heat_capacity = lye.solute_heat(temperature, strength)
    enthalpy += potash * DISSOLVED_KOH[0] + solute * float(sensible)
    entropy += potash * DISSOLVED_KOH[1] + solute * float(sensible_entropy)
    # The lye's density is taken relative to water's, so that the volume is continuous as the KOH goes to zero.
    volume += (liquid + solute / _H2O) * liquid_volume / float(lye.relative_density(strength))
    return enthalpy, entropy, volume, heat_capacity + solute * float(solute_heat_capacity), steam


@in_place
def _mixture(pure: Any, given: Array, point: int, temperature: float, boiled: float) -> Terms:
    """A state without the entropy of mixing."""
    gases, water = pure
    pressure = given[PRESSURE, point]
    enthalpy = entropy = volume = heat_capacity = steam = gas = 0.0
    for species in range(gases.shape[1]):
        gas += given[species, point]
    if given[WATER, point] or given[POTASH, point]:
        enthalpy, entropy, volume, heat_capacity, steam = _aqueous(
            water, given[WATER, point], given[POTASH, point], gas, temperature, pressure, boiled
        )
    for species in range(gases.shape[1]):
        flow = given[species, point]
        enthalpy += flow * gases[0, species]
        entropy += flow * gases[1, species]
        heat_capacity += flow * gases[2, species]
        volume += flow * gases[3, species] * GAS_CONSTANT * temperature / pressure
    return enthalpy, entropy, volume, heat_capacity, steam


@in_place
def _mixing_entropy(given: Array, point: int, steam: float) -> float:
    amount = steam + _TINY
    for species in range(given.shape[0] + WATER):
        amount += given[species, point]
    summed = steam * math.log(abs(steam) / amount + _TINY) if 0 != steam != amount else 0.0
    for species in range(given.shape[0] + WATER):
        flow = given[species, point]
        summed += flow * math.log(abs(flow) / amount + _TINY) if 0 != flow != amount else 0.0
    return -GAS_CONSTANT * summed


@in_place
def _state(pure: Any, given: Array, found: Array, point: int) -> None:
    """One point's state from its look-ups. The wanted row holds its steam beyond that of equilibrium."""
    terms = _mixture(pure, given, point, given[TEMPERATURE, point], given[WANTED, point])
    for row in range(len(terms)):
        found[row, point] = terms[row]
    found[ENTROPY, point] += _mixing_entropy(given, point, terms[STEAM])


@in_place
def _look_up(tables: Any, pure: Any, temperature: float, pressure: float) -> bool:
    gas_nodes, gas_axes, water_nodes, water_axes = tables
    for species in range(gas_nodes.shape[0]):
        if not on_surface(gas_nodes[species], gas_axes[species], temperature, pressure, pure[0], species):
            return False
    return pure[1].size == 0 or on_curve(water_nodes, water_axes, temperature, pure[1], 0)


@in_place
def _repeated(given: Array, found: Array, point: int) -> bool:
    """Give a point the answer of the one before, if it is the same. Many of a batch's inputs do not reach a stream."""
    for row in range(given.shape[0]):
        if point == 0 or given[row, point] != given[row, point - 1]:
            return False
    for row in range(found.shape[0]):
        found[row, point] = found[row, point - 1]
    return True


@in_place
def states(tables: Any, pure: Any, given: Array, found: Array) -> bool:
    """The states at the given temperatures, and whether all are on the tables. The others' enthalpy is NaN."""
    complete, known, last = True, False, (math.nan, math.nan)
    for point in range(given.shape[1]):
        if _repeated(given, found, point):
            continue
        here = (given[TEMPERATURE, point], given[PRESSURE, point])
        if here[0] != last[0] or here[1] != last[1]:
            known, last = _look_up(tables, pure, here[0], here[1]), here
        if known:
            _state(pure, given, found, point)
        else:
            found[ENTHALPY, point], complete = math.nan, False
    return complete


@in_place
def states_from(gases: Array, water: Array, given: Array, found: Array, points: Index) -> None:
    """The states of some points, from look-ups that were made for each of them."""
    for number in range(points.size):
        _state((gases[number], water[number]), given, found, points[number])


@in_place
def _is_dry(water: Array, given: Array, point: int) -> bool:
    """Whether it is gas with at most a trace of water, well clear of its dew point."""
    amount = moisture = given[WATER, point]
    for species in range(given.shape[0] + WATER):
        amount += given[species, point]
    if given[POTASH, point] or moisture > 1e-3 * amount:
        return False
    return not moisture or bool(moisture * given[PRESSURE, point] < 0.9 * amount * math.exp(water[0, 0]))


@in_place
def search(tables: Any, pure: Any, given: Array, found: Array, by_entropy: bool, tolerance: float) -> bool:
    """The temperature and the enthalpy at a wanted enthalpy or entropy, by plain Newton from the given temperatures.

    They are NaN where that leaves the tables or does not settle, as at a boiling point. It says whether all settled.
    """
    complete = True
    for point in range(given.shape[1]):
        if _repeated(given, found, point):
            continue
        temperature, wanted = given[TEMPERATURE, point], given[WANTED, point]
        found[0, point] = math.nan
        for _ in range(_NEWTON_STEPS):
            if not _look_up(tables, pure, temperature, given[PRESSURE, point]):
                break
            enthalpy, entropy, _volume, heat_capacity, steam = _mixture(pure, given, point, temperature, 0.0)
            lack = wanted - (entropy + _mixing_entropy(given, point, steam) if by_entropy else enthalpy)
            step = lack * (temperature if by_entropy else 1.0) / heat_capacity if lack else 0.0
            step *= 1 + 0.5 * step / temperature if by_entropy and abs(step) < temperature else 1.0  # S goes with ln T
            temperature += step
            if abs(step) <= (_LAST_STEP_IN_GAS if _is_dry(pure[1], given, point) else tolerance) * temperature:
                # dH = T dS along an isobar covers the last step.
                found[1, point] = enthalpy + (temperature - step / 2) * lack if by_entropy else wanted
                found[0, point] = temperature
                break
        complete = complete and not math.isnan(found[0, point])
    return complete
