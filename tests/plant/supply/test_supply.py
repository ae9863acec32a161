import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plant import load_study
from plant.supply import OfferedPower, Profile, Supply
from units.core import InputError, si
from units.core.constants import DAY, YEAR

YEAR_2021 = pd.date_range("2021-01-01", "2021-12-31")
GWH = 3.6e12
NEA_YEARS = np.array([1333.1, 1942.5, 2331.7])  # GWh, the sums of the printed table


def test_shipped_record_gives_its_three_fiscal_years_in_turn(supplied):
    result = supplied(file="nea-monthly-trade", deficit_column="import", growth="3 %", scale=[0.5, 1])
    offer = result.stages["supply"]
    assert offer.record.energy == pytest.approx(NEA_YEARS.sum() * GWH)
    assert [offer.year(n).energy / GWH for n in range(3, 6)] == pytest.approx(NEA_YEARS * [1, 1, 365 / 366])
    assert offer.yearly_factors(3) == pytest.approx(np.outer([0.5, 1], [1, 1.03, 1.0609]))
    assert all(sorted(year.months) == list(range(1, 13)) for year in offer.years)
    assert result.value("supply.deficit") == pytest.approx(5398.7 / 3, rel=2e-3)
    assert "Nepal Electricity Authority" in result.sources[0]
    assert pickle.loads(pickle.dumps(offer)).mean_energy == pytest.approx(offer.mean_energy)


@given(st.integers(365, 1500), st.integers(0, 364))
def test_part_years_do_not_bias_the_mean_year(days, first_day):
    start = pd.Timestamp("2021-01-01") + pd.Timedelta(days=first_day)
    is_wet = pd.date_range(start, periods=days).month.isin([7, 8, 9])
    offer = OfferedPower.of(Profile.regular(is_wet * 1.0, DAY, str(start)))
    assert [year.durations.sum() for year in offer.years] == pytest.approx([YEAR] * len(offer.years))
    assert offer.mean_energy / DAY == pytest.approx(92, abs=1.01)  # a year may be cut a day early or late


@pytest.mark.parametrize("profile", ["record", "mean-year"])
def test_real_daily_record_gives_the_mean_of_each_day_of_the_year(outside_data, supplied, profile):
    path = outside_data("nepal/nea_daily.csv")
    frame = pd.read_csv(path)
    by_day = frame.groupby(frame["date"].str[5:])["export_mwh"].mean()
    result = supplied(file=path, column="export_mwh", profile=profile)
    assert result.value("supply.energy", "MWh") == pytest.approx(by_day.sum(), rel=2e-3)
    assert frame["export_mwh"].mean() * 365 > 1.1 * by_day.sum()  # what plain averaging would give


def test_mean_and_last_year(supplied):
    mean, last = (supplied(file="nea-monthly-trade", profile=name) for name in ("mean-year", "last-year"))
    assert mean.value("supply.energy") == pytest.approx(NEA_YEARS.mean(), rel=5e-3)
    assert last.value("supply.energy") == pytest.approx(NEA_YEARS[-1] * 365 / 366)
    assert mean.stages["supply"].record.durations.size == 36


def test_short_record_is_repeated_with_a_warning(supplied, series_file):
    result = supplied(file=series_file({"power [MW]": [0.1, 0.2, 1.2]}), profile="forecast")
    assert result.value("supply.energy", "MWh") == pytest.approx(0.5 * 8760)
    assert result.stages["supply"].record.power.tolist() == [1e5, 2e5, 1.2e6]
    assert "lacks the other seasons" in result.warnings[0]


@pytest.mark.parametrize(("gaps", "mean"), [(None, 2.5), ("zero", 2)])
def test_gap_is_left_out_of_the_record_and_settled_in_the_years(supplied, series_file, gaps, mean):
    path = series_file({"power [MW]": [1, np.nan, 3, 4]})
    result = supplied(file=path, gaps=gaps)
    assert result.stages["supply"].record.energy == pytest.approx(si("8 MWh"))
    assert result.value("supply.mean_power") == pytest.approx(mean)
    with pytest.raises(InputError, match="no value at 2023-01-01T01"):
        supplied(file=path, gaps="refuse")


def test_nights_without_rows_are_not_filled_with_sunshine(supplied, series_file):
    path = series_file({"power [MW]": ([np.nan] * 4 + [3] * 16 + [np.nan] * 4) * 5})
    with pytest.raises(InputError, match=r"some hours of every day.*supply\.gaps"):
        supplied(file=path)
    assert supplied(file=path, gaps="zero").value("supply.mean_power") == pytest.approx(2)


def test_another_file_inherits_nothing_that_described_the_last(series_file):
    shipped = Supply(file="nea-monthly-trade", column="export", deficit_column="import", unit="GWh", growth=0.03)
    changed = shipped.replace(file=series_file({"power [MW]": [1, 2]}))
    assert (changed.column, changed.deficit_column, changed.unit, changed.growth) == (None, None, None, 0.03)
    assert shipped.replace(file="own.csv", column="x").column == "x"
    assert shipped.replace(growth=0).column == "export"
    assert shipped.replace(capacity_factor=0.5).file is None


