"""The bookkeeping of :mod:`units.core.newton`, point by point and compiled.

``search`` is a ``newton.Search``. Row n of a trial and of its residuals belongs to the point ``active[n]``.
"""

import math
from typing import Any

from units.core.arrays import Array, Index, Mask
from units.core.compiling import in_place

_FAR = 0.03  # a scaled residual
_KEPT_SHARE = 0.1  # of the distance to a bound, which one step may not cross


@in_place
def _nearest_allowed(x: float, bound: float) -> float:
    """A step nears a bound by degrees, and lands on it once it is close."""
    return bound if abs(x - bound) < 1e-3 or math.isinf(bound) else bound + _KEPT_SHARE * (x - bound)


@in_place
def propose(search: Any, active: Index, lower: Array, upper: Array, trial: Array) -> None:
    """Fill in the next trial."""
    for row, point in enumerate(active):
        for i in range(trial.shape[1]):
            x, step = search.x[point, i], 0.0
            for j in range(trial.shape[1]):
                step -= search.damping[point] * search.inverse[point, i, j] * search.residual[point, j]
            floor = lower[point, i] if x < lower[point, i] else _nearest_allowed(x, lower[point, i])
            ceiling = upper[point, i] if x > upper[point, i] else _nearest_allowed(x, upper[point, i])
            trial[row, i] = min(max(x if math.isnan(step) else x + step, floor), ceiling)


@in_place
def _broyden(inverse: Array, x: Array, before: Array, trial: Array, after: Array, room: Array) -> None:
    """The rank-one update of an inverse Jacobian that makes it agree with the last step."""
    count, scale, length = x.size, 0.0, 0.0
    for i in range(count):
        predicted = row = 0.0
        for j in range(count):
            predicted += inverse[i, j] * (after[j] - before[j])
            row += (trial[j] - x[j]) * inverse[j, i]
        step = trial[i] - x[i]
        room[0, i], room[1, i] = step - predicted, row
        scale, length = scale + step * predicted, length + step * step
    if abs(scale) > 1e-9 * length:
        for i in range(count):
            for j in range(count):
                inverse[i, j] += room[0, i] / scale * room[1, j]


@in_place
def judge(search: Any, active: Index, tried: Any, is_rough: bool, is_first: bool, room: Array, stale: Mask) -> None:
    """Take each trial or turn it down. Those that were turned down on an old Jacobian are marked ``stale``."""
    trial, after, error = tried
    for row, point in enumerate(active):
        moved, old, new = False, 0.0, 0.0
        for i in range(trial.shape[1]):
            moved = moved or trial[row, i] != search.x[point, i]
            old, new = old + search.residual[point, i] ** 2, new + after[row, i] ** 2
        old, new = math.sqrt(old), math.sqrt(new)
        # A recycle that is still filling lets the residual grow for a while, so only a clear rise is turned down.
        taken = telling = moved and new < (1.0 if search.damping[point] < 1 else 2.0) * old
        if is_rough and is_first:
            taken, telling = moved and math.isfinite(new), False
        elif is_rough and old > _FAR and new < 0.5 * old:
            telling = False  # a long step that went well would only teach a slope from far away
        if telling:
            _broyden(search.inverse[point], search.x[point], search.residual[point], trial[row], after[row], room)
        stale[row] = not taken and not search.fresh[point]
        if taken:
            for i in range(trial.shape[1]):
                search.x[point, i], search.residual[point, i] = trial[row, i], after[row, i]
            search.error[point], search.damping[point] = error[row], 1.0
        elif search.fresh[point]:
            search.damping[point] /= 4
        search.fresh[point] = not taken
