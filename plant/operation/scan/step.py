"""The whole plant through one step of constant offer: the stacks, the store, and what draws on it."""

import math
from typing import Any

from plant.operation.scan.curve import Curve, Record
from plant.operation.scan.sharing import SLACK, electrolyse
from units.core import Array
from units.core.compiling import in_place

LOOP_LOAD, LOOP_HYDROGEN, LOOP_AMMONIA, LOOP_POWER = range(4)


@in_place
def _along(lines: Array, given: int, wanted: int, value: float) -> float:
    """Linear between the nodes of a rising curve, and in proportion below the first."""
    if value <= lines[given, 0]:
        return float(value / lines[given, 0] * lines[wanted, 0])
    i = 1
    while i < lines.shape[1] - 1 and lines[given, i] < value:
        i += 1
    share = (value - lines[given, i - 1]) / (lines[given, i] - lines[given, i - 1])
    return float(lines[wanted, i - 1] + share * (lines[wanted, i] - lines[wanted, i - 1]))


@in_place
def _steer_loop(plant: Record, state: Record, period: Record, loop: Array, time: float) -> None:
    """The ammonia loop's load follows the buffer's level. It stops where it cannot come down as fast as it must."""
    lowest, level, move = loop[LOOP_LOAD, 0], state.inventory / plant.storage, plant.loop_ramp * time
    covered = _along(loop, LOOP_HYDROGEN, LOOP_LOAD, state.inventory / time)
    if state.loop_load == 0:
        if state.loop_rest <= 0 and level >= plant.loop_restart_level - SLACK and covered >= lowest:
            state.loop_load = lowest
        state.loop_rest -= time
    elif covered < max(state.loop_load - move, lowest):
        state.loop_load, state.loop_rest = 0.0, plant.loop_rest - time
        period.loop_stops += 1
    else:
        wanted = min(lowest + (1 - lowest) * min(level / plant.loop_full_level, 1.0), covered)
        state.loop_load = min(max(wanted, state.loop_load - move), state.loop_load + move)


@in_place
def step(
    plant: Record, state: Record, stacks: Any, period: Record, curve: Curve, consumers: Any, now: Any, time: float
) -> None:
    """The loop is served first with power and hydrogen, then the demand, and last the fuel cell."""
    (loop, fuel_cell), (offer, price, deficit) = consumers, now
    loop_power = loop_hydrogen = fuel = 0.0
    if loop.shape[1]:
        _steer_loop(plant, state, period, loop, time)
        loop_power = _along(loop, LOOP_LOAD, LOOP_POWER, state.loop_load)
        loop_hydrogen = _along(loop, LOOP_LOAD, LOOP_HYDROGEN, state.loop_load) * time
        period.ammonia += _along(loop, LOOP_LOAD, LOOP_AMMONIA, state.loop_load) * time
        period.loop_time += time if state.loop_load > 0 else 0.0
    returned = min(deficit, plant.fuel_cell_rating)
    if returned > 0:
        fuel = _along(fuel_cell, 0, 1, returned) * time
    stock = max(state.inventory - loop_hydrogen, 0.0)
    leaked = -stock * math.expm1(-plant.leak * time) if plant.leak else 0.0
    stock -= leaked
    room = math.inf if plant.sells_surplus else (plant.storage - stock + fuel) / time + plant.demand

    drawn, kept = period.used + period.standby, period.made - period.lost
    taken = min(loop_power, offer)
    electrolyse(plant, state, stacks, period, curve, offer - taken, 0.0 if price > plant.price_limit else room, time)
    period.used += taken * time
    drawn, backup = period.used + period.standby - drawn, (loop_power - taken) * time
    period.duration += time
    period.offered += offer * time
    period.curtailed += max(offer * time - drawn, 0.0)
    period.backup += backup
    period.loop_electricity += loop_power * time
    period.cost += price * (drawn + backup)

    stock += max(period.made - period.lost - kept, 0.0)
    served = min(plant.demand * time, stock)
    burnt = min(fuel, stock - served)
    stock = stock - served - burnt
    surplus = max(stock - plant.storage, 0.0)
    sold = surplus if plant.sells_surplus else 0.0
    period.to_ammonia += loop_hydrogen + (sold if plant.makes_ammonia else 0.0)
    period.delivered += served + (0.0 if plant.makes_ammonia else sold)
    period.lost += leaked + surplus - sold
    period.unmet += plant.demand * time - served
    period.to_fuel_cell += burnt
    period.returned += returned * time * burnt / fuel if fuel > 0 else 0.0
    period.deficit += deficit * time
    period.stored += stock - surplus - state.inventory
    state.inventory = stock - surplus
