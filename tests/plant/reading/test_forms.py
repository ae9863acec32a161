"""Files as people save them give the result of a clean one."""

import datetime
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from plant.reading import read_series, read_table
from units.core import InputError

TIMES = ["2024-01-13 00:00", "2024-01-13 01:00", "2024-01-13 02:00", "2024-01-13 03:00"]
MEGAWATTS = [950.0, 1234.5, 0.25, 12000.0]


def rows(form="{},{}", numbers=("950", "1234.5", "0.25", "12000")):
    return "".join(form.format(*pair) + "\n" for pair in zip(TIMES, numbers, strict=True))


CLEAN = "time,power [MW]\n" + rows()
FORMS = {
    "clean": CLEAN,
    "no last line end": CLEAN.strip(),
    "windows": CLEAN.replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "aligned": "time              power [MW]\n" + rows("{}  {:>9}"),
    "spaces": "date time power [MW]\n" + rows("{} {}"),
    "decimal commas": "Zeit;Leistung [MW]\n" + rows("{};{}", ("950", "1.234,5", "0,25", "12.000")),
    "thousands commas": "time,power [MW]\n" + rows('{},"{}"', ("950", "1,234.5", "0.25", "12,000")),
    "thousands spaces": "time;power [MW]\n" + rows("{};{}", ("950", "1\u202f234,5", ",25", "12\xa0000")),
    "apostrophes": "time;power [MW]\n" + rows("{};{}", ("950", "1’234.5", "0.25", "12'000")),
    "lakhs": "time;power [kW]\n" + rows("{};{}", ("9,50,000", "12,34,500", "250", "1,20,00,000")),
    "exponents": "time;power [W]\n" + rows("{};{}", ("9,5E+008", "1,2345e9", "+2,5E5", "12e9")),
    "full-width brackets": "time,power \uff08MW\uff09\n" + rows(),
    "devanagari": "time,power [MW]\n" + rows(numbers=("९५०", "१२३४.५", "०.२५", "१२०००")),
    "all quoted": '"time","power [MW]"\n' + rows('"{}","{}"'),
    "whole lines quoted": '"time,power [MW]"\n' + rows('"{},{}"'),
    "guarded dates": "time,power [MW]\n" + rows('="{}",{}'),
    "heading on two lines": 'time,"power\n[MW]"\n' + rows(),
    "titles": "Plant log, 2024\nCapacity,500\nFrom,2024-01-13\n\n" + CLEAN,
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "table above": "From,To\n2024-01-13,2024-01-14\n" + CLEAN,
    "comments": '# a 5" pipe\n' + CLEAN.replace("1234.5\n", "1234.5\n# checked, 2024\n\n,\n  \n"),
    "commented heading": "# " + CLEAN,
    "no heading": "Unit: MW\n" + rows(),
    "unit row": "time,power\nUTC,MW\n" + rows(),
    "bracketed unit row": "time,power\n[-],[MW]\n" + rows(),
    "sparse unit row": "time,power\n,(MW)\n" + rows(),
    "empty unit row": "time,power [MW]\n,-\n" + rows(),
    "rule": "time,power [MW]\n----,----\n" + rows(),
    "total": CLEAN + "Total,14184.75\n\nSource: the operator\n",
    "statistics": CLEAN + "\nAverage,3546.19\nMax,12000\n",
    "subtotal": CLEAN.replace("1234.5\n", "1234.5\nSubtotal,2184.5\n"),
    "total on top": "time,power [MW]\nTotal,14184.75\n" + rows(),
    "bare total": CLEAN + ",14184.75\n",
    "repeated heading": CLEAN.replace("1234.5\n", "1234.5\ntime,power [MW]\n"),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "leading blank column": ",time,power [MW]\n" + rows(",{},{}"),
    "remarks": CLEAN.replace("0.25", "0.25,tripped"),
    "other columns": "site,time,air (°C),power (MW)\n" + rows("A1,{},-3.5,{}"),
    "unit in a note": "# power in MW\ntime,power\n" + rows(),
    "unit in a title": "Hourly output (MW)\n\ntime,power\n" + rows(),
    "unit in a footnote": "time,P\n" + rows() + "\nP: plant output (MW)\n",
    "unit in the cells": "time,power\n" + rows("{},{} MW"),
    "unit of measure": "# Unit of measure:     MW\ntime,Value\n" + rows(),
    "unit in a title, time in parts": "Output (MW)\nYear,Month,Day,Hour,P\n"
    + "".join(f"2024,1,13,{hour},{power}\n" for hour, power in enumerate(MEGAWATTS)),
    "unit in each row": "time,value,unit\n" + rows("{},{}", ("950,MW", "1.2345,GW", "250,kW", "12000,MW")),
    "a machine called C": "time,power [MW],Unit\n" + rows("{},{},C"),
    "unit above a group": "time,Air (degC),,Output (MW)\n,in,out,net\n" + rows("{},1,2,{}"),
    "numbered rows": "Unit: MW\nS.N.,time,power\n"
    + "".join(f"{n},{row}\n" for n, row in enumerate(rows().splitlines())),
    "time in a name": "Unit: MW\ntime,Real time load\n" + rows(),
    "energy of each step": "time,export_mwh\n" + rows(),
    "newest first": "time,power [MW]\n" + "".join(reversed(rows().splitlines(keepends=True))),
    "shuffled": "time,power [MW]\n" + "".join(np.array(rows().splitlines(keepends=True))[[1, 0, 2, 3]]),
    "a row twice": CLEAN + f"{TIMES[3]},12000\n",
}


