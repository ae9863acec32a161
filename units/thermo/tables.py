"""Cubic splines over exact property values, with the switch that bypasses them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from units.core.arrays import Array, Numbers, as_array, as_rows, from_rows
from units.thermo.cache import cached_array

_exact = ContextVar("exact", default=False)


@contextmanager
def exact_properties(exact: bool = True) -> Iterator[None]:
    """Within this block every property comes straight from CoolProp, some tens of times more slowly."""
    token = _exact.set(exact)
    try:
        yield
    finally:
        _exact.reset(token)


def is_exact() -> bool:
    return _exact.get()


@dataclass(frozen=True)
class Axis:
    """Evenly spaced nodes, or evenly spaced in the logarithm."""

    low: float
    high: float
    nodes: int
    logarithmic: bool = False

    def layout(self) -> tuple[float, ...]:
        """For the kernels: both ends, whether logarithmic, the first coordinate, steps to its unit, and nodes."""
        start, end = np.log([self.low, self.high]) if self.logarithmic else (self.low, self.high)
        return self.low, self.high, self.logarithmic, start, (self.nodes - 1) / (end - start), self.nodes

    def grid(self) -> Array:
        return as_array((np.geomspace if self.logarithmic else np.linspace)(self.low, self.high, self.nodes))


@dataclass(frozen=True)
class Table:
    """``width`` properties as functions of one or two variables.

    ``exact`` gives them at one point, and raises ValueError where there is no such state. It fills the table, and it
    answers off the table, which is never extrapolated. Raise ``revision`` when ``exact`` changes.
    """

    name: str
    axes: tuple[Axis, ...]
    width: int
    exact: Callable[..., Sequence[float]]
    revision: int = 1

    def __call__(self, *variables: Numbers) -> Array:
        """The properties along the first axis; NaN where there is no such state."""
        given, shape = as_rows(*variables)
        found = np.empty((self.width, given.shape[1]))
        if is_exact():
            found[:] = self._evaluate(given).T
        elif not self._kernel(self.nodes, self.layout, given, found):
            outside = np.isnan(found[0])
            found[:, outside] = self._evaluate(given[:, outside]).T
        return from_rows(found, shape)

    @cached_property
    def nodes(self) -> Array:
        """The spline's values and slopes at its nodes, as the kernels take them."""
        return cached_array(self.name, (self.axes, self.width, self.revision, "slopes"), self._build)

    @cached_property
    def layout(self) -> Array:
        return as_array([axis.layout() for axis in self.axes])

    @cached_property
    def _kernel(self) -> Callable[[Array, Array, Array, Array], bool]:
        from units.thermo import kernels

        return kernels.curve if len(self.axes) == 1 else kernels.surface

    def _evaluate(self, variables: Array) -> Array:
        found = np.full((variables.shape[1], self.width), np.nan)
        for row in np.flatnonzero(np.isfinite(variables).all(axis=0)):
            try:
                found[row] = self.exact(*variables[:, row].tolist())
            except ValueError:
                continue
        return found

    def _build(self) -> Array:
        from scipy.interpolate import CubicSpline

        given, shape = as_rows(*np.meshgrid(*(axis.grid() for axis in self.axes), indexing="ij"))
        parts = [self._evaluate(given).reshape(*shape, self.width)]
        for number, axis in reversed(list(enumerate(self.axes))):
            steps = np.arange(axis.nodes)
            parts += [CubicSpline(steps, part, axis=number)(steps, 1) for part in parts]
        return np.ascontiguousarray(np.stack(parts, axis=-2))
