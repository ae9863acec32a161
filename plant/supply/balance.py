"""What a file's generation leaves after demand and pumping, and what it lacks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from plant.data import DATA_SETS
from plant.reading import TimeSeries
from plant.reading.calendars import show_time
from plant.reading.source import counted
from plant.supply.cleaning import NO_SUCH_HOUR, Cleaned, clean, trimmed
from plant.supply.offer import time_in_whole_years
from plant.supply.seasons import months_of
from units.core import Array, InputError, Numbers, as_array
from units.core.arrays import Mask
from units.core.constants import DAY, YEAR
from units.hydro import Generation

if TYPE_CHECKING:
    from plant.study import StudyResult
    from plant.supply.section import Supply

_POWER, FLOW = ("W", "J"), ("m^3/s", "m^3")
_HIGHEST_CAPACITY_FACTOR = 1.5


@dataclass(frozen=True)
class Balance:
    """Powers without gaps. ``known`` marks the steps that had values, and ``factor`` multiplies the surplus."""

    surplus: TimeSeries
    deficit: TimeSeries | None
    known: Mask
    factor: Numbers = 1.0
    cleaned: Cleaned | None = None
    generation: Generation | None = None

    def mapped(self, change: Callable[[TimeSeries], TimeSeries]) -> "Balance":
        surplus = change(self.surplus)
        return Balance(surplus, self.deficit and change(self.deficit), np.ones(surplus.durations.size, dtype=bool))


@dataclass(frozen=True)
class Balancer:
    supply: "Supply"
    result: "StudyResult"

    def warn(self, text: str, place: str = "supply") -> None:
        self.result.note(True, place, text, "note", "data")

    def cleaned(self, series: TimeSeries, place: str, gaps: str | None, like: TimeSeries | None = None) -> Cleaned:
        """The series without gaps, from its first value to its last or else on the steps of ``like``."""
        for text in series.warnings:
            self.warn(text, place)
        if gaps == "refuse" and (missing := np.isnan(series.values)).any():
            raise InputError(
                f'{place}: "{series.name}" has no value at {series.times[np.argmax(missing)]}. '
                'Mend the file, or set supply.gaps to "fill" or "zero".'
            )
        if like is not None:
            series = series.part(slice(*np.searchsorted(series.edges, like.edges[[0, -1]])))
            if np.isnan(series.values).all():
                raise InputError(f'{place}: "{series.name}" has no values where the supply has. Check the column.')
        elif gaps != "zero":
            series = trimmed(series)
        cleaned = clean(series, "zero" if gaps == "zero" else "fill", int(self.supply.short_gap))
        lacks_hours = NO_SUCH_HOUR in cleaned.filled and series.durations.sum() > 2 * DAY
        if gaps is None and (lacks_hours or cleaned.known.mean() < 0.5):
            lacking = "some hours of every day" if lacks_hours else "most steps"
            raise InputError(
                f'{place}: "{series.name}" has no values for {lacking}. '
                'Check its dates, or set supply.gaps to "zero" (nothing was offered) or "fill".'
            )
        if done := [f"{counted(int(mask.sum()), 'step')} {action}" for action, mask in cleaned.filled.items()]:
            self.warn(f"For the plant's years, gaps were filled: {', '.join(done)}.", place)
        return cleaned

    def from_file(self) -> Balance:
        supply = self.supply
        kinds = FLOW if supply.river else ("1",) if supply.rating is not None else _POWER
        cleaned = self.cleaned(supply.read("supply.", kinds), "supply", supply.gaps)
        series = cleaned.series
        if shipped := DATA_SETS.get(str(supply.file)):
            self.result.cite(shipped.source)
        power, factor, generation = self._generation(series)
        demand = None if supply.demand is None else supply.demand[..., None]
        if supply.demand_column:
            demand = self._other_column("demand_column", series)
        if demand is not None or supply.pumped_storage:
            power, factor = power * as_array(factor)[..., None], 1.0
        if demand is not None:
            power = power - demand / (1 - supply.network_loss[..., None])
        elif (negative := power < 0).any():
            self.warn(f"The power is negative in {counted(int(negative.sum()), 'step')}, which offer nothing.")
        surplus, deficit = (
            np.maximum(power, 0),
            np.maximum(-power, 0) if demand is not None or power.min() < 0 else None,
        )
        if supply.deficit_column:
            deficit = np.maximum(self._other_column("deficit_column", series), 0) + (0 if deficit is None else deficit)
        if supply.pumped_storage:
            if deficit is None:
                raise InputError(
                    "supply.pumped_storage: it has no deficit to cover. Give supply.demand or a column of it."
                )
            pumped = supply.pumped_storage.operate(surplus - deficit, series.durations)
            surplus, deficit = np.maximum(surplus - pumped.pumping, 0), np.maximum(deficit - pumped.generation, 0)
            time = time_in_whole_years(series)
            for name, flow in (("pumping_energy", pumped.pumping), ("pumped_generation", pumped.generation)):
                self.result.add(f"supply.{name}", flow @ time * YEAR / time.sum(), "GWh")
        offered = replace(series, unit="MW", values=surplus)
        lacking = None if deficit is None else replace(offered, name="deficit", values=deficit)
        return Balance(offered, lacking, cleaned.known, factor, cleaned, generation)

    def _generation(self, series: TimeSeries) -> tuple[Array, Numbers, Generation | None]:
        """The power, a factor on it, and the run of the river plant if there is one."""
        supply, what = self.supply, f'"{series.name}" is in {series.unit}'
        for name, kinds in (("river", FLOW), ("rating", ("1",))):
            if series.measures(*kinds) and getattr(supply, name) is None:
                needs = "[supply.river] with its head" if name == "river" else "supply.rating"
                raise InputError(f"supply: {what}, so power follows from it only with {needs}. Add that.")
            if not series.measures(*kinds) and getattr(supply, name) is not None and series.measures(*_POWER):
                self.warn(f"{what}, so supply.{name} is not used.")
        if series.measures(*FLOW) and supply.river:
            if (negative := series.values < 0).any():
                when = show_time(series.times[np.argmax(negative)].astype(np.int64))
                raise InputError(f'supply: the flow "{series.name}" is negative at {when}. Mend it, or leave it empty.')
            try:
                months = months_of(series.times, series.durations)
                generation = supply.river.generate(series.rates, months, time_in_whole_years(series))
            except InputError as error:
                raise InputError(f"supply.river.{error}") from None
            return generation.power, 1.0, generation
        if series.measures("1"):
            if (highest := series.values.max()) > _HIGHEST_CAPACITY_FACTOR:
                raise InputError(
                    f'supply: a capacity factor cannot be {highest:g}. For percentages set supply.unit = "%".'
                )
            if series.unit == "%" and 0 < highest <= 0.01:
                self.warn('No capacity factor is above 1 %. If they are fractions, set supply.unit = "1".')
            return series.values, supply.given("rating"), None
        if not series.measures(*_POWER):
            raise InputError(f"supply: {what}, which is no power, energy or flow. Check supply.column and supply.unit.")
        return series.rates, 1.0, None

    def _other_column(self, key: str, like: TimeSeries) -> Array:
        """A power from the same file. ``supply.unit`` holds for it too, unless the file sets its unit apart."""
        settings, column = self.supply, getattr(self.supply, key)
        if settings.unit is not None:
            own_unit = settings.stated_unit("supply.", column)
            if own_unit is None and not like.measures(*_POWER):
                raise InputError(f'supply.{key}: "{column}" has no unit. Add one to its heading, such as [MW].')
            if own_unit not in (None, settings.stated_unit("supply.", settings.column or like.details["column"])):
                settings = settings.replace(unit=None)
        series = settings.read("supply.", _POWER, column)
        if not series.measures(*_POWER):
            raise InputError(f'supply.{key}: "{series.name}" is in {series.unit}. Choose a column of power or energy.')
        if not np.isin(like.edges[[0, -1]], series.edges).all():
            raise InputError(f"supply.{key}: its steps differ from those of the supply. Set supply.timezone.")
        own = replace(series, warnings=tuple(text for text in series.warnings if text not in like.warnings))
        return self.cleaned(own, f"supply.{key}", self.supply.gaps, like).series.rates
