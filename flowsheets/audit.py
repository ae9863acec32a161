"""The balances of a solved flowsheet, recomputed from the flows at the ports and from nothing else."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from flowsheets.network import Network
from units.core.arrays import Array, anywhere, as_array, divide, stack
from units.core.constants import GAS_CONSTANT
from units.core.findings import Finding
from units.core.solved import Flow, energy_of
from units.core.stream import Stream

BALANCE_TOLERANCE = 1e-6
_AT_A_TIME = 24  # boundaries in one product, whose cost would otherwise grow with the square of the units


class Crossing(NamedTuple):
    """A flow through a boundary, named by the port that computes it. ``sign`` is +1 inwards."""

    name: str
    flow: Flow
    sign: float


def crossings(network: Network, name: str, flows: Mapping[str, Flow]) -> Iterator[Crossing]:
    """All that enters or leaves one unit."""
    return (Crossing(flow, flows[flow], sign) for flow, sign in network.wiring[name].signs)


def outer_crossings(network: Network, flows: Mapping[str, Flow]) -> list[Crossing]:
    """All that enters or leaves the whole flowsheet."""
    net: dict[str, float] = {}
    for name, unit in network.units.items():
        if not unit.is_boundary:
            for flow, sign in network.wiring[name].signs:
                net[flow] = net.get(flow, 0.0) + sign
    return [Crossing(flow, flows[flow], sign) for flow, sign in net.items() if sign]


def audit(network: Network, flows: Mapping[str, Flow]) -> tuple[Array, Array, list[Finding]]:
    """The worst relative residuals of elements and of energy, over each unit and the whole, and where they fail.

    Energy is measured against the electricity, the heat and the streams' nRT. Formation enthalpy is no part of that
    scale: a lye loop carries gigawatts of it, behind which any leak would vanish.
    """
    places = [name for name, unit in network.units.items() if not unit.is_boundary]
    columns = {name: number for number, name in enumerate(flows)}
    signs = np.zeros((len(places) + 1, len(columns)))  # by boundary, the whole flowsheet's last, and by flow
    for row, place in enumerate(places):
        for flow, sign in network.wiring[place].signs:
            signs[row, columns[flow]] += sign
    signs[-1] = signs.sum(axis=0)
    worst, findings = {"elements": as_array(0.0), "energy": as_array(0.0)}, list[Finding]()
    for first in range(0, len(signs), _AT_A_TIME):
        rows = slice(first, first + _AT_A_TIME)
        residuals = _residuals(signs[rows], list(flows.values()))
        worst = {kind: as_array(np.maximum(worst[kind], residuals[kind].max(axis=0))) for kind in worst}
        if any(anywhere(residual > BALANCE_TOLERANCE) for residual in residuals.values()):
            findings += _leaks([*places, "flowsheet"][rows], residuals)
    return worst["elements"], worst["energy"], findings


def _leaks(places: list[str], residuals: dict[str, Array]) -> Iterator[Finding]:
    for (row, place), (kind, residual) in product(enumerate(places), residuals.items()):
        if anywhere(leaking := np.asarray((share := residual[row, ...]) > BALANCE_TOLERANCE)):
            message = f"the balance of {kind} is off by {{share:.2g}}. All that enters must leave through a port."
            yield Finding(place, message, "unsolvable", "balance", leaking, {"share": share})


def _residuals(signs: Array, flows: list[Flow]) -> dict[str, Array]:
    """Of each kind, by boundary."""
    if not (used := np.flatnonzero(signs.any(axis=0))).size:
        return {"elements": np.zeros(len(signs)), "energy": np.zeros(len(signs))}
    signs, flows = signs[:, used], [flows[column] for column in used.tolist()]
    energy, sizes = (stack([measure(flow) for flow in flows]) for measure in (energy_of, _energy_scale))
    return {
        "elements": _element_residuals(signs, flows),
        "energy": _relative(signs @ energy, 0.5 * np.abs(signs) @ np.abs(sizes)),
    }


def _energy_scale(flow: Flow) -> Array:
    return flow.molar_flow * flow.temperature * GAS_CONSTANT if isinstance(flow, Stream) else energy_of(flow)


def _relative(residual: Array, scale: Array) -> Array:
    return divide(np.abs(residual), np.maximum(scale, 1e-3 * np.abs(residual)), 0.0)


def _element_residuals(signs: Array, flows: list[Flow]) -> Array:
    """Each element against its own throughput, or against a thousandth of all atoms if it is only a trace."""
    columns: list[int] = []
    amounts: list[Array] = []
    formulas: list[Mapping[str, float]] = []
    for column, flow in enumerate(flows):
        if isinstance(flow, Stream):
            columns += [column] * len(flow.flows)
            amounts += flow.flows.values()
            formulas += map(flow.model.elements, flow.flows)
    if not formulas:
        return np.zeros(len(signs))
    counts = as_array([[atoms.get(element, 0.0) for atoms in formulas] for element in sorted(set().union(*formulas))])
    weights, moles = counts[:, None] * signs[:, columns], stack(amounts)  # by element, boundary and species' flow
    passing = 0.5 * np.abs(weights) @ np.abs(moles)
    return as_array(_relative(weights @ moles, np.maximum(passing, 1e-3 * passing.sum(axis=0))).max(axis=0))
