"""Compiled interpolation along curves whose nodes differ from point to point."""

from units.core import Array
from units.core.compiling import in_place


@in_place
def interpolate(nodes: Array, values: Array, x: Array) -> None:
    """Replace x by its value: linear on each point's own rising nodes, constant beyond them, the first at a step."""
    for row in range(x.shape[0]):
        for point in range(x.shape[1]):
            left = 0
            for node in range(1, nodes.shape[0] - 1):
                left += nodes[node, point] < x[row, point]
            start, first = nodes[left, point], values[left, point]
            share = (x[row, point] - start) / (nodes[left + 1, point] - start + 1e-300)
            share = 0.0 if share < 0 else 1.0 if share > 1 else share
            x[row, point] = first + share * (values[left + 1, point] - first)
