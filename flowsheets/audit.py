"""The balances of a solved flowsheet, recomputed from the flows at the ports and from nothing else."""

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import NamedTuple

import numpy as np

from flowsheets.network import Network
from units.core.arrays import Array, as_array, divide, total
from units.core.constants import GAS_CONSTANT
from units.core.findings import Finding
from units.core.solved import Flow, energy_of
from units.core.stream import Stream

BALANCE_TOLERANCE = 1e-6


class Crossing(NamedTuple):
    """A flow through a boundary, named by the port that computes it. ``sign`` is +1 inwards."""

    name: str
    flow: Flow
    sign: float


def crossings(network: Network, name: str, flows: Mapping[str, Flow]) -> Iterator[Crossing]:
    """All that enters or leaves one unit."""
    ports = network.units[name].ports
    for wire in network.feeding[name]:
        yield Crossing(wire.source, flows[wire.source], 1.0 if ports[wire.target_port].enters else -1.0)
    for key, port in ports.items():
        if port.computed:
            yield Crossing(f"{name}.{key}", flows[f"{name}.{key}"], 1.0 if port.enters else -1.0)


def outer_crossings(network: Network, flows: Mapping[str, Flow]) -> list[Crossing]:
    """All that enters or leaves the whole flowsheet."""
    inside = [name for name, unit in network.units.items() if not unit.is_boundary]
    everything = [crossing for name in inside for crossing in crossings(network, name, flows)]
    net: dict[str, float] = {}
    for crossing in everything:
        net[crossing.name] = net.get(crossing.name, 0.0) + crossing.sign
    return [crossing for crossing in everything if net[crossing.name]]


def audit(network: Network, flows: Mapping[str, Flow]) -> tuple[Array, Array, list[Finding]]:
    """The worst relative residuals of elements and of energy, over each unit and the whole, and where they fail.

    Energy is measured against the electricity, the heat and the streams' nRT. Formation enthalpy is no part of that
    scale: a lye loop carries gigawatts of it, behind which any leak would vanish.
    """
    atoms = {name: flow.element_flows() for name, flow in flows.items() if isinstance(flow, Stream)}
    sizes = {name: _energy_scale(flow) for name, flow in flows.items()}
    boundaries = {n: list(crossings(network, n, flows)) for n, unit in network.units.items() if not unit.is_boundary}
    worst, findings = {"elements": as_array(0.0), "energy": as_array(0.0)}, []
    for place, crossing in (*boundaries.items(), ("flowsheet", outer_crossings(network, flows))):
        gained = total(c.sign * energy_of(c.flow) for c in crossing)
        residuals = {
            "elements": _element_residual([(c.sign, atoms[c.name]) for c in crossing if c.name in atoms]),
            "energy": _relative(gained, 0.5 * total(sizes[c.name] for c in crossing)),
        }
        for kind, residual in residuals.items():
            worst[kind] = np.maximum(worst[kind], residual)
            if (leaking := np.asarray(residual > BALANCE_TOLERANCE)).any():
                message = f"the balance of {kind} is off by {{share:.2g}}. All that enters must leave through a port."
                findings.append(Finding(place, message, "unsolvable", "balance", leaking, {"share": residual}))
    return worst["elements"], worst["energy"], findings


def _energy_scale(flow: Flow) -> Array:
    if isinstance(flow, Stream):
        return as_array(np.abs(flow.molar_flow) * GAS_CONSTANT * flow.temperature)
    return np.abs(energy_of(flow))


def _relative(residual: Array, scale: Array) -> Array:
    return divide(np.abs(residual), np.maximum(scale, 1e-3 * np.abs(residual)), 0.0)


def _element_residual(streams: list[tuple[float, dict[str, Array]]]) -> Array:
    """Each element against its own throughput, or against a thousandth of all atoms if it is only a trace."""
    elements = sorted({element for _, atoms in streams for element in atoms})
    passing = {e: 0.5 * total(np.abs(atoms[e]) for _, atoms in streams if e in atoms) for e in elements}
    floor = 1e-3 * total(passing.values())
    residuals = (
        _relative(total(sign * atoms[e] for sign, atoms in streams if e in atoms), np.maximum(passing[e], floor))
        for e in elements
    )
    return reduce(np.maximum, residuals, as_array(0.0))
