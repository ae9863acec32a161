"""The parts of each row's time, as its cells give them."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plant.reading.calendars import DAY_SECONDS, Whole, gregorian
from plant.reading.column import Column
from plant.reading.kinds import time_spelling
from plant.reading.source import quoted
from plant.reading.spellings import HOUR_RANGE
from plant.reading.time_names import (
    BIKRAM_SAMBAT_NAME,
    END_NAME,
    FISCAL_YEAR,
    is_duration,
    part_name,
    spelled_parts,
    words,
)
from units.core import Array
from units.core.arrays import Index, Mask
from units.core.quantities import read_unit

ABSENT = np.iinfo(np.int16).min
Part = NDArray[np.int16]
_COMPACT = re.compile(r"(?:19|20)\d\d[01]\d(?:[0-3]\d(?:\d\d){0,3})?")
_DOTTED_MONTH = re.compile(r"[01]?\d\.(?:19|20)\d\d")
_LAST_PERIODS = (25, 48, 50, 96)  # of a day, also of one whose clock goes back
_EXCEL_DAYS_TO_1970 = 25_569


@dataclass
class TimeParts:
    """The parts of each row's time, such as "month", with ``ABSENT`` where a row lacks one; or else its seconds."""

    columns: list[Column]
    parts: dict[str, Part] = field(default_factory=dict)
    seconds: Whole | None = None
    is_elapsed: bool = False  # the seconds count from a start that the file does not give
    filled_down: dict[Column, Mask] = field(default_factory=dict)  # the rows that took the cell above

    @property
    def rows(self) -> int:
        return self.columns[0].body.lines.size

    @property
    def names(self) -> str:
        return " ".join(words(column.name) for column in self.columns)

    @property
    def says_end(self) -> bool:
        return END_NAME.search(self.names) is not None

    @property
    def says_only_end(self) -> bool:
        """Unlike "from - to" or "converted to UTC", which a file that starts at midnight overrules."""
        return bool(re.search(r"(?i)\bend(?:ing|e)?\b", self.names)) and not re.search(
            "(?i)start|begin|anfang", self.names
        )

    @property
    def says_bikram_sambat(self) -> bool:
        return BIKRAM_SAMBAT_NAME.search(self.names) is not None

    def describe(self, row: int | np.integer) -> tuple[str, int]:
        """A row's time as written, and its line."""
        above = {column: np.flatnonzero(~empty[: row + 1])[-1] for column, empty in self.filled_down.items()}
        return quoted(" ".join(c.cell(above.get(c, row)) for c in self.columns)), self.columns[0].line(row)


def given_or(parts: dict[str, Part], name: str, otherwise: Any) -> Part:
    return np.where(parts[name] == ABSENT, otherwise, parts[name]) if name in parts else np.asarray(otherwise, np.int16)


def holds_hour_ranges(column: Column) -> bool:
    return part_name(column) == "hour" and all(map(HOUR_RANGE.fullmatch, column.examples))


def _fill_down(found: TimeParts, column: Column, given: Mask) -> Index | slice:
    """For each row the one that gives its cell. A date is often written, or merged, once for all its hours."""
    if given.all():
        return slice(None)
    require_all(column, given[:1])
    found.filled_down[column] = ~given
    return np.maximum.accumulate(np.where(given, np.arange(given.size), 0))


def require_all(column: Column, given: Mask) -> None:
    if not given.all():
        raise column.body.source.error(
            f"the row has nothing in the column {quoted(column.name)}. Give it its time, or delete the row.",
            column.line(np.argmin(given)),
        )


def add_spelled(found: TimeParts, column: Column) -> None:
    rows = column.body.lines.size
    parts: dict[str, Part] = defaultdict(lambda: np.full(rows, ABSENT, dtype=np.int16))
    given, is_date = np.zeros(rows, dtype=bool), "month" in spelled_parts(column)
    for shape in column.shapes():
        spelling = time_spelling(shape.example)
        if spelling is None or is_date != bool({"month", "first"} & spelling.parts):
            raise column.body.source.error(
                f"{quoted(shape.example)} in the column {quoted(column.name)} is no {'date' if is_date else 'time'}. "
                "Write it like 2024-01-31 13:00, or delete the row.",
                column.line(shape.rows[0]),
            )
        given[shape.rows] = True
        for part, span in spelling.spans.items():
            parts[part][shape.rows] = shape.whole_number(*span)
        for part, value in spelling.fixed.items():
            parts[part][shape.rows] = value
    above = _fill_down(found, column, given)
    found.columns.append(column)
    found.parts |= {part: numbers[above] for part, numbers in parts.items()}


