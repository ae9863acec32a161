"""Cleaning, seasons and the forecast."""

import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from flowsheets import Flowsheet
from plant import Study
from plant.reading import TimeSeries, read_series
from plant.supply import Forecast, ForecastModel, Supply, clean, duration_curve, seasonal_profile, walk_forward
from units.core import InputError
from units.core.constants import DAY


def daily(megawatts):
    return TimeSeries.regular(megawatts, "MW", DAY, "2021-01-01")


def seasonal_with_memory(days, memory=0.9):
    """A sine over the year with first-order autoregressive noise, whose shocks are 10 MW."""
    noise, shocks = np.zeros(days), np.random.default_rng(1).normal(0, 10, days)
    for day in range(1, days):
        noise[day] = memory * noise[day - 1] + shocks[day]
    return 500 + 300 * np.sin(2 * np.pi * np.arange(days) / 365) + noise


def forecast_study(**supply):
    return Study(Flowsheet({}), {"supply": Supply(**supply), "forecast": Forecast()})


def test_cleaning_and_its_audit():
    values = np.r_[np.arange(31.0), np.arange(28.0)]
    values[[3, 4, *range(20, 30)]], values[40] = np.nan, 900
    cleaned = clean(replace(daily(values), duplicates=2))
    assert cleaned.series.values[[3, 4, 25, 40]] / 1e6 == pytest.approx([3, 4, 11, 900])
    assert cleaned.audit().iloc[:, 1:].to_numpy().tolist() == [
        [2, "gap", "interpolated"],
        [10, "gap", "set to the month's median"],
        [1, "outlier: outside the interquartile fences", "kept"],
        [1, "outlier: z-score above 3", "kept"],
        [2, "repeated time", "merged"],
    ]


def test_long_gap_keeps_the_shape_of_the_day():
    day = np.maximum(np.sin(np.pi * (np.arange(24) - 6) / 12), 0)
    values = np.tile(day, 5)
    values[30:70] = np.nan
    assert clean(TimeSeries.regular(values, "W")).series.values == pytest.approx(np.tile(day, 5))


def test_season_that_was_never_measured_lies_between_its_neighbours():
    months = pd.date_range("2021-01-01", "2021-12-31").month
    flows = np.array([np.nan, np.nan, 16, 20, 40, 200, 500, 500, 200, 50, 20, 10])[months - 1]
    assert clean(daily(flows)).series.values[[15, 45]] / 1e6 == pytest.approx([12, 14])


def test_duration_curve_and_seasons_weigh_by_time():
    series = replace(daily([4.0, 1.0]), edges=np.array([0, 31, 124]) * 86400)
    curve = duration_curve(series, 11).set_index("exceedance [%]")["value [MW]"]
    assert curve.tolist() == [4] * 3 + [1] * 8
    months = seasonal_profile(series)
    assert months["mean [MW]"].tolist() == pytest.approx([4, 1, 1, 1, 1])
    assert months["covered [d]"].tolist() == [31, 28, 31, 30, 4]


def test_one_day_ahead_error_is_that_of_the_shocks():
    tested = walk_forward(
        daily(seasonal_with_memory(1460)), ForecastModel(order=[1, 0, 0], seasonal_order=[0] * 4), DAY, 30
    )
    assert tested.rmse(tested.forecast) == pytest.approx(10e6, rel=0.3)
    assert tested.rmse(tested.seasonal_naive) > 2 * tested.rmse(tested.forecast)


def test_walk_forward_never_sees_what_it_forecasts():
    values = seasonal_with_memory(800)
    changed = np.r_[values[:-30], values[-30:] + 1000]
    one, other = (walk_forward(daily(series), horizon=30 * DAY, folds=1) for series in (values, changed))
    assert one.forecast.tolist() == other.forecast.tolist()
    assert one.seasonal_naive == pytest.approx(values[-395:-365] * 1e6)


def test_year_that_repeats_is_forecast_exactly(series_file):
    months = [0, 0, 0, 0, 5, 40, 80, 90, 70, 30, 5, 0]
    prediction = ForecastModel().predict(read_series(series_file({"p [MW]": months * 3}, "MS", "2021-01-01")))
    assert prediction.series.to_pandas().to_dict() == pytest.approx(
        dict(zip(pd.date_range("2024-01-01", periods=12, freq="MS"), months, strict=True))
    )


def test_forecast_of_the_shipped_months():
    result = forecast_study(file="nea-monthly-trade").run()
    result = pickle.loads(pickle.dumps(result))
    table, tested = result.tables["forecast"], result.tables["forecast_walk_forward"]
    assert (len(table), str(table["time"][0])[:10]) == (12, "2025-07-17")
    assert 1333 < result.value("forecast.energy") < 2800
    assert table["forecast [MW]"][6:9].max() < 0.02 * table["forecast [MW]"].max()  # the dry season stays dry
    assert tested["seasonal_naive [MW]"][0] == pytest.approx(255.5e3 / 32 / 24)  # Shrawan 2080
    errors = tested["forecast [MW]"] - tested["observed [MW]"]
    assert result.value("forecast.rmse") == pytest.approx(np.sqrt((errors**2).mean()))
    scenarios = result.tables["forecast_scenarios"]
    assert scenarios["growth 3 % [GWh]"].sum() / result.value("forecast.energy") == pytest.approx((1.03**20 - 1) / 0.03)
    assert len(result.figures()["forecast"].axes) == 3
    as_supply = forecast_study(file="nea-monthly-trade", profile="forecast", deficit_column="import").evaluate()
    assert as_supply["supply.energy"] == pytest.approx(result["forecast.energy"])


def test_relative_residuals_keep_zero_at_zero():
    values = np.maximum(seasonal_with_memory(900) - 450, 0) * np.linspace(1, 2, 900)
    rates = ForecastModel(residuals="relative", order=[0, 1, 0]).predict(daily(values)).series.rates
    assert np.count_nonzero(rates == 0) > 100
    assert rates.max() > 400e6


def test_too_little_data_is_said_plainly(series_file):
    result = forecast_study(file=series_file({"p [MW]": [1, 2]})).run()
    assert any("at least a year" in warning for warning in result.warnings)
    result = forecast_study(file=series_file({"p [MW]": np.arange(8760) % 24})).run()
    assert np.isnan(result["forecast.rmse"])
    assert result.value("forecast.energy", "MWh") == pytest.approx(11.5 * 8760)
    with pytest.raises(InputError, match="needs a year of data, not 100 days"):
        ForecastModel().predict(daily(np.ones(100)))
    with pytest.raises(InputError, match="order: give 3 whole numbers"):
        ForecastModel(order=[1, 1]).predict(daily(np.ones(400)))
