"""Sharing a step's power among the stacks: how many run, which ones, their starts and ramps, and standby."""

import math
from typing import Any

from plant.operation.scan.curve import HYDROGEN, STACK_HEAT, Curve, Record, load_for, rate_at
from plant.operation.scan.stack import book, chill_after_rest, run_stack, wear_moments
from units.core.compiling import in_place

EVEN, FEWEST, EFFICIENT = range(3)
SLACK = 1e-9  # lets an offer of exactly the minimum load pass


@in_place
def _count(policy: int, amount: float, low: float, best: float, high: float, stacks: int) -> int:
    """How many stacks share an amount of which each can take ``low`` to ``high``."""
    if not amount > 0:
        return 0
    most = min(amount / low + SLACK, stacks) if low > 0 else stacks
    if policy == EVEN:
        return int(most)
    fewest = math.ceil(min(amount / high - SLACK, stacks))
    wanted = max(fewest, int(min(amount / best + 0.5, stacks))) if policy == EFFICIENT else fewest
    return min(max(wanted, 1), int(most))


@in_place
def _place(plant: Record, state: Record, position: int) -> int:
    place: int = state.first + position
    return place if place < plant.stacks else place - int(plant.stacks)


@in_place
def _switch(plant: Record, state: Record, stacks: Any, period: Record, count: int, low: float) -> None:
    while state.running > count:
        state.running -= 1
        stacks[_place(plant, state, 0 if plant.rotate else state.running)].standby_left = plant.standby_time
        if plant.rotate:
            state.first = _place(plant, state, 1)
    while state.running < count:
        stack = stacks[_place(plant, state, state.running)]
        state.running += 1
        stack.chill, stack.idle, stack.load = chill_after_rest(plant, stack), 0.0, low
        stack.wear += plant.start_wear
        if stack.standby_left > 0 and stack.chill <= plant.cold_chill:
            stack.starting = plant.warm_start
            period.warm_starts += 1 / plant.stacks
        else:
            stack.starting = plant.cold_start
            period.cold_starts += 1 / plant.stacks


@in_place
def electrolyse(
    plant: Record, state: Record, stacks: Any, period: Record, curve: Curve, power: float, room: float, time: float
) -> None:
    """Share ``power`` among the stacks, so that they make at most ``room`` kg/s."""
    rating, room = plant.capacity / plant.stacks, room * plant.stacks / plant.trains
    low = plant.low + (plant.worn_low - plant.low) * min(state.worst_wear, 1.0)
    count = _count(plant.policy, power / rating if room > 0 else 0.0, low, plant.best, plant.high, plant.stacks)
    # Stopped by a full store, the stacks wait until it has some room, or they would start again at every step.
    state.paused = state.paused and state.inventory > plant.refill_level * plant.storage
    if state.paused:
        count = 0
    elif count and room < math.inf:
        least, best = rate_at(state, curve, HYDROGEN, low, 0.0), rate_at(state, curve, HYDROGEN, plant.best, 0.0)
        most = rate_at(state, curve, HYDROGEN, plant.high, state.worst_wear)
        count = min(count, _count(plant.policy, room, least, best, most, plant.stacks))
        state.paused = count == 0
    _switch(plant, state, stacks, period, count, low)

    spare, standby = power / rating - count * low, 0.0
    for position in range(count, plant.stacks):
        stack = stacks[_place(plant, state, position)]
        stack.idle += time
        if stack.standby_left > 0 and (plant.standby == 0 or plant.standby <= spare):
            spare -= plant.standby
            standby += plant.standby * min(time, stack.standby_left)
            stack.standby_left -= time
        else:
            stack.standby_left = 0.0
    period.standby += standby * rating
    if count == 0:
        return

    load = min((power / rating - standby / time) / count, plant.high)
    if room < math.inf:
        wear = 0.0
        for position in range(count):
            wear += stacks[_place(plant, state, position)].wear / count
        load = load_for(state, curve, room / count, wear, min(low, load), load)
    _share(plant, state, stacks, period, curve, min(low, load), load, time)


@in_place
def _share(
    plant: Record, state: Record, stacks: Any, period: Record, curve: Curve, low: float, load: float, time: float
) -> None:
    """Bring the running stacks to a load. Those that only hold it are booked together, which keeps big plants cheap."""
    stays_warm = rate_at(state, curve, STACK_HEAT, load, 0.0) >= plant.room_loss
    gain, reached = plant.wear_rate * time, load if plant.ramp < math.inf else 0.0
    steady = worn = worn_squared = worst = 0.0
    for position in range(state.running):
        stack = stacks[_place(plant, state, position)]
        lasts = stack.wear + gain < 1 - SLACK and stack.hours + time < plant.stack_life - 1e-3
        if stays_warm and lasts and stack.chill == 0 and stack.starting == 0 and stack.load >= reached:
            first, second = wear_moments(stack.wear, gain, time)
            steady, worn, worn_squared = steady + time, worn + first, worn_squared + second
            stack.wear += gain
            stack.hours += time
            stack.load = load
        else:
            starting, start = min(stack.starting, time), min(stack.load, load)
            rising = min((load - start) / plant.ramp, time - starting)
            stack.starting -= starting
            stack.load = load if starting + rising < time else start
            if rising > 0:
                stack.load = min(start + plant.ramp * rising, load)
            run_stack(plant, state, stack, period, curve, low, starting, True)
            run_stack(plant, state, stack, period, curve, (start + stack.load) / 2, rising, False)
            run_stack(plant, state, stack, period, curve, load, time - starting - rising, False)
        worst = max(worst, stack.wear)
    state.worst_wear = worst
    rate_at(state, curve, HYDROGEN, load, 0.0)
    book(plant, period, curve[2], load, (steady, worn, worn_squared, 0.0, 0.0), False)