def assert_clean(series):
    assert series.times.tolist() == pd.to_datetime(TIMES).to_pydatetime().tolist()
    assert series.rates / 1e6 == pytest.approx(MEGAWATTS, rel=1e-15)
    assert series.durations.tolist() == [3600] * 4


@pytest.mark.parametrize("form", FORMS)
def test_form(read, form):
    assert_clean(read(FORMS[form]))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"])
def test_encoding(saved, encoding):
    series = read_series(saved("Zeit;Abfluß Süd [m³/s]\n" + rows("{};{}"), encoding=encoding))
    assert (series.name, series.unit, series.values.tolist()) == ("Abfluß Süd", "m3/s", MEGAWATTS)


def test_cyrillic_code_page(saved):
    path = saved("Почасовая выработка электростанции\nвремя;мощность [MW]\n" + rows("{};{}"), encoding="cp1251")
    assert_clean(read_series(path))
    assert read_series(path, encoding="cp1251").name == "мощность"


@pytest.mark.parametrize(
    ("heading", "unit"),
    [
        ("Load [MW] - zone|AT", "MW"),
        ("Output (PV) (kW)", "kW"),
        ("Leistung in kW", "kW"),
        ("load_MW_actual", "MW"),
        ("PowerMW", "MW"),
        ("MW", "MW"),
        ("P/kW", "kW"),
        ("P / kW", "kW"),
        ("U_stack/V", "V"),
        ("flow_m3/s", "m3/s"),
        ("Energy/day", None),
        ("unit_2_mw", "MW"),
        ("plant_a_mw", "MW"),
        ("energy_gwh_per_day", "GWh/d"),
        ("discharge_cms", "m3/s"),
        ("flow_m3_s", "m3/s"),
        ("Preis [€/MWh]", "EUR/MWh"),
        ("price_eur_mwh", "EUR/MWh"),
        ("price_eur_per_mwh", "EUR/MWh"),
        ("j_A_cm2", "A/cm2"),
        ("<Ewe/V>", "V"),
        ("KOH_wt_pct", "%"),
        ("Inflow [Mm³]", "hm3"),
        ("Inflow (MCM)", "hm3"),
        ("Flow (ML/day)", "ML/d"),
        ("Discharge (cu.m/s)", "m3/s"),
        ("Energy (MU)", "GWh"),
        ("PV [kW/kWp]", "1"),
        ("j/(A/cm2)", "A/cm2"),
        ("capex [million USD]", "million USD"),
        ("Output of 2 x 100 MW (MWh)", "MWh"),
        ("Flow (gal/day)", None),
        ("Energy (MWh) x1000", None),
        ("Energy (kWh) in thousands", None),
        ("turbine 5 MW", None),
        ("energy (1000 kWh)", None),
        ("energy million kWh", None),
        ("price_per_mwh", None),
        ("Output (PV)", None),
        ("Load [AT]", None),
    ],
)
def test_unit_of_a_heading(saved, heading, unit):
    assert read_table(saved(f"time;{heading}\n" + rows("{};{}"))).columns[1].unit == unit


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for row in content:
            sheet.append(row)
    book.save(path)
    return path


