"""What a flowsheet's diagram says: the lines of text in each box and beside each arrow."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from flowsheets.graph import Connection
from flowsheets.wording import number, power_text, with_unit
from units.core import Stream, Unit, from_si
from units.core.solved import Flow, energy_of

_MOST_DRAWN = 2  # wires of power or heat into one port; more make it a bus, which is named in the boxes instead
_MAIN_FRACTION = 0.05
_LEAST_POWER = 0.01  # W
_LEAST_FLOW = 1e-12  # kg/s


@dataclass(frozen=True)
class Box:
    kind: str
    is_boundary: bool
    notes: list[tuple[str, str]]  # what passes it without an arrow: the text, and what is carried


@dataclass(frozen=True)
class Arrow:
    start: str
    end: str
    carries: str
    label: list[str]


def describe(
    units: Mapping[str, Unit], wires: Sequence[Connection], flows: Mapping[str, Flow]
) -> tuple[dict[str, Box], list[Arrow]]:
    """``flows`` are those of one solved point, or empty."""
    boxes = {name: Box(type(unit).__name__, unit.is_boundary, []) for name, unit in units.items()}
    arrows, joining = [], Counter(wire.target for wire in wires)
    buses: dict[str, list[Connection]] = {}
    for wire in wires:
        enters, flow = units[wire.source_unit].ports[wire.source_port].enters, flows.get(wire.source)
        if wire.source_unit == wire.target_unit or (wire.carries != "material" and joining[wire.target] > _MOST_DRAWN):
            note = f"{wire.source_port if flow is None else _amount(flow)} {'from' if enters else 'to'}"
            boxes[wire.source_unit].notes.append((f"{note} {wire.target_unit}", wire.carries))
            buses.setdefault(wire.target, []).append(wire)
        else:
            ends = (wire.target_unit, wire.source_unit) if enters else (wire.source_unit, wire.target_unit)
            arrows.append(Arrow(*ends, wire.carries, [wire.source_port] if flow is None else _label(flow)))
    for first, *others in buses.values():
        if flows and others:
            summed = power_text(sum(float(energy_of(flows[wire.source])) for wire in (first, *others)))
            way = "from" if units[first.target_unit].ports[first.target_port].enters else "to"
            boxes[first.target_unit].notes.append((f"{summed} {way} {len(others) + 1} others", first.carries))
    wired = {wire.source for wire in wires}
    for full, flow in flows.items():
        name, _, key = full.partition(".")
        if full not in wired and key in units[name].ports and _is_flowing(flow):
            port = units[name].ports[key]
            boxes[name].notes.append(
                (f"{key.replace('_', ' ')} {'in' if port.enters else 'out'}: {_amount(flow)}", port.carries)
            )
    return boxes, arrows


def _is_flowing(flow: Flow) -> bool:
    return bool(flow.mass_flow > _LEAST_FLOW if isinstance(flow, Stream) else abs(energy_of(flow)) > _LEAST_POWER)


def main_species(stream: Stream) -> str:
    shares = {name: float(stream.mole_fraction(name)) for name in stream.flows}
    return " + ".join(name for name in sorted(shares, key=lambda name: -shares[name]) if shares[name] >= _MAIN_FRACTION)


def _amount(flow: Flow) -> str:
    if not isinstance(flow, Stream):
        return power_text(float(energy_of(flow)))
    unit = "t/h" if flow.mass_flow >= 10 / 3.6 else "kg/h"
    return with_unit(float(from_si(flow.mass_flow, unit)), unit)


def _label(flow: Flow) -> list[str]:
    if not isinstance(flow, Stream):
        return [_amount(flow)]
    if not _is_flowing(flow):
        return ["no flow"]
    state = f"{from_si(flow.temperature, 'degC'):.0f} °C, {number(float(f'{flow.pressure / 1e5:.3g}'))} bar"
    return [f"{_amount(flow)} {main_species(flow)}", state]
