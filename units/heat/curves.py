"""Temperature against heat along one side of an exchanger, and what two such curves do in counterflow."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from units.core import Array, Heat, Numbers, Stream, as_array
from units.core.arrays import Index, stack, total
from units.core.lazy import on_first_use
from units.core.roots import solve_rising

_BISECTIONS = 36  # places a phase boundary within a few nanokelvin
_TINY = 1e-300
_kernels = on_first_use("units.heat.kernels")


def flat(values: Numbers, shape: tuple[int, ...]) -> Array:
    """The values at each point of a batch, along one axis."""
    spread = np.empty(shape)
    spread[...] = values
    return spread.reshape(-1)


def stacked(sources: Iterable[Heat], shapes: Iterable[tuple[int, ...]]) -> Heat:
    """Single heat flows as one, by source and then by the batch that they span together with ``shapes``."""
    values = [value for source in sources for value in (source.duty, source.hot, source.cold)]
    rows = stack([*values, *(np.zeros(shape) for shape in set(shapes))])[: len(values)]
    return Heat(rows[0::3], rows[1::3], rows[2::3])


def _interpolate(x: Array, nodes: Array, values: Array) -> Array:
    found = np.empty((len(x), nodes.shape[1]))
    found[...] = x
    _kernels().interpolate(np.ascontiguousarray(nodes), np.ascontiguousarray(values), found)
    return found


@dataclass(frozen=True)
class Curve:
    """Straight pieces from the hot end on: ``heat``, in W, rises from zero as ``temperature``, in K, falls.

    Both have the shape (nodes, points), and so has what the methods take and give.
    """

    heat: Array
    temperature: Array

    def take(self, points: Index | slice) -> "Curve":
        return Curve(np.ascontiguousarray(self.heat[:, points]), np.ascontiguousarray(self.temperature[:, points]))

    def temperature_at(self, heat: Array) -> Array:
        return _interpolate(heat, self.heat, self.temperature)

    def heat_above(self, temperature: Array) -> Array:
        return _interpolate(-temperature, -self.temperature, self.heat)

    def last(self, duty: Array) -> "Curve":
        """The coldest ``duty`` of it: what a stream goes through that enters at the cold end."""
        start = self.heat[-1] - duty
        return Curve(np.maximum(self.heat - start, 0.0), np.minimum(self.temperature, self.temperature_at(start[None])))


def composite(sources: Heat, floor: Array) -> Curve:
    """The heat that :func:`stacked` sources give off above ``floor``, over a flat batch. Demands are left out."""
    # A source at one temperature makes a step, which needs a node on either side.
    ends = np.concatenate([sources.hot, np.minimum(sources.cold, sources.hot - 1e-6)])
    nodes = np.concatenate([[floor, floor], np.maximum(ends[(ends > floor).any(axis=1)], floor)])
    nodes = np.ascontiguousarray(np.sort(nodes, axis=0)[::-1])
    heat = np.zeros(nodes.shape)
    _kernels().add_up(as_array([sources.duty, sources.hot, sources.cold]), nodes, heat)
    return Curve(heat, nodes)


def stream_curve(stream: Stream, end: Array, shape: tuple[int, ...], pieces: int) -> Curve:
    """A stream between its own temperature and ``end``, at its pressure, with nodes on its phase boundaries.

    The curve stops short where the stream has no state, as when it would freeze.
    """
    stream = stream.map_arrays(lambda values: flat(values, shape) if np.ndim(values) else values)
    start, end, entering = (
        flat(v, (int(np.prod(shape)),)) for v in (stream.temperature, flat(end, shape), stream.enthalpy)
    )
    temperature = np.linspace(start, end, pieces + 1)
    states = stream.model.state(stream.flows, temperature, stream.pressure)
    enthalpy, vapour = states.enthalpy + np.zeros_like(temperature), total(states.vapour.values()) + 0 * temperature
    exists = np.isfinite(enthalpy)
    end = np.where(exists, temperature, start).T[np.arange(start.size), exists.sum(axis=0) - 1]
    is_cooled = end <= start
    if (boundaries := _phase_boundaries(stream, start, end, vapour)).size:
        temperature = np.vstack([temperature, boundaries])
        enthalpy = np.vstack([enthalpy, stream.model.state(stream.flows, boundaries, stream.pressure).enthalpy])
    # A boiling stream's temperature does not say how far it has got, so its own enthalpy bounds the curve.
    gained = np.where(is_cooled, np.fmin(enthalpy - entering, 0.0), np.fmax(enthalpy - entering, 0.0))
    temperature = np.where(np.isfinite(enthalpy), temperature, start)
    gained, temperature = np.vstack([np.zeros_like(start), gained]), np.vstack([start, temperature])
    gained, temperature = -np.sort(-gained, axis=0), -np.sort(-temperature, axis=0)
    return Curve(gained[0] - gained, temperature)


def _phase_boundaries(stream: Stream, start: Array, end: Array, vapour: Array) -> Array:
    """A temperature on either side of the bubble point and of the dew point, where they lie between the two ends."""
    amount, found = stream.molar_flow, []
    entering = total(stream.state.vapour.values())
    for threshold in (1e-12 * amount, (1 - 1e-12) * amount):
        is_beyond = (vapour > threshold).any(axis=0) | (entering > threshold)
        crosses = is_beyond & ((vapour <= threshold).any(axis=0) | (entering <= threshold))
        if not crosses.any():
            continue
        coldest, hottest = np.minimum(start, end), np.maximum(start, end)
        low, high = coldest - 1e-6, hottest + 1e-6
        for _ in range(_BISECTIONS):
            middle = 0.5 * (low + high)
            beyond = total(stream.model.state(stream.flows, middle, stream.pressure).vapour.values()) > threshold
            low, high = np.where(beyond, low, middle), np.where(beyond, middle, high)
        found += [np.where(crosses, side, start) for side in (low, high)]
    return as_array(found)


@dataclass(frozen=True)
class Counterflow:
    """Both sides of an exchanger at the nodes of either curve, counted from the hot end."""

    heat: Array
    hot: Array
    cold: Array

    @classmethod
    def of(cls, hot: Curve, cold: Curve) -> "Counterflow":
        """The duty is the cold curve's; the hot curve may go on beyond it."""
        duty = cold.heat[-1]
        on_cold = hot.temperature_at(cold.heat)
        inside = hot.heat < duty
        used = inside.any(axis=1)
        heat = np.minimum(hot.heat[used], duty)
        on_hot = np.where(inside[used], hot.temperature[used], on_cold[-1])
        return cls(
            np.concatenate([heat, cold.heat]),
            np.concatenate([on_hot, on_cold]),
            np.concatenate([cold.temperature_at(heat), cold.temperature]),
        )

    @cached_property
    def pinch(self) -> Array:
        """The least temperature difference; negative where the temperatures cross."""
        return as_array((self.hot - self.cold).min(axis=0))

    def at_pinch(self, values: Array) -> Array:
        return as_array(np.take_along_axis(values, np.argmin(self.hot - self.cold, axis=0)[None], axis=0)[0])

    @cached_property
    def ordered(self) -> "Counterflow":
        """Heat rises and both temperatures fall along an exchanger, so each may be sorted on its own."""
        if (self.heat[1:] >= self.heat[:-1]).all():
            return self
        return Counterflow(
            np.sort(self.heat, axis=0), np.sort(self.hot, axis=0)[::-1], np.sort(self.cold, axis=0)[::-1]
        )

    def conductance(self) -> Array:
        """UA in W/K, summed over the pieces; infinite where the temperatures touch or cross."""
        duties, differences = self._pieces()
        summed = (duties / log_mean(differences[:-1], differences[1:])).sum(axis=0)
        return as_array(np.where(self.pinch > 0, summed, np.inf))

    def entropy_given(self) -> Array:
        """What the hot side gives off, in W/K."""
        along = self.ordered
        return as_array((np.diff(along.heat, axis=0) / log_mean(along.hot[:-1], along.hot[1:])).sum(axis=0))

    def pinch_for(self, conductance: Array) -> Array:
        """The pinch at which curves of these shapes would need this UA, if one were moved up or down."""
        duties, differences = self._pieces()
        above = differences - differences.min(axis=0)

        def spare(log_pinch: Array, column: Array) -> tuple[Array, Array]:
            points, pinch = column.astype(np.intp), np.exp(log_pinch - _LOG_OFFSET)
            first, second, duty = above[:-1, points] + pinch, above[1:, points] + pinch, duties[:, points]
            needed = (duty / log_mean(first, second)).sum(axis=0)
            return np.log(conductance[points] / needed), pinch * (duty / (first * second)).sum(axis=0) / needed

        most = np.log(duties.sum(axis=0) / conductance + 1e-9) + _LOG_OFFSET + 1e-6
        found = solve_rising(spare, most, 1.0, most, (as_array(np.arange(most.size)),))
        return as_array(np.nan_to_num(np.exp(found - _LOG_OFFSET)))

    def _pieces(self) -> tuple[Array, Array]:
        along = self.ordered
        return np.diff(along.heat, axis=0), along.hot - along.cold


_LOG_OFFSET = 30.0  # keeps the logarithm of a pinch away from zero, since the root's tolerance is relative


def log_mean(first: Numbers, second: Numbers) -> Array:
    """(a - b) / ln(a / b), also where the two are equal."""
    excess = as_array((first - second) / second)
    excess = np.where(excess == 0, _TINY, excess)
    return as_array(second * (excess / np.log1p(excess)))
