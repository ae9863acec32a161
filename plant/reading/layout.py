"""Where the table lies among a file's titles, comments, units, totals and footnotes."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from plant.reading.across import times_across
from plant.reading.grid import Grid
from plant.reading.kinds import is_comment, is_missing, is_value, time_spelling
from plant.reading.source import Source, counted, quoted
from plant.reading.unit_names import known_unit, states_multiple
from units.core.arrays import Index

_MAX_NOTES = 3000  # lines above or below the table
_MAX_SUBTOTALLED = 1_000_000  # rows; a longer table is a logger's, and is spared the search
_MOST_ACROSS = 120
_TOTAL = re.compile(r"(?i)(?:.* )?(?:(?:sub-?)?totals?|sum|summe|gesamt\w*|insgesamt|somme|जम्मा)(?:\W.*)?")
_STATISTIC = re.compile(r"(?i)(?:average|avg|mean|median|min|minimum|max|maximum|mittelwert|annual|count)\b.*")
_NO_UNIT = re.compile(
    r"(?i)\[.*\]|\(.*\)|#|1|units?:?|einheit|utc|local|cet|bits|[ymdhs]{2,4}(?:[-/.: t][ymdhs]{2,4})*"
)
_TIME_WORD = re.compile(r"(?i)year|month|day|hour|minute|second|yr|mm|dd|hh|hr")  # a heading sooner than a unit
_RULE_OR_WIDTH = re.compile(r"[-=_:*+ ]{3,}|\d+[sdn]")


@dataclass(frozen=True)
class Layout:
    names: list[str]  # empty if the table has no heading
    units: list[str]
    lines: Index
    notes: list[str]
    groups: list[str]  # the cell of an upper row of headings that spans each column


@dataclass(frozen=True)
class _Heading:
    names: int
    units: int | None = None


def find_layout(grid: Grid, source: Source) -> Layout:
    return _Finder(grid, source).layout()


class _Finder:
    def __init__(self, grid: Grid, source: Source) -> None:
        self.grid, self.source = grid, source
        self.filled = np.flatnonzero(~grid.is_blank)
        self.value_columns = self._usual_value_columns()

    def _usual_value_columns(self) -> tuple[int, ...]:
        """The columns that hold values in the typical row. Wide rows count more than the pairs of a preamble."""
        votes: Counter[tuple[int, ...]] = Counter()
        for line in self.filled[:: max(1, self.filled.size // 150)]:
            cells = self.grid.row(line)
            if not is_comment(cells[0]) and not cells[0].endswith(":"):
                columns = tuple(position for position, cell in enumerate(cells) if is_value(cell))
                votes[columns] += len(columns) ** 2 * (2 if columns[:1] == (0,) else 1)
        if not +votes:
            raise self.source.error(
                f"there is no table of numbers in it. If there should be, give {self.source.option('delimiter')}."
            )
        return votes.most_common(1)[0][0]

    def _in_value_columns(self, cells: list[str]) -> list[str]:
        return [cells[p] for p in self.value_columns if p < len(cells) and not is_missing(cells[p])]

    def _is_data(self, cells: list[str]) -> bool:
        values = self._in_value_columns(cells)
        if not (values and is_value(values[0])) or is_comment(cells[0]) or _is_rule(cells):
            return False
        return not self._has_times_across(cells)

    def _has_times_across(self, cells: list[str]) -> bool:
        """Whether it is a heading of months, hours or years, though these look like values."""
        if (across := times_across(cells[:_MOST_ACROSS])) is None:
            return False
        if across.is_spelled:  # unlike the start, end and update time of a row
            return len(across.keys) > 5
        return 0 in self.value_columns and not cells[0]

    def _could_name(self, cells: list[str]) -> bool:
        reaches_last = any(cells[self.value_columns[-1] :])
        return not self._is_data(cells) and (sum(map(bool, cells)) > 1 or reaches_last)

    def _heading_above(self, index: int) -> _Heading | None:
        above = [(int(line), self.grid.row(line)) for line in self.filled[max(0, index - 40) : index][::-1]]
        plain = [(line, cells) for line, cells in above if not (_says_nothing(cells) or is_comment(cells[0]))]
        if plain:
            (line, cells), (upper_line, upper) = plain[0], plain[min(1, len(plain) - 1)]
            if upper_line != line and self._could_name(upper) and not self._is_data(cells):
                if _is_unit_row(cells) or all(states_multiple(cell) for cell in cells if cell):
                    return _Heading(upper_line, line)
                has_values = any(map(is_value, self._in_value_columns(cells)))
                if (
                    has_values
                    and upper_line == line - 1
                    and len(upper) == len(cells)
                    and all(upper)
                    and not any(map(is_value, upper))
                ):
                    return _Heading(upper_line)  # the row between is data with a bad first cell
            if self._could_name(cells):
                return _Heading(line)
        # numpy writes the heading as a comment.
        if above and is_comment(above[0][1][0]) and len(above[0][1]) == self.grid.widths[self.filled[index]]:
            return _Heading(above[0][0])
        return None

    def _start(self) -> tuple[_Heading | None, int]:
        """The heading and the first line after it. A row or two under an earlier heading are a preamble."""
        heading, first, run, follows_data = None, None, 0, False
        for index, line in enumerate(self.filled[:_MAX_NOTES]):
            cells = self.grid.row(line)
            if not self._is_data(cells):
                follows_data = False
                continue
            found = None if follows_data else self._heading_above(index)
            if found and (first is None or found.names > first) and self._replaces(heading, found):
                heading, first, run = found, int(line), 0
            first, follows_data = int(line) if first is None else first, True
            run += is_value(cells[0]) or len(self._in_value_columns(cells)) > 1
            if run >= 3 and len(self._in_value_columns(cells)) > len(self.value_columns) // 2:
                break
        if first is None:
            raise self.source.error(f"no table starts in its first {_MAX_NOTES:,} lines. Delete the lines above it.")
        return heading, first if heading is None else (heading.units or heading.names) + 1

    def _replaces(self, earlier: _Heading | None, later: _Heading) -> bool:
        names = self.grid.row(later.names)
        if earlier is None:
            return not _TOTAL.fullmatch(names[0])
        is_heading = not any(map(is_value, names)) and not is_comment(names[0])
        return len(self.value_columns) > 1 and is_heading and names != self.grid.row(earlier.names)

    def _end(self, start: int) -> int:
        """The line after the last row of data."""
        first = self.value_columns[0]
        top = [self.grid.row(line) for line in self.filled[self.filled >= start][:4]]
        leading = ["".join(cells[first : first + 1]) for cells in top if self._is_data(cells)][:3]
        is_dated = any(map(time_spelling, leading)) and all(leading[:2])  # unlike a date written once a day
        for line in self.filled[self.filled >= start][::-1][:_MAX_NOTES]:
            cells = self.grid.row(line)
            lacks_date = is_dated and is_missing("".join(cells[first : first + 1]))
            if (self._is_data(cells) or all(map(is_missing, cells))) and not (_is_rule(cells) or lacks_date):
                return int(line) + 1
        raise self.source.error(f"its last {_MAX_NOTES:,} lines are not part of the table. Delete them.")

    def layout(self) -> Layout:
        heading, start = self._start()
        end = self._end(start)
        head = [line for line in (heading.names, heading.units) if line is not None] if heading else []
        repeats = [self.grid.row(line) for line in head]
        lines = self.filled[(self.filled >= start) & (self.filled < end)]
        lines = self._without_interruptions(lines, repeats)
        if not lines.size:
            raise self.source.error("the table has no rows of data.")
        outside = np.r_[self.filled[self.filled < start], self.filled[self.filled >= end]]
        for line in outside[outside < start]:
            cells = self.grid.row(line)
            if self._is_data(cells) and line not in head and sum(map(is_value, cells)) > 1:
                self.source.warn(f"Line {line + 1}, {quoted(' '.join(cells))}, is above the heading and was left out.")
        for line in outside[outside >= end]:
            cells = self.grid.row(line)
            looks_like_data = any(map(is_value, self._in_value_columns(cells))) or (
                line == end and self.value_columns == (0,)
            )
            if looks_like_data and not (self._is_total(cells) or is_comment(cells[0])):
                self.source.warn(f"Line {line + 1}, {quoted(' '.join(cells))}, was taken for a footnote and left out.")
        notes = ["\t".join(self.grid.row(line)).strip() for line in outside if line not in head]
        names, groups = self._names(heading.names) if heading else ([], [])
        return Layout(names, repeats[1] if len(repeats) > 1 else [], lines, [note for note in notes if note], groups)

    def _names(self, line: int) -> tuple[list[str], list[str]]:
        """The names, and the cells of the row above, which span those to their right and tell equal names apart."""
        names = self.grid.row(line)
        names[0] = names[0].lstrip("#/% ") or names[0]
        upper = self.grid.row(line - 1) if line else []
        if sum(map(bool, upper)) < 2 and "".join(upper[:1]):  # a title
            return names, []
        upper += [""] * (len(names) - len(upper))
        groups = carried_on(upper)
        given = [name for name in names if name]
        if len(set(given)) < len(given) and sum(map(bool, upper)) > 1:
            names = [f"{group} {name}".strip() if name else "" for group, name in zip(groups, names, strict=False)]
        if any(map(is_value, upper)) or (names[0] and all(upper)) or upper[0].endswith(":"):  # a preamble's last line
            return names, []
        return [name or above for name, above in zip(names, upper, strict=False)], groups

    def _is_total(self, cells: list[str]) -> bool:
        label = next((cell for cell in cells if cell), "")[:100]
        return bool(_TOTAL.fullmatch(label) or (0 in self.value_columns and _STATISTIC.fullmatch(label)))

    def _without_interruptions(self, lines: Index, headings: list[list[str]]) -> Index:
        """Without the comments, subtotals, rules and repeated headings inside the table."""
        keep, totals = np.ones(lines.size, dtype=bool), 0
        first = self.grid.first_bytes(lines)
        for cells in map(self.grid.row, lines[:1]):
            keep[0] = not (_is_rule(cells) or (len(cells) > 1 and _says_nothing(cells)))
        suspects = np.flatnonzero((first < ord("0")) | (first > ord("9")))
        for shape in self.grid.shapes(lines[suspects], 0):
            label, rows = shape.example.strip(), suspects[shape.rows]
            if is_comment(label):
                keep[rows] = False
            elif self._is_total([label]):
                keep[rows], totals = False, totals + rows.size
            elif (shape.example and not label) or _is_rule([label]) or any(label == row[0] for row in headings):
                # A column that is blank throughout, as some instruments write, holds no heading row by row.
                for row in rows if label or shape.example or rows.size < _MAX_NOTES else ():
                    cells = self.grid.row(lines[row])
                    keep[row] = any(cells) and not _is_rule(cells) and cells not in headings
        for position in self.value_columns[:2]:  # "2023, Total" under the months
            for shape in self.grid.shapes(lines, position) if position and lines.size < _MAX_SUBTOTALLED else ():
                if _TOTAL.fullmatch(shape.example.strip()):
                    totals += int(keep[shape.rows].sum())
                    keep[shape.rows] = False
        if totals:
            self.source.warn(f"{counted(totals, 'row')} of totals inside the table left out.")
        return np.asarray(lines[keep])


def carried_on(cells: list[str]) -> list[str]:
    """Each empty cell takes the one before it, as merged cells mean."""
    return list(accumulate(cells, _or_before))


def _or_before(before: str, cell: str) -> str:
    return cell or before


def is_summary(label: str) -> bool:
    """Whether it names a total or a statistic."""
    return bool(_TOTAL.fullmatch(label[:100]) or _STATISTIC.fullmatch(label[:100]))


def _is_rule(cells: list[str]) -> bool:
    """A line of dashes, or the row of widths and types in a USGS file."""
    filled = [cell for cell in cells if cell]
    is_widths = any(cell[-1] == "n" for cell in filled)
    return bool(filled) and all(_RULE_OR_WIDTH.fullmatch(c) and (is_widths or not c[0].isdigit()) for c in filled)


def _says_nothing(cells: list[str]) -> bool:
    return _is_rule(cells) or all(map(is_missing, cells))


def _is_unit_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_missing(cell)]
    units = [cell for cell in filled if known_unit(cell) or _NO_UNIT.fullmatch(cell)]
    return 2 * sum(not _TIME_WORD.fullmatch(cell) for cell in units) > len(filled)
