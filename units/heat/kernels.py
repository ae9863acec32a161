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
def add_up(sources: Array, temperatures: Array, heat: Array) -> None:
    """The heat above each of some falling temperatures. ``sources`` holds duty, hot and cold, by source and point."""
    for source in range(sources.shape[1]):
        for node in range(heat.shape[0]):
            for point in range(heat.shape[1]):
                duty, hot, cold = sources[0, source, point], sources[1, source, point], sources[2, source, point]
                share = (hot - temperatures[node, point]) / max(hot - cold, 1e-6)
                heat[node, point] += (0.0 if duty < 0 else duty) * (0.0 if share < 0 else 1.0 if share > 1 else share)
    # A source that gives nothing must not set the hottest temperature.
    for node in range(heat.shape[0] - 1, 0, -1):
        for point in range(heat.shape[1]):
            if not heat[node, point] > 0:
                temperatures[node - 1, point] = temperatures[node, point]


@in_place
def interpolate(nodes: Array, values: Array, x: Array) -> None:
    """Replace each x by its value."""
    for row in range(x.shape[0]):
        for point in range(x.shape[1]):
            x[row, point] = on_own_nodes(nodes, values, point, x[row, point])
