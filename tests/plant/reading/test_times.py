"""Dates, calendars, clocks and steps. pandas writes the times that are expected back."""

import numpy as np
import pandas as pd
import pytest

from plant.data import locate_data
from plant.reading import read_series
from units.core import InputError

HOURS = pd.date_range("2024-02-28 22:00", periods=30, freq="h")
DAYS = pd.date_range("2024-02-25", periods=10)
MONTHS = pd.date_range("2023-11-01", periods=15, freq="MS")


def table(times, heading="time", values=None, unit="MW"):
    values = range(1, len(times) + 1) if values is None else values
    return f"{heading};power [{unit}]\n" + "".join(f"{t};{v}\n" for t, v in zip(times, values, strict=True))


def assert_times(series, times):
    assert series.times.tolist() == times.to_pydatetime().tolist()
    assert (series.values / 1e6).tolist() == list(range(1, len(times) + 1))


@pytest.mark.parametrize(
    ("times", "form", "heading"),
    [
        *(
            (HOURS, form, "time")
            for form in (
                "%Y-%m-%dT%H:%M:%SZ",
                "%Y-%m-%d %H:%M:%S.000+05:45",
                "%Y/%m/%d %H:%M",
                "%d.%m.%Y %H:%M",
                "%d.%m.%y %H.%M",
                "%d/%m/%Y %H:%M",
                "%m/%d/%Y %I:%M %p",
                "%m/%d/%Y %I %p",
                "%d-%b-%y %H:%M",
                "%a, %d %b %Y %H:%M:%S GMT",
                "%B %d, %Y %I:%M%p",
                "%Y%m%d:%H%M",
                "%Y%m%dT%H%M%S",
                "%Y%m%d%H",
                "%Y%m%d%H%M",
                "%d.%m.%Y %H:%M - %d.%m.%Y %H:59",
            )
        ),
        (HOURS, "%Y-%m-%d;%H:%M", "date;time"),
        (HOURS, "%Y-%m-%d;%H", "Date;Hour"),
        (HOURS, "%Y-%m-%d;%H", "Date;Time"),
        (HOURS, "%Y%m%d;%H%M", "date;time"),
        (HOURS, "%Y-%m-%d;%H:%M - %H:59", "day;period"),
        (HOURS, "%Y;%m;%d;%H;%M", "Year;Month;Day;Hour;Minute"),
        (HOURS, "%d;%b;%Y;%H:%M", "Tag;Monat;Jahr;Uhrzeit"),
        (HOURS, "%Y;%j;%H%M", "year;doy;hour"),
        *(
            (DAYS, form, "date")
            for form in ("%Y-%m-%d", "%Y%m%d", "%d %B %Y", "%A, %B %d, %Y", "%d%b%Y", "%d/%m/%y", "%y.%m.%d")
        ),
        *((MONTHS, form, "month") for form in ("%Y-%m", "%m/%Y", "%m.%Y", "%b %Y", "%b-%y", "%Y%m", "%Y-%m-15")),
        (MONTHS, "%d/%m/%Y", "date"),
        (MONTHS, "%Y;%B", "year;month"),
        (MONTHS, "%Y;%m", "year;month"),
    ],
)
def test_spelling(read, times, form, heading):
    assert_times(read(table(times.strftime(form), heading)), times)


@pytest.mark.parametrize("per_second", [1, 1000])
def test_unix_time(read, per_second):
    assert_times(read(table(HOURS.as_unit("s").asi8 * per_second, "timestamp")), HOURS)


def test_spreadsheet_days(read):
    assert_times(read(table([f"{(t - pd.Timestamp('1899-12-30')).days};{t.hour}" for t in HOURS], "date;hour")), HOURS)
    assert_times(read(table((HOURS - pd.Timestamp("1899-12-30")) / pd.Timedelta(days=1), "date")), HOURS)


@pytest.mark.parametrize(("heading", "times"), [("hour", range(1, 31)), ("time [min]", range(0, 1800, 60))])
def test_elapsed_time(read, heading, times):
    assert_times(read(table(times, heading), start="2024-02-28 22:00"), HOURS)


def test_month_ends_stand_for_their_months(read):
    assert_times(read(table((MONTHS + pd.offsets.MonthEnd(0)).date)), MONTHS)


def test_hours_up_to_24_mark_the_ends_of_steps(read):
    series = read(table([f"2024-01-01;{hour}" for hour in range(1, 25)], "date;hour"))
    assert_times(series, pd.date_range("2024-01-01", periods=24, freq="h"))
    assert_times(read(table(HOURS + pd.Timedelta(hours=1), "Period end")), HOURS)
    assert_times(read(table(HOURS + pd.Timedelta(hours=1)), stamps="end"), HOURS)


