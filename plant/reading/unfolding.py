"""From a table with times across the top to one with a row for each time."""

from dataclasses import replace

import numpy as np

from plant.reading.across import Across, times_across
from plant.reading.column import Body, Column
from plant.reading.decoding import SEPARATOR
from plant.reading.grid import Grid
from plant.reading.kinds import is_missing
from plant.reading.layout import carried_on, is_summary
from plant.reading.selection import MOST_LABELS, label_columns
from plant.reading.source import MAX_ROWS, quoted
from plant.reading.table import Table
from plant.reading.time_names import FINENESS, fineness, holds_fiscal_years, is_about_time, spelled_parts
from plant.reading.unit_names import split_heading
from plant.reading.values import is_unit_column


def unfolded(table: Table) -> Table:
    """The table with a row for each value, if its headings are times that complete those of its rows."""
    by_position = {column.position: column for column in table.columns}
    headings = [by_position[n].name if n in by_position else "" for n in range(max(by_position, default=-1) + 1)]
    if (across := times_across(headings)) is None:
        return table
    values = [by_position[position] for position in across.positions]
    others = [_as_time(column, across) for column in table.columns if column.position < across.first]
    if not any(map(is_about_time, others)):  # else a time to the right is data, such as that of the peak
        after = (_as_time(column, across) for column in table.columns if column.position >= across.positions.stop)
        others += [column for column in after if "month" in spelled_parts(column) or _holds_years(column)]
    times = [column for column in others if is_about_time(column)]
    if not (_completes(across, times) and any(column.is_numeric for column in values)):
        return table
    if not across.is_spelled and across.part != "year":
        table.source.warn(
            f"The columns {quoted(values[0].name)} to {quoted(values[-1].name)} were read as {across.part}s. "
            f"{table.source.option('column')} reads one alone."
        )
    kept = [column for column in others if column in times or not column.is_numeric]
    kept += [column for column in table.columns if column.position > across.first and is_unit_column(column)]
    body = _one_row_a_value(table, across, kept, values)
    columns = [replace(column, position=position, body=body) for position, column in enumerate(kept)]
    value = replace(_with_unit(table, values), name="value", label="value", position=len(kept) + 1, body=body)
    return Table([*columns, Column(across.part, across.part, None, len(kept), body), value], table.notes, body)


def _with_unit(table: Table, values: list[Column]) -> Column:
    """A column in the unit of the values: their own, that of their row's label, or that of their total."""
    source, filled = table.source, [column for column in values if column.is_numeric]
    if len({column.own_unit for column in filled} - {None}) > 1:
        raise source.error(f"the columns from {quoted(values[0].name)} on are in several units. Use one.")
    if own := [column for column in filled if column.own_unit]:
        return own[0]
    for column in label_columns(table):
        labels = [] if column.is_numeric or is_unit_column(column) else list(dict.fromkeys(column.examples))
        if units := [unit for label in labels if (unit := split_heading(label)[1])]:
            if len(labels) > 1:
                listed = ", ".join(map(quoted, labels[:MOST_LABELS]))
                raise source.error(f"it holds several series. Read one of {listed} with {source.option('select')}.")
            return Column(column.name, column.label, units[0], column.position, column.body)
    totals = [column for column in table.columns if is_summary(column.name) and column.own_unit]
    return totals[0] if len(totals) == 1 and not filled[0].unit else filled[0]


def _as_time(column: Column, across: Across) -> Column:
    """Beside months, a column of years needs no heading to say so."""
    if _holds_years(column) and across.part == "month" and not is_about_time(column):
        return Column("year", "year", None, column.position, column.body)
    return column


def _holds_years(column: Column) -> bool:
    are_plain = all(cell.isdecimal() and 1900 <= int(cell[:5]) <= 2100 for cell in column.examples)
    return (
        bool(column.examples)
        and column.own_unit is None
        and not is_summary(column.name)
        and (are_plain or holds_fiscal_years(column))
    )


def _completes(across: Across, times: list[Column]) -> bool:
    """Whether the rows lack the part of the time that stands across the top, and give what it needs."""
    if not times:
        return across.is_spelled or across.part == "year"
    given = {part for column in times for part in spelled_parts(column) or {FINENESS[fineness(column)]}}
    given |= {"year"} if given & {"short", "third"} else set()
    given |= {"hour"} if "period" in given else set()
    part = {"period": "hour", "date": "day"}.get(across.part, across.part)
    needed = {"hour": "day", "day": "month", "month": "year"}.get(part)
    return part not in given and (across.is_spelled or needed is None or needed in given)


def _one_row_a_value(table: Table, across: Across, kept: list[Column], values: list[Column]) -> Body:
    """In the order of time, and without the empty cells, which include 30 February and a 25th hour."""
    if table.rows * len(values) > MAX_ROWS:
        raise table.source.error(
            f"a table with times across the top has a limit of {MAX_ROWS:,} values. Split it or use a longer step."
        )
    leading = np.array([carried_on(column.text()) for column in kept], dtype=object).reshape(len(kept), table.rows)
    cells = np.array([column.text() for column in values], dtype=object)
    has_value = ~np.isin(cells, [cell for cell in set(cells.ravel()) if is_missing(cell)])
    if across.part == "hour":  # an empty 24:00 still shows that the hours mark ends
        has_value[:24] = True
    own, periods = FINENESS.index("day" if across.part == "date" else across.part), np.zeros(table.rows, np.intp)
    for column, texts in zip(kept, leading, strict=True):
        if is_about_time(column):
            has_value &= [not is_summary(text) for text in texts]
            periods[1:] += np.cumsum(texts[1:] != texts[:-1]) * (fineness(column) < own)
    places, rows = np.nonzero(has_value)
    if not rows.size:
        raise table.source.error("the table has no rows of data.")
    order = np.argsort(periods[rows], kind="stable")
    places, rows = places[order], rows[order]
    parts = (*leading[:, rows], np.array(across.keys, dtype=object)[places], cells[places, rows])
    grid = Grid("\n".join(map(SEPARATOR.join, zip(*parts, strict=True))).encode(), table.source)
    return replace(table.body, grid=grid, lines=np.arange(rows.size), origins=table.lines[rows])
