"""What the supply hands to operation."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from plant.supply.seasons import months_of
from units.core import Array, InputError, Money, as_array, from_si
from units.core.arrays import Index
from units.core.constants import HOUR, YEAR
from units.core.quantities import header

if TYPE_CHECKING:
    import pandas as pd

    from plant.reading import TimeSeries

# A year cut from the calendar is longer or shorter than 8,760 h by less than this share.
_YEAR_TOLERANCE = 0.005
_MOST_STEPS_IN_A_YEAR = 4_000_000


@dataclass(frozen=True)
class Profile:
    """Offered power, step by step. Time is the last axis; a batch of river, demand or tariff inputs adds others."""

    times: NDArray[np.datetime64]  # the local clock at the start of each step
    durations: Array  # s
    power: Array  # W
    prices: Money | None = None  # for a joule
    deficit: Array | None = None  # W that the grid lacks

    @classmethod
    def regular(cls, power: Any, step: float = HOUR, start: str = "2001-01-01") -> "Profile":
        """Equal steps of ``step`` seconds."""
        watts = as_array(power)
        count = watts.shape[-1]
        times = np.datetime64(start, "s") + np.round(np.arange(count) * step).astype("timedelta64[s]")
        return cls(times, np.full(count, float(step)), watts)

    @property
    def months(self) -> Index:
        """The month, 1 to 12, of each step."""
        return months_of(self.times, self.durations)

    @property
    def energy(self) -> Array:
        """Joules offered over all the steps."""
        return as_array(self.power @ self.durations)

    def take(self, steps: Any) -> "Profile":
        """Some steps, by index, slice or mask."""
        prices = self.prices and Money(self.prices.amount[..., steps], self.prices.currency)
        deficit = None if self.deficit is None else self.deficit[..., steps]
        return Profile(self.times[steps], self.durations[steps], self.power[..., steps], prices, deficit)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        columns = {("duration", "h"): self.durations, ("power", "MW"): self.power, ("deficit", "MW"): self.deficit}
        if self.prices:
            columns["price", f"{self.prices.currency}/MWh"] = self.prices.amount
        numbers = {header(*key): from_si(si, key[1]) for key, si in columns.items() if si is not None}
        return pd.DataFrame({"time": self.times} | numbers)


@dataclass(frozen=True)
class OfferedPower:
    """A capacity factor alone, or profiles with the factors that scale them.

    The factors stand apart from the profiles, so that 10,000 draws of growth share one copy of the steps.
    """

    capacity_factor: Array | None = None
    record: Profile | None = None  # the file as given, without the steps that have no value
    years: tuple[Profile, ...] = ()  # each lasts 8,760 h; a plant's life runs through them again and again
    step: float = YEAR  # s; the typical step of the data
    factor: Array = field(default_factory=lambda: as_array(1.0))
    growth: Array = field(default_factory=lambda: as_array(0.0))
    history: "TimeSeries | None" = None  # the record on all its steps, with NaN in its gaps

    @classmethod
    def of(cls, profile: Profile) -> "OfferedPower":
        """The offer of a profile that has no gaps."""
        return cls(None, profile, whole_years(profile), float(np.median(profile.durations)))

    def year(self, number: int) -> Profile:
        """The profile of a year of the plant's life, counted from 0, before its factor."""
        return self.years[number % len(self.years)]

    def yearly_factors(self, life: int) -> Array:
        """What multiplies the power in each year. The last axis is the year; any others are the batch."""
        return as_array(self.factor[..., None] * (1 + self.growth[..., None]) ** np.arange(life))

    @property
    def mean_energy(self) -> Array:
        """Joules offered in a mean year, scaled but not grown."""
        return as_array(self.factor * np.mean([year.energy for year in self.years], axis=0))

    @property
    def peak_power(self) -> Array:
        """The highest power in any year, scaled but not grown."""
        return as_array(self.factor * np.max([year.power.max(axis=-1) for year in self.years], axis=0))


def is_short_of_a_year(durations: Array) -> bool:
    return bool(durations.sum() < YEAR * (1 - _YEAR_TOLERANCE))


def whole_years(profile: Profile) -> tuple[Profile, ...]:
    """The profile cut at its anniversaries, each piece stretched to 8,760 h.

    A last part year is completed with the missing season of the year before, so every season counts equally.
    A profile shorter than a year is repeated.
    """
    count, length = profile.durations.size, float(profile.durations.sum())
    if is_short_of_a_year(profile.durations):
        if count * YEAR / length > _MOST_STEPS_IN_A_YEAR:
            raise InputError('supply: a year of such short steps is too long to run. Set supply.step = "1 min".')
        repeated = _stretched(profile.take(np.tile(np.arange(count), round(YEAR / length))))
        elapsed = np.round(np.cumsum(repeated.durations) - repeated.durations).astype("timedelta64[s]")
        return (replace(repeated, times=profile.times[0] + elapsed),)
    return tuple(_stretched(profile.take(steps)) for steps in _steps_of_years(profile.times[0], profile.durations))


def time_in_whole_years(series: "TimeSeries") -> Array:
    """The seconds that each step counts for in :func:`whole_years`: twice its own if it completes the last year."""
    counts = np.zeros(series.durations.size)
    for steps in _steps_of_years(series.times[0], series.durations):
        counts[steps] += 1
    return as_array(counts * series.durations)


def _steps_of_years(first_time: np.datetime64, durations: Array) -> list[slice | Index]:
    day = first_time.astype("datetime64[D]")
    months = day.astype("datetime64[M]") + 12 * np.arange(int(durations.sum() / YEAR) + 2)
    firsts, following = months.astype("datetime64[D]"), (months + 1).astype("datetime64[D]")
    anniversaries = (np.minimum(firsts + (day - firsts[0]), following - 1) - day) / np.timedelta64(1, "s")
    middles = np.cumsum(durations) - durations / 2
    cuts = np.unique(np.searchsorted(middles, anniversaries))
    years: list[slice | Index] = [slice(first, end) for first, end in pairwise(cuts)]
    if len(years) > 1 and is_short_of_a_year(last := durations[years[-1]]):
        resume = np.searchsorted(middles, anniversaries[len(years) - 2] + last.sum())
        years[-1] = np.r_[cuts[-2] : durations.size, resume : cuts[-2]]
    return years


def _stretched(year: Profile) -> Profile:
    return replace(year, durations=year.durations * (YEAR / year.durations.sum()))
