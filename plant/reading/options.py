"""The options that settle what a file leaves open."""

from typing import Literal

from units.core import Duration, Parameters, param


class TableOptions(Parameters):
    """How a file is split into cells. Each is detected unless it is given."""

    encoding: str | None = param(None, "The text encoding, such as cp1250.")
    delimiter: str | None = param(None, "What stands between cells: comma, semicolon, tab, space or one character.")
    decimal: Literal["point", "comma", ".", ","] | None = param(None, "The decimal mark.")
    sheet: str | None = param(None, "The sheet of a workbook.")


class SeriesOptions(TableOptions):
    """How a table becomes a time series. Each is detected unless it is given."""

    column: str | None = param(None, "The column of values, by its heading or its number from 1.")
    select: str | None = param(None, "Reads only the rows with this label, where a table holds several series.")
    unit: str | None = param(None, "The unit of the values. An energy is that of each step.")
    time_column: str | None = param(None, "The column of times; several are joined by +, as in Date+Hour.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = param(None, "The order of day, month and year in a date.")
    calendar: Literal["gregorian", "bikram-sambat"] | None = param(None, "The calendar of the dates.")
    timezone: str | None = param(None, "The clock's zone, such as Europe/Berlin; UTC for one that never changes.")
    stamps: Literal["start", "end"] | None = param(None, "Whether a time marks the start or the end of its step.")
    step: Duration | None = param(
        None, "The step of a file without times; with times, a longer step to average to.", at_least=1, at_most=3.2e7
    )
    start: str | None = param(None, "The first time of a file without dates or years, such as 2024-01-01.")
    duplicates: Literal["sum", "mean", "first", "last"] | None = param(
        None, "What to make of different values at one time."
    )
