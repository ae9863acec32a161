"""The array type of the engine, and the few array idioms that every unit needs."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = Array | float

# Looked up once, for a solve converts thousands of times.
_convert, _ARRAY, _FLOAT = np.asarray, np.ndarray, np.dtype(np.float64)


def as_array(values: Any) -> Array:
    """The values as a float array, without a copy where they already are one."""
    return _convert(values, _FLOAT)


def divide(numerator: Numbers, denominator: Numbers, otherwise: Numbers = np.nan) -> Array:
    """The quotient, or ``otherwise`` where the denominator is zero."""
    if everywhere(denominator := _convert(denominator)):
        return _convert(numerator / denominator, _FLOAT)
    defined = np.not_equal(denominator, 0)
    return as_array(np.where(defined, numerator / np.where(defined, denominator, 1.0), otherwise))


def total(terms: Any) -> Array:
    """The sum of an iterable of arrays that broadcast together; zero for none."""
    rest = iter(terms)
    return _convert(sum(rest, next(rest, 0.0)), _FLOAT)


def clip(values: Numbers, low: Numbers, high: Numbers) -> Array:
    """As ``np.clip``, whose checks take several times as long as the work on a small batch."""
    return np.minimum(np.maximum(values, low), high)


def anywhere(values: Any) -> bool:
    """As ``np.any``, and likewise faster."""
    return bool(np.count_nonzero(values) if getattr(values, "ndim", 1) else values)


def everywhere(values: Any) -> bool:
    """As ``np.all``."""
    values = _convert(values)
    return bool(np.count_nonzero(values) == values.size if values.ndim else values)


def stack(rows: Sequence[Numbers]) -> Array:
    """The values broadcast together, along a new first axis."""
    shape: tuple[int, ...] = ()
    for row in rows:
        own = row.shape if type(row) is _ARRAY else () if type(row) is float else np.shape(row)
        if own and own != shape and own != shape[-len(own) :]:
            # Mostly one shape is the end of the other, which needs no call to numpy.
            shape = np.broadcast_shapes(shape, own) if shape and shape != own[-len(shape) :] else own
    stacked = np.empty((len(rows), *shape))
    for number, row in enumerate(rows):
        stacked[number] = row
    return stacked


def as_rows(*values: Numbers) -> tuple[Array, tuple[int, ...]]:
    """The values broadcast together and flattened into the rows of one array, as kernels take them, and their shape."""
    rows = stack(values)
    return rows if rows.ndim == 2 else rows.reshape(len(values), -1), rows.shape[1:]


def from_rows(rows: Array, shape: tuple[int, ...]) -> Array:
    """What a kernel has filled in, with each row in the shape of the batch."""
    return rows if len(shape) == 1 else rows.reshape(len(rows), *shape)


def take(values: Array, points: Index | slice) -> Array:
    """Some points of a flat batch. A scalar holds for every point and stays a scalar."""
    return values[points] if np.ndim(values) else values
