"""Picking one series out of a table that holds several, one above the other or side by side."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from plant.reading.column import Column
from plant.reading.layout import carried_on
from plant.reading.source import quoted
from plant.reading.table import Table, folded
from plant.reading.time_names import is_about_time
from plant.reading.unit_names import split_heading
from plant.reading.values import choose_column
from units.core.arrays import Mask
from units.core.errors import suggest

MOST_LABELS = 12


def label_columns(table: Table) -> list[Column]:
    """The columns that may tell one series from another."""
    return [column for column in table.columns if column.examples and not is_about_time(column)]


def selected(table: Table, label: str) -> Table:
    """The rows that hold this label. One that holds a unit, such as "Export (GWh)", gives it to them."""
    wanted, seen = folded(label), set()
    for column in sorted(label_columns(table), key=lambda column: column.is_numeric):
        cells = np.array(carried_on(column.text()))
        names = set(cells.tolist())
        if matches := [name for name in names if wanted in (folded(name), folded(split_heading(name)[0]))]:
            if len(matches) > 1 and not (matches := [name for name in matches if folded(name) == wanted]):
                seen |= names
                continue
            chosen = _with_rows(table, [c for c in table.columns if c is not column], np.isin(cells, matches))
            if unit := split_heading(matches[0])[1]:
                for other in chosen.columns:
                    other.share_unit(unit)
            return chosen
        seen |= set() if column.is_numeric else names
    source = table.source
    raise source.error(f"{source.option('select')}: no row holds {quoted(label)}. {suggest(label, sorted(seen)[:500])}")


def narrowed(table: Table, name: str | None, kinds: Sequence[str]) -> tuple[Table, Column | None]:
    """Of tables side by side, each under its own copy of the first time's heading, the one with the values."""
    times = [(n, column.name.rstrip(".0123456789")) for n, column in enumerate(table.columns) if is_about_time(column)]
    starts = [n for n, heading in times if heading == times[0][1]][1:]
    parts = [table.columns[first:end] for first, end in pairwise([0, *starts, len(table.columns)])]
    if len(parts) == 1 or any(all(map(is_about_time, part)) for part in parts):
        return table, None
    values = choose_column(table, name, kinds, [])
    part = next(part for part in parts if values in part)
    own = _with_rows(table, part, np.any([np.array(column.text()) != "" for column in part], axis=0))
    return own, own.columns[part.index(values)]


def _with_rows(table: Table, columns: list[Column], rows: Mask) -> Table:
    body = replace(table.body, lines=table.body.lines[rows])
    return Table([replace(column, body=body) for column in columns], table.notes, body)


def differing_labels(table: Table, one: int, other: int) -> list[str]:
    """The labels in a column of text that tells these two rows apart."""
    for column in label_columns(table):
        if not column.is_numeric and column.cell(one) != column.cell(other):
            return list(dict.fromkeys([column.cell(one), column.cell(other), *column.examples]))[:MOST_LABELS]
    return []
