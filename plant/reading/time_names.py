"""What a column's heading and cells say about the time."""

import re

from plant.reading.column import Column
from plant.reading.kinds import time_spelling
from units.core.quantities import read_unit

TIME_NAME = re.compile(r"(?i)\b(?:date|time|datum|zeit|miti|epoch|unix|elapsed|fecha|मिति)|^t$")
END_NAME = re.compile(r"(?i)\b(?:end|ending|ende|bis|to|until|he)\b")
BIKRAM_SAMBAT_NAME = re.compile(r"(?i)\b(?:b\.?s|bikram|nepali|miti)\b|मिति")
FISCAL_YEAR = re.compile(r"(?:F\.?Y\.? ?)?(\d{4}) ?[/-] ?(\d{2,4})")
HOUR_NAMES = ("time", "zeit")  # beside a date, over plain numbers
_PART_NAMES = {
    "year": r"(?:fiscal |financial |water |hydrological )?year|yr|yyyy|yy|f\.?y\.?|wy|jahr|année|año",
    "month": r"month|mon?|mm|monat|mois|mes",
    "day": r"day(?: of month)?|dy|dd|tag|jour|día",
    "day_of_year": r"doy|day of (?:the )?year",
    "hour": r"hours?(?: of (?:the )?(?:day|year)| ending| beginning)?|hr|hh|he|stunde|heure|hora",
    "minute": r"minutes?|min|mi|mn",
    "sec": r"seconds?|sec|ss",
    "period": r"(?:settlement |trading |time )?(?:period|block|interval|slot)(?: no\.?| number)?",
}
FINENESS = tuple(_PART_NAMES)


def words(name: str) -> str:
    return name.replace("_", " ")


def part_name(column: Column) -> str | None:
    """The part of the time that the column gives, such as "month", if it gives just one."""
    if holds_fiscal_years(column):
        return "year"
    name = BIKRAM_SAMBAT_NAME.sub("", words(re.split(r"[\[(]", column.name)[0])).strip()
    is_count = column.own_unit is None or is_duration(column)
    part = next((part for part, names in _PART_NAMES.items() if is_count and re.fullmatch(names, name, re.I)), None)
    is_numbered = all(cell.isdigit() and len(cell) <= 3 for cell in column.examples)
    return None if part == "period" and not is_numbered else part


def holds_fiscal_years(column: Column) -> bool:
    """Whether its cells read like 2079/80. Alone, 2011-12 is a month."""
    cells = set(column.examples)
    years = (FISCAL_YEAR.fullmatch(cell) for cell in cells)
    are_pairs = all(year and str(int(year[1]) + 1).endswith(year[2]) for year in years)
    return are_pairs and (len(cells) > 1 or any(int(cell[-2:]) > 12 for cell in cells))


def is_duration(column: Column) -> bool:
    return column.unit is not None and read_unit(column.unit).dimension == read_unit("s").dimension


def spelled_parts(column: Column) -> set[str]:
    """The parts that the column spells out, if it holds mostly dates or times."""
    spellings = [spelling for cell in column.examples if (spelling := time_spelling(cell))]
    if 2 * len(spellings) < len(column.examples) or part_name(column) == "year":
        return set()
    parts = {part for spelling in spellings for part in spelling.parts}
    return parts | {"month", "day"} if "first" in parts else parts


def is_about_time(column: Column) -> bool:
    """Whether the column gives a time, or a part of one, rather than values."""
    is_named = TIME_NAME.search(words(column.label)) and (column.own_unit is None or is_duration(column))
    return bool(part_name(column) or is_named or spelled_parts(column))


def fineness(column: Column) -> int:
    """The place in ``FINENESS`` of its shortest part of the time. A plain "time" is the hour."""
    parts = spelled_parts(column) or {part_name(column) or ("hour" if column.name.lower() in HOUR_NAMES else "day")}
    return max(place for place, part in enumerate(FINENESS) if part in parts)