def test_times_beside_one_row_a_day_are_data(read):
    cells = [f"{day:%Y-%m-%d};{17 + n % 3}:35;{n};5" for n, day in enumerate(DAYS)]
    assert_times(read(table(cells, "date;peak time;hours;min")), DAYS)


def test_months_with_offsets_stay_in_their_month(read):
    assert_times(read(table(MONTHS.tz_localize("Europe/Berlin"))), MONTHS)


def test_start_is_preferred_to_end(read):
    assert_times(read(table([f"{t + pd.Timedelta(hours=1)};{t}" for t in HOURS], "end;start")), HOURS)


def test_day_or_month_first_is_asked_only_when_both_fit(read):
    text = table([f"{n:02}/01/2024" for n in range(1, 9)])
    with pytest.raises(InputError, match=r"line 3.*2024-01-02 or 2024-02-01.*--date-order dmy or --date-order mdy"):
        read(text)
    assert read(text, date_order="dmy").step == 86400
    assert read(text, date_order="mdy").durations[1] == 29 * 86400
    hours = pd.date_range("2024-03-01", periods=72, freq="h")
    series = read(table(hours.strftime("%m/%d/%Y %H:%M")))
    assert_times(series, hours)
    assert "month first" in series.warnings[0]


def test_monthly_energy_spreads_over_the_true_length_of_each_month(read):
    series = read(table(["2024-01", "2024-02", "2024-04"], values=[744, 696, 720], unit="MWh/month"))
    assert series.rates == pytest.approx([1e6, 1e6, np.nan, 1e6], nan_ok=True)


def test_typical_year_of_months_from_many_years(read):
    days = pd.date_range("2001-01-01", "2001-12-31")
    assert_times(read(table([day.replace(year=2005 + day.month * 7 % 11).date() for day in days])), days)
    assert_times(read(table(days.strftime("%m;%d"), "Month;Day")), days)


def test_shipped_trade_table_has_the_months_of_bikram_sambat():
    series = read_series(*locate_data("nea-monthly-trade"))
    assert [str(time)[:10] for time in series.times[::12]] == ["2022-07-17", "2023-07-17", "2024-07-16"]
    assert (series.durations[:12] / 86400).tolist() == [31, 31, 31, 30, 29, 30, 29, 30, 30, 31, 32, 31]
    assert series.values.reshape(3, 12).sum(axis=1) / 3.6e12 == pytest.approx([1333.1, 1942.5, 2331.7])


@pytest.mark.parametrize(
    ("heading", "dates"),
    [
        ("date", ["2079-03-31", "2079-03-32", "2079-04-01"]),
        ("miti", ["२०७९/०३/३१", "२०७९/०३/३२", "२०७९/०४/०१"]),
        ("date", ["31 Asar 2079", "32 Asar 2079", "1 Shrawan 2079"]),
        ("year_bs;month_bs;day_bs", ["2079;3;31", "2079;3;32", "2079;4;1"]),
    ],
)
def test_bikram_sambat_days(read, heading, dates):
    assert_times(read(table(dates, heading)), pd.date_range("2022-07-15", "2022-07-17"))


def test_calendar_is_asked_when_both_fit(read):
    text = table(["2079-04-01", "2079-04-02"])
    with pytest.raises(InputError, match=r"Gregorian or Bikram Sambat.*--calendar"):
        read(text)
    assert str(read(text, calendar="bikram-sambat").times[0]).startswith("2022-07-17")


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "America/Denver", "Australia/Sydney"])
@pytest.mark.parametrize(("step", "seconds"), [("h", 3600), ("15min", 900)])
def test_daylight_saving_leaves_no_gap_and_no_repeat(read, zone, step, seconds):
    local = pd.date_range("2024-03-01", "2024-11-10", freq=step, tz=zone).tz_localize(None)
    series = read(table(local))
    assert_times(series, local)
    assert (set(series.durations), series.missing, series.warnings) == ({seconds}, 0, ())


def test_offsets_and_named_zones_agree(read):
    times = pd.date_range("2024-10-26", periods=72, freq="h", tz="Europe/Berlin")
    for series in (read(table(times)), read(table(times.tz_localize(None)), timezone="Europe/Berlin")):
        assert series.edges[:-1].tolist() == times.as_unit("s").asi8.tolist()


def test_fixed_clock_is_not_taken_for_daylight_saving(read):
    times = pd.date_range("2024-03-30", periods=72, freq="h")
    assert read(table(times.delete(40))).missing == 1
    with pytest.raises(InputError, match=r"2024-03-31 02:00.*skipped"):
        read(table(times), timezone="Europe/Berlin")


