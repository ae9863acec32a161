"""Each plant of a batch through its years."""

import math
from typing import Any

from plant.operation.scan.curve import Record
from plant.operation.scan.group import wear_of
from plant.operation.scan.stack import chill_after_rest
from plant.operation.scan.step import step
from units.core.compiling import in_place


@in_place
def _close(plant: Record, state: Record, stacks: Any, period: Record) -> None:
    period.inventory, period.wear, period.chill = state.inventory, 0.0, 0.0
    for i in range(plant.stacks):
        period.wear += wear_of(plant, state, stacks[i]) / plant.stacks
        period.chill += chill_after_rest(plant, state, stacks[i]) / plant.stacks


@in_place
def scan(plants: Any, tables: Any, steps: Any, years: int, stride: int, work: Any, periods: Any) -> None:
    """Run each plant through its years. Step i of year n adds to ``periods[plant, n * stride + bins[i]]``."""
    (nodes, table, loops, fuel_cells), (starts, durations, power, prices, deficit, bins) = tables, steps
    states, stacks, rates = work
    state = states[0]
    for point in range(plants.size):
        plant = plants[point]
        if plant.stacks == 0:
            continue
        curve = (nodes[plant.table_row], table[plant.table_row], rates)
        consumers = (loops[plant.loop_row], fuel_cells[plant.fuel_cell_row])
        state.inventory, state.first, state.running = plant.initial_inventory, 0, plant.stacks
        state.looked_up = state.looked_up_before = -1.0
        state.worst_wear = state.loop_load = state.loop_rest = state.clock = 0.0
        state.paused = state.members = state.any_standby = 0
        for i in range(plant.stacks):
            stack = stacks[i]
            stack.starting = stack.wear = stack.hours = stack.chill = 0.0
            stack.load, stack.runs, stack.grouped = plant.high, True, False
        for year in range(years):
            cycle, factor = year % (starts.size - 1), plant.factor * (1 + plant.growth) ** year
            for i in range(starts[cycle], starts[cycle + 1]):
                period, time = periods[point, year * stride + bins[i]], durations[i] * plant.availability
                now = (factor * power[plant.power_row, i], prices[plant.price_row, i], deficit[plant.deficit_row, i])
                pieces = max(math.ceil(time / plant.longest_step - 0.01), 1) if time > 0 else 0
                for _ in range(pieces):
                    step(plant, state, stacks, period, curve, consumers, now, time / pieces)
                if i + 1 == starts[cycle + 1] or bins[i + 1] != bins[i]:
                    _close(plant, state, stacks, period)
