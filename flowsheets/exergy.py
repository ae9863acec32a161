"""Exergy destroyed in each unit of a solved flowsheet, from the entropy that crosses its ports."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from flowsheets.audit import Crossing, crossings
from flowsheets.result import Result
from flowsheets.tables import long_table
from units.core import Array, Heat, Numbers, Stream, as_array, divide
from units.core.arrays import total
from units.core.constants import STANDARD_TEMPERATURE
from units.core.errors import InputError
from units.core.measures import Measure
from units.core.solved import Flow
from units.heat.curves import log_mean

if TYPE_CHECKING:
    import pandas as pd

TEMPERATURE = Measure("temperature", "degC", above=0)


def read_temperature(name: str, value: Numbers | str) -> Array:
    """An argument in K, or as text with its unit."""
    try:
        temperature = as_array(TEMPERATURE.read(value))
        if (refused := temperature[~TEMPERATURE.allows(temperature)]).size:
            raise InputError(TEMPERATURE.objection(float(refused[0])))
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    return temperature


def heat_entropy(heat: Heat) -> Array:
    """In W/K, with each source spread evenly over its temperatures."""
    return total(part.duty / log_mean(part.hot, part.cold) for _, part in heat.sources())


def exergy_destroyed(result: Result, ambient_temperature: Numbers | str = STANDARD_TEMPERATURE) -> dict[str, Array]:
    """By unit, in W: the ambient temperature times the entropy that the unit makes. NaN at a failed point.

    Entropies are absolute, so reactions and mixing count. A negative value means that a unit breaks the second law.
    """
    ambient, network = read_temperature("ambient_temperature", ambient_temperature), result.network
    units = [name for name, unit in network.units.items() if not unit.is_boundary]
    with np.errstate(all="ignore"):
        entropy = {name: _entropy(flow) for name, flow in result.flows.items()}
        boundaries = {name: list(crossings(network, name, result.flows)) for name in units}
        even = dict(entropy)
        for name in (name for block in network.blocks for name in block.units if name in boundaries):
            given = [wire.source for wire in network.feeding[name] if wire.carries == "heat"]
            # A unit that passes heat on may move it only as far as it was moved on its way there.
            allowed = total(entropy[port] - even[port] for port in given) if given else np.inf
            own = [crossing for crossing in boundaries[name] if crossing.name not in given]
            entropy |= _placed_heat(own, entropy, np.minimum(-_made(boundaries[name], entropy), allowed))
        return {name: np.where(result.ok, ambient * _made(boundaries[name], entropy), np.nan) for name in units}


def exergy_table(result: Result, ambient_temperature: Numbers | str = STANDARD_TEMPERATURE) -> "pd.DataFrame":
    """Exergy destroyed by unit, with its share of the whole. For one point the largest comes first."""
    destroyed = exergy_destroyed(result, ambient_temperature)
    whole = total(destroyed.values())
    order = list(destroyed) if result.shape else sorted(destroyed, key=lambda name: -float(destroyed[name]))
    rows = {n: {("exergy_destroyed", "kW"): destroyed[n], ("share", "1"): divide(destroyed[n], whole)} for n in order}
    return long_table(result, "unit", rows)


def _entropy(flow: Flow) -> Array:
    if isinstance(flow, Stream):
        # dS = dH / T takes out the rounding of the stream's temperature, which a large recycle would magnify.
        return flow.entropy + (flow.enthalpy - flow.state.enthalpy) / flow.temperature
    return heat_entropy(flow) if isinstance(flow, Heat) else as_array(0.0)


def _made(boundary: list[Crossing], entropy: Mapping[str, Array]) -> Array:
    return total(-crossing.sign * entropy[crossing.name] for crossing in boundary)


def _placed_heat(boundary: list[Crossing], entropy: Mapping[str, Array], lacking: Array) -> dict[str, Array]:
    """The entropies of a unit's heat flows, where an even spread over their temperatures is impossible.

    A condensing stream gives most of its heat at the cold end. The heat is then moved towards that end to make up
    the ``lacking`` entropy, and never beyond it.
    """
    room = []
    for crossing in boundary:
        if isinstance(heat := crossing.flow, Heat):
            ends = [
                (-crossing.sign * part.duty / part.hot, -crossing.sign * part.duty / part.cold)
                for _, part in heat.sources()
            ]
            room.append((crossing, total(np.maximum(*pair) for pair in ends) + crossing.sign * entropy[crossing.name]))
    share = np.clip(divide(lacking, total(spare for _, spare in room), 0.0), 0.0, 1.0)
    return {c.name: entropy[c.name] - c.sign * share * spare for c, spare in room}
