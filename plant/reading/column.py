"""One column of a table, and the reading of its numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from plant.reading.grid import Grid, Shape
from plant.reading.kinds import NumberForm, is_missing, number_form
from plant.reading.source import Source, quoted
from plant.reading.unit_names import known_unit, states_multiple
from units.core import Array
from units.core.arrays import Index

_SAMPLE_ROWS = 200
_EXACT_DIGITS = 15  # a whole number of this many digits over a power of ten is the nearest float


@dataclass
class Body:
    """The rows of data, and what their columns share."""

    grid: Grid
    lines: Index
    source: Source
    delimiter: str
    decimal: str | None
    origins: Index | None = None  # the file's line for each of the grid's, if the table was rearranged

    def in_file(self, lines: Index) -> Index:
        """Where these lines of the grid stand in the file, counted from 1."""
        return lines + 1 if self.origins is None else self.origins[lines]

    @cached_property
    def sample(self) -> Index:
        spread = np.linspace(0, self.lines.size - 1, _SAMPLE_ROWS).astype(np.intp)
        return np.asarray(self.lines[np.unique(spread)])

    @cached_property
    def decimals_shown(self) -> set[str]:
        """The decimal marks that some cell of some column shows beyond doubt."""
        forms = (number_form(cell) for line in self.sample for cell in self.grid.row(line))
        return {mark for form in forms if form and len(form.decimals) == 1 for mark in form.decimals}


@dataclass(eq=False)
class Column:
    """``name`` is the heading as written, ``label`` the same without its ``unit``."""

    name: str
    label: str
    unit: str | None
    position: int
    body: Body = field(repr=False)
    is_unit_shared: bool = field(default=False, repr=False)

    @property
    def own_unit(self) -> str | None:
        """The unit, unless a title gave it to all the table's numbers: a column of years is not in MW."""
        return None if self.is_unit_shared else self.unit

    def share_unit(self, unit: str) -> None:
        """Take the unit of the whole table, for want of its own."""
        if self.own_unit is None and self.is_numeric and not states_multiple(self.name):
            self.unit, self.is_unit_shared = unit, True

    def text(self) -> list[str]:
        return self.body.grid.text(self.body.lines, self.position)

    def shapes(self) -> Iterator[Shape]:
        """The cells that are not marked as missing."""
        return (s for s in self.body.grid.shapes(self.body.lines, self.position) if not is_missing(s.example))

    def line(self, row: int | np.integer) -> int:
        return int(self.body.in_file(self.body.lines[row]))

    def cell(self, row: int | np.integer) -> str:
        return self.body.grid.text(self.body.lines[row : row + 1], self.position)[0]

    @cached_property
    def examples(self) -> list[str]:
        """Some cells from all over the column, none of them missing."""
        cells = [cell for cell in self.body.grid.text(self.body.sample, self.position) if not is_missing(cell)]
        if cells or self.body.sample.size == self.body.lines.size:
            return cells
        return [shape.example for shape, _ in zip(self.shapes(), range(_SAMPLE_ROWS), strict=False)]

    @property
    def is_numeric(self) -> bool:
        """Whether it holds mostly numbers. ``numbers`` objects to the rest."""
        return 2 * sum(number_form(cell) is not None for cell in self.examples) >= max(1, len(self.examples))

    def unit_in_cells(self) -> str | None:
        form = number_form(self.examples[0]) if self.examples else None
        return known_unit(self.examples[0][form.unit_start :]) if form and form.unit_start else None

    def numbers(self) -> Array:
        """The numbers as written, with NaN where one is missing."""
        source = self.body.source
        forms = [(shape, self._form(shape)) for shape in self.shapes()]
        decimal = self.body.decimal or self._decimal_mark(forms)
        values = np.full(self.body.lines.size, np.nan)
        for shape, form in forms:
            if decimal not in form.decimals:
                raise source.error(
                    f"{quoted(shape.example)} in the column {quoted(self.name)} does not fit the decimal mark "
                    f'"{decimal}" of the others. Write all numbers alike, or check {source.option("decimal")}.',
                    self.line(shape.rows[0]),
                )
            values[shape.rows] = _read(shape, form, decimal)
        if (huge := np.abs(values) > 1e100).any():
            row = np.argmax(huge)
            raise source.error(f"{quoted(self.cell(row))} is too large to be data. Correct it.", self.line(row))
        return values

    def _form(self, shape: Shape) -> NumberForm:
        form, place = number_form(shape.example), f"{quoted(shape.example)} in the column {quoted(self.name)}"
        if form is None:
            raise self.body.source.error(
                f"{place} is not a number. Correct it, or leave the cell empty.", self.line(shape.rows[0])
            )
        if form.unit_start and known_unit(shape.example[form.unit_start :]) != self.unit:
            raise self.body.source.error(
                f"{place} is not in {self.unit or 'the unit of the others'}. Use one unit throughout.",
                self.line(shape.rows[0]),
            )
        return form

    def _decimal_mark(self, forms: list[tuple[Shape, NumberForm]]) -> str:
        """From the column itself, else from the others. Only 1.234 and 1,234 leave it open."""
        shown, doubtful, has_whole = {".": 0, ",": 0}, [], False
        for shape, form in forms:
            marks = {mark for mark in ".," if mark in shape.example[slice(*form.span)]}
            if len(form.decimals) == 1:
                shown[min(form.decimals)] += shape.rows.size
            elif not marks:
                has_whole = True
            elif (shape.span(*form.span)[:, int(shape.example[form.span[0]] in "+-")] == ord("0")).any():
                shown[marks.pop()] += shape.rows.size  # 0,123 has no thousands
            else:
                doubtful.append((shape, marks.pop()))
        if any(shown.values()) or not doubtful:
            return max(shown, key=shown.__getitem__)
        if len(self.body.decimals_shown) == 1:
            return min(self.body.decimals_shown)
        source, (example, mark) = self.body.source, doubtful[0]
        choice = f"{source.option('decimal', 'point')} or {source.option('decimal', 'comma')}"
        marks, delimiter = {mark for _, mark in doubtful}, self.body.delimiter
        if marks == {"."} and delimiter == ",":
            return "."
        # Beside 950, "1,234" in a comma-separated file is thousands; without it, 1.234 is a decimal.
        if (marks == {","} and delimiter == "," and has_whole) or (
            marks == {"."} and delimiter != ";" and not has_whole
        ):
            meaning = "decimals" if mark == "." else "thousands"
            source.warn(
                f'In {quoted(example.example)}, "{mark}" was taken to mark {meaning}. To be sure, give {choice}.'
            )
            return "."
        raise source.error(
            f'in {quoted(example.example)}, "{mark}" may mark decimals or thousands. Give {choice}.',
            self.line(example.rows[0]),
        )


def _read(shape: Shape, form: NumberForm, decimal: str) -> Array:
    text, cells = shape.example[slice(*form.span)], shape.span(*form.span)
    digits = [place for place, letter in enumerate(text) if letter.isdigit()]
    if len(digits) > _EXACT_DIGITS or "e" in text.lower():
        kept = cells[:, [place for place, letter in enumerate(text) if letter in f"0123456789+-eE{decimal}"]]
        kept = np.ascontiguousarray(np.where(kept == ord(decimal), np.uint8(ord(".")), kept))
        with np.errstate(over="ignore"):
            return kept.view(f"S{kept.shape[1]}").ravel().astype(np.float64)
    whole = np.zeros(shape.rows.size)
    for place in digits:
        whole = whole * 10 + (cells[:, place] - ord("0"))
    return (-whole if text.startswith("-") else whole) / 10.0 ** len(text.partition(decimal)[2])
