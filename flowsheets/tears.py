"""A torn connection as a few unknowns, and back."""

from functools import cache
from typing import NamedTuple

import numpy as np

from units.core.arrays import Array, Mask, anywhere, as_array, total
from units.core.constants import ATMOSPHERE, GAS_CONSTANT, STANDARD_TEMPERATURE
from units.core.heat import Heat
from units.core.solved import Flow, map_flow
from units.core.stream import Stream


class Unknown(NamedTuple):
    """``size`` is what the value is scaled by. Its error counts against its own value, or ``floor`` of that size."""

    value: Array
    size: Array
    floor: float = 1.0
    lower: float = -np.inf


@cache
def nothing(carries: str) -> Flow:
    """What a torn connection carries before the first pass."""
    if carries == "material":
        return Stream.of({}, STANDARD_TEMPERATURE, ATMOSPHERE)
    return Heat.between(0.0, STANDARD_TEMPERATURE) if carries == "heat" else as_array(0.0)


def _formation(stream: Stream) -> Array:
    return total(flow * stream.model.formation_enthalpy(name) for name, flow in stream.flows.items())


def unpack(flow: Flow) -> dict[str, Unknown]:
    """The unknowns of a flow. Formation enthalpy is left out, because it would drown the temperature."""
    if isinstance(flow, Stream):
        amount = flow.molar_flow
        unknowns = {name: Unknown(value, amount, 1e-5, 0.0) for name, value in flow.flows.items()}
        thermal = Unknown(flow.enthalpy - _formation(flow), amount * 10 * GAS_CONSTANT * STANDARD_TEMPERATURE, 0.1)
        return unknowns | {"pressure": Unknown(flow.pressure, flow.pressure, 1e-3, 1.0), "enthalpy": thermal}
    if isinstance(flow, Heat):
        size = total(np.abs(heat.duty) for _, heat in flow.sources())
        unknowns = {}
        for name, heat in flow.sources():
            unknowns[f"{name}:duty"] = Unknown(heat.duty, size)
            unknowns[f"{name}:hot"] = Unknown(heat.hot, heat.hot, lower=1.0)
            unknowns[f"{name}:cold"] = Unknown(heat.cold, heat.cold, lower=1.0)
        return unknowns
    return {"power": Unknown(as_array(flow), np.abs(flow))}


def leaps(sent: dict[str, Unknown], returned: dict[str, Unknown]) -> bool:
    """Whether one pass changed any flow, at any point, by more than half its size. Pressure does not build up."""
    return any(
        anywhere(np.abs(returned[key].value - old.value) > 0.5 * np.fmax(old.size, returned[key].size))
        for key, old in sent.items()
        if key != "pressure"
    )


def pack(like: Flow, values: dict[str, Array]) -> Flow:
    """The flow that has these unknowns, and is otherwise like an earlier one."""
    if isinstance(like, Stream):
        flows = {name: values[name] for name in like.flows}
        stream = Stream(flows, values["pressure"], like.enthalpy, like.temperature, like.model)
        return stream.at(enthalpy=np.where(stream.molar_flow > 0, values["enthalpy"] + _formation(stream), 0.0))
    if isinstance(like, Heat):
        parts = {
            name: Heat(values[f"{name}:duty"], values[f"{name}:hot"], values[f"{name}:cold"])
            for name, _ in like.sources()
        }
        return Heat.combine(parts) if like.parts else parts[""]
    return values["power"]


def broken(unknowns: dict[str, Unknown]) -> Mask:
    """Where a flow is not a number."""
    return ~np.isfinite(total(unknown.value for unknown in unknowns.values()))


def finite_or(flow: Flow, fallback: Flow) -> Flow:
    """The flow where it is a number, and elsewhere the fallback, so that a failed point keeps its first cause."""
    if not anywhere(lost := broken(unknowns := unpack(flow))):
        return flow
    values, earlier = {}, unpack(fallback)
    for key, unknown in unknowns.items():
        unset = STANDARD_TEMPERATURE if key.endswith((":hot", ":cold")) else 0.0
        values[key] = np.where(lost, earlier[key].value if key in earlier else unset, unknown.value)
    return pack(map_flow(flow, lambda array: np.nan_to_num(array, nan=STANDARD_TEMPERATURE)), values)
