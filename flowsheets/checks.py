"""Checks of the wiring and the specification, made before any solving."""

from collections.abc import Mapping, Sequence

import numpy as np

from flowsheets.graph import Connection, Feedback, plan
from flowsheets.network import Network
from flowsheets.specification import Specification, Target, resolve
from units.core.errors import InputError, suggest
from units.core.measures import Measure
from units.core.ports import Port
from units.core.unit import Unit


def _port(units: Mapping[str, Unit], name: str) -> Port:
    unit, _, port = name.partition(".")
    if unit not in units:
        raise InputError(f'{name[:100]}: there is no unit "{unit[:100]}" to connect. {suggest(unit, units)}')
    if port not in units[unit].ports:
        raise InputError(f"{name[:100]}: there is no such port. {suggest(port, units[unit].ports)}")
    return units[unit].ports[port]


def connect_ports(units: Mapping[str, Unit], existing: Sequence[Connection], first: str, second: str) -> Connection:
    """The connection between two ports, if they fit and are free."""
    source, target = sorted((first, second), key=lambda name: not _port(units, name).computed)
    out, into = _port(units, source), _port(units, target)
    if out.carries != into.carries or out.computed == into.computed or out.enters == into.enters:
        raise InputError(
            f"{source} ({type(out).__name__}) cannot be connected to {target} ({type(into).__name__}). Join an outlet "
            "to an inlet of the same kind, a PowerDemand to a PowerSupply, or an Intake to a MaterialSupply."
        )
    for wire in existing:
        if wire.source == source:
            raise InputError(f"{source}: it is connected to {wire.target} already. Divide a stream with a Splitter.")
        if wire.target == target and not into.many:
            raise InputError(f"{target}: it is connected to {wire.source} already. Join streams with a Mixer.")
    (source_unit, source_port), (target_unit, target_port) = source.split(".", 1), target.split(".", 1)
    return Connection(source_unit, source_port, target_unit, target_port, out.carries)


def build_network(
    units: Mapping[str, Unit],
    connections: Sequence[Connection],
    specifications: Mapping[str, Specification],
    aliases: Mapping[str, Sequence[str]],
) -> tuple[Network, tuple[int, ...]]:
    """The network ready to solve, and the shape of its batch."""
    targets = {name: _target(units, aliases, name, wish) for name, wish in specifications.items()}
    units = dict(units)
    for target in targets.values():
        units[target.varied_unit] = units[target.varied_unit].with_trial_value(target.parameter, target.start)
    feeding: dict[str, list[Connection]] = {name: [] for name in units}
    for wire in sorted(connections):
        feeding[wire.target_unit].append(wire)
    leading_on = {wire.source for wire in connections}
    problems = _repeats(targets)
    for name, unit in units.items():
        problems += [f"{name}.{problem}" for problem in unit.problems({wire.target_port for wire in feeding[name]})]
        problems += [
            f"{name}.{key}: this port is open. Connect it to an inlet, or end it in a Sink."
            for key, port in unit.ports.items()
            if port.computed and port.must_be_wired and f"{name}.{key}" not in leading_on
        ]
    if problems:
        raise InputError("\n".join(problems))
    feedbacks = frozenset(Feedback(t.name, t.measured_unit, t.varied_unit) for t in targets.values())
    blocks = plan(frozenset(units), frozenset(connections), feedbacks)
    network = Network(units, {name: tuple(wires) for name, wires in feeding.items()}, targets, blocks)
    return network, _batch_shape(network)


def common_shape(shapes: Mapping[str, tuple[int, ...]]) -> tuple[int, ...]:
    """The shape that the named inputs broadcast to."""
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        listed = ", ".join(f"{name} has {shape}" for name, shape in shapes.items())
        raise InputError(f"The shapes of the inputs do not fit together: {listed}. Give them one length.") from None


def _batch_shape(network: Network) -> tuple[int, ...]:
    shapes = {f"{n}.{key}": shape for n, unit in network.units.items() for key, shape in unit.batch_shapes().items()}
    shapes |= {f"specifications.{n}.equals": t.value.shape for n, t in network.targets.items() if t.value.ndim}
    return common_shape(shapes)


def _repeats(targets: Mapping[str, Target]) -> list[str]:
    problems = []
    seen: dict[str, str] = {}
    for name, t in targets.items():
        for claim in (f"vary {t.varied_unit}.{t.parameter}", f"fix {t.measured_unit}.{t.result}"):
            if claim in seen:
                problems.append(f"specifications.{name}: this and {seen[claim]} both {claim}. Keep one.")
            seen[claim] = name
    return problems


def _target(units: Mapping[str, Unit], aliases: Mapping[str, Sequence[str]], name: str, wish: Specification) -> Target:
    place = f"specifications.{name}"
    for problem in wish.problems():
        raise InputError(f"{place}.{problem}")
    vary, until = aliases.get(wish.vary, (wish.vary,))[0], aliases.get(wish.until, (wish.until,))[0]
    owner, _, key = vary.partition(".")
    if owner not in units or (measure := _smooth_inputs(units[owner]).get(key)) is None:
        known = [f"{owner}.{key}" for owner, unit in units.items() for key in _smooth_inputs(unit)]
        raise InputError(f'{place}.vary: "{vary}" is not an input that can vary smoothly. {suggest(vary, known)}')
    return resolve(name, wish, vary, until, measure, target_measure(units, name, until), getattr(units[owner], key))


def _smooth_inputs(unit: Unit) -> dict[str, Measure]:
    return {key: f.measure for key, f in unit.fields.items() if f.measure and f.is_numeric and not f.measure.whole}


def target_measure(units: Mapping[str, Unit], specification: str, until: str) -> Measure:
    """How to read the value that a specification sets for the result ``until``."""
    owner, key, *_ = *until.split("."), ""
    if owner not in units or (output := units[owner].outputs.get(key)) is None:
        outputs = [f"{owner}.{key}" for owner, unit in units.items() for key in unit.outputs]
        raise InputError(f'specifications.{specification}.until: "{until}" is not a result. {suggest(until, outputs)}')
    return Measure.of_result(until, output.unit)