def test_absent_rows_are_gaps_and_not_long_steps(read):
    series = read(table(HOURS.delete([3, 4, 20]), values=[2] * 27))
    assert (series.rows, series.missing, series.step, series.energy) == (27, 3, 3600, 54 * 3.6e9)


def test_step_that_changes_keeps_the_energy(read):
    times = pd.date_range("2025-09-30", periods=24, freq="h").append(
        pd.date_range("2025-10-01", periods=96, freq="15min")
    )
    series = read(table(times, values=[1] * 24 + [3] * 96))
    assert (series.missing, series.energy, series.mean) == (0, 96 * 3.6e9, 2e6)


def test_wandering_clock_of_a_logger(read):
    minutes = pd.date_range("2024-01-01", periods=40, freq="min")
    assert_times(read(table(minutes + pd.to_timedelta(np.resize([1, -2, 0, 3, 1], 40), "s"))), minutes)


@pytest.mark.parametrize(("unit", "first"), [("MW", 2e6), ("MWh", 6 * 3.6e9)])
def test_longer_step_keeps_the_energy(read, unit, first):
    series = read(table(HOURS, unit=unit), step="3 h")
    assert (series.values[0], series.energy) == pytest.approx((first, 465 * 3.6e9))
    with pytest.raises(InputError, match="its own step of 1 h"):
        read(table(HOURS), step="15 min")


@pytest.mark.parametrize(
    ("heading", "label", "is_told"),
    [
        ("FY", "{0}/{1}", False),
        ("Period", "{0}-{1}", False),
        ("Year", "{0}", True),
        ("Water year", "20{1}", True),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_year_that_starts_in_october_in_a_record_that_does_not(read, heading, label, is_told, order):
    starts = MONTHS.year - (MONTHS.month < 10)
    cells = [f"{label.format(year, year - 1999)};{month:%b}" for year, month in zip(starts, MONTHS, strict=True)]
    series = read(table(cells[::order], f"{heading};Month", range(1, 16)[::order]))
    assert_times(series, MONTHS)
    assert any("from month 10" in warning for warning in series.warnings) == is_told


def test_fiscal_years_of_nepal_start_with_shrawan(read):
    assert_times(
        read(table(["2079/80", "2080/81", "2081/82"], "FY (BS)")),
        pd.to_datetime(["2022-07-17", "2023-07-17", "2024-07-16"]),
    )
    months = read(table([f"2079;{month % 12 + 1}" for month in range(3, 15)], "year_bs;month"))
    assert_times(months, pd.DatetimeIndex(read_series(*locate_data("nea-monthly-trade")).times[:12]))


def test_years_that_may_be_bikram_sambat_are_told(read):
    assert "--calendar bikram-sambat" in read(table(range(2055, 2065), "year")).warnings[0]


@pytest.mark.parametrize(("first", "last"), [(1962, 1975), (1962, 2010), (1995, 2005)])
def test_two_digit_years_make_one_record(read, first, last):
    months = pd.date_range(str(first), str(last), freq="MS")
    assert_times(read(table(months.strftime("%b-%y"))), months)


@pytest.mark.parametrize("early", ["%m/%d/%Y", "%Y-%d-%m"])
def test_dates_that_a_spreadsheet_swapped_up_to_the_12th(read, early):
    days = pd.date_range("2023-01-01", "2023-12-31")
    series = read(table([day.strftime(early if day.day <= 12 else "%d/%m/%Y") for day in days]))
    assert_times(series, days)
    assert "swapped" in series.warnings[0]


def test_newest_first_is_no_swap(read):
    series = read(table(DAYS[::-1].date, values=range(10, 0, -1)))
    assert_times(series, DAYS)
    assert series.warnings == ()


WHOLE_DAYS = pd.date_range("2024-02-28", periods=72, freq="h")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("date;time", lambda t: f"{t.date()};{(t.hour + 1) % 24}:00"),
        ("date;time", lambda t: f"{'' if t.hour else t.date()};{t:%H:%M}"),
        ("date;hour", lambda t: f"{'' if t.hour else t.strftime('%Y%m%d')};{t.hour}"),
        ("year;month;day;hour", lambda t: f"{';;' if t.hour else t.strftime('%Y;%m;%d')};{t.hour}"),
        ("date;hours", lambda t: f"{t.date()};{t.hour:02} - {t.hour + 1:02}"),
        ("time", lambda t: f"{t:%Y-%m-%d %H:%M} GMT+5:45"),
    ],
)
def test_hours_of_a_log_book(read, heading, cell):
    series = read(table([cell(time) for time in WHOLE_DAYS], heading))
    assert_times(series, WHOLE_DAYS)
    assert series.warnings == ()


def test_date_is_taken_from_above_only_beside_a_time_of_day(read):
    with pytest.raises(InputError, match=r'line 3: the row has nothing in the column "time"'):
        read(table(["2024-01-01;00:00", "2024-01-01;", "2024-01-01;02:00", "2024-01-01;03:00"], "date;time"))


