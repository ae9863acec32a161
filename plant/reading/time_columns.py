"""Which columns hold the time, and the parts of it that they give for each row."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from plant.reading.calendars import DAY_SECONDS, Whole
from plant.reading.column import Column
from plant.reading.kinds import time_spelling
from plant.reading.source import quoted
from plant.reading.table import Table
from units.core.quantities import read_unit

ABSENT = np.iinfo(np.int16).min
_PART_NAMES = {
    "year": r"(?:fiscal |financial )?year|yr|yyyy|yy|fy|jahr|année|año",
    "month": r"month|mon?|mm|monat|mois|mes",
    "day": r"day(?: of month)?|dy|dd|tag|jour|día",
    "day_of_year": r"doy|day of (?:the )?year",
    "hour": r"hours?(?: of (?:the )?(?:day|year)| ending| beginning)?|hr|hh|he|stunde|heure|hora",
    "minute": r"minutes?|min|mi|mn",
    "sec": r"seconds?|sec|ss",
}
_PART_SECONDS = {"hour": 3600, "minute": 60, "sec": 1, "day": DAY_SECONDS, "day_of_year": DAY_SECONDS}
_TIME_NAME = re.compile(r"(?i)\b(?:date|time|datum|zeit|miti|epoch|unix|elapsed|fecha|मिति)|^t$")
_END_NAME = re.compile(r"(?i)\b(?:end|ending|ende|bis|to|until|he)\b")
_BIKRAM_SAMBAT_NAME = re.compile(r"(?i)\b(?:b\.?s|bikram|nepali|miti)\b|मिति")
_COMPACT = re.compile(r"(?:19|20)\d\d[01]\d(?:[0-3]\d(?:\d\d){0,3})?")
_DOTTED_MONTH = re.compile(r"[01]?\d\.(?:19|20)\d\d")
_EXCEL_DAYS_TO_1970 = 25_569


@dataclass
class TimeParts:
    """The parts of each row's time, such as "month", with ``ABSENT`` where a row lacks one; or else its seconds."""

    columns: list[Column]
    parts: dict[str, NDArray[np.int16]] = field(default_factory=dict)
    seconds: Whole | None = None
    is_elapsed: bool = False  # the seconds count from a start that the file does not give

    @property
    def rows(self) -> int:
        return self.columns[0].body.lines.size

    @property
    def names(self) -> str:
        return " ".join(_words(column.name) for column in self.columns)

    @property
    def says_end(self) -> bool:
        return _END_NAME.search(self.names) is not None

    @property
    def says_bikram_sambat(self) -> bool:
        return _BIKRAM_SAMBAT_NAME.search(self.names) is not None

    def describe(self, row: int | np.integer) -> tuple[str, int]:
        """A row's time as written, and its line."""
        return quoted(" ".join(column.cell(row) for column in self.columns)), self.columns[0].line(row)


def _words(name: str) -> str:
    return name.replace("_", " ")


def part_name(column: Column) -> str | None:
    name = _BIKRAM_SAMBAT_NAME.sub("", _words(re.split(r"[\[(]", column.name)[0])).strip()
    is_count = column.own_unit is None or _is_duration(column)
    return next((part for part, names in _PART_NAMES.items() if is_count and re.fullmatch(names, name, re.I)), None)


def _is_duration(column: Column) -> bool:
    return column.unit is not None and read_unit(column.unit).dimension == read_unit("s").dimension


def _spelled_parts(column: Column) -> set[str]:
    """The parts that the column spells out, if it holds mostly dates or times."""
    spellings = [spelling for cell in column.examples if (spelling := time_spelling(cell))]
    if 2 * len(spellings) < len(column.examples) or part_name(column) == "year":
        return set()
    parts = {part for spelling in spellings for part in spelling.parts}
    return parts | {"month", "day"} if "first" in parts else parts


def is_about_time(column: Column) -> bool:
    """Whether the column gives a time, or a part of one, rather than values."""
    is_named = _TIME_NAME.search(_words(column.label)) and (column.own_unit is None or _is_duration(column))
    return bool(part_name(column) or is_named or _spelled_parts(column))


def find_time(table: Table, named: str | None) -> TimeParts | None:
    """The first date that is given most fully, completed by the columns that give what it lacks."""
    candidates = table.columns
    if named:
        is_one = "+" not in named or any(column.name == named for column in table.columns)
        candidates = [table.column(name) for name in ([named] if is_one else named.split("+"))]
    candidates = sorted((c for c in candidates if c.examples), key=lambda c: bool(_END_NAME.search(_words(c.name))))
    spelled, found = {column: _spelled_parts(column) for column in candidates}, TimeParts([])
    if dates := [column for column in candidates if "month" in spelled[column]]:
        _add_spelled(found, max(dates, key=lambda column: len(spelled[column] & {"day", "hour"})))
    for column in candidates if not dates else ():
        may_be_time = column.is_numeric and (named or _TIME_NAME.search(_words(column.label)) or column.position == 0)
        if may_be_time and _add_numbered(found, column, is_sure=is_about_time(column) or bool(named)):
            break
    if found.seconds is None:
        _complete(found, {column: parts for column, parts in spelled.items() if column not in found.columns})
    if named and not found.columns:
        source = table.source
        raise source.error(f"{quoted(named)} holds no dates or times. Check {source.option('time_column')}.")
    return found if found.columns else None