def test_edited_file_is_read_again(supplied, series_file):
    means = [supplied(file=series_file({"power [MW]": [power] * 2})).value("supply.mean_power") for power in (1, 20)]
    assert means == pytest.approx([1, 20])


@pytest.mark.parametrize(
    ("columns", "settings", "mean"),
    [
        ({"p [MW]": [1, 3]}, {"peak_power": "6 MW"}, 4),
        ({"p [MW]": [1, 3]}, {"annual_energy": "87.6 GWh", "scale": 0.5}, 5),
        ({"cf [%]": [10, 30]}, {"rating": "50 MW"}, 10),
        ({"cf": [0.1, 0.3]}, {"rating": "50 MW", "unit": "1", "demand": "7 MW"}, 4),
        ({"p [MW]": [-1, 3]}, {}, 1.5),
        ({"p": [5000, 7000], "load [MW]": [2, 2]}, {"column": "p", "unit": "kW", "demand_column": "load"}, 4),
        ({"p": [5000, 7000], "load": [2000, 2000]}, {"column": "p", "unit": "kW", "demand_column": "load"}, 4),
        ({"p [kW]": [5, 7], "load [kW]": [2, 2]}, {"column": "p", "unit": "MW", "demand_column": "load"}, 4),
        (
            {"p [MW]": [10, 30], "load [MWh]": [12, 16]},
            {"column": "p", "demand_column": "load", "network_loss": 0.2},
            5,
        ),
    ],
)
def test_scaling_and_demand(supplied, series_file, columns, settings, mean):
    assert supplied(file=series_file(columns), **settings).value("supply.mean_power") == pytest.approx(mean)


def test_constant_offers(supplied):
    assert supplied(power=["10 MW", "20 MW"]).value("supply.energy") == pytest.approx([87.6, 175.2])
    surplus = supplied(installed_capacity="10 GW", peak_load="6848.5 MW").value("supply.energy", "TWh")
    assert surplus == pytest.approx(3.1515 * 0.65 * 8.76)
    assert "growth has no effect" in supplied(capacity_factor=0.5, growth=0.03).warnings[0]


def test_pumped_storage_takes_its_share_first(supplied, series_file):
    store = {"power": "5 MW", "capacity": "100 MWh", "pump_efficiency": 0.8, "turbine_efficiency": 0.5}
    result = supplied(file=series_file({"p [MW]": [18, 4]}), demand="10 MW", pumped_storage=store)
    record = result.stages["supply"].record
    assert (record.power / 1e6, record.deficit / 1e6) == (pytest.approx([3, 0]), pytest.approx([0, 4]))
    assert result.value("supply.pumped_generation") == pytest.approx(2e-3 * 4380)


def test_river_through_a_constant_turbine(supplied, series_file):
    river = {"head": ["100 m", "200 m"], "turbine": "constant", "peak_efficiency": 0.9, "design_flow": "10 m^3/s"}
    river |= {"environmental_flow": "1 m^3/s", "head_loss": 0, "generator_efficiency": 1}
    result = supplied(file=series_file({"flow [m3/s]": [6, 50]}, "D"), river=river)
    assert result.stages["supply"].record.power == pytest.approx(9810 * 0.9 * np.outer([100, 200], [5, 10]))


def monsoon(days):
    """A flow that is the same on the same day of every year."""
    return 20 + 180 * np.exp(-(((days.day_of_year - 215) / 45) ** 2))


@pytest.mark.parametrize(("first", "last"), [("2021-06-01", "2023-10-31"), ("2021-11-01", "2023-05-31")])
def test_part_years_do_not_bias_a_river_plant(supplied, series_file, first, last):
    path, year = series_file({"q [m3/s]": monsoon(pd.date_range(first, last))}, "D", first), monsoon(YEAR_2021)
    result = supplied(file=path, river={"head": "100 m"})
    assert result["supply.river.turbine_capacity"] == pytest.approx(np.quantile(year, 0.6), rel=0.01)
    assert result["supply.river.mean_flow"] == pytest.approx(np.mean(year))
    rated_energy = result["supply.river.rating"] * YEAR
    assert result["supply.river.capacity_factor"] == pytest.approx(result["supply.energy"] / rated_energy)


def test_part_years_do_not_bias_the_pumping(supplied, series_file):
    is_wet = pd.date_range("2021-06-01", "2022-10-31").month.isin([7, 8, 9])
    store = {"power": "1 MW", "capacity": "100 GWh"}
    result = supplied(file=series_file({"p [MW]": 10 * is_wet}, "D", "2021-06-01"), demand="5 MW", pumped_storage=store)
    assert result.value("supply.pumping_energy", "MWh") == pytest.approx(92 * 24)


