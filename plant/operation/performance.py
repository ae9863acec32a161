"""A train's performance over load, wear and temperature, from a few steady solves in one batch."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from flowsheets import Outcome
from plant.operation.load_range import find_load_range, load_at
from plant.operation.records import QUANTITIES, TERMS
from plant.operation.train import FORBIDDING, Controls, Train, over_nodes
from units.core import Array, Finding, as_array, divide
from units.core.arrays import Mask

_LEVELS = np.array([0.5, 1.0])  # of wear and of chill, at which the flowsheet or its stack is solved


class Nodes(NamedTuple):
    """Where a flowsheet is to be solved."""

    loads: int
    end_of_life: Array  # V
    wears: Mask
    room_temperature: Array
    steady_load: Array  # it gets a node, so that a constant supply is exact; NaN for any other supply

    def equal(self, other: "Nodes") -> bool:
        return all(np.array_equal(a, b, equal_nan=True) for a, b in zip(self, other, strict=True))  # type: ignore[arg-type]


@dataclass(frozen=True)
class Performance:
    """All that the scan knows of a flowsheet. Each array starts with the axes of the batch over which it varies."""

    nodes: Nodes
    rating: Array  # W of one train at a load of 1
    loads: Array  # [..., node]: power over the rating
    table: Array  # [..., node, term, quantity]
    low: Array  # the minimum load of a new stack; purity may put it above the first node
    worn_low: Array  # and at the end of its life
    ramp_rate: Array  # 1/s, of the flowsheet's slowest unit
    temperature_span: Array  # K from the room up to the working temperature
    heat_content: Array  # J that warm a train's stack over that span
    room_loss: Array  # W that it then loses to the room
    findings: list[Finding]
    cold_findings: list[Finding]  # they matter only where a stack starts cold

    @property
    def best_load(self) -> Array:
        """The node with the most product for its electricity; of equals, the highest."""
        ammonia, hydrogen = (self.table[..., 0, QUANTITIES.index(name)] for name in ("ammonia", "hydrogen"))
        product = np.where(self.loads >= self.low[..., None], np.where(ammonia > 0, ammonia, hydrogen), 0.0)
        yields = divide(product, self.loads, 0.0) * (1 + 1e-9 * self.loads)
        return as_array(np.take_along_axis(self.loads, yields.argmax(axis=-1)[..., None], -1)[..., 0])


def measure_performance(train: Train, nodes: Nodes) -> Performance:
    count, end_of_life, wears, room_temperature, steady_load = nodes
    rise = end_of_life if wears.any() else as_array(0.0)
    shape = np.broadcast_shapes(train.solved.shape, rise.shape, steady_load.shape)
    shape = np.broadcast_shapes(shape, room_temperature.shape if train.stack else ())
    spots = _worn_nodes(count, rise)

    def solve(low: Array, high: Array) -> tuple[Array, Outcome]:
        loads = _loads(np.broadcast_to(low, shape), np.broadcast_to(high, shape), count, steady_load)
        return loads, train.solve(*_points(loads, rise))

    loads, solved = solve(train.lowest, train.highest)
    if (train.barred(solved)[:count] & train.solved.ok).any():
        loads, solved = solve(*find_load_range(train, loads, solved))

    power = train.value(solved, "power")[:count]
    rating = np.where(train.load == 1, train.value(train.solved, "power"), power[-1] / loads[-1])
    shares = divide(power, rating)
    values = np.stack([train.value(solved, quantity) for quantity in QUANTITIES], axis=-1)
    table = np.zeros((count, *shape, len(TERMS), len(QUANTITIES)))
    fresh = table[..., 0, :] = values[:count]
    stack_power, least = train.value(solved, "stack_power"), train.value(solved, "stack_minimum_power")
    low = worn_low = np.maximum(
        load_at(shares, stack_power[:count], least[0]), load_at(shares, loads, train.minimum_load)
    )
    if spots:
        worn_low = np.fmax(load_at(shares[spots], stack_power[-len(spots) :], least[-len(spots)]), low)
        changes = np.nan_to_num(values[count:].reshape(2, len(spots), *shape, -1) - fresh[spots])
        table[..., 1, :], table[..., 2, :] = _terms(*(_at_all_nodes(level, spots, shares) for level in changes))

    span = content = loss = as_array(0.0)
    cold_findings: list[Finding] = []
    if train.stack:
        temperature = train.solved[f"{train.stack}.temperature"]
        span = np.maximum(temperature - room_temperature, 0.0)
        content, loss = (span * train.solved[f"{train.stack}.{n}"] for n in ("heat_capacity", "ambient_conductance"))
        colder, cold_findings = _cold_changes(train, stack_power[:count], fresh, span, shares >= low)
        table[..., 3, :], table[..., 4, :] = _terms(*colder)

    findings = _findings(train, solved, count, wears, power)
    reason = "no load is allowed: the minimum, which minimum_load or the stack's purity sets, is above full load."
    findings.append(Finding("operation", reason, "unsolvable", "load", np.asarray(low > shares[-1] + 1e-9)))
    loads_last, table = (np.ascontiguousarray(np.moveaxis(part, 0, len(shape))) for part in (shares, table))
    return Performance(
        nodes, rating, loads_last, table, low, worn_low, train.ramp_rate, span, content, loss, findings, cold_findings
    )


def likely_inputs(controls: Controls, count: int, rise: Array) -> dict[str, Array]:
    """Those of the flowsheet's own point, and then of the points that :func:`measure_performance` mostly asks for."""
    if not controls.takes_one_load or controls.minimum_load > controls.widest or rise.ndim:
        return {}
    loads, rises = _points(_loads(controls.minimum_load, controls.highest, count, as_array(np.nan)), rise)
    others = (loads != controls.load) | (rises != 0)
    return controls.inputs(np.append(controls.load, loads[others]), np.append(0.0, rises[others]))


