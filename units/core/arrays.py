"""The array type of the engine, and the few array idioms that every unit needs."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = Array | float


def as_array(values: Any) -> Array:
    """The values as a float array, without a copy where they already are one."""
    return np.asarray(values, dtype=np.float64)


def divide(numerator: Numbers, denominator: Numbers, otherwise: Numbers = np.nan) -> Array:
    """The quotient, or ``otherwise`` where the denominator is zero."""
    defined = np.not_equal(denominator, 0)
    if defined.all():
        return as_array(numerator / denominator)
    return as_array(np.where(defined, numerator / np.where(defined, denominator, 1.0), otherwise))


def total(terms: Any) -> Array:
    """The sum of an iterable of arrays that broadcast together; zero for none."""
    rest = iter(terms)
    return as_array(sum(rest, next(rest, 0.0)))


def as_rows(*values: Numbers) -> tuple[Array, tuple[int, ...]]:
    """The values broadcast together and flattened into the rows of one array, as kernels take them, and their shape."""
    shape = np.broadcast(*values).shape
    rows = np.empty((len(values), *shape))
    for row, numbers in enumerate(values):
        rows[row] = numbers
    return rows if len(shape) == 1 else rows.reshape(len(values), -1), shape


def take(values: Array, points: Index | slice) -> Array:
    """Some points of a flat batch. A scalar holds for every point and stays a scalar."""
    return values[points] if np.ndim(values) else values
