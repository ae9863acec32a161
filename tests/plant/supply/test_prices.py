import numpy as np
import pandas as pd
import pytest

from units.core import InputError

PEAK = {"17:00-23:00": "100 USD/MWh", "other": "20 USD/MWh"}


def prices_of(result):
    return (result.stages["supply"].record.prices.amount * 3.6e9).round(9).tolist()


def test_tariffs_split_long_steps_and_keep_the_energy(supplied):
    plain, result = supplied(file="nea-monthly-trade"), supplied(file="nea-monthly-trade", tariffs=PEAK)
    assert result["supply.energy"] == pytest.approx(plain["supply.energy"], rel=1e-3)
    assert result.value("supply.mean_price") == pytest.approx((6 * 100 + 18 * 20) / 24)
    assert (result.stages["supply"].record.durations[:3] / 3600).tolist() == [17, 6, 18]


def test_tariffs_by_season_and_past_midnight(supplied):
    result = supplied(power="1 MW", tariffs={"Dec-Jan 22:30-04:30": "10 NPR/kWh", "other": "0 NPR/kWh"})
    assert result.value("supply.mean_price", "NPR/kWh") == pytest.approx(10 * 62 * 6 / 8760)
    result = supplied(file="nea-monthly-trade", tariffs={"Poush-Chaitra": "8.4 NPR/kWh", "other": "4.8 NPR/kWh"})
    assert prices_of(result)[:12] == [4800] * 5 + [8400] * 4 + [4800] * 3


def test_tariffs_follow_the_local_clock(supplied, tmp_path):
    clock = pd.date_range("2024-03-29", periods=120, freq="h", tz="Europe/Berlin").tz_localize(None)
    pd.DataFrame({"time": clock, "p [MW]": 1}).to_csv(tmp_path / "local.csv", index=False)
    assert prices_of(supplied(file=tmp_path / "local.csv", tariffs=PEAK)) == [
        100 if 17 <= h < 23 else 20 for h in clock.hour
    ]


@pytest.mark.parametrize(
    ("tariffs", "message"),
    [
        ({"05:00-17:00": "1 USD/MWh"}, "no price at 00:00"),
        (PEAK | {"22-24": "1 USD/MWh"}, "overlap"),
        ({"evening": "1 USD/MWh"}, "is no period"),
        (PEAK | {"other": "1 EUR/MWh"}, "mix EUR and USD"),
    ],
)
def test_bad_tariffs(supplied, tariffs, message):
    with pytest.raises(InputError, match=message):
        supplied(power="1 MW", tariffs=tariffs)


def test_prices_in_the_file_of_the_supply(supplied, series_file):
    path = series_file({"power [MW]": [1, 2, 3], "price [EUR/MWh]": [-5, np.nan, 45]})
    assert prices_of(supplied(file=path, prices={"column": "price"})) == [-5, 20, 45]


def test_prices_in_cents(supplied, series_file):
    path = series_file({"power [MW]": [1, 2], "price [ct/kWh]": [4.5, 12]})
    result = supplied(file=path, prices={"column": "price [ct/kWh]", "unit": "cEUR/kWh"})
    assert (prices_of(result), result.stages["supply"].record.prices.currency) == ([45, 120], "EUR")


def test_prices_are_matched_by_time_across_zones(supplied, series_file):
    prices = {"file": series_file({"eur_mwh [EUR/MWh]": range(48)}, name="prices.csv"), "timezone": "Europe/Berlin"}
    path = series_file({"power [MW]": [1, 1]}, start="2023-01-01 05:00")
    assert prices_of(supplied(file=path, prices=prices, timezone="UTC")) == [6, 7]
    unstated = supplied(file=path, prices=prices)
    assert prices_of(unstated) == [5, 6]
    assert "time zone" in unstated.warnings[0]


def test_prices_of_another_year_are_laid_date_on_date(supplied, series_file):
    months = pd.date_range("2023-01-01", "2023-12-31").month
    prices = {"file": series_file({"price [EUR/MWh]": months}, "D", name="prices.csv")}
    result = supplied(file=series_file({"power [MW]": [1] * 4}, "D", "2018-12-30"), prices=prices)
    assert prices_of(result) == [12, 12, 1, 1]
    assert "repeated year by year" in result.warnings[0]


def test_grid_connection_runs_on_the_steps_of_real_prices(supplied, outside_data):
    result = supplied(power="10 MW", prices={"file": outside_data("profiles/smard_2024.csv"), "column": "3"})
    assert result.value("supply.mean_price", "EUR/MWh") == pytest.approx(78.512033)
    assert result.value("supply.energy") == pytest.approx(87.6)
