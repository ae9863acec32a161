"""A table from a file as people save it."""

import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from plant.reading.column import Body, Column
from plant.reading.decoding import SEPARATOR, SPACES, choose_delimiter, separate, to_utf8
from plant.reading.grid import Grid
from plant.reading.kinds import number_form
from plant.reading.layout import Layout, find_layout
from plant.reading.options import TableOptions
from plant.reading.source import MAX_FILE_BYTES, Source, quoted
from plant.reading.unit_names import (
    any_unit,
    common_unit,
    is_flow_or_power,
    split_heading,
    states_multiple,
    unit_in_notes,
)
from plant.reading.workbook import is_workbook, sheet_lines
from units.core.arrays import Index
from units.core.errors import suggest
from units.core.files import read_bytes
from units.core.quantities import header

if TYPE_CHECKING:
    import pandas as pd

_DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: None}


@dataclass
class Table:
    """``notes`` are the lines above and below the table, with tabs between their cells."""

    columns: list[Column]
    notes: list[str]
    body: Body

    @property
    def source(self) -> Source:
        return self.body.source

    @property
    def warnings(self) -> list[str]:
        return self.source.warnings

    @property
    def rows(self) -> int:
        return self.body.lines.size

    @property
    def lines(self) -> Index:
        """The line of each row in the file, counted from 1."""
        return self.body.in_file(self.body.lines)

    @cached_property
    def metadata(self) -> dict[str, str]:
        """The notes that read ``key: value``, ``key = value`` or as two cells."""
        pairs = (re.match(r"[#\s]*([^:=\t]+)[:=\t]+\s*(\S.*)", note) for note in self.notes)
        return {pair[1].strip(): pair[2] for pair in pairs if pair}

    def column(self, name: str) -> Column:
        """A column by its heading, its label or its number from 1. Case and spacing do not matter."""
        wanted = folded(name)
        for matches in (
            [column for column in self.columns if column.name == name],
            [column for column in self.columns if wanted == folded(column.name)],
            [column for column in self.columns if wanted == folded(column.label)],
            [column for column in self.columns if wanted == folded(re.split(r"[\[(]", column.name)[0])],
            [column for column in self.columns if wanted == str(column.position + 1)],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                numbers = " or ".join(f"{column.position + 1} for {quoted(column.name)}" for column in matches[:10])
                raise self.source.error(f"several columns are called {quoted(name)}. Give its number: {numbers}.")
        raise self.source.error(f"there is no column {quoted(name)}. {suggest(name, (c.name for c in self.columns))}")

    def to_frame(self) -> "pd.DataFrame":
        """Numbers as written, under ``label [unit]``; other columns as text."""
        import pandas as pd

        data = {c.position: c.numbers() if c.is_numeric else c.text() for c in self.columns}
        names = [header(c.label, c.unit) if c.unit and c.is_numeric else c.name for c in self.columns]
        return pd.DataFrame(data).set_axis(names, axis="columns")


def folded(name: str) -> str:
    return re.sub(r"[\s_]+", " ", name).strip().casefold()


def read_table(path: str | Path, prefix: str = "", **options: Any) -> Table:
    """The table of a text file or an xlsx workbook.

    ``options`` are those of :class:`TableOptions`; messages spell them with ``prefix``.
    """
    chosen, source = TableOptions(**options), Source(Path(path), prefix)
    data = read_bytes(source.path, MAX_FILE_BYTES)
    if is_workbook(data):
        data, delimiter = sheet_lines(data, chosen.sheet, source), SEPARATOR
    else:
        data = to_utf8(data, chosen.encoding, source)
        source.check_rows(data.count(b"\n"))
        delimiter = choose_delimiter(data, chosen.delimiter, source)
        data = separate(data, delimiter, source)
    grid = Grid(data, source)
    del data
    layout = find_layout(grid, source)
    body = Body(grid, layout.lines, source, delimiter, _DECIMAL_MARKS[chosen.decimal])
    columns = [_column(position, layout, body) for position in range(_width(layout, body))]
    columns = [c for c in columns if c.examples or (c.position < len(layout.names) and layout.names[c.position])]
    if not any(is_flow_or_power(column.unit) for column in columns) and (unit := common_unit(layout.notes)):
        for column in columns:
            column.share_unit(unit)
    return Table(columns, layout.notes, body)


def _column(position: int, layout: Layout, body: Body) -> Column:
    name = "".join(layout.names[position : position + 1]) or f"column {position + 1}"
    cell = "".join(layout.units[position : position + 1])
    name = f"{name} {cell}" if states_multiple(cell) and not any_unit(cell) else name
    label, unit = split_heading(name)
    if not unit and cell != "-":
        unit = any_unit(cell)
    column = Column(name, label, unit, position, body)
    if not states_multiple(name) or unit:
        column.unit = unit or column.unit_in_cells() or unit_in_notes(name, layout.notes)
    if shared := split_heading("".join(layout.groups[position : position + 1]))[1]:
        column.share_unit(shared)
    return column


def _width(layout: Layout, body: Body) -> int:
    """The number of columns. A row whose cells may have slipped sideways is refused."""
    widths = body.grid.widths[body.lines]
    named = max((position + 1 for position, name in enumerate(layout.names) if name), default=0)
    is_spaced = body.delimiter in (" ", SPACES)
    expected = len(layout.names) if body.delimiter != "," else named
    expected = expected or int(np.bincount(widths).argmax())
    slipped = body.lines[widths != expected] if is_spaced else body.lines[:0]
    longer = body.lines[widths > expected]
    # Text to the right of the last column is a remark. A number there has been split or pushed along.
    for shape in body.grid.shapes(longer, expected) if body.delimiter != SEPARATOR else ():
        if number_form(shape.example) and not slipped.size:
            slipped = longer[shape.rows]
    if slipped.size:
        remedy = "Quote numbers that hold a comma, or use semicolons" if body.delimiter == "," else "Mend the row"
        raise body.source.error(
            f"this row has {body.grid.widths[slipped[0]]} cells, but the table has {expected} columns. "
            f"{remedy}; give every column a heading; or check {body.source.option('delimiter')}.",
            int(slipped[0]) + 1,
        )
    return max(expected, int(widths.max())) if body.delimiter == SEPARATOR else expected
