"""Running a study."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from flowsheets import Flowsheet, Result
from flowsheets.checks import common_shape
from flowsheets.documents import STUDY_SECTIONS
from plant.study.result import StudyResult
from plant.study.section import Section, section_type
from units.core import InputError, Value
from units.core.errors import suggest
from units.core.fields import Field
from units.thermo.tables import exact_properties, is_exact


@dataclass(frozen=True)
class Study:
    """A flowsheet and the sections around it. ``files`` are the study files that it was read from."""

    flowsheet: Flowsheet
    sections: Mapping[str, Section] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    # Given to analyses: the run whose steady solves serve again for as long as the flowsheet is unchanged.
    earlier: StudyResult | None = field(default=None, compare=False, repr=False)

    @property
    def title(self) -> str:
        return self.flowsheet.title

    def _repr_html_(self) -> str:
        from flowsheets.display import flowsheet_html

        return flowsheet_html(self.flowsheet, self.sections)

    def parameters(self) -> Iterator[tuple[str, Field, Any]]:
        """Every input's full name, declaration and value in SI, which is ``None`` where it is not set."""
        yield from self.flowsheet.parameters()
        for owner, section in self.sections.items():
            yield from ((f"{owner}.{name}", declared, value) for name, declared, value in section.leaves())

    def parameter(self, name: str) -> tuple[Field, Any]:
        """The declaration and the value of one input, by its name or an alias."""
        known = {full: (declared, value) for full, declared, value in self.parameters()}
        target = self.flowsheet.aliases.get(name, (name,))[0]
        if target in known:
            return known[target]
        owner, _, key = target.partition(".")
        group = self.flowsheet.units.get(owner) or self.sections.get(owner)
        if group and (declared := group.field_at(key)):
            return declared, None
        raise InputError(f"{name[:100]}: there is no such input. {suggest(name, [*known, *self.flowsheet.aliases])}")

    def input_files(self) -> list[Path]:
        """Every file that the study reads."""
        named = [Path(value) for _, declared, value in self.parameters() if declared.is_file and isinstance(value, str)]
        return [*self.files, *named]

    def with_inputs(self, inputs: Mapping[str, Any]) -> "Study":
        """A copy with other inputs, by dotted name. Naming a section that the study lacks adds it."""
        sections, of_flowsheet = dict(self.sections), {}
        changes: dict[str, dict[str, Any]] = {}
        for name, value in inputs.items():
            owner, _, key = name.partition(".")
            if name in self.flowsheet.aliases or owner in self.flowsheet.units or owner == "specifications":
                of_flowsheet[name] = value
            elif owner in STUDY_SECTIONS and key:
                changes.setdefault(owner, {})[key] = value
            else:
                self.parameter(name)
        for owner, values in changes.items():
            try:
                sections[owner] = (sections.get(owner) or section_type(owner)()).replace(**values)
            except InputError as error:
                raise InputError(f"{owner}.{error}") from None
        return replace(self, flowsheet=self.flowsheet.with_inputs(of_flowsheet), sections=sections)

    def run(self, inputs: Mapping[str, Any] | None = None, *, exact: bool = False) -> StudyResult:
        """The whole study at one set of inputs, with its analyses, tables and figures."""
        study = self.with_inputs(inputs or {})
        for name, shape in study._shapes().items():
            raise InputError(f"{name}: a run takes one value, not {shape[0]}. Use a map for several.")
        return study._run(exact, detailed=True, results=None)

    def evaluate(
        self, inputs: Mapping[str, Any] | None = None, *, exact: bool = False, results: Collection[str] | None = None
    ) -> StudyResult:
        """The results alone, without analyses. Arrays among the inputs broadcast together into a batch.

        Naming the ``results`` needed lets it stop as soon as it has them.
        """
        return self.with_inputs(inputs or {})._run(exact, detailed=False, results=results)

    def _shapes(self) -> dict[str, tuple[int, ...]]:
        groups = {**self.flowsheet.units, **self.sections}
        return {
            f"{owner}.{key}": shape for owner, group in groups.items() for key, shape in group.batch_shapes().items()
        }

    def _solve(self, steps: list[Section], results: Collection[str] | None) -> tuple[Result, dict[str, Any]]:
        """The flowsheet at its own inputs, and the stages that come of that."""
        old, sheet = self.earlier, self.flowsheet
        if old is not None and old.flowsheet.exact == is_exact() and vars(old.study.flowsheet) == vars(sheet):
            return old.flowsheet, {}
        groups = (*sheet.units.values(), *sheet.specifications.values())
        for section in [] if any(group.batch_shapes() for group in groups) else steps:
            if (inputs := section.steady_batch(sheet)) and (batch := sheet.solve(inputs)).ok[0]:
                return batch.point(0), {"steady_batch": (inputs, batch)}
        return sheet.solve(results=None if steps else results), {}

    def _run(self, exact: bool, detailed: bool, results: Collection[str] | None) -> StudyResult:
        if problems := [f"{name}.{text}" for name, section in self.sections.items() for text in section.problems()]:
            raise InputError("\n".join(problems))
        steps = [self.sections[name] for name in STUDY_SECTIONS if name in self.sections]
        steps = [section for section in steps if detailed or not section.is_analysis]
        with exact_properties(exact or is_exact()):
            solved, stages = self._solve(steps, results)
            result = StudyResult(self, common_shape(self._shapes() | {"flowsheet": solved.shape}), solved, detailed)
            result.stages |= stages
            for section in steps:
                if results is None or not all(name in result for name in results):
                    section.run(replace(self, earlier=result) if section.is_analysis else self, result)
        for finding in result.findings:
            if finding.is_failure and not result.shape:
                raise finding.error()
        if not (ok := result.ok).all():
            result.quantities = {n: Value(np.where(ok, v.si, np.nan), v.unit) for n, v in result.quantities.items()}
        return result
