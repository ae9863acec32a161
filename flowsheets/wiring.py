"""How one unit is joined to the others, by the names under which flows are looked up. Every pass and account asks."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from flowsheets.graph import Connection
from units.core.unit import Unit


class Wiring(NamedTuple):
    """A flow is named by the port that computes it, as "unit.port"."""

    single: Mapping[str, str | None]  # the flow at each given port that takes one, if it is wired
    many: Mapping[str, tuple[str, ...]]  # the flows at each that takes any number
    computed: Mapping[str, str]
    signs: tuple[tuple[str, float], ...]  # all the flows that cross its boundary; +1 is inwards


def wiring_of(name: str, unit: Unit, feeding: tuple[Connection, ...]) -> Wiring:
    kind: type = type(unit)
    return _wiring(name, kind, feeding)


@lru_cache(maxsize=2048)
def _wiring(name: str, kind: type[Unit], feeding: tuple[Connection, ...]) -> Wiring:
    ports = kind.ports
    given = {key: tuple(w.source for w in feeding if w.target_port == key) for key in ports if not ports[key].computed}
    computed = {key: f"{name}.{key}" for key, port in ports.items() if port.computed}
    ends = [*((wire.target_port, wire.source) for wire in feeding), *computed.items()]
    return Wiring(
        {key: sources[0] if sources else None for key, sources in given.items() if not ports[key].many},
        {key: sources for key, sources in given.items() if ports[key].many},
        computed,
        tuple((flow, 1.0 if ports[key].enters else -1.0) for key, flow in ends),
    )
