"""Solving a network: block by block, in chunks of bounded memory, and audited."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np

from flowsheets.accounts import electricity_use, heat_sources
from flowsheets.audit import audit, outer_crossings
from flowsheets.loop import Loop
from flowsheets.network import Network, port_flows
from units.core.arrays import as_array, everywhere
from units.core.errors import InputError
from units.core.findings import Finding, failed_points, join_findings
from units.core.quantities import Value
from units.core.solved import Flow, Solved, energy_of
from units.core.stream import Stream
from units.core.unit import Ledger

CHUNK_POINTS = 10_000


@dataclass
class Solution:
    """A flat batch, solved. The units' own answers are kept only for a batch of one chunk."""

    values: dict[str, Value]
    findings: list[Finding]
    sources: list[str]
    passes: int
    solved: dict[str, Solved] = field(default_factory=dict)


def solve_network(network: Network, size: int, wanted: Collection[str] | None = None) -> Solution:
    """Every result, or the ``wanted`` ones, over a flat batch. A failed point's results are NaN."""
    if size <= CHUNK_POINTS:
        return _solve_chunk(network, size)
    whole, findings = Solution({}, [], [], 0), []
    for start in range(0, size, CHUNK_POINTS):
        points = slice(start, min(start + CHUNK_POINTS, size))
        chunk = _solve_chunk(network.take(points), points.stop - start)
        for name, value in chunk.values.items():
            if wanted is None or name in wanted:
                if name not in whole.values:
                    whole.values[name] = Value(np.full(size, np.nan), value.unit)
                whole.values[name].si[points] = value.si
        findings.append((points, chunk.findings))
        whole.sources = list(dict.fromkeys(whole.sources + chunk.sources))
        whole.passes = max(whole.passes, chunk.passes)
    whole.findings = join_findings(size, findings)
    return whole


def _solve_chunk(network: Network, size: int) -> Solution:
    solved: dict[str, Solved] = {}
    flows: dict[str, Flow] = {}
    findings: list[Finding] = []
    passes = 1
    with np.errstate(all="ignore"):
        for block in network.blocks:
            if block.tears or block.specifications:
                loop = Loop(network, block, flows, size)
                part, loop_findings = loop.solve()
                passes = max(passes, loop.passes)
            else:
                part, loop_findings = network.run(block.units, flows), []
            for name, unit in part.items():
                findings += [finding.inside(name) for finding in unit.findings + _lost_states(unit)]
            findings += loop_findings
            solved |= part
            flows |= port_flows(part)
        elements, energy, leaks = audit(network, flows)
        values = _values(network, solved, flows)
    values |= {"balance.elements": Value(elements, "1"), "balance.energy": Value(energy, "1")}
    findings = _first_causes(findings + leaks, size)
    if (failed := failed_points(findings, (size,))).any():
        values = {name: Value(np.where(failed, np.nan, value.si), value.unit) for name, value in values.items()}
    sources = list(dict.fromkeys(source for unit in solved.values() for source in unit.sources))
    return Solution(values, findings, sources, passes, solved)


def _lost_states(unit: Solved) -> list[Finding]:
    """A finding for each port whose flow is not a number."""
    findings = []
    for port, flow in unit.ports.items():
        numbers = flow.enthalpy + flow.temperature + flow.molar_flow if isinstance(flow, Stream) else energy_of(flow)
        if not everywhere(finite := np.isfinite(numbers)):
            message = (
                "no state fits here. Check that the temperatures, pressures and duties that lead to it are real ones."
            )
            findings.append(Finding(port, message, "unsolvable", "state", np.asarray(~finite)))
    return findings


def _first_causes(findings: list[Finding], size: int) -> list[Finding]:
    """Each failed point keeps only its first failure, since all else there follows from it."""
    failed, kept = np.zeros(size, dtype=bool), []
    for finding in sorted(findings, key=lambda finding: (finding.topic != "input", not finding.is_failure)):
        if (mask := finding.mask & ~failed).any():
            kept.append(Finding(finding.place, finding.message, finding.severity, finding.topic, mask, finding.values))
            failed = failed | mask if finding.is_failure else failed
    return kept


def _values(network: Network, solved: dict[str, Solved], flows: dict[str, Flow]) -> dict[str, Value]:
    results = {f"{name}.{key}": value for name, unit in solved.items() for key, value in unit.results.items()}
    intakes = {c.name: c.flow for c in outer_crossings(network, flows) if c.sign > 0 and isinstance(c.flow, Stream)}
    electricity, heat, values = electricity_use(network, flows), heat_sources(network, flows), {}
    for name, unit in network.units.items():
        summary = unit.summarise(Ledger(name, solved[name], network.units, electricity, heat, intakes, results))
        for key, numbers in (solved[name].results | dict(summary)).items():
            output, varied = unit.outputs.get(key.partition(".")[0]), unit.fields.get(key)
            shown_in = output.unit if output else varied.measure.unit if varied and varied.measure else None
            if shown_in is None:
                raise InputError(f"{name}.{key}: this result has no unit. Declare it in {type(unit).__name__}.outputs.")
            values[f"{name}.{key}"] = Value(as_array(numbers), shown_in)
    return values
