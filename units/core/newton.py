"""Damped Newton over a batch of small systems, with Broyden's updates between finite-difference Jacobians.

Each point has its own Jacobian, damping and stop. The size of its batch may decide how often slopes are measured, and
so moves its answer only within the tolerance.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from units.core.arrays import Array, Index, Mask, anywhere, as_array, divide

TOLERANCE = 1e-10
STALLED_TOLERANCE = 1e-8  # accepted only where rounding noise stops all progress
MAX_PASSES = 80
_NEAR = 1e-3  # an error from which the last slopes lead to the answer
_ARRIVING = 0.5  # a scaled residual
_DIFFERENCE = 1e-6
_SMALLEST_DAMPING = 1 / 64

Residuals = Callable[[Index, Array], tuple[Array, Array]]
Misses = Callable[[Index, Array], Array]


@dataclass(frozen=True)
class System:
    """``residuals(points, x)`` gives scaled residuals, and each point's relative error, at scaled unknowns ``x``.

    The first ``torn`` residuals have the form g(x) - x. The bounds have the shape of ``start``. ``rough_start`` says
    that the other unknowns may start far off, where their effect on the tears is no guide to that near the answer.
    ``misses(points, x)`` may then give the other residuals alone, for tears at their start. ``spare_width`` says that
    several times as many points would cost little more, so that slopes are worth measuring along with the first trials.
    ``handed_on`` lists the tears that one substitution mostly settles, such as a pressure.
    """

    residuals: Residuals
    start: Array
    lower: Array
    upper: Array
    torn: int
    rough_start: bool = False
    misses: Misses | None = None
    spare_width: bool = False
    handed_on: Sequence[int] = ()


class Search(NamedTuple):
    """Where each point stands. ``fresh`` says that its Jacobian was measured there."""

    x: Array
    residual: Array
    error: Array
    inverse: Array
    damping: Array
    fresh: Mask


def solve_system(system: System, first: tuple[Array, Array]) -> tuple[Array, Mask]:
    """The unknowns of each point and whether it converged. ``first`` holds the residuals at the start."""
    x, converged = _search(system, first, system.spare_width)
    if system.rough_start and anywhere(left := ~converged & np.isfinite(first[1])):
        # Each way copes with kinks that stop the other, and whether a point solves must not depend on its batch.
        again, found = _search(system, (first[0], np.where(left, first[1], np.nan)), not system.spare_width)
        kept = left if system.spare_width else found  # a point that fails ends where the updates left it
        x[kept], converged[found] = again[kept], True
    return x, converged


def _search(system: System, first: tuple[Array, Array], measures_slopes: bool) -> tuple[Array, Mask]:
    from units.core.newton_kernels import judge, propose

    x, residual, error, lower, upper = (_own(part) for part in (system.start, *first, system.lower, system.upper))
    size, count = x.shape
    search = Search(x, residual, error, np.zeros((size, count, count)), np.ones(size), np.zeros(size, dtype=bool))
    active, room = np.flatnonzero(np.isfinite(error) & (error > TOLERANCE)), np.empty((2, count))
    if active.size:
        search.inverse[active] = _first_inverse(system, active, x[active], residual[active])
    for number in range(MAX_PASSES):
        if not active.size:
            break
        trial, is_stale = np.empty((active.size, count)), np.empty(active.size, dtype=bool)
        propose(search, active, lower, upper, trial)
        is_far = (error[active] > _NEAR) & measures_slopes
        if anywhere(is_far):
            after, trial_error, slopes = _with_slopes(system, active, trial, is_far, residual[active])
        else:
            after, trial_error = system.residuals(active, trial)
        judge(search, active, (trial, _own(after), _own(trial_error)), system.rough_start, number == 0, room, is_stale)
        if anywhere(measured := is_far & ~search.fresh[active]):  # those that were taken
            search.inverse[active[measured]], search.fresh[active[measured]] = _inverted(slopes[measured]), True
        if (stale := active[is_stale]).size:
            slopes = _jacobian(system, _all(system), stale, x[stale], residual[stale], np.arange(count))
            search.inverse[stale] = _inverted(slopes)
        active = active[((error > TOLERANCE) & (search.damping >= _SMALLEST_DAMPING))[active]]
    return x, error <= STALLED_TOLERANCE


def _own(values: Array) -> Array:
    """A copy in the one layout for which the kernels are compiled."""
    return np.array(values, dtype=np.float64, order="C")


def _inverted(jacobians: Array) -> Array:
    """The pseudo-inverse takes ten times as long, so it is kept for those that are singular or nearly so."""
    try:
        inverses = as_array(np.linalg.inv(jacobians))
    except np.linalg.LinAlgError:
        inverses = np.full(jacobians.shape, np.nan)
    if anywhere(singular := ~(np.abs(inverses).max(axis=(1, 2), initial=0.0) < 1e8)):
        inverses[singular] = np.linalg.pinv(jacobians[singular])
    return inverses


def _all(system: System) -> Misses:
    return lambda points, x: system.residuals(points, x)[0]


def _first_inverse(system: System, points: Index, x: Array, residual: Array) -> Array:
    """Plain substitution for the tears, and measured slopes for the specifications."""
    size, count = x.shape
    torn = system.torn
    inverse = np.zeros((size, count, count))
    inverse[:] = np.diag([-1.0] * torn + [0.0] * (count - torn))
    if torn < count:
        function, rows = (system.misses, residual[:, torn:]) if system.misses else (_all(system), residual)
        columns = _jacobian(system, function, points, x, rows, np.arange(torn, count))
        own = columns[:, torn - count :]
        own = divide(1.0, own, 0.0) if count - torn == 1 else _inverted(own)
        inverse[:, torn:, torn:] = own
        if not system.rough_start:
            inverse[:, :torn, torn:] = columns[:, :torn] @ own
    return inverse


def _shifted(system: System, points: Index, x: Array, rows: Index, columns: Index) -> tuple[Array, Array]:
    """Some rows of x, each with one column moved a little, and by how much."""
    moving, shifted = x[rows, columns], x[rows]
    steps = _DIFFERENCE * np.maximum(np.abs(moving), 1e-2)
    steps = np.where(moving + steps > system.upper[points[rows], columns], -steps, steps)
    shifted[np.arange(rows.size), columns] += steps
    return shifted, steps[:, None]


def _finite(slopes: Array) -> Array:
    return np.where(np.isfinite(slopes), slopes, 0.0)


def _jacobian(system: System, function: Misses, points: Index, x: Array, value: Array, columns: Index) -> Array:
    """Forward differences for some columns, all in one batch."""
    rows = np.repeat(np.arange(points.size), columns.size)
    shifted, steps = _shifted(system, points, x, rows, np.tile(columns, points.size))
    slopes = (function(points[rows], shifted) - value[rows]) / steps
    return _finite(slopes).reshape(points.size, columns.size, -1).swapaxes(1, 2)


def _with_slopes(system: System, points: Index, x: Array, wanted: Mask, before: Array) -> tuple[Array, Array, Array]:
    """Residuals, errors and, where ``wanted``, Jacobians, all in one batch.

    A tear is not moved if it was at rest, or if it is handed on and has only now arrived.
    """
    size, count = x.shape
    is_moved = np.abs(before) > TOLERANCE
    for column in system.handed_on:
        is_moved[:, column] &= before[:, column] < _ARRIVING
    is_moved[:, system.torn :] = True
    rows, columns = np.nonzero(wanted[:, None] & is_moved)
    shifted, steps = _shifted(system, points, x, rows, columns)
    # The property kernels skip a state that repeats the one before it. So each point goes between its own copies:
    # after those with a specification moved, and before those with a tear moved.
    places = np.concatenate([np.arange(size), np.where(columns < system.torn, rows + 0.25, rows - 0.25)])
    order, residuals, errors = places.argsort(kind="stable"), np.empty((places.size, count)), np.empty(places.size)
    owners, trials = np.concatenate([points, points[rows]]), np.concatenate([x, shifted])
    residuals[order], errors[order] = system.residuals(owners[order], trials[order])
    jacobians = np.zeros((size, count, count)) - np.eye(count)
    jacobians[rows, :, columns] = _finite((residuals[size:] - residuals[rows]) / steps)
    return residuals[:size], errors[:size], jacobians
