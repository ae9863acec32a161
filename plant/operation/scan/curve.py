"""A train's rates at any load. ``curve`` holds the nodes' loads, the table at them, and room for two loads' rates."""

from typing import Any

from units.core import Array
from units.core.compiling import in_place

Record = Any
Curve = tuple[Array, Array, Array]

HYDROGEN, AMMONIA, WATER, OXYGEN, HEAT, STACK_HEAT = range(6)
_ENTRIES = 5 * 6  # terms and quantities


@in_place
def interpolate(curve: Curve, load: float, slot: int) -> None:
    """Fill in the rates at a load, from the cubic through the four nearest nodes."""
    nodes, table, rates = curve
    first = 0
    while first < nodes.size - 4 and nodes[first + 2] < load:
        first += 1
    a, b, c, d = nodes[first], nodes[first + 1], nodes[first + 2], nodes[first + 3]
    at_a = (load - b) * (load - c) * (load - d) / ((a - b) * (a - c) * (a - d))
    at_b = (load - a) * (load - c) * (load - d) / ((b - a) * (b - c) * (b - d))
    at_c = (load - a) * (load - b) * (load - d) / ((c - a) * (c - b) * (c - d))
    at_d = (load - a) * (load - b) * (load - c) / ((d - a) * (d - b) * (d - c))
    # As flat rows, which the compiler turns into vector instructions.
    found, one, two = rates[slot].flat, table[first].flat, table[first + 1].flat
    three, four = table[first + 2].flat, table[first + 3].flat
    for i in range(_ENTRIES):
        found[i] = at_a * one[i] + at_b * two[i] + at_c * three[i] + at_d * four[i]


@in_place
def look_up(state: Record, curve: Curve, load: float) -> None:
    """Have the rates at a load in the state's slot. The other keeps the load before, as a ramp asks for two in turn."""
    if load != state.looked_up:
        state.slot = 1 - state.slot
        if load != state.looked_up_before:
            interpolate(curve, load, state.slot)
        state.looked_up, state.looked_up_before = load, state.looked_up


@in_place
def rate_at(state: Record, curve: Curve, quantity: int, load: float, wear: float) -> float:
    """Of one warm train. It leaves all the rates at this load in the state's slot."""
    look_up(state, curve, load)
    rates = curve[2][state.slot]
    return float(rates[0, quantity] + wear * (rates[1, quantity] + wear * rates[2, quantity]))


@in_place
def load_for(state: Record, curve: Curve, hydrogen: float, wear: float, low: float, high: float) -> float:
    """The highest load at which a train makes no more than ``hydrogen``, by the secant method."""
    miss = rate_at(state, curve, HYDROGEN, high, wear) - hydrogen
    if miss <= 0:
        return high
    load, last, last_miss = low, high, miss
    for _ in range(20):
        miss = rate_at(state, curve, HYDROGEN, load, wear) - hydrogen
        if abs(miss) <= 1e-13 * hydrogen or miss == last_miss:
            break
        load, last, last_miss = min(max(load - miss * (load - last) / (miss - last_miss), low), high), load, miss
    return load
