"""A compiled estimate of a simple cycle's two temperatures, from which the general search seldom needs a step.

``given`` has a column for each point, and the rows named below. ``found`` holds evaporation and condensation.
"""

import math
from typing import Any

from units.core.arrays import Array
from units.core.compiling import in_place
from units.heat.kernels import on_own_nodes
from units.thermo.pure_fluid_kernels import phase_at, saturation_at

SUPERHEAT, SUBCOOLING, EXPANDER, PUMP, EVAPORATOR_PINCH, COLDEST_CONDENSATION, SINK_RISE = range(7)
_H, _S, _CP, _V = range(4)  # a phase's rows; at saturation, the pressure and then the liquid's and the vapour's
_LIQUID, _VAPOUR = 1, 5
_HIGH, _LOW, _LIVE, _EXHAUST, _CONDENSATE, _PRESSED = range(6)  # the columns of ``states``


@in_place
def _look_up(tables: Any, high: float, low: float, superheat: float, subcooling: float, states: Array) -> float:
    """Fill in the states. Gives the temperature at which the exhaust was looked up, or NaN off the tables."""
    line, liquid, vapour, critical, coldest = tables
    if not (
        saturation_at(line[0], line[1], critical, high, states, _HIGH)
        and saturation_at(line[0], line[1], critical, low, states, _LOW)
        and phase_at(vapour[0], vapour[1], False, critical, coldest, high, high + superheat, states, _LIVE)
        and phase_at(liquid[0], liquid[1], True, critical, coldest, low, low - subcooling, states, _CONDENSATE)
        and phase_at(liquid[0], liquid[1], True, critical, coldest, high, low - subcooling, states, _PRESSED)
    ):
        return math.nan
    near = low * math.exp(max(states[_S, _LIVE] - states[_VAPOUR + _S, _LOW], 0.0) / states[_VAPOUR + _CP, _LOW])
    return near if phase_at(vapour[0], vapour[1], False, critical, coldest, low, near, states, _EXHAUST) else math.nan


@in_place
def _moves(
    tables: Any, source: Any, given: Array, point: int, high: float, low: float, states: Array
) -> tuple[float, float]:
    """How far each temperature is from meeting its pinch."""
    heat, temperature = source
    near = _look_up(tables, high, low, given[SUPERHEAT, point], given[SUBCOOLING, point], states)
    if math.isnan(near):
        return math.nan, math.nan
    live, condensate, rest = states[_H, _LIVE], states[_H, _CONDENSATE], states[_S, _LIVE] - states[_S, _EXHAUST]
    ideal = states[_H, _EXHAUST] + near * rest * (1 + (0.5 * rest / states[_CP, _EXHAUST] if near > low else 0.0))
    lift = 0.5 * (states[_V, _CONDENSATE] + states[_V, _PRESSED]) * (states[0, _HIGH] - states[0, _LOW])
    flow = heat[-1, point] / (live - condensate - lift / given[PUMP, point])
    least = temperature[0, point] - given[SUPERHEAT, point]
    for phase in (_VAPOUR, _LIQUID):
        least = min(least, on_own_nodes(heat, temperature, point, flow * (live - states[phase + _H, _HIGH])))
    rejected = live - given[EXPANDER, point] * (live - ideal) - condensate
    warmed = given[SINK_RISE, point] * min((states[_VAPOUR + _H, _LOW] - condensate) / rejected, 1.0)
    condensation = given[COLDEST_CONDENSATION, point] + max(warmed, given[SUBCOOLING, point])
    return least - given[EVAPORATOR_PINCH, point] - high, condensation - low


@in_place
def improve(tables: Any, source: Any, given: Array, found: Array, states: Array) -> None:
    """Move the temperatures to the answer, where a few steps on the tables reach it. Otherwise leave them."""
    for point in range(given.shape[1]):
        high, low, step, last_move = found[0, point], found[1, point], 0.0, 0.0
        for _ in range(8):
            move, lower_move = _moves(tables, source, given, point, high, low, states)
            if math.isnan(move) or high < low + 1:
                break
            slope = min(max((last_move - move) / step, 0.3), 3.0) if abs(step) > 1e-4 else 1.0
            step, last_move = move / slope, move
            high, low = high + step, low + lower_move
            if abs(move) + abs(lower_move) < 1e-4:  # the steps just taken leave a hundredth of that
                found[0, point], found[1, point] = high, low
                break
