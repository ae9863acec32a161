"""Converging one block: its recycles and its design specifications together."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from flowsheets.graph import Block
from flowsheets.network import Network, port_flows
from flowsheets.tears import broken, finite_or, leaps, nothing, pack, unpack
from units.core.arrays import Array, Index, Mask, anywhere, as_array, clip, take
from units.core.errors import InputError, suggest
from units.core.findings import Finding, failed_points
from units.core.newton import TOLERANCE, System, solve_system
from units.core.rescue import solve_leftover, unfixed
from units.core.solved import Flow, Solved, map_flow, one_result
from units.thermo.tables import is_exact

_FILLING_PASSES = 5  # enough for a closed loop to get its charge and warm up
_RESCUE_FAILURES = 2  # after so many in a row, the other points that Newton left are taken to have no solution either
_MOST = 0.3
_USUAL_PASSES = 6  # a point that needs more may need very many, and is then cheaper alone
_FEW_UNKNOWNS = 500  # over the batch; up to here a pass costs about the same for any number of points
_MAX_GROWTH = 1e6  # a recycle that has grown more than this cannot hide its error behind its size


class Loop:
    """A block with tears or specifications, over a flat batch of ``size`` points."""

    def __init__(self, network: Network, block: Block, upstream: Mapping[str, Flow], size: int) -> None:
        self.block, self.size, self.passes = block, size, 0
        units = {name: network.units[name] for name in block.units}
        self.network = network.with_units(units, {name: network.targets[name] for name in block.specifications})
        needed = {wire.source for name in block.units for wire in network.feeding[name]}
        self.upstream = {name: flow for name, flow in upstream.items() if name in needed}
        self.torn = {wire.source: nothing(wire.carries) for wire in block.tears}
        self.closing = list(dict.fromkeys(wire.source_unit for wire in block.tears))  # the units that feed the tears
        self.has_spare_width = False
        self._latest: tuple[Array, dict[str, Solved]] | None = None

    def solve(self) -> tuple[dict[str, Solved], list[Finding]]:
        """The converged units, and the findings about the loop itself."""
        solved = self._fill()
        system = self._set_up(solved)
        first = self._residuals_of(solved, self.network, system.start, slice(None))
        self._latest, self._tried = (system.start, solved), system.start
        x, converged = solve_system(system, first)
        solved = self._solved_at(x)
        if not converged.all():
            self._rescue(system, x, converged, np.isfinite(first[1]) & ~_explained(solved, self.size))
        adrift = self._adrift(system, x, converged, first[0])
        solved = self._solved_at(x)
        for target, values in zip(self.network.targets.values(), (x * self.scale)[:, system.torn :].T, strict=True):
            solved[target.varied_unit].results.setdefault(target.parameter, self._column(values))
        failures = [] if converged.all() else [*_beyond_load(solved, ~converged), self._failure(~converged)]
        return solved, failures + adrift

    def _adrift(self, system: System, x: Array, converged: Mask, first: Array) -> list[Finding]:
        """Where a specification has left a recycle below its feed's pressure. Only suspect points are tested."""
        columns = list(system.handed_on)
        has_moved = (np.abs(first[:, columns]) <= TOLERANCE) & (np.abs(x - system.start)[:, columns] > 1e-7)
        is_varied = bool(columns) and any("pressure" in target.parameter for target in self.network.targets.values())
        if not (points := np.flatnonzero(converged & (has_moved.any(axis=1) | is_varied))).size:
            return []
        mask = np.zeros(self.size, dtype=bool)
        if anywhere(loose := unfixed(system, points, x[points])):
            # A closed loop may have no feed, and then keeps the pressure with which it was filled.
            mask[points] = (loose & ~unfixed(system, points, system.start[points])).any(axis=1)
        reason = (
            "nothing fixes this recycle's pressure while a specification moves it. Let a Pump or a compressor in the "
            "recycle set it."
        )
        return [Finding(", ".join(self.torn), reason, "unsolvable", "convergence", mask)] if mask.any() else []

    def _rescue(self, system: System, x: Array, converged: Mask, hopeful: Mask) -> None:
        """Try scipy on the points that Newton left, unless a specification has run into its bound."""
        at_bound = ((x <= system.lower + 1e-3) | (x >= system.upper - 1e-3))[:, system.torn :].any(axis=1)
        failures = 0
        for point in np.flatnonzero(~converged & hopeful & ~at_bound):
            if (found := solve_leftover(system, int(point), system.start[point])) is not None:
                x[point], converged[point], failures = found, True, 0
            elif (failures := failures + 1) >= _RESCUE_FAILURES:
                return

    def _fill(self) -> dict[str, Solved]:
        """Substitute from empty recycles until all has arrived and no flow leaps."""
        network = _varied(self.network, [target.start for target in self.network.targets.values()])
        empty, filled = self.torn, 0
        is_primed = self._prime(network)
        while True:
            solved = self._pass(network, self.upstream, self.torn)
            flows = port_flows(solved)
            pairs = [(unpack(flow), unpack(flows[name])) for name, flow in self.torn.items()]
            if is_primed and any(anywhere(broken(returned)) for _, returned in pairs):
                # The first flows are rough. A point that breaks on them would keep them, and fail for their faults.
                self.torn, is_primed = empty, False
                continue
            is_primed, filled = False, filled + 1
            complete = all(sent.keys() == returned.keys() for sent, returned in pairs)
            if complete and (filled >= _FILLING_PASSES or not any(leaps(*pair) for pair in pairs)):
                return solved
            if filled > _FILLING_PASSES + 10 + len(self.torn):
                raise InputError(f"{', '.join(self.torn)}: what this recycle carries keeps growing. Do not loop heat.")
            self.torn = {name: finite_or(flows[name], flow) for name, flow in self.torn.items()}

    def _prime(self, network: Network) -> bool:
        """Take the first flows from the units that can give them from nothing, if any, which saves a pass."""
        for name in (starting := [name for name in self.closing if network.units[name].starts_recycles]):
            empty = {wire.source: nothing(wire.carries) for wire in network.feeding[name]}
            flows = port_flows(network.run([name], empty | self.upstream))
            self.torn = {key: finite_or(flows[key], flow) if key in flows else flow for key, flow in self.torn.items()}
        return bool(starting)

    def _set_up(self, solved: dict[str, Solved]) -> System:
        flows, targets = port_flows(solved), list(self.network.targets.values())
        self.keys, start, sizes, floors, lower = [], [], [], [], []
        for name, flow in self.torn.items():
            returned = unpack(flows[name])
            for key, unknown in unpack(flow).items():
                self.keys.append((name, key))
                start.append(unknown.value)
                sizes.append(np.fmax(unknown.size, returned[key].size))
                floors.append(unknown.floor)
                lower.append(unknown.lower)
        spans = [target.upper - target.lower for target in targets]
        sizes += [np.where(t.start != 0, np.abs(t.start), span) for t, span in zip(targets, spans, strict=True)]
        self.scale, self.floors = _positive(self._table(sizes)), as_array(floors)
        # A target of zero has no size of its own, so the size of the measured unit's like results stands in.
        self.target_scale = _positive(
            self._table([np.where(t.value != 0, np.abs(t.value), self._like(solved, t.name)) for t in targets])
        )
        is_mixed = bool(self.keys and targets)
        self.has_spare_width = is_mixed and self.size * len(sizes) <= _FEW_UNKNOWNS and not is_exact()
        return System(
            self._residuals,
            self._table(start + [target.start for target in targets]) / self.scale,
            as_array(lower + [target.lower for target in targets]) / self.scale,
            as_array([np.inf] * len(lower) + [target.upper for target in targets]) / self.scale,
            len(self.keys),
            rough_start=is_mixed,
            misses=partial(self._misses_alone, solved) if is_mixed else None,
            spare_width=self.has_spare_width,
            handed_on=[column for column, (_, key) in enumerate(self.keys) if key == "pressure"],
        )

    def _like(self, solved: dict[str, Solved], name: str) -> Array:
        target = self.network.targets[name]
        results, outputs = solved[target.measured_unit].results, self.network.units[target.measured_unit].outputs
        if target.result not in results:
            raise InputError(f"specifications.{name}.until: this result cannot be met. {suggest('', results)}")
        shown_in = {key: outputs[key.partition(".")[0]].unit for key in results if key.partition(".")[0] in outputs}
        like = [np.abs(results[key]) for key, unit in shown_in.items() if unit == shown_in[target.result]]
        return as_array(np.fmax.reduce(self._table(like), axis=1))

    def _table(self, columns: list[Array], size: int | None = None) -> Array:
        table = np.empty((self.size if size is None else size, len(columns)))
        for position, column in enumerate(columns):
            table[:, position] = column
        return table

    def _column(self, values: Array) -> Array:
        """Single points run on scalars, which numpy handles faster."""
        return as_array(values[0]) if values.size == 1 else np.ascontiguousarray(values)

    def _pass(self, network: Network, upstream: Mapping[str, Flow], torn: Mapping[str, Flow]) -> dict[str, Solved]:
        self.passes += 1
        return network.run(self.block.units, upstream, torn)

    def _trial(self, points: Index | slice, x: Array) -> tuple[Network, Mapping[str, Flow], dict[str, Flow]]:
        """The network, the upstream flows and the torn ones at some points' unknowns."""
        network, upstream, like = self.network, self.upstream, self.torn
        if not isinstance(points, slice):
            network, upstream, like = network.take(points), _at_points(upstream, points), _at_points(like, points)
        columns = [self._column(values) for values in (x * self.scale[points]).T]
        values: dict[str, dict[str, Array]] = {name: {} for name in self.torn}
        for (name, key), column in zip(self.keys, columns, strict=False):
            values[name][key] = column
        torn = {name: pack(flow, values[name]) for name, flow in like.items()}
        return _varied(network, columns[len(self.keys) :]), upstream, torn

    def _solved_at(self, x: Array) -> dict[str, Solved]:
        if self._latest is None or self._latest[0].tobytes() != x.tobytes():
            self._latest = (x.copy(), self._pass(*self._trial(slice(None), x)))
        return self._latest[1]

    def _residuals(self, points: Index, x: Array) -> tuple[Array, Array]:
        is_few = points.size < _MOST * self.size and not (self.has_spare_width and self.passes < _USUAL_PASSES)
        if is_few or anywhere(points[1:] <= points[:-1]):
            network, upstream, torn = self._trial(points, x)
            return self._residuals_of(self._pass(network, upstream, torn), network, x, points)
        # Taking the few settled points along costs less than another pass at the end to gather all the answers.
        whole = self._tried.copy()
        whole[points] = x
        residuals, errors = self._residuals_of(self._solved_at(whole), self.network, whole, slice(None))
        self._tried = whole
        return residuals[points], errors[points]

    def _residuals_of(
        self, solved: dict[str, Solved], network: Network, x: Array, points: Index | slice
    ) -> tuple[Array, Array]:
        flows, torn = port_flows({name: solved[name] for name in self.closing}), len(self.keys)
        unknowns = {name: unpack(flows[name]) for name in self.torn}
        returned = (
            self._table([unknowns[name][key].value for name, key in self.keys], len(x)) / self.scale[points, :torn]
        )
        residuals = np.concatenate([returned - x[:, :torn], self._misses(solved, network, points)], axis=1)
        relative = np.abs(residuals)
        relative[:, :torn] /= clip(np.abs(returned), self.floors, _MAX_GROWTH)
        return residuals, relative.max(axis=1)

    def _misses(self, solved: dict[str, Solved], network: Network, points: Index | slice) -> Array:
        misses = [one_result(solved[t.measured_unit], t.result) - t.value for t in network.targets.values()]
        scale = self.target_scale[points]
        return self._table(misses, len(scale)) / scale

    def _misses_alone(self, filled: dict[str, Solved], points: Index, x: Array) -> Array:
        """With the tears as they were filled. Only the units from a varied to a measured one are solved again."""
        ends = [
            self.block.units.index(n) for t in self.network.targets.values() for n in (t.varied_unit, t.measured_unit)
        ]
        units = self.block.units[min(ends) : max(ends) + 1]
        network, flows = self.network, self.upstream | port_flows({n: filled[n] for n in self.block.units[: min(ends)]})
        torn = self.torn
        if not np.array_equal(points, np.arange(self.size)):
            network, flows, torn = network.take(points), _at_points(flows, points), _at_points(torn, points)
        values = [self._column(column) for column in (x * self.scale[points]).T[len(self.keys) :]]
        return self._misses(_varied(network, values).run(units, flows, torn), network, points)

    def _failure(self, mask: Mask) -> Finding:
        targets = self.network.targets.values()
        if not targets:
            reason = (
                "this recycle does not settle. Check that all that enters it can leave, through a purge for example."
            )
            return Finding(", ".join(self.torn), reason, "unsolvable", "convergence", mask)
        wishes = " and ".join(
            f"no value of {t.varied_unit}.{t.parameter} brings {t.measured_unit}.{t.result} to its target"
            for t in targets
        )
        place = ", ".join(f"specifications.{target.name}" for target in targets)
        return Finding(place, f"{wishes}. Change the target or widen the bounds.", "unsolvable", "specification", mask)


