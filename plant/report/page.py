"""A report as HTML."""

import base64
import datetime
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any

import jinja2
import numpy as np
import pandas as pd

from flowsheets.wording import as_heading, in_words, number, unit_symbol
from plant.report.report import Headline, Part, Report
from units.core.quantities import split_header

_WHOLE_ROWS, _WHOLE_CELLS, _FIRST_ROWS = 40, 600, 12
_MOST_ROWS = 1000  # of a table that has no file to point to
_BLOCK_COLUMNS, _MOST_BLOCKS = 8, 4  # a wide table is shown in blocks that fit a printed page


@dataclass(frozen=True)
class _Column:
    name: str
    unit: str | None
    is_numeric: bool
    cells: list[str]


def _cell(value: Any, is_year: bool) -> str:
    if pd.isna(value) is True:
        return ""
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value) if not pd.api.types.is_number(value) else number(value).replace(",", "" if is_year else ",")


def _column(header: Any, values: pd.Series, is_ours: bool) -> _Column:
    name, unit = split_header(str(header))
    if values.dtype.kind == "f":
        values = values.mask(values.abs() < 1e-12 * values[np.isfinite(values)].abs().max(), 0.0)  # rounding noise
    cells = [_cell(value, name.endswith("year")) for value in values.tolist()]
    symbol = None if unit is None else unit_symbol(unit) or "–"
    return _Column(in_words(name) if is_ours else name, symbol, values.dtype.kind in "iuf", cells)


def _blocks(part: Part) -> tuple[list[list[_Column]], str]:
    """The part's table as blocks of columns, each led by the first, and a remark on what is left out."""
    table, file = part.table, part.table_file
    assert table is not None
    rows, width = table.shape
    if file and width - 1 > _BLOCK_COLUMNS * _MOST_BLOCKS:
        return [], f"Its {rows:,} rows and {width:,} columns are in {file}."
    is_long = rows > _WHOLE_ROWS or table.size > _WHOLE_CELLS
    shown = table.head(_FIRST_ROWS if file and is_long else _MOST_ROWS)
    first, *others = [_column(name, values, bool(file)) for name, values in shown.items()] or [
        _Column("", None, False, [])
    ]
    count = max(-(-len(others) // _BLOCK_COLUMNS), 1)
    size = -(-len(others) // count)
    blocks = [[first, *others[block * size : (block + 1) * size]] for block in range(count)]
    cut = f"The first {len(shown)} of {rows:,} rows. " if len(shown) < rows else ""
    return blocks, cut + (f"The table is in {file}." if file else "")


def _bars(items: list[tuple[str, float]]) -> list[tuple[str, str, float, float]]:
    """Label, value, and the bar's start and length in per cent of the room."""
    low, high = min(0.0, *(value for _, value in items)), max(0.0, *(value for _, value in items))
    scale = 100 / (high - low)
    return [(label, number(value), (min(value, 0.0) - low) * scale, abs(value) * scale) for label, value in items]


def _by_owner(inputs: dict[str, str]) -> list[tuple[str, list[tuple[str, str]]]]:
    split = [(*(name.split(".", 1) if "." in name else ("", name)), value) for name, value in inputs.items()]
    return [(owner, [(row[1], row[2]) for row in rows]) for owner, rows in groupby(split, key=lambda row: row[0])]


def _grouped(headlines: list[Headline]) -> dict[str, list[tuple[str, Headline]]]:
    """By the unit or section whose results they are, each with its label there."""
    groups: dict[str, list[tuple[str, Headline]]] = {}
    for headline in headlines:
        owner, _, key = headline.name.partition(".")
        groups.setdefault(as_heading(owner), []).append((in_words(key) or headline.label, headline))
    return groups


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("plant.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "base64": lambda data: base64.b64encode(data).decode(),
        "blocks": _blocks,
        "bars": _bars,
        "grouped": _grouped,
        "by_owner": _by_owner,
    }
    return environment.get_template("report.html")


def render(report: Report) -> str:
    return _template().render(report=report, record=report.record)
