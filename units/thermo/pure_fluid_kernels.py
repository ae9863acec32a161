"""A pure fluid's look-ups in one compiled call each, which a cycle's design repeats many times.

They fill ``found`` as :mod:`units.thermo.kernels` does, and take the exponential of the rows that hold logarithms.
"""

import math

from units.core.arrays import Array
from units.core.compiling import allow_in_kernels, in_place
from units.thermo.kernels import on_curve, on_surface
from units.thermo.pure_fluid_tables import cold_edge, depth, subcooling_position, superheat_position

allow_in_kernels(cold_edge, depth, subcooling_position, superheat_position)


@in_place
def saturation_at(nodes: Array, axes: Array, critical: float, boiling: float, found: Array, column: int) -> bool:
    if not on_curve(nodes, axes, float(depth(boiling, critical)), found, column):
        return False
    for row in (0, 4, 8):
        found[row, column] = math.exp(found[row, column])
    return True


@in_place
def phase_at(
    nodes: Array,
    axes: Array,
    is_liquid: bool,
    critical: float,
    coldest: float,
    boiling: float,
    temperature: float,
    found: Array,
    column: int,
) -> bool:
    if is_liquid:
        position = subcooling_position(boiling, temperature, coldest)
    else:
        position = superheat_position(boiling, temperature, critical)
    if not on_surface(nodes, axes, float(depth(boiling, critical)), float(position), found, column):
        return False
    found[3, column] = math.exp(found[3, column])
    return True


@in_place
def saturation(nodes: Array, axes: Array, critical: float, given: Array, found: Array) -> bool:
    complete = True
    for point in range(given.shape[1]):
        complete = complete and saturation_at(nodes, axes, critical, given[0, point], found, point)
    return complete


@in_place
def phase(
    nodes: Array, axes: Array, is_liquid: bool, critical: float, coldest: float, given: Array, found: Array
) -> bool:
    complete = True
    for point in range(given.shape[1]):
        boiling, temperature = given[0, point], given[1, point]
        complete = complete and phase_at(nodes, axes, is_liquid, critical, coldest, boiling, temperature, found, point)
    return complete
