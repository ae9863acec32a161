"""Tables that do not have one row for each time."""

import calendar
import datetime

import openpyxl
import pandas as pd
import pytest

from plant.data import locate_data
from plant.reading import read_series
from units.core import InputError

NAMES = list(calendar.month_abbr)[1:]
MONTHS = pd.date_range("2019-01-01", "2021-12-01", freq="MS")
DAYS = pd.date_range("2019-01-01", "2020-12-31")
HOURS = pd.date_range("2024-02-27", periods=96, freq="h")


def pivot(times, down, across, unit="Unit: MW\n", **saving):
    """The values 1, 2, 3, ... against ``times``, as pandas saves a pivot table of them."""
    keys = [pd.Series(key(times), name=name) for name, key in down.items()] + [pd.Series(across(times))]
    frame = pd.Series(range(1, len(times) + 1), pd.MultiIndex.from_arrays(keys), dtype=object).unstack(sort=False)
    return unit + frame.to_csv(**saving)


def form(text):
    return lambda times: times.strftime(text)


def fiscal_years(times):
    return [f"{year}/{year - 1999}" for year in times.year - (times.month < 7)]


def assert_counts(series, times):
    assert series.to_pandas("MW").to_dict() == dict(zip(times, range(1, len(times) + 1), strict=True))


@pytest.mark.parametrize(
    ("times", "down", "across"),
    [
        (MONTHS, {"Year": form("%Y")}, form("%b")),
        (MONTHS, {"": form("%Y")}, form("%B")),
        (MONTHS, {"Year": form("%Y")}, lambda times: times.month),
        (MONTHS, {"Month": form("%b")}, form("%Y")),
        (MONTHS, {"": form("%b")}, form("%Y")),
        (MONTHS, {"Plant": form("Kali")}, form("%b-%y")),
        (
            MONTHS[6:30],
            {"FY": fiscal_years},
            form("%b"),
        ),
        (DAYS, {"Day": lambda times: times.day_of_year}, form("%Y")),
        (
            pd.date_range("2019-01-01", "2020-01-09", freq="h"),
            {"Hour": lambda t: (t.day_of_year - 1) * 24 + t.hour + 1},
            form("%Y"),
        ),
        (pd.date_range("2009-07-01", periods=48, freq="MS"), {"Month": form("%b")}, fiscal_years),
        (DAYS, {"Year": form("%Y"), "Day": form("%d")}, form("%b")),
        (DAYS, {"Year": form("%Y"), "Month": form("%m")}, form("%d")),
        (HOURS, {"Date": form("%Y-%m-%d")}, form("%H:%M")),
        (HOURS, {"Date": form("%d.%m.%Y")}, lambda times: times.hour + 1),
        (HOURS, {"Date": form("%Y-%m-%d")}, lambda times: [f"HE{hour + 1}" for hour in times.hour]),
        (HOURS, {"Date": form("%Y-%m-%d")}, lambda times: [f"{hour}-{hour + 1}" for hour in times.hour]),
        (HOURS, {"Site": form("A"), "Date": form("%Y-%m-%d")}, lambda times: [f"{hour + 1}:00" for hour in times.hour]),
        (HOURS, {"Hour": form("%H")}, form("%Y-%m-%d")),
        (
            pd.date_range("2024-01-01", periods=192, freq="30min"),
            {"Date": form("%Y-%m-%d")},
            lambda times: times.hour * 2 + times.minute // 30 + 1,
        ),
    ],
)
def test_times_across_the_top(read, times, down, across):
    series = read(pivot(times, down, across))
    assert_counts(series, times)
    assert not any("sorted" in warning for warning in series.warnings)


def test_year_book_with_totals_means_and_a_part_year(read):
    rows = ["Year;" + ";".join(NAMES) + ";Total (GWh)", "2020;" + "-;" * 10 + "1,5;2;3,5", "2021;" + "3;" * 12 + "36"]
    series = read("\n".join([*rows, "Mean;" + "3;" * 12 + "20"]))
    assert (series.unit, str(series.times[0])[:7], series.energy) == ("GWh", "2020-11", pytest.approx(39.5 * 3.6e12))
    assert read("\n".join(rows), column="Total").to_pandas().tolist() == [3.5, 36]
    with pytest.raises(InputError, match='line 3: "3x"'):
        read("\n".join(rows).replace("3;36", "3x;36"))


