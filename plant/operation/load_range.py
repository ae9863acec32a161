"""The loads at which a flowsheet may run, read from its own limits."""

import numpy as np

from flowsheets import Outcome
from plant.operation.train import Train
from units.core import Array, as_array, divide
from units.core.arrays import Index

_TRIALS, _ROUNDS = 15, 2  # they narrow the gap between two nodes 256 times


def find_load_range(train: Train, loads: Array, solved: Outcome) -> tuple[Array, Array]:
    """The ends of the highest unbroken stretch of allowed loads, from a solve at rising ``loads``. They err inwards."""
    count = len(loads)
    barred = train.barred(solved)[:count]
    top = count - 1 - (~barred)[::-1].argmax(axis=0)
    below = barred & (np.arange(count).reshape(-1, *[1] * top.ndim) < top)
    bottom = np.where(below.any(axis=0), count - below[::-1].argmax(axis=0), 0)
    # Where the stack's purity ends the stretch sooner, there is nothing to look for below.
    settled = _pick(as_array(train.below_minimum_power(solved)), bottom) > 0
    low = _edge(train, _pick(loads, bottom), _pick(loads, bottom - 1 + settled))
    return low, _edge(train, _pick(loads, top), _pick(loads, top + 1))


def load_at(loads: Array, rising: Array, target: Array) -> Array:
    """The load at which a result reaches a target, and at least the first load. Nodes are the first axis."""
    lower = (rising[1:-1] < target).sum(axis=0)
    ends = np.array([lower, lower + 1])
    (start, end), (first, last) = (np.take_along_axis(values, ends, 0) for values in (loads, rising))
    return as_array(np.fmax(start + (end - start) * divide(target - first, last - first), loads[0]))


def _pick(values: Array, node: Index) -> Array:
    """For each point of the batch, the value at its own node."""
    return as_array(np.take_along_axis(values, np.clip(node, 0, len(values) - 1)[None], 0)[0])


def _edge(train: Train, allowed: Array, barred: Array) -> Array:
    """The last allowed load on the way to a barred one."""
    for _ in range(_ROUNDS if np.any(allowed != barred) else 0):
        loads = np.linspace(allowed, barred, _TRIALS + 2)
        stopped = train.barred(train.solve(loads[1:-1]))
        first = np.where(stopped.any(axis=0), stopped.argmax(axis=0), _TRIALS)
        allowed, barred = _pick(loads, first), _pick(loads, first + 1)
    return allowed
