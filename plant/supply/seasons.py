"""The place of a step in the year, and what a series usually is there."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from plant.reading import TimeSeries
from units.core import Array, as_array, divide, from_si
from units.core.arrays import Index
from units.core.constants import DAY
from units.core.quantities import header

if TYPE_CHECKING:
    import pandas as pd

SOLAR_YEAR = 365.2425 * DAY
_DAYS_BEFORE_MONTH = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


def months_of(times: NDArray[np.datetime64], durations: Array) -> Index:
    """The month, 1 to 12, in which each step mostly lies.

    Judged late in the step: the middles of Bikram Sambat months fall on either side of Gregorian months' ends.
    """
    late = times + (0.75 * durations).astype("timedelta64[s]")
    return np.asarray(late.astype("datetime64[M]").astype(np.intp) % 12 + 1)


def places_in_year(series: TimeSeries) -> tuple[Index, int]:
    """For each step a number that it shares with the same step of other years, and how many numbers there are.

    29 February shares that of the 28th. Steps longer than a day are counted from the first, so that months of any
    calendar keep their places.
    """
    if series.step > 1.5 * DAY:
        count, middles = max(1, round(SOLAR_YEAR / series.durations.mean())), series.edges[:-1] + series.durations / 2
        return np.round((middles - middles[0]) * count / SOLAR_YEAR).astype(np.intp) % count, count
    months = series.times.astype("datetime64[M]")
    month, seconds = months.astype(np.intp) % 12, (series.times - months).astype(np.intp)
    seconds = seconds - DAY * ((month == 1) & (seconds >= 28 * DAY)) + _DAYS_BEFORE_MONTH[month] * DAY
    return (seconds // series.step).astype(np.intp), int(np.ceil(365 * DAY / series.step))


def means_by_place(values: Array, places: Index, count: int) -> Array:
    """The mean at each place along the last axis; NaN where there is no value."""
    order = np.argsort(places, kind="stable")
    present, firsts = np.unique(places[order], return_index=True)
    ranked, means = values[..., order], np.full((*values.shape[:-1], count), np.nan)
    sums, counts = (np.add.reduceat(as_array(v), firsts, axis=-1) for v in (np.nan_to_num(ranked), ~np.isnan(ranked)))
    means[..., present] = divide(sums, counts)
    return means


def around_the_year(values: Array) -> Array:
    """Values at equal distances through the year, with those that are NaN interpolated, also past its end."""
    places, known = np.arange(values.size), ~np.isnan(values)
    return as_array(np.interp(places, places[known], values[known], period=values.size)) if known.any() else values


def seasonal_mean(series: TimeSeries) -> TimeSeries:
    """The series with each step replaced by the mean of that step in all the years that have it."""
    places, count = places_in_year(series)
    return series.with_rates(means_by_place(series.rates, places, count)[..., places])


def rate_unit(series: TimeSeries) -> str:
    """The unit in which the series' rates are shown."""
    if not series.is_amount:
        return series.unit
    return "MW" if series.measures("J") else "m^3/s" if series.measures("m^3") else "kg/s"


def seasonal_profile(series: TimeSeries) -> "pd.DataFrame":
    """For each month of the Gregorian year: the time with values, the mean, and the spread of the steps."""
    import pandas as pd

    if series.step > DAY:
        series = series.averaged(np.union1d(series.edges, np.arange(series.edges[0], series.edges[-1], int(DAY))))
    known, unit = ~np.isnan(series.values), rate_unit(series)
    rates, months = from_si(series.rates, unit), months_of(series.times, series.durations)
    shares = {"minimum": 0, "p10": 0.1, "median": 0.5, "p90": 0.9, "maximum": 1}
    rows = []
    for month in np.unique(months[known]):
        steps = known & (months == month)
        spread = dict(zip(shares, np.quantile(rates[steps], list(shares.values())), strict=True))
        figures = {"mean": np.average(rates[steps], weights=series.durations[steps])} | spread
        covered = {"month [1]": month, "covered [d]": series.durations[steps].sum() / DAY}
        rows.append(covered | {header(name, unit): value for name, value in figures.items()})
    return pd.DataFrame(rows)


def duration_curve(series: TimeSeries, points: int = 201) -> "pd.DataFrame":
    """The value that is reached or passed for each share of the time that has values."""
    import pandas as pd

    known, unit = ~np.isnan(series.values), rate_unit(series)
    rates, shares = from_si(series.rates[known], unit), np.linspace(0, 1, points)
    reached = -np.quantile(-rates, shares, weights=series.durations[known], method="inverted_cdf")
    return pd.DataFrame({"exceedance [%]": 100 * shares, header("value", unit): reached})