def test_workbook_with_notes_titles_and_separate_times(tmp_path):
    data = [[datetime.date(2024, 1, 13), datetime.time(hour), power] for hour, power in enumerate(MEGAWATTS)]
    table = [["Plant log"], [], ["Date", "Time", "Power"], [None, None, "MW"], *data, ["Total", None, 14184.75]]
    assert_clean(read_series(workbook(tmp_path / "log.xlsx", Notes=[["Read me"], ["Version", 2]], Data=table)))


def test_workbook_with_two_tables_asks_for_the_sheet(tmp_path):
    table = [["time", "power [MW]"], *([time, 1.234] for time in TIMES)]
    path = workbook(tmp_path / "log.xlsx", North=table, South=table)
    with pytest.raises(InputError, match=r'"North", "South".*--sheet'):
        read_series(path, prefix="--")
    series = read_series(path, sheet="South")
    assert (series.mean, series.warnings) == (pytest.approx(1.234e6), ())


@pytest.mark.parametrize(
    ("text", "message", "options", "first"),
    [
        ("time;power [MW]\n" + rows("{};{}", ["1.234"] * 4), "--decimal comma", {"decimal": "comma"}, 1234),
        ("time;power [MW]\n" + rows("{};{}", ["1,234"] * 4), "--decimal point", {"decimal": "point"}, 1234),
        ("time\tpower [MW]\n" + rows("{}\t{}", ["1.234", "950"] * 2), "--decimal", {"decimal": ","}, 1234),
        ("time,power\n" + rows(), "no unit.*--unit", {"unit": "kW"}, 0.95),
        ("time,power (kW)\n,x1000\n" + rows(), "x1000.*no unit.*--unit", {"unit": "MW"}, 950),
        ("Output (kW)\nAll in thousands\ntime,power\n" + rows(), "no unit.*--unit", {"unit": "MW"}, 950),
        ("month,Mean daily energy (MWh)\n2024-01,48\n2024-02,24\n", "--unit MWh/d", {"unit": "MWh/d"}, 2),
        ("time,a [MW],b [MW]\n" + rows("{},1,{}"), r'"a \[MW\]", "b \[MW\]".*--column', {"column": "B"}, 950),
        ("time,a [MW],a [MW]\n" + rows("{},1,{}"), "--column", {"column": "3"}, 950),
        ("power [MW]\n1,5\n2,25\n3\n", "no dates.*--step", {"step": "1 h"}, 1.5),
        (CLEAN + f"{TIMES[0]},50\n", "line 6.*--duplicates", {"duplicates": "sum"}, 1000),
        (CLEAN + f"{TIMES[0]},50\n", "--duplicates", {"duplicates": "mean"}, 500),
        (CLEAN + f"{TIMES[0]},50\n", "--duplicates", {"duplicates": "first"}, 950),
        (CLEAN + f"{TIMES[0]},50\n", "--duplicates", {"duplicates": "last"}, 50),
        (CLEAN + "2024-01-13 00:23,50\n", "does not keep the step.*--step", {"step": "1 h"}, 500),
    ],
)
def test_ambiguity_names_the_option_that_settles_it(read, text, message, options, first):
    with pytest.raises(InputError, match=message):
        read(text)
    assert read(text, **options).rates[0] == pytest.approx(first * 1e6)