def _beyond_load(solved: Mapping[str, Solved], unsettled: Mask) -> list[Finding]:
    """Where a loop does not settle outside a unit's load range, that is the reason to give."""
    return [
        replace(
            found.inside(name),
            message=f"{found.message} It has no steady state there.",
            severity="unsolvable",
            mask=mask,
        )
        for name, unit in solved.items()
        for found in unit.findings
        if found.topic == "load" and found.severity == "limit" and (mask := found.mask & unsettled).any()
    ]


def _explained(solved: Mapping[str, Solved], size: int) -> Mask:
    """Where the units already say why a point would not settle."""
    findings = [finding for unit in solved.values() for finding in unit.findings]
    return failed_points(findings + _beyond_load(solved, np.ones(size, dtype=bool)), (size,))


def _at_points(flows: Mapping[str, Flow], points: Index) -> dict[str, Flow]:
    return {name: map_flow(flow, partial(take, points=points)) for name, flow in flows.items()}


def _varied(network: Network, values: list[Array]) -> Network:
    units = dict(network.units)
    for target, value in zip(network.targets.values(), values, strict=True):
        units[target.varied_unit] = units[target.varied_unit].with_trial_value(target.parameter, value)
    return network.with_units(units, network.targets)


def _positive(sizes: Array) -> Array:
    return np.where(np.isfinite(sizes) & (sizes > 0), sizes, 1.0)