def _worn_nodes(count: int, rise: Array) -> list[int]:
    return [*range(0, count - 1, 2), count - 1] if rise.any() else []


def _points(loads: Array, rise: Array) -> tuple[Array, Array]:
    """The load and the voltage rise of each solve: new at all the nodes, then at each level of wear at some."""
    spots = _worn_nodes(len(loads), rise)
    levels = np.repeat([0.0, *_LEVELS], [len(loads), len(spots), len(spots)])
    return loads[[*range(len(loads)), *spots, *spots]], levels.reshape(-1, *[1] * (loads.ndim - 1)) * rise


def _loads(low: Array, high: Array, count: int, steady_load: Array) -> Array:
    """Closer together at low loads, where efficiency bends most."""
    grid = np.linspace(0, 1, count).reshape(-1, *[1] * low.ndim)
    loads = low + (high - low) * grid * (1 + grid) / 2
    loads[-1] = high
    inner = loads[1:-1]
    distance = np.abs(inner - steady_load)
    inside = (steady_load > low + 1e-4) & (steady_load < high - 1e-4)
    nearest = np.arange(count - 2).reshape(-1, *[1] * low.ndim) == distance.argmin(axis=0)
    loads[1:-1] = np.where(inside & nearest, steady_load, inner)
    return as_array(loads)


def _at_all_nodes(values: Array, spots: list[int], loads: Array) -> Array:
    """Values at some of the nodes, carried to the others by the cubic through the nearest four."""
    count = min(4, len(spots))
    near = np.argsort(np.abs(np.arange(len(loads))[:, None] - spots), kind="stable")[:, :count]
    places = loads[spots][near]  # [node, neighbour, batch...]
    own = np.eye(count, dtype=bool).reshape(count, count, *[1] * (loads.ndim - 1))
    shares = divide((loads[:, None] - places)[:, None], places[:, :, None] - places[:, None])
    return as_array((np.where(own, 1.0, shares).prod(axis=2)[..., None] * values[near]).sum(axis=1))


def _terms(half: Array, whole: Array) -> tuple[Array, Array]:
    """The a and b of a x + b x², from its values at x = ½ and 1."""
    return 4 * half - whole, 2 * whole - 4 * half


def _cold_changes(train: Train, power: Array, fresh: Array, span: Array, run: Mask) -> tuple[Array, list[Finding]]:
    """What a colder stack changes at the same power. It is solved alone, since its cooler is idle while it warms up.

    Findings come only from the nodes at which it may ``run``.
    """
    name = str(train.stack)
    levels = np.r_[0.0, _LEVELS].reshape(-1, *[1] * power.ndim)
    temperature = np.nan_to_num(train.solved[f"{name}.temperature"] - levels * span, nan=300.0)
    known = [key for key in ("lye_strength", "lye_flow") if f"{name}.{key}" in train.solved]
    stack = train.stacks[name].replace(power=np.nan_to_num(power), temperature=temperature)
    for key in known:
        stack = stack.with_trial_value(key, train.solved[f"{name}.{key}"])
    with np.errstate(all="ignore"):
        alone = stack.run()
    hydrogen, heat = (np.broadcast_to(alone.results[key], (3, *power.shape)) for key in ("hydrogen", "heat"))
    changes = (divide(hydrogen[1:], hydrogen[0], 1.0) - 1)[..., None] * fresh
    for quantity in ("heat", "stack_heat"):
        changes[..., QUANTITIES.index(quantity)] = heat[1:] - heat[0]
    notes = [f for f in alone.findings if f.severity == "note" or f.topic == "purity"]
    by_level = list(over_nodes(notes, hydrogen.shape, levels > 0))
    findings = [
        replace(found, place=name, severity="note", message=f"while it warms up, {found.message}")
        for found in over_nodes(by_level, power.shape, run)
        if "temperature" in found.message or found.topic == "purity"
    ]
    return np.nan_to_num(changes), findings


def _findings(train: Train, solved: Outcome, count: int, wears: Mask, power: Array) -> list[Finding]:
    """What the nodes add to the findings of the flowsheet's own point, and why a point cannot be operated."""
    is_worn = (np.arange(solved.shape[0]) >= count).reshape(-1, *[1] * (len(solved.shape) - 1))
    known = {(found.place, found.message) for found in train.solved.findings if not found.is_failure}
    findings = [
        replace(found, severity="unsolvable", message=f"no load is allowed: {found.message}")
        for found in over_nodes(train.barring(solved), solved.shape, ~is_worn)
    ]
    for found in over_nodes(solved.findings, solved.shape, ~is_worn):
        if (found.place, found.message) not in known and not (found.severity == "limit" and found.topic in FORBIDDING):
            known.add((found.place, found.message))
            findings.append(replace(found, message=f"at part load, {found.message}"))
    for found in over_nodes(solved.findings, solved.shape, is_worn):
        if found.is_failure or not ((found.place, found.message) in known or found.topic == "purity"):
            worn = replace(found, mask=found.mask & wears, message=f"once it is worn, {found.message}")
            findings.append(worn if found.is_failure else replace(worn, severity="note"))
    flat = "the flowsheet's power does not rise with plant.load. Give the plant a rating, and a range of allowed loads."
    findings.append(Finding("operation", flat, "bad input", "load", np.asarray((np.diff(power, axis=0) <= 0).any(0))))
    return findings
