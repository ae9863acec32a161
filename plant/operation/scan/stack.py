"""One stack through one step: its warming, wear and replacement, in closed form."""

import math
from typing import Any

from plant.operation.scan.curve import (
    AMMONIA,
    HEAT,
    HYDROGEN,
    OXYGEN,
    STACK_HEAT,
    WATER,
    Curve,
    Record,
    rate_at,
)
from units.core import Array
from units.core.compiling import in_place


@in_place
def book(plant: Record, period: Record, rates: Array, load: float, moments: Any, venting: bool) -> None:
    """Add what stacks at one load give. ``moments`` are the integrals over time of the table's terms."""
    hydrogen = ammonia = water = oxygen = heat = 0.0
    share = 1 / plant.stacks
    for term in range(5):
        amount = moments[term] * plant.trains * share
        hydrogen += amount * rates[term, HYDROGEN]
        ammonia += amount * rates[term, AMMONIA]
        water += amount * rates[term, WATER]
        oxygen += amount * rates[term, OXYGEN]
        heat += amount * rates[term, HEAT]
    period.used += load * moments[0] * plant.capacity * share
    period.running_time += moments[0] * share
    period.made += hydrogen
    period.water += water
    period.heat += heat
    if venting:
        period.lost += hydrogen
    else:
        period.ammonia += ammonia
        period.oxygen += oxygen


@in_place
def _warm(plant: Record, stack: Record, heat: float, heat_slope: float, time: float) -> tuple[float, float]:
    """Follow C dT/dt = heat - K (T - room) up to the working temperature. Returns the integrals of chill and chill²."""
    if plant.heat_content == 0 or (stack.chill == 0 and heat >= plant.room_loss):
        return 0.0, 0.0
    rate = max((plant.room_loss + heat_slope) / plant.heat_content, 1e-8)
    final = (plant.room_loss - heat) / plant.heat_content / rate
    gap = stack.chill - final
    until_warm = math.log1p(-stack.chill / final) / rate if final < 0 else math.inf
    span = min(time, until_warm)
    closed = -math.expm1(-rate * span)
    stack.chill = 0.0 if until_warm <= time else max(stack.chill - gap * closed, 0.0)
    passing = gap * closed / rate
    return final * span + passing, final * (final * span + 2 * passing) + gap * passing * (1 - closed / 2)


@in_place
def wear_moments(number: float, wear: float, squares: float, gain: float, time: float) -> tuple[float, float]:
    """The integrals of wear and wear² for a number of stacks, from the sums of both at the start."""
    return time * (wear + number * gain / 2), time * (squares + gain * (wear + number * gain / 3))


@in_place
def life_left(plant: Record, stack: Record) -> float:
    """The running time until its replacement."""
    return float(min((1 - stack.wear) / plant.wear_rate if stack.wear < 1 else 0.0, plant.stack_life - stack.hours))


@in_place
def run_stack(
    plant: Record, state: Record, stack: Record, period: Record, curve: Curve, load: float, time: float, venting: bool
) -> None:
    """One stack at one load, replaced whenever it reaches the end of its life."""
    while time > 0:
        life = life_left(plant, stack)
        span = min(time, max(life, 0.0))
        gain, chill = plant.wear_rate * span, stack.chill
        heat = rate_at(state, curve, STACK_HEAT, load, stack.wear + gain / 2)
        rates = curve[2][state.slot]
        cold, cold_squared = _warm(plant, stack, heat, rates[3, STACK_HEAT] + rates[4, STACK_HEAT], span)
        worn, worn_squared = wear_moments(1.0, stack.wear, stack.wear**2, gain, span)
        book(plant, period, rates, load, (span, worn, worn_squared, cold, cold_squared), venting)
        period.heat -= plant.heat_content * (chill - stack.chill) * plant.trains / plant.stacks
        stack.wear += gain
        stack.hours += span
        if life <= time + 1e-3:
            stack.wear = stack.hours = 0.0
            period.replaced += 1 / plant.stacks
        time -= span


@in_place
def chill_after_rest(plant: Record, state: Record, stack: Record) -> float:
    if plant.heat_content == 0 or stack.runs:
        return float(stack.chill)
    return float(1 - (1 - stack.chill) * math.exp((stack.since - state.clock) * plant.room_loss / plant.heat_content))
