"""All that a study gives: results, tables and figures."""

from collections.abc import Callable
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flowsheets import Outcome, Result
from units.core import Finding, Numbers, as_array
from units.core.arrays import anywhere
from units.core.findings import Severity

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from plant.study.study import Study


class StudyResult(Outcome):
    """The flowsheet's results at its stated inputs, followed by those of the study's sections."""

    def __init__(self, study: "Study", shape: tuple[int, ...], flowsheet: Result, detailed: bool) -> None:
        super().__init__(study.title, shape)
        self.study, self.flowsheet = study, flowsheet
        self.detailed = detailed  # a single run, for which sections also offer tables and figures
        self.stages: dict[str, Any] = {}  # what each section hands on to later ones, under its name
        self._tables: dict[str, Callable[[], pd.DataFrame]] = {}
        self._figures: dict[str, Callable[[], Figure]] = {}
        self.quantities = {name: self._spread(value) for name, value in flowsheet.quantities.items()}
        self.headlines, self.sources = list(flowsheet.headlines), list(flowsheet.sources)
        for found in flowsheet.findings:
            values = {
                key: value.reshape(flowsheet.shape) if value.ndim else value for key, value in found.values.items()
            }
            self.note(
                found.mask.reshape(flowsheet.shape), found.place, found.message, found.severity, found.topic, **values
            )

    def _repr_html_(self) -> str:
        from flowsheets.display import outcome_html

        return outcome_html(self, self.flowsheet)

    def note(
        self,
        mask: Any,
        place: str,
        message: str,
        severity: Severity = "note",
        topic: str = "range",
        /,
        **values: Numbers,
    ) -> None:
        """Add a finding at the points where ``mask`` holds. ``message`` is a format string if there are ``values``."""
        if anywhere(mask):
            flat = {key: np.broadcast_to(as_array(value), self.shape).ravel() for key, value in values.items()}
            self.findings.append(
                Finding(place, message, severity, topic, np.broadcast_to(mask, self.shape).ravel(), flat)
            )

    def cite(self, *sources: str) -> None:
        self.sources = list(dict.fromkeys([*self.sources, *sources]))

    def offer_table(self, name: str, make: "Callable[[], pd.DataFrame]") -> None:
        """A table that is made only if someone asks. Its numeric columns are named ``name [unit]``."""
        self._tables[name] = make

    def offer_figure(self, name: str, draw: "Callable[[], Figure]") -> None:
        """A figure that is drawn only if someone asks."""
        self._figures[name] = draw

    @cached_property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """Every table by name, the flowsheet's first."""
        return self.flowsheet.tables() | {name: make() for name, make in self._tables.items()}

    def figures(self) -> "dict[str, Figure]":
        """Every figure by name, freshly drawn."""
        from plant.plots.profiles import profile_drawer

        drawers = {name: draw for name in self.tables if (draw := profile_drawer(name))}
        profiles = {name: partial(draw, self.tables[name]) for name, draw in drawers.items()}
        return {name: draw() for name, draw in (self._figures | profiles).items()}

    def save(self, folder: str | Path) -> list[Path]:
        """Write the report, tables and figures into a folder, all of them or none."""
        from plant.output.folder import write_folder
        from plant.report import report_files, study_report

        return write_folder(Path(folder), report_files(study_report(self)), self.study.input_files())