def test_heading_tells_two_whole_numbers_from_one_decimal(read):
    assert read("t [h], P [W]\n0,100\n1,200\n").values.tolist() == [100, 200]
    assert read("Leistung, W\n0,5\n1,25\n", step="1 h").values.tolist() == [0.5, 1.25]


def test_another_column_settles_the_decimal_mark(read):
    assert read("time;air [degC];power [MW]\n" + rows("{};3,5;{}", ["1.234"] * 4)).mean == 1234e6


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("1234.5", "1234,5"), "line 3: this row has 3 cells"),
        ("time,power [MW]\n" + rows("{},{},5", "1234"), "line 2: this row has 3 cells"),
        (CLEAN.replace("0.25", "O.25"), 'line 4: "O.25".* not a number'),
        (CLEAN.replace("950", "inf"), 'line 2: "inf"'),
        (CLEAN.replace("12000", "1e999"), "line 5.*too large"),
        (CLEAN.replace(TIMES[0], "yesterday"), 'line 2: "yesterday"'),
        (CLEAN.replace(TIMES[1], ""), "line 3: the row has nothing"),
        (CLEAN.replace("01-13 02", "02-30 02"), "line 4: there is no such date"),
        (CLEAN.replace("13 02", "13 25"), "line 4.*no time of day"),
        (CLEAN.replace("950", '"950').replace("0.25", '0.25"'), "line 2: a quotation mark"),
        ("time;power [MW]\n" + rows("{};{}", ("1.5", "2,5", "3.5", "4.5")), "line 3.*decimal mark"),
        ("time,power\n" + rows(numbers=("1 MW", "900 kW", "1 MW", "1 MW")), "line 3.*not in MW"),
        ("time,p,unit\n" + rows("{},{}", ("1,MW", "2,MW", "3,MWh", "4,MW")), 'line 4: "MWh".*no unit like MW'),
        ("time,power [MW]\n", "no table"),
        ("", "no table"),
    ],
)
def test_fault_is_refused_with_its_line(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "mark", ["", "-", "NaN", "n/a", "#N/A", "#DIV/0!", "null", "-9999", "-999.99", "-99", "999999"]
)
def test_missing_value_is_counted_and_told(read, mark):
    series = read(CLEAN.replace("1234.5", mark))
    assert (series.rows, series.missing, series.energy) == (4, 1, pytest.approx(12950.25 * 3.6e9))
    assert any("No value for 1 step" in warning for warning in series.warnings)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (CLEAN.replace(TIMES[3], "later"), {}, "Line 5.*left out"),
        ("time,power [MW]\n" + rows('{},"{}"', ["950", "1,234"] * 2), {}, "taken to mark thousands"),
        ("time\tpower [MW]\n" + rows("{}\t{}", ["1.234"] * 4), {}, "taken to mark decimals"),
        ("from,old [kW]\n2024-01-12,5\n" + CLEAN, {}, "Line 2.*above the heading"),
        (CLEAN, {"unit": "kW"}, "gives .* in MW, but it was read in kW"),
        ("time,id,power [MW]\n" + rows("{},7,{}"), {}, '"id" has no unit'),
        ("power [MW]\n1\n\n3\n", {"step": "1 h"}, "1 line without a number"),
        ("Installed capacity in MW\ntime,share\n" + rows(), {}, "MW was taken from a title"),
        ("year,Cumulative energy [GWh]\n2020,1\n2021,2\n2022,4\n", {}, "running total"),
        ("hour,energy [kWh]\n" + "".join(f"{n},{100 + 3 * n}\n" for n in range(30)), {}, "running total"),
    ],
)
def test_doubtful_reading_is_told(read, text, options, warning):
    assert any(re.search(warning, told) for told in read(text, **options).warnings)


def test_nines_among_their_like_are_values(read):
    assert read("time,p [W]\n" + rows(numbers=("-99", "-20", "9999", "8000"))).values.tolist() == [-99, -20, 9999, 8000]