@pytest.mark.parametrize("form", [lambda t: t.hour + t.minute / 60, lambda t: f"{t.hour}.{t.minute:02}"])
def test_hours_with_a_fraction(read, form):
    times = pd.date_range("2024-01-13", periods=100, freq="15min")
    assert_times(read(table([f"{t.date()};{form(t)}" for t in times], "date;hour")), times)


@pytest.mark.parametrize(
    ("heading", "step", "zone"),
    [("Settlement Period", "30min", "Europe/Berlin"), ("Block", "15min", "UTC"), ("Hour", "h", "America/Chicago")],
)
def test_periods_numbered_through_a_change_of_the_clock(read, heading, step, zone):
    local = pd.date_range("2023-03-10", "2023-11-07", freq=step, tz=zone).tz_localize(None)[:-1]
    numbers = local.to_series().groupby(local.date).cumcount() + 1
    series = read(table([f"{day};{n}" for day, n in zip(local.date, numbers, strict=True)], f"Date;{heading}"))
    assert_times(series, local)
    assert series.warnings == ()


@pytest.mark.parametrize("options", [{}, {"timezone": "America/Chicago"}])
def test_hour_ending_on_a_clock_that_changes(read, options):
    local = pd.date_range("2023-03-10", "2023-11-07", freq="h", tz="America/Chicago").tz_localize(None)[:-1]
    assert_times(read(table([f"{t.date()};{t.hour + 1}" for t in local], "Date;Hour Ending"), **options), local)


def test_ends_of_steps_that_start_at_midnight_or_fall_a_minute_short(read):
    assert_times(read(table(WHOLE_DAYS, "Period end")), WHOLE_DAYS - pd.Timedelta(hours=1))
    assert_times(read(table(WHOLE_DAYS, "Time converted to local")), WHOLE_DAYS)
    for times, eves in ((DAYS, DAYS), (MONTHS, MONTHS + pd.offsets.MonthEnd(0))):
        assert_times(read(table(eves.strftime("%Y-%m-%d 23:59"))), times)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Asia/Kathmandu", "America/Denver"])
def test_local_months_written_in_utc_stay_in_their_month(read, zone):
    assert_times(read(table(MONTHS.tz_localize(zone).tz_convert("UTC"))), MONTHS)


@pytest.mark.parametrize("days", [(1, 11, 21), (1, 16)])
def test_parts_of_months_keep_their_true_lengths(read, days):
    series = read(table([f"2023-{month:02}-{day:02}" for month in range(1, 13) for day in days]))
    assert (series.durations.sum(), series.missing, series.warnings) == (365 * 86400, 0, ())


def test_hours_run_beside_a_date_in_parts_are_data(read):
    assert_times(read(table([f"{day:%Y;%m;%d};{20 + day.day % 5}" for day in DAYS], "Year;Month;Day;Hours")), DAYS)


def test_subtotals_under_the_months(read):
    text = table(MONTHS.strftime("%Y;%b"), "year;month").replace("2024;Jan", "2023;Total;3\n2024;Jan")
    assert_times(read(text), MONTHS)


def test_tables_side_by_side_each_have_their_own_dates(read):
    cells = [f"{other.date()};9;{day.date()}" for other, day in zip(DAYS - pd.Timedelta(days=99), DAYS, strict=True)]
    text = table(cells, "date;air [degC];date") + "2023-11-27;9;;\n"
    assert_times(read(text), DAYS)
    assert read(text, column="air").rows == 11


def test_a_year_in_the_title_alone_is_told_and_start_dates_the_rows(read):
    months = pd.date_range("2023-10", periods=12, freq="MS")
    text = "Exports in 2023/24, 2000 MW installed\nmonth,energy [MWh]\n" + "".join(f"{m:%b},696\n" for m in months)
    assert "the file names 2023/24" in read(text).warnings[0]
    dated = read(text, start="2023-10-01")
    assert not dated.warnings
    np.testing.assert_array_equal(dated.times, months)
    assert dated.durations[4] == 29 * 86_400


def test_start_dates_months_of_bikram_sambat(read):
    series = read("month,power [MW]\nShrawan,1\nBhadra,2\nAshwin,3\n", start="2023-07-17")
    assert series.times[0] == np.datetime64("2023-07-17")  # 1 Shrawan 2080


def test_a_year_in_the_title_of_rows_without_times_is_told(read):
    text = "Output in 2024\npower [MW]\n1\n5\n2\n"
    assert "the file names 2024" in read(text, step="1 h").warnings[0]
    assert not read(text, step="1 h", start="2024-01-01").warnings
