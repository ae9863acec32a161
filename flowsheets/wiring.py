"""How one unit is joined to the others, by the names under which flows are looked up. Every pass and account asks."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from flowsheets.graph import Connection
from units.core.ports import Port


class Wiring(NamedTuple):
    """A flow is named by the port that computes it, as "unit.port"."""

    given: dict[str, str | list[str] | None]  # by port: a list where it takes many flows, None where it is open
    computed: dict[str, str]
    signs: list[tuple[str, float]]  # all the flows that cross its boundary; +1 is inwards

    @classmethod
    def of(cls, name: str, ports: Mapping[str, Port], feeding: Iterable[Connection]) -> "Wiring":
        wiring = cls({key: [] if port.many else None for key, port in ports.items() if not port.computed}, {}, [])
        for wire in feeding:
            flow, key = wire.source, wire.target_port
            if isinstance(many := wiring.given[key], list):
                many.append(flow)
            else:
                wiring.given[key] = flow
            wiring.signs.append((flow, 1.0 if ports[key].enters else -1.0))
        for key, port in ports.items():
            if port.computed:
                flow = wiring.computed[key] = f"{name}.{key}"
                wiring.signs.append((flow, 1.0 if port.enters else -1.0))
        return wiring
