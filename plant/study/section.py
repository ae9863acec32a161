"""The tables of a study file that are not part of its flowsheet."""

from importlib import import_module
from typing import TYPE_CHECKING, ClassVar

from flowsheets import Flowsheet
from units.core import Array, Parameters

if TYPE_CHECKING:
    from plant.study.result import StudyResult
    from plant.study.study import Study

# Imported on first use, so that a study loads only what it needs. flowsheets.documents gives their order.
_SECTION_TYPES = {
    "supply": "plant.supply.section:Supply",
    "forecast": "plant.supply.forecast_section:Forecast",
    "operation": "plant.operation.section:Operation",
    "costs": "plant.economics.costs:Costs",
    "economics": "plant.economics.section:Economics",
    "end_uses": "plant.end_uses.section:EndUses",
    "comparison": "plant.economics.comparison:Comparison",
    "sizing": "plant.economics.sizing:Sizing",
    "uncertainty": "plant.uncertainty.section:Uncertainty",
    "heat_integration": "plant.heat_integration.section:HeatIntegration",
    "curves": "plant.study.curves:Curves",
}


class Section(Parameters):
    """One step of a study. It reads what earlier steps left in the result, and adds its own."""

    is_analysis: ClassVar[bool] = False  # it evaluates the study again and again, so only ``Study.run`` runs it

    def steady_batch(self, flowsheet: Flowsheet) -> dict[str, Array]:
        """Inputs for the points at which this step expects to solve the flowsheet, led by the flowsheet's own point.

        A small batch costs little more than one point, so the study solves them together. It hands on the inputs
        and their result as the stage "steady_batch".
        """
        return {}

    def run(self, study: "Study", result: "StudyResult") -> None:
        """Unless this is an analysis, its parameters and the results so far may be arrays of ``result.shape``."""
        raise NotImplementedError


def section_type(name: str) -> type[Section]:
    module, _, attribute = _SECTION_TYPES[name].partition(":")
    kind: type[Section] = getattr(import_module(module), attribute)
    return kind
