"""Roots over a batch. Each point iterates on its own, so its answer does not depend on its neighbours."""

import math
from collections.abc import Callable

import numpy as np

from units.core.arrays import Array, Numbers, anywhere, as_array, clip, take

MAX_ITERATIONS = 100


def solve_rising(
    function: Callable[..., tuple[Array, Array]],
    guess: Numbers,
    lower: Numbers,
    upper: Numbers,
    args: tuple[Numbers, ...] = (),
    tolerance: float = 1e-8,
) -> Array:
    """Where a rising function crosses zero between the bounds; NaN where it does not.

    ``function(x, *args)`` returns the value and the slope. Newton's steps are kept inside a shrinking bracket, so a
    jump, as at a boiling point, is found too. It needs two to four evaluations where :func:`solve_bracketed` needs ten.
    ``tolerance`` bounds the last step relative to x, and that step is still taken.
    """
    inputs = [as_array(value) for value in (guess, lower, upper, *args)]
    shape = np.broadcast_shapes(*(value.shape for value in inputs))
    if not shape:
        return as_array(_solve_one(function, inputs, tolerance))
    x, lower, upper, *rest = (np.broadcast_to(v, shape).ravel() if v.ndim else v for v in inputs)
    root = np.full(math.prod(shape), np.nan)
    active = np.arange(root.size)
    x, low, high, last_step = clip(x, lower, upper), lower, upper, as_array(np.inf)
    going = np.ones(root.size, dtype=bool)
    with np.errstate(all="ignore"):
        for _ in range(MAX_ITERATIONS):
            value, slope = function(x, *rest)
            value = value if value.shape == active.shape else np.broadcast_to(value, active.shape)
            step = np.where(value == 0, 0.0, -value / slope)
            following, size = x + step, np.abs(step)
            if anywhere(found := going & (size <= tolerance * np.abs(x))):
                root[active[found]] = following[found]
                if not anywhere(going := going & ~found):
                    break
            low, high = np.where(value < 0, x, low), np.where(value > 0, x, high)
            usable = (following > low) & (following < high) & (size < 0.7 * last_step)
            following = np.where(usable, following, 0.5 * (low + high))
            closed = going & (high - low <= 1e-13 * np.abs(x))
            at_jump = closed & (low > lower) & (high < upper)
            root[active[at_jump]] = following[at_jump]
            going &= ~(closed | np.isnan(value))
            x, last_step = np.where(going, following, x), np.where(usable, size, np.inf)
            if (kept := np.flatnonzero(going)).size == 0:
                break
            if 2 * kept.size < going.size:  # until then, carrying the finished points costs less than dropping them
                active, going = active[kept], going[kept]
                x, low, high, lower, upper, last_step, *rest = (
                    take(v, kept) for v in (x, low, high, lower, upper, last_step, *rest)
                )
    return root.reshape(shape)


def _solve_one(function: Callable[..., tuple[Array, Array]], inputs: list[Array], tolerance: float) -> float:
    """The same iteration in plain floats, because array bookkeeping would dominate the cost of a single point."""
    guess, lower, upper = (float(value) for value in inputs[:3])
    x, low, high, last_step = min(max(guess, lower), upper), lower, upper, np.inf
    with np.errstate(all="ignore"):
        for _ in range(MAX_ITERATIONS):
            value, slope = (np.float64(number) for number in function(as_array(x), *inputs[3:]))
            step = 0.0 if value == 0 else float(-value / slope)
            if np.isnan(value):
                break
            if abs(step) <= tolerance * abs(x):
                return x + step
            low, high = (x, high) if value < 0 else (low, x)
            usable = low < x + step < high and abs(step) < 0.7 * last_step
            x, last_step = (x + step, abs(step)) if usable else (0.5 * (low + high), np.inf)
            if high - low <= 1e-13 * abs(x):
                return x if lower < low and high < upper else np.nan
    return np.nan


def solve_bracketed(
    function: Callable[..., Array],
    lower: Numbers,
    upper: Numbers,
    args: tuple[Numbers, ...] = (),
    tolerance: float = 1e-12,
) -> Array:
    """Where ``function(x, *args)`` changes sign between the bounds, by scipy's Chandrupatla; NaN where it does not."""
    from scipy.optimize import elementwise

    with np.errstate(all="ignore"):
        found = elementwise.find_root(function, (lower, upper), args=args, tolerances={"xrtol": tolerance})
    return as_array(np.where(found.success, found.x, np.nan))
