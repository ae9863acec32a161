"""Which columns hold the time."""

import numpy as np

from plant.reading.calendars import DAY_SECONDS
from plant.reading.column import Column
from plant.reading.source import quoted
from plant.reading.table import Table
from plant.reading.time_names import (
    END_NAME,
    HOUR_NAMES,
    TIME_NAME,
    fineness,
    is_about_time,
    part_name,
    spelled_parts,
    words,
)
from plant.reading.time_parts import (
    TimeParts,
    add_elapsed,
    add_numbered,
    add_part,
    add_spelled,
    holds_hour_ranges,
    require_all,
)

_PART_SECONDS = {"hour": 3600, "minute": 60, "sec": 1, "day": DAY_SECONDS, "day_of_year": DAY_SECONDS}


def find_time(table: Table, named: str | None) -> TimeParts | None:
    """The first date that is given most fully, completed by the columns that give what it lacks."""
    candidates = table.columns
    if named:
        is_one = "+" not in named or any(column.name == named for column in table.columns)
        candidates = [table.column(name) for name in ([named] if is_one else named.split("+"))]
    candidates = sorted((c for c in candidates if c.examples), key=lambda c: bool(END_NAME.search(words(c.name))))
    spelled, found = {column: spelled_parts(column) for column in candidates}, TimeParts([])
    if dates := [column for column in candidates if "month" in spelled[column]]:
        add_spelled(found, max(dates, key=lambda column: len(spelled[column] & {"day", "hour"})))
    for column in candidates if not dates else ():
        may_be_time = column.is_numeric and (named or TIME_NAME.search(words(column.label)) or column.position == 0)
        if may_be_time and add_numbered(found, column, is_sure=is_about_time(column) or bool(named)):
            break
    if found.seconds is None:
        _complete(found, {column: parts for column, parts in spelled.items() if column not in found.columns})
    if named and not found.columns:
        source = table.source
        raise source.error(f"{quoted(named)} holds no dates or times. Check {source.option('time_column')}.")
    if found.columns and (finest := max(found.columns, key=fineness)) in found.filled_down:
        require_all(finest, ~found.filled_down[finest])
    return found if found.columns else None


def _complete(found: TimeParts, others: dict[Column, set[str]]) -> None:
    """Add the parts that stand in columns of their own. ``others`` gives the parts that each column spells out."""
    known = set(found.parts)
    if known & {"day", "first"}:
        known |= {"day", "month", "day_of_year"}
        if _has_a_row_a_day(found):
            known.add("hour")
    known |= {"year"} if known & {"third", "short"} else set()
    clocks = [column for column, parts in others.items() if "hour" in parts and "month" not in parts]
    if clocks and "hour" not in known:
        add_spelled(found, clocks[0])
        known.add("hour")
    by_part = {part: column for column in reversed(others) if not others[column] and (part := part_name(column))}
    if (period := by_part.pop("period", None)) and "hour" not in {*known, *by_part} and "day" in {*known, *by_part}:
        by_part["hour"] = period
    if found.columns or "month" in by_part:  # beside a date, a "time" of plain numbers is the hour
        if times := [column for column in others if column.name.lower() in HOUR_NAMES]:
            by_part.setdefault("hour", times[0])
    elif len(by_part) == 1 and (only := min(by_part)) != "year":
        if by_part[only].is_numeric:
            add_elapsed(found, by_part[only], _PART_SECONDS[only])
        return
    known |= {"minute", "sec"} if "hour" in known or "hour" not in by_part else set()
    for part, column in sorted(by_part.items(), key=lambda item: fineness(item[1])):
        if part == "hour" and {"month", "day"} <= set(found.parts) and _has_a_row_a_day(found):
            break
        if part not in known and (column.is_numeric or part == "year" or holds_hour_ranges(column)):
            add_part(found, part, column)
    found.columns.sort(key=lambda column: column.position)


def _has_a_row_a_day(found: TimeParts) -> bool:
    """Then any other time, such as that of the peak or the hours run, is data."""
    dates = np.stack([part[:1000] for part in found.parts.values()], axis=1)
    return 2 * len(np.unique(dates, axis=0)) > len(dates) + 1
