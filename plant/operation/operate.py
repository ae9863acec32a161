"""Operation in one call, for a series that is already in Python."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from flowsheets import Flowsheet
from plant.operation.section import Operation
from plant.study import Section, Study, StudyResult, load_study
from plant.supply.offer import OfferedPower, Profile
from units.core import Array, InputError, Measure, Money, as_array, param

if TYPE_CHECKING:
    import pandas as pd

_POWER, _PRICE = Measure("power", "MW", at_least=0), Measure("price of energy", "USD/MWh")
_DEFAULTS = Operation()


class _GivenSupply(Section):
    offer: Any = param(doc="An OfferedPower.")

    def run(self, study: Study, result: StudyResult) -> None:
        result.stages["supply"] = self.offer


def operate(
    plant: str | Path | Flowsheet | Study | StudyResult,
    power: Any,
    inputs: Mapping[str, Any] | None = None,
    *,
    step: str | float | None = None,
    prices: Any = None,
    deficit: Any = None,
) -> StudyResult:
    """Run a flowsheet or a study, given by name, file or object, on a series of offered power.

    An earlier result stands for its study, and its steady solves are reused while the flowsheet is unchanged.
    ``power`` and ``deficit`` are numbers in W or ``(numbers, "MW")``, and ``prices`` is ``(numbers, "USD/MWh")``.
    The steps come from the dates of a pandas Series, or from ``step``. ``inputs`` are those of ``Study.run``; if they
    hold arrays, the answer is a batch without tables.
    """
    study = _study(plant)
    watts = _series("power", _POWER, power, None)
    assert not isinstance(watts, Money)
    profile = _steps(watts, getattr(power[0] if isinstance(power, tuple) else power, "index", None), step)
    profile = replace(
        profile,
        prices=None if prices is None else _series("prices", _PRICE, prices, watts.size),
        deficit=None if deficit is None else _series("deficit", _POWER, deficit, watts.size),
    )
    sections = {"operation": _DEFAULTS, **study.sections, "supply": _GivenSupply(offer=OfferedPower.of(profile))}
    sections = {name: section for name, section in sections.items() if not section.is_analysis and name != "forecast"}
    if any(name.startswith("supply.") for name in inputs or {}):
        raise InputError("supply: the series that is given takes its place. Leave out the inputs that start with it.")
    study = replace(study, sections=sections, files=()).with_inputs(inputs or {})
    is_batch = any(group.batch_shapes() for group in (*study.flowsheet.units.values(), *study.sections.values()))
    return study.evaluate() if is_batch else study.run()


def _study(plant: str | Path | Flowsheet | Study | StudyResult) -> Study:
    if isinstance(plant, StudyResult):
        return replace(plant.study, earlier=plant)
    if isinstance(plant, Flowsheet):
        return Study(plant)
    return plant if isinstance(plant, Study) else load_study(plant)


def _series(name: str, measure: Measure, given: Any, size: int | None) -> Any:
    try:
        read = measure.read(given)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    numbers = read.amount if isinstance(read, Money) else read
    if numbers.ndim != 1 or size not in (None, numbers.size):
        raise InputError(f"{name}: give one value for each step{f', {size} in all' if size else ''}.")
    if (bad := np.flatnonzero(~measure.allows(numbers))).size:
        raise InputError(f"{name}: in step {bad[0] + 1}, {measure.objection(float(numbers[bad[0]]))}")
    return read


def _steps(power: Array, index: "pd.Index | None", step: str | float | None) -> Profile:
    import pandas as pd

    if step is not None:
        seconds = _series("step", Measure("duration", "h", at_least=1), [step], 1)[0]
        start = str(index.tz_localize(None)[0]) if isinstance(index, pd.DatetimeIndex) else "2001-01-01"
        return Profile.regular(power, seconds, start[:19])
    if not isinstance(index, pd.DatetimeIndex) or index.size < 2:
        raise InputError('step: this is missing. Give it, as in step="1 h", or a pandas Series with dates.')
    frequency = index.freq or (pd.infer_freq(index) if index.size > 2 else None)
    end = pd.date_range(index[-1], periods=2, freq=frequency)[1] if frequency else index[-1] + (index[-1] - index[-2])
    durations = as_array((index[1:].append(pd.DatetimeIndex([end])) - index).total_seconds())
    if not (durations > 0).all():
        raise InputError("power: its dates do not rise from each step to the next. Sort them, and drop repeats.")
    return Profile(index.tz_localize(None).to_numpy().astype("datetime64[s]"), durations, power)