def add_part(found: TimeParts, part: str, column: Column) -> None:
    if column.is_numeric:
        values = column.numbers()
    else:
        form, part = (FISCAL_YEAR, "fiscal_year") if part == "year" else (HOUR_RANGE, part)
        values = np.array([_first_number(form, cell) for cell in column.text()])
    values = values[_fill_down(found, column, ~np.isnan(values))]
    is_year_alone = set(found.parts) == {"year"}
    if part == "day" and is_year_alone:
        part = "day_of_year"
    elif part == "hour" and is_year_alone and 24 < values.max() <= 366 * 24:
        days, values = np.divmod(values - (values.min() > 0), 24)
        found.parts["day_of_year"] = (days + 1).astype(np.int16)
    elif part == "hour" and (part_name(column) == "period" or (values.min() == 1 and values.max() in _LAST_PERIODS)):
        part = "period"
    elif part == "hour" and (minutes := _minutes_in_hours(values)) is not None:
        found.parts["minute"], values = (minutes % 60).astype(np.int16), minutes // 60
    if (odd := (values != np.round(values)) | (values < 0) | (values > 9999)).any():
        row = np.argmax(odd)
        raise column.body.source.error(f"{quoted(column.cell(row))} is no {words(part)}. Correct it.", column.line(row))
    found.columns.append(column)
    found.parts[part] = values.astype(np.int16)


def _first_number(form: re.Pattern[str], cell: str) -> float:
    """NaN for an empty cell, and -1 for one of another form."""
    return float(match[1]) if (match := form.fullmatch(cell)) else -1.0 if cell else np.nan


def _minutes_in_hours(hours: Array) -> Array | None:
    """The minutes since midnight, if 13:30 is written 1330, 13.30 or 13.5."""
    hundredths = np.round(hours * 100) if hours.max() <= 24 and (hours % 1).any() else hours
    if not 100 <= hundredths.max() <= 2400 or hours.min() < 0:
        return None
    if hundredths is not hours and (hours * 4 % 1 == 0).all():
        return hours * 60
    return hundredths // 100 * 60 + hundredths % 100 if (hundredths % 100 < 60).all() else None


def add_numbered(found: TimeParts, column: Column, is_sure: bool) -> bool:
    """Read 20240131 and its like; under a heading such as "date", also 01.2024, spreadsheet days and Unix time."""
    is_compact, is_month = (all(form.fullmatch(cell) for cell in column.examples) for form in (_COMPACT, _DOTTED_MONTH))
    is_plain_date = is_compact and column.own_unit is None and len(column.examples[0]) > 6
    if not (is_sure or is_plain_date) or (part_name(column) and not (is_compact or is_month)):
        return False
    values = column.numbers()
    values = values[_fill_down(found, column, ~np.isnan(values))]
    low, high = values.min(), values.max()
    could_be_days = low > 10_000 and high < 80_000
    if is_month and 0 < low <= high < 100:
        found.parts |= {"month": values.astype(np.int16), "year": np.round(values % 1 * 1e4).astype(np.int16)}
    elif is_compact:
        pairs = (len(column.examples[0]) - 4) // 2
        found.parts["year"] = np.clip(values // 100**pairs, 0, 9999).astype(np.int16)
        for place, part in enumerate(("month", "day", "hour", "minute", "sec")[:pairs], 1):
            found.parts[part] = (values // 100 ** (pairs - place) % 100).astype(np.int16)
    elif low > 3e8 and high < 5e12 and (high < 5e9 or low > 3e11):
        found.seconds = np.round(values if high < 5e9 else values / 1000).astype(np.int64)
    elif column.unit and is_duration(column):
        add_elapsed(found, column, read_unit(column.unit).scale)
        return True
    elif could_be_days and ((values % 1).any() or re.search(r"(?i)dat", column.name)):
        days = values - _EXCEL_DAYS_TO_1970
        if (days % 1).any():
            found.seconds = np.round(days * DAY_SECONDS).astype(np.int64)
        else:  # as parts, which a column of hours may complete
            months = (calendar := gregorian()).month_of(days.astype(np.int64))
            parts = (calendar.first_year + months // 12, months % 12 + 1, days - calendar.month_starts[months] + 1)
            found.parts |= {
                name: part.astype(np.int16) for name, part in zip(("year", "month", "day"), parts, strict=True)
            }
        column.body.source.warn(f"The numbers in {quoted(column.name)} were read as a spreadsheet's dates.")
    else:
        return False
    found.columns.append(column)
    return True


def add_elapsed(found: TimeParts, column: Column, seconds: float) -> None:
    values = column.numbers()
    require_all(column, ~np.isnan(values))
    found.seconds = np.round(np.minimum((values - values.min()) * seconds, 1e12)).astype(np.int64)
    found.columns, found.is_elapsed = [column], True
