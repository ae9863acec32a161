"""Who uses the electricity and who gives off the heat, read from the ports."""

from collections.abc import Mapping

from flowsheets.audit import crossings
from flowsheets.network import Network
from units.core.arrays import Array, total
from units.core.heat import Heat
from units.core.solved import Flow, energy_of
from units.core.stream import Stream


def electricity_use(network: Network, flows: Mapping[str, Flow]) -> dict[str, Array]:
    """Each unit's net use of electricity, for the units that have a power port."""
    use = {}
    for name in network.units:
        if power := [c for c in crossings(network, name, flows) if not isinstance(c.flow, Stream | Heat)]:
            use[name] = total(crossing.sign * energy_of(crossing.flow) for crossing in power)
    return use


def heat_sources(network: Network, flows: Mapping[str, Flow]) -> dict[str, dict[str, Heat]]:
    """Heat where it first appears, by unit and then by source. A demand is negative.

    Units that are given heat only pass it on, so they are left out.
    """
    sources: dict[str, dict[str, Heat]] = {}
    for name, unit in network.units.items():
        if any(wire.carries == "heat" for wire in network.feeding[name]):
            continue
        for key, port in unit.ports.items():
            if isinstance(heat := flows.get(f"{name}.{key}"), Heat):
                for source, part in heat.sources(name if key == "heat" else f"{name}.{key}"):
                    sources.setdefault(name, {})[source] = Heat(
                        -part.duty if port.enters else part.duty, part.hot, part.cold
                    )
    return sources
