"""After the batched Newton: a second try at the points that it left, and a test of doubtful answers."""

import numpy as np

from units.core.arrays import Array, Index, Mask
from units.core.newton import STALLED_TOLERANCE, System

_NUDGE = 1e-6
_UNCHANGED = 1e-4  # of the nudge; a recycle that damps it even slightly has just one answer


def solve_leftover(system: System, point: int, start: Array) -> Array | None:
    """One point that Newton left, by Powell's hybrid method from scipy; ``None`` if that fails too."""
    x = _hybrid(system, point, start, np.ones(start.size, dtype=bool))
    if x is None:
        return None
    drifted = unfixed(system, np.array([point]), x[None])[0]  # the method drifts freely among such answers
    return _hybrid(system, point, np.where(drifted, start, x), ~drifted) if drifted.any() else x


def unfixed(system: System, points: Index, x: Array) -> Mask:
    """The handed-on tears that would come back unchanged if they were higher, by point and unknown.

    A recycle that loses no pressure is settled at any pressure below its feed's, of which only the highest is real.
    """
    found = np.zeros(x.shape, dtype=bool)
    for column in system.handed_on:
        raised = x.copy()
        raised[:, column] *= 1 + _NUDGE
        lost = system.residuals(points, raised)[0][:, column] / (_NUDGE * x[:, column])
        found[:, column] = np.abs(lost) < _UNCHANGED
    return found


def _hybrid(system: System, point: int, start: Array, free: Mask) -> Array | None:
    """Only the ``free`` unknowns move, but all residuals must vanish."""
    from scipy.optimize import root

    points, lower, upper = np.array([point]), system.lower[point, free], system.upper[point, free]

    def completed(values: Array) -> Array:
        x = start.copy()
        x[free] = np.clip(values, lower, upper)
        return x

    def residuals(values: Array) -> Array:
        x = completed(values)
        found = system.residuals(points, x[None])[0][0, free]
        penalised: Array = np.nan_to_num(found, nan=1e6) + np.copysign(np.abs(values - x[free]), found)
        return penalised

    options = {"xtol": 1e-13, "maxfev": 30 * (start.size + 1)}
    x = completed(root(residuals, start[free], method="hybr", options=options).x)
    return x if system.residuals(points, x[None])[1][0] <= STALLED_TOLERANCE else None