def test_trade_table_as_the_authority_prints_it(read):
    names = "Shrawan,Bhadra,Ashwin,Kartik,Mangsir,Poush,Magh,Falgun,Chaitra,Baishakh,Jestha,Ashadh"
    shipped = {name: read_series(*locate_data("nea-monthly-trade", name)) for name in ("export", "import")}
    text = f"Particulars,FY,{names}\n"
    for name, series in shipped.items():
        for year, values in enumerate(series.to_pandas().to_numpy().reshape(3, 12), 2079):
            text += f"{f'{name} (GWh)' * (year == 2079)},{year}/{year - 1999},{','.join(map(str, values))}\n"
    with pytest.raises(InputError, match=r'"export \(GWh\)", "import \(GWh\)" with --select'):
        read(text)
    for name, series in shipped.items():
        pd.testing.assert_series_equal(read(text, select=name).to_pandas(), series.to_pandas(), check_names=False)


def test_one_row_of_months_takes_the_unit_of_its_label(read):
    series = read(f"Item,{','.join(NAMES)}\nMean flow (m3/s){',7' * 12}\n")
    assert (series.unit, series.durations.sum(), series.mean) == ("m3/s", 365 * 86400, pytest.approx(7))


def test_one_day_of_each_month_stands_for_all_its_days(read):
    rows = [f"{hour + 1}," + ",".join(str(100 * month + hour) for month in range(1, 13)) for hour in range(24)]
    series = read("\n".join(["Unit: MW", f"Hour,{','.join(NAMES)}", *rows])).to_pandas()
    assert (series.size, series.tolist()) == (8760, pytest.approx(100 * series.index.month + series.index.hour))


def test_dates_to_the_right_of_the_hours_and_an_empty_last_hour(read):
    heading = "Unit: MW\n" + "".join(f"{hour}:00," for hour in range(1, 25)) + "Date\n"
    series = read(heading + "".join(f"{'5,' * 23},{day.date()}\n" for day in HOURS[::24]))
    assert (series.times.tolist(), series.missing) == (HOURS.to_pydatetime().tolist(), 4)


def test_numbered_machines_are_no_times(read):
    twelve = "Unit: MW\nDate," + ",".join(map(str, range(1, 13))) + "\n"
    with pytest.raises(InputError, match="several columns"):
        read(twelve + "".join(f"{day.date()}{',5' * 12}\n" for day in DAYS[:5]))
    numbered = pivot(HOURS, {"Date": form("%Y-%m-%d")}, lambda times: times.hour + 1)
    assert any("were read as hours" in warning for warning in read(numbered).warnings)
    assert read(numbered, column="2").to_pandas().tolist() == [2, 26, 50, 74]


def test_series_one_above_the_other(cli, saved):
    rows = [f"{time},{plant},{power}" for time in HOURS for plant, power in (("Upper,MW", 2), ("Lower,kW", 500))]
    path = saved("\n".join(["time,plant,unit,value", *rows]))
    assert '"Upper", "Lower" with --select' in cli("inspect", path).err
    assert cli("inspect", path, "--select", "lower", "--json").value("mean_power") == pytest.approx(0.5)
    assert cli("inspect", path, "--duplicates", "sum", "--json").value("mean_power") == pytest.approx(2.5)
    assert 'Did you mean "Upper"' in cli("inspect", path, "--select", "Uper").err
    ran = cli("run", "screening", "--set", f"supply.file={path}", "--set", "supply.select=Upper", "--json")
    assert ran.value("supply.mean_power") == pytest.approx(2)


@pytest.mark.parametrize("is_across", [False, True])
def test_workbook_with_merged_dates_or_hours_across(tmp_path, is_across):
    book = openpyxl.Workbook()
    sheet, hidden = book.active, book.create_sheet("Workings")
    hidden.append([1, 2, 3, 4])
    hidden.sheet_state = "hidden"
    sheet.append(["Load in MW"])
    hours = [datetime.time(hour) for hour in range(1, 24)] + [datetime.timedelta(days=1)]
    sheet.append(["Date", *hours] if is_across else ["Date", "Time", "Load"])
    for day, date in enumerate(HOURS[::24].date):
        values = range(24 * day + 1, 24 * day + 25)
        for row in [[date, *values]] if is_across else zip([date] * 24, hours, values, strict=True):
            sheet.append(row)
        if not is_across:
            sheet.merge_cells(f"A{24 * day + 3}:A{24 * day + 26}")
    for cell in sheet[2] if is_across else sheet["B"]:
        cell.number_format = "h:mm"
    book.save(tmp_path / "log.xlsx")
    assert_counts(read_series(tmp_path / "log.xlsx"), HOURS)
