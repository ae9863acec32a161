"""Compiled work on curves whose nodes differ from point to point."""

from units.core import Array
from units.core.compiling import in_place


@in_place
def on_own_nodes(nodes: Array, values: Array, point: int, x: float) -> float:
    """Linear on a point's own rising nodes, constant beyond them, and the first value at a step."""
    left = 0
    for node in range(1, nodes.shape[0] - 1):
        left += nodes[node, point] < x
    start, first = nodes[left, point], values[left, point]
    share = (x - start) / (nodes[left + 1, point] - start + 1e-300)
    share = 0.0 if share < 0 else 1.0 if share > 1 else share
    return float(first + share * (values[left + 1, point] - first))


@in_place
def interpolate(nodes: Array, values: Array, x: Array) -> None:
    """Replace each x by its value."""
    for row in range(x.shape[0]):
        for point in range(x.shape[1]):
            x[row, point] = on_own_nodes(nodes, values, point, x[row, point])
