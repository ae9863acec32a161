"""Headings that are themselves times: months, hours, days or years across the top of a table."""

import re
from dataclasses import dataclass
from itertools import groupby

from plant.reading.kinds import time_spelling
from plant.reading.spellings import HOUR_RANGE
from plant.reading.unit_names import split_heading

_NUMBERED = re.compile(r"(?i)(?:he?|hr|hour|stunde|p|period|block|day|fy)?[ _]?(\d{1,4})(?:(?<=\d{4})[/-]\d{2,4})?")
_FISCAL = re.compile(r"(\d{4})[/-](\d\d)")
# The part of the time that so many numbers in a row stand for.
_BY_COUNT = {12: "month", 24: "hour", 25: "hour", 31: "day", 32: "day", 48: "period", 50: "period", 96: "period"}
_FEWEST_SPELLED = 3


@dataclass(frozen=True)
class Across:
    """``keys`` are the times of the columns from ``first`` on, as a column called ``part`` would hold them."""

    part: str
    first: int
    keys: list[str]
    is_spelled: bool  # in words or as clock times, which no numbering of machines or sites can be

    @property
    def positions(self) -> range:
        return range(self.first, self.first + len(self.keys))


def times_across(headings: list[str]) -> Across | None:
    """The longest run of headings that are times."""
    labels, found = [split_heading(heading)[0] if heading[-1:] in "])" else heading for heading in headings], []
    pairs = [pair for label in labels if (pair := _FISCAL.fullmatch(label))]
    fiscal = {pair[0] for pair in pairs} if all((int(pair[1]) + 1) % 100 == int(pair[2]) for pair in pairs) else set()
    for kind, run in groupby(enumerate(labels), key=lambda item: "number" if item[1] in fiscal else _kind(item[1])):
        positions, keys = zip(*run, strict=True)
        if kind == "number" and (numbered := _numbered(positions[0], list(keys))):
            found.append(numbered)
        elif kind and kind != "number" and len(set(keys)) >= _FEWEST_SPELLED:
            found.append(Across(kind, positions[0], list(keys), is_spelled=True))
    return max(found, key=lambda across: len(across.keys), default=None)


def _kind(label: str) -> str | None:
    if spelling := time_spelling(label):
        if spelling.parts & {"day", "first"}:
            return "date"
        return "month" if "month" in spelling.parts else "hour"
    return "number" if _NUMBERED.fullmatch(label) or HOUR_RANGE.fullmatch(label) else None


def _numbered(first: int, labels: list[str]) -> Across | None:
    numbers = [
        int(match[1]) for label in labels if (match := _NUMBERED.fullmatch(label) or HOUR_RANGE.fullmatch(label))
    ]
    if len(set(numbers)) == len(numbers) > 1 and all(1900 <= number <= 2100 for number in numbers):
        return Across("year", first, [re.sub(r"^\D+", "", label) for label in labels], is_spelled=False)
    if numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))) or len(numbers) not in _BY_COUNT:
        return None
    return Across(_BY_COUNT[len(numbers)], first, list(map(str, numbers)), is_spelled=False)
