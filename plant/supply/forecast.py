"""Forecasting a seasonal series: its mean year, and SARIMA on what that leaves."""

import warnings
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from plant.reading import TimeSeries
from plant.reading.calendars import DAY_SECONDS, Whole, bikram_sambat, gregorian
from plant.supply.offer import is_short_of_a_year
from plant.supply.seasons import SOLAR_YEAR, around_the_year, means_by_place, places_in_year
from units.core import Array, InputError, Measure, Parameters, SolveError, as_array, divide, param
from units.core.constants import DAY, YEAR

INTERVAL = 0.8
_ADF_LEVEL = 0.05
_OFF_SEASON = 0.25  # of the mean; a ratio to less than this says nothing about the level
_SMOOTHING_DAYS = 15
_FITTED_STEPS = 1100  # three years of days; older residuals cost time and change little
_FEW_RESIDUALS = 8
_ENOUGH_FOR_MOVING_AVERAGE = 50

_Order = Annotated[Array, Measure("order", at_least=0, at_most=31, whole=True)]


@dataclass(frozen=True)
class Prediction:
    """The steps after a series. ``low`` and ``high`` bound 80 % of SARIMA's own error, in SI rates."""

    series: TimeSeries
    low: Array
    high: Array
    model: str
    adf_p_value: float
    converged: bool


class ForecastModel(Parameters):
    """A mean year, with SARIMA on the departures from it."""

    residuals: Literal["absolute", "relative"] = param(
        "absolute", "Departures as differences from the mean year, or as shares of it, which keeps a dry season dry."
    )
    order: list[_Order] | None = param(None, "p, d, q. By default 1, d, 1, with d from the ADF test.")
    seasonal_order: list[_Order] | None = param(None, "P, D, Q, s. By default 1, 0, 0, 7 for days; else none.")

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        for name, form, most in (("order", [1, 0, 1], [7, 2, 7]), ("seasonal_order", [1, 0, 0, 7], [2, 1, 2, 31])):
            given = getattr(self, name)
            if given is not None and (np.shape(given) != (len(form),) or np.any(np.greater(given, most))):
                yield f"{name}: give {len(form)} whole numbers, such as {form}, and at most {most}."

    def predict(self, history: TimeSeries, duration: float = YEAR) -> Prediction:
        """The ``duration`` in seconds after a series, which may have gaps. Steps shorter than a day become days."""
        for problem in self.problems():
            raise InputError(f"forecast.{problem}")
        history = in_days_or_longer(history)
        return self.predict_steps(history, following_edges(history, max(1, round(duration / history.durations.mean()))))

    def predict_steps(self, history: TimeSeries, edges: Whole) -> Prediction:
        """The steps between ``edges``, which continue those of the history."""
        if is_short_of_a_year(history.durations):
            raise InputError(
                f"forecast: a seasonal forecast needs a year of data, not {history.durations.sum() / DAY:.0f} days. "
                "Give a longer file, or leave the forecast out."
            )
        past = history.values.size
        places, count = places_in_year(replace(history, edges=np.r_[history.edges, edges[1:]], offsets=None))
        usual = _mean_year(means_by_place(history.rates, places[:past], count))[places]
        is_relative = self.residuals == "relative" and np.nanmin(history.rates) >= 0
        size = np.abs(usual).mean()
        scale = usual if is_relative else np.full_like(usual, size)
        residuals = divide(history.rates - usual[:past], scale[:past] * (scale[:past] >= _OFF_SEASON * size))
        bands, model, p_value, converged = self._sarima(residuals[-_FITTED_STEPS:], edges.size - 1, history.step)
        rates = usual[past:] + bands * scale[past:]
        middle, low, high = np.maximum(rates, 0) if np.nanmin(history.rates) >= 0 else rates
        future = TimeSeries(history.name, history.unit, edges, middle).with_rates(middle)
        return Prediction(future, low, high, model, p_value, converged)

    def _sarima(self, residuals: Array, steps: int, step: float) -> tuple[Array, str, float, bool]:
        known = residuals[~np.isnan(residuals)]
        if known.size < _FEW_RESIDUALS or known.std() < 1e-9:
            return np.outer([0, np.nan, np.nan], np.ones(steps)), "the mean year alone", np.nan, True
        from statsmodels.tsa.statespace.sarimax import SARIMAX
        from statsmodels.tsa.stattools import adfuller

        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # on starting values; convergence is reported
            try:
                p_value = float(adfuller(known, maxlag=min(7, known.size // 8))[1])
                automatic = [1, p_value > _ADF_LEVEL, known.size >= _ENOUGH_FOR_MOVING_AVERAGE]
                weekly = [1, 0, 0, 7] if step == DAY else [0, 0, 0, 0]
                order, seasonal = (tuple(map(int, o)) for o in (self.order or automatic, self.seasonal_order or weekly))
                model = SARIMAX(residuals / known.std(), order=order, seasonal_order=seasonal)
                fit = model.fit(disp=False, maxiter=200, cov_type="none")
                forecast = fit.get_forecast(steps)
            except (ValueError, IndexError, np.linalg.LinAlgError) as error:
                raise SolveError(f"forecast: SARIMA cannot be fitted ({error}). Choose lower orders.") from None
        bands = np.vstack([forecast.predicted_mean, forecast.conf_int(alpha=1 - INTERVAL).T]) * known.std()
        return bands, f"SARIMA{order}{seasonal}".replace(" ", ""), p_value, bool(fit.mle_retvals["converged"])


def _mean_year(means: Array) -> Array:
    """Without holes and, for days, smoothed: a short record would otherwise pass its weather for the season."""
    if np.isnan(means).all():
        raise InputError("forecast: the data to learn from have no values. Use fewer folds, or a fuller file.")
    whole = around_the_year(means)
    reach = _SMOOTHING_DAYS // 2 if means.size == 365 else 0
    return as_array(np.mean([np.roll(whole, shift) for shift in range(-reach, reach + 1)], axis=0))


def in_days_or_longer(series: TimeSeries) -> TimeSeries:
    """The series on its local clock, averaged over whole days if its steps are shorter."""
    shift = 0 if series.offsets is None else series.offsets.min()
    local = replace(series, edges=series.edges + shift, offsets=None, knows_zone=False)
    if series.step >= DAY:
        return local
    first, last = np.round(local.edges[[0, -1]] / DAY).astype(np.int64)
    return local.averaged(np.arange(first, max(last, first + 1) + 1) * DAY_SECONDS)


def following_edges(series: TimeSeries, count: int) -> Whole:
    """The edges of the next steps: months of the series' own calendar, or else equal steps."""
    stride = round(series.step * 12 / SOLAR_YEAR)
    for calendar in (gregorian(), bikram_sambat()) if stride else ():
        starts = calendar.month_starts * DAY_SECONDS
        edges = starts[starts >= series.edges[-1]][::stride][: count + 1]
        if np.isin(series.edges, starts).all() and edges.size > count:
            return np.asarray(edges)
    return np.asarray(series.edges[-1] + round(series.step) * np.arange(count + 1))
