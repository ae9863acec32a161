"""Warm stacks that run at one load. They age and are booked as one, so that a step's cost does not grow with them.

A member's own wear and hours stand still at their values of the time ``since``. The state holds the members' number
and load, the sums of their wear and of its square, the highest wear, and a time before which none is replaced.
"""

import math
from typing import Any

from plant.operation.scan.curve import Curve, Record, look_up
from plant.operation.scan.stack import book, life_left, wear_moments
from units.core.compiling import in_place


@in_place
def wear_of(plant: Record, state: Record, stack: Record) -> float:
    return float(stack.wear + plant.wear_rate * (state.clock - stack.since) if stack.grouped else stack.wear)


@in_place
def join(plant: Record, state: Record, stack: Record) -> None:
    """Take in a running stack, if it is warm and at the group's load."""
    if stack.chill or stack.starting or (state.members and stack.load != state.load):
        return
    if not state.members:
        state.load, state.until, state.wear, state.squares, state.most_worn = stack.load, math.inf, 0.0, 0.0, 0.0
    stack.grouped, stack.since = True, state.clock
    state.members += 1
    state.wear += stack.wear
    state.squares += stack.wear * stack.wear
    state.most_worn = max(state.most_worn, stack.wear)
    state.until = min(state.until, state.clock + life_left(plant, stack))


@in_place
def leave(plant: Record, state: Record, stack: Record) -> None:
    if stack.grouped:
        stack.wear, stack.load = wear_of(plant, state, stack), state.load
        stack.hours += state.clock - stack.since
        stack.grouped = False
        state.members -= 1
        state.wear -= stack.wear
        state.squares -= stack.wear * stack.wear
        if stack.wear >= state.most_worn - 1e-12:
            state.most_worn = math.inf


@in_place
def highest_wear(plant: Record, state: Record, stacks: Any) -> float:
    """Of the members. It is looked for again only after the most worn one has left."""
    if state.most_worn == math.inf:
        state.most_worn = 0.0
        for i in range(plant.stacks):
            if stacks[i].grouped:
                state.most_worn = max(state.most_worn, wear_of(plant, state, stacks[i]))
    return float(state.most_worn) if state.members else 0.0


@in_place
def run_group(plant: Record, state: Record, period: Record, curve: Curve, load: float, time: float) -> None:
    if time > 0:
        number, gain = state.members, plant.wear_rate * time
        worn, worn_squared = wear_moments(number, state.wear, state.squares, gain, time)
        look_up(state, curve, load)
        book(plant, period, curve[2][state.slot], load, (number * time, worn, worn_squared, 0.0, 0.0), False)
        state.squares += gain * (2 * state.wear + number * gain)
        state.wear += number * gain
        state.most_worn += gain
