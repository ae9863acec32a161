"""Who uses the electricity and who gives off the heat, read from the ports."""

from collections.abc import Mapping

from flowsheets.network import Network
from units.core.arrays import Array, as_array, total
from units.core.heat import Heat
from units.core.solved import Flow
from units.core.stream import Stream


def electricity_use(network: Network, flows: Mapping[str, Flow]) -> dict[str, Array]:
    """Each unit's net use of electricity, for the units that have a power port."""
    use = {}
    powers = {name: as_array(flow) for name, flow in flows.items() if not isinstance(flow, (Stream, Heat))}
    for name in network.units:
        if terms := [sign * powers[flow] for flow, sign in network.wiring[name].signs if flow in powers]:
            use[name] = total(terms)
    return use


def heat_sources(network: Network, flows: Mapping[str, Flow]) -> dict[str, dict[str, Heat]]:
    """Heat where it first appears, by unit and then by source. A demand is negative.

    Units that are given heat only pass it on, so they are left out.
    """
    sources: dict[str, dict[str, Heat]] = {}
    for name, unit in network.units.items():
        if any(wire.carries == "heat" for wire in network.feeding[name]):
            continue
        for key, flow in network.wiring[name].computed.items():
            if isinstance(heat := flows.get(flow), Heat):
                for source, part in heat.sources(name if key == "heat" else flow):
                    duty = -part.duty if unit.ports[key].enters else part.duty
                    sources.setdefault(name, {})[source] = Heat(duty, part.hot, part.cold)
    return sources
