"""From a table to a time series."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from plant.reading.calendars import DAY_SECONDS, Calendar, show_time
from plant.reading.clock import stated_zone
from plant.reading.column import Column
from plant.reading.dates import read_stamps, start_of
from plant.reading.options import SeriesOptions, TableOptions
from plant.reading.selection import narrowed, selected
from plant.reading.series import TimeSeries
from plant.reading.source import Source, counted, quoted
from plant.reading.table import Table, read_table
from plant.reading.time_columns import find_time
from plant.reading.time_parts import TimeParts
from plant.reading.timeline import Timeline
from plant.reading.unfolding import unfolded
from plant.reading.values import (
    check_period,
    choose_column,
    choose_unit,
    in_one_unit,
    read_values,
    unit_column,
    unit_of_steps,
)
from plant.reading.years import TYPICAL_YEAR, year_in_notes
from units.core import Array, InputError, to_si
from units.core.constants import HOUR

SERIES_KINDS = ("W", "J", "m^3/s", "USD/J")
_METER_ROWS = 24  # an energy that rises over so many steps without once falling may be a meter's reading
_METER_NAME = re.compile(r"(?i)cumul|kumul|running|reading|zählerstand|to date|ytd")
_ROWS_OF_A_SUM = 4  # among fewer, the last may equal the sum of the others by chance


def read_series(
    path: str | Path,
    column: str | None = None,
    *,
    prefix: str = "",
    kinds: Sequence[str] = SERIES_KINDS,
    **options: Any,
) -> TimeSeries:
    """One column of a text file or an xlsx workbook, against time.

    ``options`` are those of :class:`SeriesOptions`; messages spell them with ``prefix``. No column need be named if
    just one has a unit like those of ``kinds``.
    """
    try:
        chosen = SeriesOptions(column=column, **options)
    except InputError as error:
        name, _, text = str(error).partition(":")
        raise InputError(f"{Source(Path(path), prefix).option(name)}:{text}") from None
    if chosen.batch_shapes():
        raise InputError(f"{prefix}step: a file is read with one step, not several. Give one value.")
    table = read_table(path, prefix, **{name: getattr(chosen, name) for name in TableOptions.fields})
    if chosen.select is not None:
        table = selected(table, chosen.select)
    if column is None and chosen.time_column is None:
        table = unfolded(table)
    table, values = narrowed(table, column, kinds) if chosen.time_column is None else (table, None)
    found = find_time(table, chosen.time_column)
    values = values or choose_column(table, chosen.column, kinds, found.columns if found else [])
    numbers = read_values(values)
    if units := unit_column(table, values):
        unit, numbers = in_one_unit(values, units, numbers)
        values = Column(values.name, values.label, unit, values.position, values.body)
    unit = choose_unit(values, chosen.unit, kinds)
    if found:
        series = _against_time(table, values.label, numbers, unit, found, chosen)
    else:
        series = _in_sequence(table, values.label, numbers, unit, chosen)
    if series.is_amount and chosen.unit is None and series.unit == unit:
        check_period(values, unit, series.step)
    series = _coarsened(series, chosen, table.source)
    _warn(series, table.source)
    details = {"column": values.name, "unit": series.unit, "lines": f"{table.lines.min()} to {table.lines.max()}"}
    return replace(series, rows=table.rows, details=details | series.details, warnings=tuple(table.warnings))


def _in_sequence(table: Table, name: str, numbers: Array, unit: str, options: SeriesOptions) -> TimeSeries:
    source, values = table.source, to_si(numbers, unit)
    if options.step is None:
        raise source.error(
            f"there are no dates or times in it. Give the length of a row, such as {source.option('step', '1 h')}, "
            f"or name the column of times with {source.option('time_column')}."
        )
    if len(table.columns) == 1 and (skipped := int(np.ptp(table.lines)) + 1 - table.rows):
        source.warn(f"{counted(skipped, 'line')} without a number left out. Write NaN for a step that has no value.")
    if np.count_nonzero(values) > _ROWS_OF_A_SUM and np.isclose(values[-1], np.nansum(values[:-1]), 1e-6, 0):
        source.warn(f"Line {table.lines[-1]} is the sum of the lines above it, and was left out.")
        values = values[:-1]
    if not options.start:
        _warn_of_named_year(table)
    edges = start_of(options, source) + np.arange(values.size + 1) * round(float(options.step))
    details = {"time": f"none; the rows follow one another from {show_time(edges[0])}"}
    return TimeSeries(name, unit, edges, values, missing=int(np.isnan(values).sum()), details=details)


def _against_time(
    table: Table, name: str, numbers: Array, unit: str, found: TimeParts, options: SeriesOptions
) -> TimeSeries:
    source = table.source
    zone_name = options.timezone or stated_zone(found.columns[0].name, table.notes)
    timeline = Timeline(table, found, read_stamps(found, options, source), zone_name, options)
    is_day_of_each_month = {"month", "hour"} <= set(found.parts) and not {"day", "first"} & set(found.parts)
    if not timeline.stamps.has_year:
        _warn_of_named_year(table)
    found.parts.clear()  # large for a long file, and of no more use
    ordered, clock = timeline.in_order(numbers)
    merged = timeline.merged(ordered)
    rows, steps = timeline.on_steps(merged, TimeSeries("", unit, merged.instants, numbers).is_amount)
    unit = unit_of_steps(unit, steps.are_months)
    values = np.full(steps.edges.size - 1, np.nan)
    values[steps.of_rows] = to_si(rows.values, unit)
    offsets = None
    if rows.offsets is not None and not steps.are_months:
        offsets = np.repeat(rows.offsets, np.diff(np.r_[steps.of_rows, values.size]))
    details = {
        "time": " + ".join(time.name for time in found.columns) + ("; marks the end of a step" * timeline.mark_ends),
        "calendar": timeline.stamps.calendar.name
        if timeline.stamps.has_year
        else f"a typical year, such as {TYPICAL_YEAR}",
        "clock": clock,
    }
    missing = int(np.isnan(numbers).sum()) + values.size - rows.values.size
    duplicates = ordered.values.size - merged.values.size
    knows_zone = offsets is not None and bool(timeline.zone_name or timeline.stamps.offsets is not None)
    series = TimeSeries(name, unit, steps.edges, values, offsets, 0, missing, duplicates, details, (), knows_zone)
    if is_day_of_each_month and series.step < DAY_SECONDS and offsets is None:
        source.warn("Each month has the hours of one day, which were repeated for all its days.")
        return _every_day(series, timeline.stamps.calendar)
    return series


def _every_day(series: TimeSeries, calendar: Calendar) -> TimeSeries:
    """The first day of each month, on all its days."""
    first, last = calendar.month_of(series.edges[[0, -2]] // DAY_SECONDS)
    step, (start, end) = round(series.step), calendar.month_starts[[first, last + 1]] * DAY_SECONDS
    edges = np.arange(start, end + 1, step)
    days, seconds = np.divmod(edges[:-1], DAY_SECONDS)
    given = calendar.month_starts[calendar.month_of(days)] * DAY_SECONDS + seconds
    is_inside = (series.edges[0] <= given) & (given < series.edges[-1])
    values = np.where(is_inside, series.values[series.steps_at(given)], np.nan)
    return replace(series, edges=edges, values=values, missing=int(np.isnan(values).sum()))


def _coarsened(series: TimeSeries, options: SeriesOptions, source: Source) -> TimeSeries:
    if options.step is None or (series.durations == (step := round(float(options.step)))).all():
        return series
    if step < series.durations.max() * 0.9:
        raise source.error(
            f"its own step of {series.durations.max() / HOUR:g} h is longer than {source.option('step')}. "
            "Leave that option out."
        )
    if step < series.step * 1.1 and series.step > 27 * DAY_SECONDS:  # "1 month" for a file of months
        return series
    return series.averaged(np.r_[np.arange(series.edges[0], series.edges[-1], step), series.edges[-1]])


def _warn_of_named_year(table: Table) -> None:
    if year := year_in_notes(table.notes):
        table.source.warn(
            f"The rows have no year, and were read as a typical one, though the file names {year}. "
            f"To date them, give their first day with {table.source.option('start', '2024-01-31')} or its like."
        )


def _warn(series: TimeSeries, source: Source) -> None:
    if (gaps := np.isnan(series.values)).any():
        first = show_time(series.times[np.argmax(gaps)].astype(np.int64))
        source.warn(f"No value for {counted(int(gaps.sum()), 'step')} of {gaps.size:,}, the first at {first}.")
    shortest, longest = series.durations[:-1].min(initial=np.inf), series.durations[:-1].max(initial=0)
    if longest > (1.5 if shortest >= 8 * DAY_SECONDS else 1.2) * shortest:  # parts of months differ more
        source.warn(f"The step changes within the file, between {shortest / HOUR:g} h and {longest / HOUR:g} h.")
    if series.measures("J") and (series.values.size >= _METER_ROWS or _METER_NAME.search(series.name)):
        rises = np.diff(series.values[~gaps])
        if (rises >= 0).all() and np.count_nonzero(rises) > rises.size / 3:
            source.warn(
                f"{quoted(series.name)} never falls. It was read as the energy of each step; "
                "if it is a meter's running total, give its differences instead."
            )
