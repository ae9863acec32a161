"""Compiled evaluation of cubic splines on even grids.

A spline is given by its values and slopes at the nodes, which fix each cubic piece. Slopes count in grid steps.
Each row of ``axes`` is an ``Axis.layout``.
"""

import math

from units.core.arrays import Array
from units.core.compiling import in_place


@in_place
def _hermite(axes: Array, axis: int, value: float) -> tuple[int, float, float, float, float]:
    """The piece, and the weights of the value and the slope at its left end and at its right end; -1 off the axis."""
    if not axes[axis, 0] <= value <= axes[axis, 1]:
        return -1, 0.0, 0.0, 0.0, 0.0
    position = ((math.log(value) if axes[axis, 2] else value) - axes[axis, 3]) * axes[axis, 4]
    piece = int(min(max(position, 0.0), axes[axis, 5] - 2))
    t = position - piece
    right = t * t * (3 - 2 * t)
    return piece, 1 - right, t * (1 - t) ** 2, right, t * t * (t - 1)


@in_place
def on_curve(nodes: Array, axes: Array, x: float, found: Array, column: int) -> bool:
    """Fill a column of ``found``, if x is on the curve. ``nodes`` has the shape (x, 2, width): value and slope."""
    i, a, b, c, d = _hermite(axes, 0, x)
    if i < 0:
        return False
    for k in range(nodes.shape[2]):
        found[k, column] = a * nodes[i, 0, k] + b * nodes[i, 1, k] + c * nodes[i + 1, 0, k] + d * nodes[i + 1, 1, k]
    return True


@in_place
def on_surface(nodes: Array, axes: Array, x: float, y: float, found: Array, column: int) -> bool:
    """Likewise. ``nodes`` has the shape (x, y, 4, width): value, slope in y, slope in x, and the mixed slope."""
    i, a, b, c, d = _hermite(axes, 0, x)
    j, e, f, g, h = _hermite(axes, 1, y)
    if i < 0 or j < 0:
        return False
    for k in range(nodes.shape[3]):
        value = 0.0
        for row, slope, weight in ((i, 0, a), (i, 2, b), (i + 1, 0, c), (i + 1, 2, d)):
            near = e * nodes[row, j, slope, k] + f * nodes[row, j, slope + 1, k]
            value += weight * (near + g * nodes[row, j + 1, slope, k] + h * nodes[row, j + 1, slope + 1, k])
        found[k, column] = value
    return True


@in_place
def curve(nodes: Array, axes: Array, given: Array, found: Array) -> bool:
    """Fill ``found``, by (property, point), and say whether all the points are on it. The others start with NaN."""
    complete = True
    for point in range(given.shape[1]):
        if not on_curve(nodes, axes, given[0, point], found, point):
            found[0, point], complete = math.nan, False
    return complete


@in_place
def surface(nodes: Array, axes: Array, given: Array, found: Array) -> bool:
    """As :func:`curve`, with two rows ``given``."""
    complete = True
    for point in range(given.shape[1]):
        if not on_surface(nodes, axes, given[0, point], given[1, point], found, point):
            found[0, point], complete = math.nan, False
    return complete