def test_potential_of_reaches_from_a_study_file(cli, series_file, tmp_path):
    series_file({"q [m3/s]": range(1, 100)}, "D")
    (tmp_path / "basin.toml").write_text("""format = 1
        title = "Basin"
        extends = "river-to-hydrogen"
        supply.file = "series.csv"
        [supply.potential]
        gauged_area = "2000 km^2"
        flow_error = "12.14 %"
        head_error = "3 %"
        reaches.upper = { head = "200 m", area = "500 km^2" }
        reaches.gauge = { head = "10 m" }
        reaches.tributary = { head = "100 m", flow = "4 m^3/s" }""")
    ran, megawatts = cli("run", "basin.toml", "--json"), 9.81e-3 * (200 * 50 / 4 + 10 * 50 + 100 * 4)
    assert [ran.value(f"supply.potential.{name}") for name in ("low", "power", "high")] == pytest.approx(
        megawatts * np.array([1 - 0.155042, 1, 1.155042])
    )
    assert ran.value("supply.potential.power_by_reach.tributary") == pytest.approx(3.924)


def test_potential_at_an_exceedance_in_a_batch_and_without_a_gauge(supplied, series_file):
    reaches, path = {"only": {"head": "100 m"}}, series_file({"q [m3/s]": range(1, 100)}, "D")
    result = supplied(file=path, river={"head": "50 m"}, potential={"reaches": reaches, "exceedance": [0.3, 0.65]})
    assert result.value("supply.potential.power") == pytest.approx([0.981 * 70, 0.981 * 35])
    with pytest.raises(InputError, match=r"supply\.potential\.reaches\.only\.flow: this is missing"):
        supplied(power="1 MW", potential={"reaches": reaches})
    known = {"reaches.only.head": "100 m", "reaches.only.flow": "10 m^3/s"}
    assert supplied(capacity_factor=0.5, potential=known).value("supply.potential.power") == pytest.approx(9.81)


def test_river_study_in_a_batch_equals_its_points():
    study, heads = load_study("river-to-hydrogen"), [80.0, 120.0]
    batch = study.evaluate({"supply.river.head": heads})["economics.lcoh"]
    assert batch == pytest.approx([float(study.evaluate({"supply.river.head": h})["economics.lcoh"]) for h in heads])
    assert batch[0] > batch[1]


def test_river_study_on_the_karnali(outside_data):
    path = outside_data("nepal/karnali_discharge.csv")
    result = load_study("river-to-hydrogen").evaluate({"supply.file": path})
    flows = pd.read_csv(path)["discharge_cms"]
    assert result["supply.river.turbine_capacity"] == pytest.approx(np.quantile(flows, 0.6, method="weibull"))
    assert result["operation.capacity_factor"] > 0.95  # a large river never leaves 30 MW short


def test_tables_and_figures_of_a_run():
    result = pickle.loads(pickle.dumps(load_study("river-to-hydrogen").run()))
    curve = result.tables["flow_duration"].set_index("exceedance [%]")
    assert curve.loc[40.0, "river [m^3/s]"] == pytest.approx(result["supply.river.turbine_capacity"])
    assert {"supply_seasons", "supply_duration", "supply_audit"} <= set(result.tables)
    assert {"supply", "flow_duration"} <= set(result.figures())


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({"q [m3/s]": [1, 2]}, {}, r"\[supply.river\]"),
        ({"q [m3/s]": [1, -2]}, {"river": {"head": "50 m"}}, "negative at 2023-01-01 01:00"),
        ({"q": [1, 2]}, {"river": {"head": "50 m"}}, r'supply.unit = "m\^3/s"'),
        ({"cf": [1, 2], "d": [1, 2]}, {"column": "cf", "unit": "%", "rating": "1 MW", "demand_column": "d"}, "heading"),
        ({"cf [%]": [1, 2]}, {}, "supply.rating"),
        ({"cf [1]": [10, 20]}, {"rating": "1 MW"}, "cannot be 20"),
        ({"air [degC]": [1, 2]}, {}, "no power, energy or flow"),
        ({"p": [1, 2]}, {}, 'supply.unit = "MW"'),
        ({"p [MW]": [0, 0]}, {"annual_energy": "1 GWh"}, "zero throughout"),
        ({"p [MW]": [1, 2]}, {"pumped_storage": {"power": "1 MW", "capacity": "1 MWh"}}, "no deficit"),
        ({"p [MW]": [1, 2]}, {"step": ["1 h", "2 h"]}, "one step"),
        ({"p [MW]": [1, 2]}, {"file": "nea-monthly"}, 'Did you mean "nea-monthly-trade"'),
    ],
)
def test_bad_input(supplied, series_file, columns, settings, message):
    with pytest.raises(InputError, match=message):
        supplied(**{"file": series_file(columns)} | settings)


@pytest.mark.parametrize("start", ["2020-02-29", "2019-03-01", "2023-12-31"])
def test_years_are_cut_at_the_calendar_s_anniversaries(start):
    days = [pd.Timestamp(start) + pd.DateOffset(years=number) for number in range(6)]
    offer = OfferedPower.of(Profile.regular(np.ones((days[-1] - days[0]).days), DAY, start))
    assert [pd.Timestamp(year.times[0]) for year in offer.years] == days[:-1]
