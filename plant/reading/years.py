"""The calendar year of each row, where the file gives two digits of it, a fiscal year, or none."""

import re

import numpy as np

from plant.reading.time_parts import ABSENT, Part, TimeParts, given_or

TYPICAL_YEAR = 2001
FIRST_FISCAL_MONTH = 4  # of Bikram Sambat: Shrawan
_TYPICAL_LEAP_YEAR = 2004
_TYPICAL_BIKRAM_SAMBAT_YEAR = 2079
_LAST_SHORT_YEAR = 68  # 68 is 2068 and 69 is 1969, as in POSIX, unless a record runs across them
_YEAR_IN_TEXT = re.compile(r"(?<![\w.,/-])(?:19|20)\d\d(?:[/-]\d\d)?(?![\w/-]|[.,]\d| ?(?:[kMG]W|m\b))")
_NAMED_FOR_ITS_END = re.compile(r"(?i)\b(?:water|hydrological|fiscal|financial|wy|f\.?y)\b")


def calendar_years(
    found: TimeParts, named: dict[str, Part], month: Part, day: Part, is_bikram_sambat: bool, stated: int | None
) -> tuple[Part, str | None]:
    """The years, and a warning if they are not those that the file writes.

    ``stated`` is the user's year for the first row of a file that gives none.
    """
    year, warning = named.get("year"), None
    if "short" in named:
        year = given_or(named, "year", _with_century(named["short"], is_bikram_sambat))
    if "fiscal_year" in named:
        first = FIRST_FISCAL_MONTH if is_bikram_sambat else _turning_month(named["fiscal_year"], month) or month[0]
        year = named["fiscal_year"] + (month < first)
    elif year is not None and len(found.columns) > 1 and _runs_past_new_year(year, month):
        first = _turning_month(year, month) or month[0]
        is_end = not is_bikram_sambat and _NAMED_FOR_ITS_END.search(found.names) is not None
        year = year + (month < first) - is_end
        warning = (
            f"Each year runs from month {first} into the next, and was taken to be named for its "
            f"{'end' if is_end else 'start'}. To be sure, write the years like 2023/24."
        )
    if year is None or _is_typical_year(year, month):
        turns = np.cumsum(np.r_[0, np.diff(month) == -11])
        leap_days = turns[(month == 2) & (day == 29)]
        first = _TYPICAL_LEAP_YEAR - leap_days[0] if leap_days.size else TYPICAL_YEAR
        first = _TYPICAL_BIKRAM_SAMBAT_YEAR if is_bikram_sambat else first
        year = (stated if stated and year is None else first) + turns
    return year, warning


def year_in_notes(notes: list[str]) -> str | None:
    """The one year, or fiscal year, that the lines around a table name."""
    years = {year for note in notes for year in _YEAR_IN_TEXT.findall(note[:500])}
    return years.pop() if len(years) == 1 else None


def _with_century(short: Part, is_bikram_sambat: bool) -> Part:
    present, first = np.unique(short[short != ABSENT]), _LAST_SHORT_YEAR + 1
    if present.size > 1 and present[0] < first <= present[-1]:
        # The record starts after the longest break in its years, going round from 99 to 00.
        first = present[np.argmax(np.diff(present, prepend=present[-1] - 100))]
    return np.where(short == ABSENT, 0, short + np.where(is_bikram_sambat | (short < first), 2000, 1900))


def _turning_month(year: Part, month: Part) -> int | None:
    """The month with which the written year changes, if the rows show just one."""
    rows = np.flatnonzero(np.diff(year))
    before, after = month[rows], month[rows + 1]
    firsts = {*after[after == before % 12 + 1].tolist(), *before[before == after % 12 + 1].tolist()}
    return firsts.pop() if len(firsts) == 1 else None


def _runs_past_new_year(year: Part, month: Part) -> bool:
    """Whether January follows December under one written year, in months that are otherwise in order."""
    jumps = np.diff(month)[np.diff(year) == 0]
    return any(set(jumps[sign * jumps < 0].tolist()) == {-11 * sign} and (jumps == sign).any() for sign in (1, -1))


def _is_typical_year(year: Part, month: Part) -> bool:
    """Whether twelve months in order come from different years, as in a typical meteorological year."""
    changes = np.flatnonzero((np.diff(month) != 0) | (np.diff(year) != 0))
    return changes.size == 11 and np.array_equal(month[changes], range(1, 12)) and np.unique(year[changes]).size > 2
