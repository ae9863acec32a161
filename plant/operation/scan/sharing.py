"""Sharing a step's power among the stacks: how many run, which ones, their starts and ramps, and standby."""

import math
from typing import Any

from plant.operation.scan.curve import HYDROGEN, STACK_HEAT, Curve, Record, load_for, rate_at
from plant.operation.scan.group import highest_wear, join, leave, run_group, wear_of
from plant.operation.scan.stack import chill_after_rest, run_stack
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
        stack = stacks[_place(plant, state, 0 if plant.rotate else state.running)]
        leave(plant, state, stack)
        stack.runs, stack.since, stack.standby_left = False, state.clock, plant.standby_time
        state.any_standby = True
        if plant.rotate:
            state.first = _place(plant, state, 1)
    while state.running < count:
        stack = stacks[_place(plant, state, state.running)]
        state.running += 1
        stack.chill, stack.runs, stack.load = chill_after_rest(plant, state, stack), True, low
        stack.wear += plant.start_wear
        if stack.standby_left > 0 and stack.chill <= plant.cold_chill:
            stack.starting = plant.warm_start
            period.warm_starts += 1 / plant.stacks
        else:
            stack.starting = plant.cold_start
            period.cold_starts += 1 / plant.stacks


@in_place
def _stand_by(plant: Record, state: Record, stacks: Any, spare: float, time: float) -> float:
    """Keep idle stacks ready, as far as the ``spare`` load reaches. Returns their load times its duration."""
    standby, state.any_standby = 0.0, False
    for position in range(state.running, plant.stacks):
        stack = stacks[_place(plant, state, position)]
        if stack.standby_left > 0 and (plant.standby == 0 or plant.standby <= spare):
            spare -= plant.standby
            standby += plant.standby * min(time, stack.standby_left)
            stack.standby_left -= time
            state.any_standby |= stack.standby_left > 0 and (plant.standby > 0 or stack.standby_left < math.inf)
        else:
            stack.standby_left = 0.0
    return standby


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

    standby = _stand_by(plant, state, stacks, power / rating - count * low, time) if state.any_standby else 0.0
    period.standby += standby * rating
    if count == 0:
        state.clock += time
        return

    load = min((power / rating - standby / time) / count, plant.high)
    if room < math.inf:
        wear = 0.0
        for position in range(count):
            wear += wear_of(plant, state, stacks[_place(plant, state, position)]) / count
        load = load_for(state, curve, room / count, wear, min(low, load), load)
    _share(plant, state, stacks, period, curve, min(low, load), load, time)


@in_place
def _share(
    plant: Record, state: Record, stacks: Any, period: Record, curve: Curve, low: float, load: float, time: float
) -> None:
    """Bring the running stacks to a load: the group as one while it stays warm and whole, and the others alone."""
    if state.members:
        start = min(state.load, load)
        rising, reached = _ramp(plant, start, load, time)
        midway = (start + reached) / 2
        stays_warm = rising == 0 or rate_at(state, curve, STACK_HEAT, midway, 0.0) >= plant.room_loss
        stays_warm = stays_warm and rate_at(state, curve, STACK_HEAT, load, 0.0) >= plant.room_loss
        if stays_warm and state.clock + time < state.until - 1.0:
            run_group(plant, state, period, curve, midway, rising)
            run_group(plant, state, period, curve, load, time - rising)
            state.load = reached
        else:
            for i in range(plant.stacks):
                leave(plant, state, stacks[i])
    state.clock += time
    # The latest to start are the likeliest to be alone, and the earliest of those sets a new group's load.
    first, alone = state.running, state.running - state.members
    while alone:
        first -= 1
        alone -= not stacks[_place(plant, state, first)].grouped
    worst = highest_wear(plant, state, stacks)
    for position in range(first, state.running):
        stack = stacks[_place(plant, state, position)]
        if not stack.grouped:
            _move_alone(plant, state, stack, period, curve, low, load, time)
            join(plant, state, stack)
            worst = max(worst, stack.wear)
    state.worst_wear = worst


@in_place
def _ramp(plant: Record, start: float, load: float, time: float) -> tuple[float, float]:
    """For how much of the ``time`` a stack's load rises, and how far it gets."""
    needed = (load - start) / plant.ramp
    return (needed, load) if needed < time else (time, start + plant.ramp * time if time > 0 else start)


@in_place
def _move_alone(
    plant: Record, state: Record, stack: Record, period: Record, curve: Curve, low: float, load: float, time: float
) -> None:
    starting, start = min(stack.starting, time), min(stack.load, load)
    stack.starting -= starting
    rising, stack.load = _ramp(plant, start, load, time - starting)
    run_stack(plant, state, stack, period, curve, low, starting, True)
    run_stack(plant, state, stack, period, curve, (start + stack.load) / 2, rising, False)
    run_stack(plant, state, stack, period, curve, load, time - starting - rising, False)