def test_each_group_of_columns_keeps_its_unit(read):
    text = "time,Energy (MWh),,Peak (MW)\n,Import,Export,Load\n" + rows("{},1,{},3")
    assert [read(text, column=name).unit for name in ("Import", "Export", "Load")] == ["MWh", "MWh", "MW"]


def test_sum_under_rows_without_times_is_no_step(read):
    assert read("p [W]\n5\n6\n7\n8\n26\n", step="1 h").values.tolist() == [5, 6, 7, 8]


def test_instrument_export_without_dates(saved):
    preamble = "EXPLAIN\nAREA\tQUANT\t5,0\tArea (cm^2)\nCURVE\tTABLE\t3\n"
    data = "".join(f"\t{n}\t1,9{n}000E+000\t1,2000E+001\t....\n" for n in range(3))
    table = read_table(saved(preamble + "\tPt\tVf\tIm\tOver\n\t#\tV vs. Ref.\tA\tbits\n" + data))
    frame = table.to_frame()
    assert list(frame) == ["Pt", "Vf [V]", "Im [A]", "Over"]
    assert frame["Vf [V]"].tolist() == [1.9, 1.91, 1.92]
    assert (table.lines.tolist(), table.metadata["CURVE"]) == ([6, 7, 8], "TABLE\t3")


def test_ragged_data_sets_under_two_rows_of_headings(saved):
    frame = read_table(saved("Cold,,Hot,\nX,Y,X,Y\n1,2.5,3,4.5\n5,6.5,7,8.5\n,,9,10.5\n")).to_frame()
    assert frame.count().to_dict() == {"Cold X": 2, "Cold Y": 2, "Hot X": 3, "Hot Y": 3}


@given(
    st.lists(st.floats(-1e30, 1e30), min_size=2, max_size=20), st.sampled_from(["{!r}", "{:.4f}", "{:,.2f}", "{:e}"])
)
def test_numbers_equal_those_of_python(tmp_path_factory, numbers, form):
    cells, path = [form.format(number) for number in numbers], tmp_path_factory.mktemp("numbers") / "numbers.csv"
    path.write_text("n;x\n" + "".join(f"{row};{cell}\n" for row, cell in enumerate(cells)))
    read = read_table(path, decimal="point").column("x").numbers()
    assert read.tolist() == [float(cell.replace(",", "")) for cell in cells]


@pytest.mark.parametrize("unit", ["kVA", "kV*A", "kVA*h"])
def test_apparent_power_is_not_silently_taken_for_real_power(read, unit):
    text = f"time,load [{unit}]\n" + rows()
    assert any("apparent power" in warning for warning in read(text).warnings)
    assert not any("apparent power" in warning for warning in read(text, unit="kW").warnings)


PRICES = "time,{}\n2024-01-13 00:00,3.6\n2024-01-13 01:00,7.2\n"


@pytest.mark.parametrize("heading", ["Spot [ct/kWh]", "Spot [c/kWh]", "Spot c/kWh", "Spot öre/kWh", "Spot (p/kWh)"])
def test_coins_of_no_named_currency_are_neither_carats_nor_degrees_nor_energy(read, heading):
    with pytest.raises(InputError, match="--unit cEUR/kWh"):
        read(PRICES.format(heading))
    np.testing.assert_allclose(read(PRICES.format(heading), unit="cEUR/kWh").values, [1e-8, 2e-8])


@pytest.mark.parametrize(("unit", "meant"), [("c€/kWh", "cEUR"), ("€ct/kWh", "cEUR"), ("US cents/kWh", "cUSD")])
def test_cents_of_a_named_currency(read, unit, meant):
    series = read(PRICES.format(f"Spot ({unit})"))
    assert series.unit == f"{meant}/kWh"
    np.testing.assert_allclose(series.values, [1e-8, 2e-8])


@pytest.mark.parametrize("currency", ["HUF", "BTN", "KRW"])
def test_a_price_without_brackets_is_no_energy(read, currency):
    assert read(PRICES.format(f"Spot {currency}/kWh")).unit == f"{currency}/kWh"