def _complete(found: TimeParts, others: dict[Column, set[str]]) -> None:
    """Add the parts that stand in columns of their own. ``others`` gives the parts that each column spells out."""
    known = set(found.parts)
    if known & {"day", "first"}:
        known |= {"day", "month", "day_of_year"}
        dates = np.stack([part[:1000] for part in found.parts.values()], axis=1)
        if 2 * len(np.unique(dates, axis=0)) > len(dates) + 1:
            known.add("hour")  # one row a day: any other time, such as that of the peak, is data
    known |= {"year"} if known & {"third", "short"} else set()
    clocks = [column for column, parts in others.items() if "hour" in parts and "month" not in parts]
    if clocks and "hour" not in known:
        _add_spelled(found, clocks[0])
        known.add("hour")
    by_part = {part: column for column in reversed(others) if not others[column] and (part := part_name(column))}
    if found.columns or "month" in by_part:  # beside a date, a "time" of plain numbers is the hour
        if times := [column for column in others if column.name.lower() in ("time", "zeit")]:
            by_part.setdefault("hour", times[0])
    elif len(by_part) == 1 and (only := min(by_part)) != "year":
        if by_part[only].is_numeric:
            _add_elapsed(found, by_part[only], _PART_SECONDS[only])
        return
    known |= {"minute", "sec"} if "hour" in known or "hour" not in by_part else set()
    for part, column in sorted(by_part.items(), key=lambda item: item[1].position):
        if part not in known and (column.is_numeric or part == "year"):
            _add_part(found, part, column)


def _require_all(column: Column, given: NDArray[np.bool_]) -> None:
    if not given.all():
        raise column.body.source.error(
            f"the row has nothing in the column {quoted(column.name)}. Give it its time, or delete the row.",
            column.line(np.argmin(given)),
        )


def _add_spelled(found: TimeParts, column: Column) -> None:
    rows = column.body.lines.size
    parts: dict[str, NDArray[np.int16]] = defaultdict(lambda: np.full(rows, ABSENT, dtype=np.int16))
    given, is_date = np.zeros(rows, dtype=bool), "month" in _spelled_parts(column)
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
    _require_all(column, given)
    found.columns.append(column)
    found.parts |= parts


def _add_part(found: TimeParts, part: str, column: Column) -> None:
    if column.is_numeric:
        values = column.numbers()
    else:  # a fiscal year, such as 2079/80
        years = (re.fullmatch(r"(?:FY ?)?(\d{4}) ?[/-] ?\d{2,4}", cell) for cell in column.text())
        values, part = np.array([float(year[1]) if year else np.nan for year in years]), "fiscal_year"
    _require_all(column, ~np.isnan(values))
    if part == "hour" and 100 <= values.max() <= 2400 and (values % 100 < 60).all():  # 1330 for 13:30
        found.parts["minute"], values = (values % 100).astype(np.int16), values // 100
    if (odd := (values != np.round(values)) | (values < 0) | (values > 9999)).any():
        row = np.argmax(odd)
        raise column.body.source.error(f"{quoted(column.cell(row))} is no {part}. Correct it.", column.line(row))
    found.columns.append(column)
    found.parts[part] = values.astype(np.int16)


def _add_numbered(found: TimeParts, column: Column, is_sure: bool) -> bool:
    """Read 20240131 and its like; under a heading such as "date", also 01.2024, spreadsheet days and Unix time."""
    is_compact, is_month = (all(form.fullmatch(cell) for cell in column.examples) for form in (_COMPACT, _DOTTED_MONTH))
    is_plain_date = is_compact and column.own_unit is None and len(column.examples[0]) > 6
    if not (is_sure or is_plain_date) or (part_name(column) and not (is_compact or is_month)):
        return False
    values = column.numbers()
    _require_all(column, ~np.isnan(values))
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
    elif column.unit and _is_duration(column):
        _add_elapsed(found, column, read_unit(column.unit).scale)
        return True
    elif could_be_days and ((values % 1).any() or re.search(r"(?i)dat", column.name)):
        found.seconds = np.round((values - _EXCEL_DAYS_TO_1970) * DAY_SECONDS).astype(np.int64)
        column.body.source.warn(f"The numbers in {quoted(column.name)} were read as a spreadsheet's dates.")
    else:
        return False
    found.columns.append(column)
    return True


def _add_elapsed(found: TimeParts, column: Column, seconds: float) -> None:
    values = column.numbers()
    _require_all(column, ~np.isnan(values))
    found.seconds = np.round(np.minimum((values - values.min()) * seconds, 1e12)).astype(np.int64)
    found.columns, found.is_elapsed = [column], True
