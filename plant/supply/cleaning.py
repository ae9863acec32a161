"""Filling the gaps of a series and flagging its outliers, with an account of both."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from plant.reading import TimeSeries
from plant.supply.seasons import around_the_year, months_of
from units.core import Array, as_array
from units.core.arrays import Index, Mask
from units.core.constants import DAY, HOUR

if TYPE_CHECKING:
    import pandas as pd

LONGEST_SHORT_GAP = 7 * DAY  # a missing month is never short
NO_SUCH_HOUR = "set to the mean of other hours"
_IQR_FENCE = 1.5
_Z_LIMIT = 3.0


@dataclass(frozen=True)
class Cleaned:
    """``series`` has no gaps. ``filled`` marks the steps that had none, under what was done about them."""

    series: TimeSeries
    known: Mask
    filled: dict[str, Mask]

    @cached_property
    def outliers(self) -> dict[str, Mask]:
        """Steps far from the rest of the record. They are kept, since a monsoon peak is no error."""
        rates = self.series.rates
        measured = rates[self.known]
        low, high = np.quantile(measured, [0.25, 0.75])
        fence = _IQR_FENCE * (high - low)
        return {
            "outside the interquartile fences": self.known & ((rates < low - fence) | (rates > high + fence)),
            "z-score above 3": self.known
            & (np.abs(rates - measured.mean()) > _Z_LIMIT * measured.std() + 1e-9 * np.abs(rates)),
        }

    def audit(self) -> "pd.DataFrame":
        """One row for the duplicates, and one for each run of filled or flagged steps."""
        import pandas as pd

        found = [("gap", action, mask) for action, mask in self.filled.items()]
        found += [(f"outlier: {rule}", "kept", mask) for rule, mask in self.outliers.items()]
        frames = []
        for finding, action, mask in found:
            firsts, lengths = runs(mask)
            frames.append(
                pd.DataFrame(
                    {"start": self.series.times[firsts], "steps [1]": lengths, "finding": finding, "action": action}
                )
            )
        table = pd.concat(frames).sort_values("start", kind="stable", ignore_index=True)
        if self.series.duplicates:
            table.loc[len(table)] = [pd.NaT, self.series.duplicates, "repeated time", "merged"]
        return table


def runs(mask: Mask) -> tuple[Index, Index]:
    """Where each run of true values starts, and its length."""
    changes = np.flatnonzero(np.diff(np.r_[False, mask, False]))
    return changes[::2], changes[1::2] - changes[::2]


def trimmed(series: TimeSeries) -> TimeSeries:
    """From the first step that has a value to the last."""
    known = np.flatnonzero(~np.isnan(series.values))
    return series.part(slice(known[0], known[-1] + 1))


def clean(series: TimeSeries, gaps: Literal["fill", "zero"] = "fill", short_gap: int = 3) -> Cleaned:
    """Interpolate gaps of up to ``short_gap`` steps, and fill longer ones with the median of their calendar month.

    Where steps are shorter than a day, the median is that of the same hour of the day. A month that was never
    measured lies between its neighbours.
    """
    rates, known = series.rates.copy(), ~np.isnan(series.values)
    if known.all() or gaps == "zero":
        return Cleaned(series.with_rates(np.nan_to_num(rates)), known, {} if known.all() else {"set to zero": ~known})
    firsts, lengths = runs(~known)
    is_inside = (firsts > 0) & (firsts + lengths < known.size)
    is_brief = series.edges[firsts + lengths] - series.edges[firsts] <= LONGEST_SHORT_GAP
    short = np.zeros_like(known)
    short[~known] = np.repeat(is_inside & is_brief & (lengths <= short_gap), lengths)
    middles = series.edges[:-1] + series.durations / 2
    hours = (series.times.astype(np.int64) % DAY // HOUR).astype(np.intp) * (series.step < DAY)
    filled = {"interpolated": short}
    rates[short] = np.interp(middles[short], middles[known], rates[known])
    months = months_of(series.times, series.durations) - 1
    medians = _medians(series.rates, months * 24 + hours).reshape(12, 24)
    for action, estimates in (
        ("set to the month's median", medians),
        ("interpolated between other months", np.apply_along_axis(around_the_year, 0, medians)),
        (NO_SUCH_HOUR, np.full_like(medians, np.nanmean(series.rates))),
    ):
        open_steps = np.isnan(rates)
        rates[open_steps] = estimates[months[open_steps], hours[open_steps]]
        filled[action] = open_steps & ~np.isnan(rates)
    return Cleaned(series.with_rates(rates), known, {action: mask for action, mask in filled.items() if mask.any()})


def _medians(values: Array, groups: Index) -> Array:
    """For each hour of each month; NaN where there is no value."""
    import pandas as pd

    return as_array(pd.Series(values).groupby(groups).median().reindex(range(12 * 24)))
