"""Choosing the column of values and its unit."""

import re
from collections.abc import Sequence

import numpy as np

from plant.reading.column import Column
from plant.reading.source import counted, quoted
from plant.reading.table import Table
from plant.reading.time_names import is_about_time, part_name
from plant.reading.unit_names import is_in_coins, known_unit
from units.core import Array, InputError, from_si, to_si
from units.core.arrays import Mask
from units.core.constants import DAY, HOUR, YEAR
from units.core.quantities import read_unit

_NINES = [float("9" * digits + tail) for digits in range(2, 8) for tail in ("", ".9", ".99", ".999")]
_COUNTER = re.compile(r"(?i)s\.? ?no?\.?|s[lr]\.? ?no\.?|n[or]\.?|#|index|row|record|column 1|unnamed: 0")
_UNIT_HEADING = re.compile(r"(?i)(?:.*[ _])?(?:units?|uom|einheit|unité|unidad)(?:[ _]of[ _]measure\w*|[ _]name)?")
_APPARENT = re.compile(r"V[ *·]?A|volt_ampere")
_PERIODS = {"d": (DAY, r"daily|per[ _]day"), "year": (YEAR, r"annual|yearly|per[ _](?:year|annum)")}
_USUAL_UNITS = {"W": "MW", "USD/J": "USD/MWh", "1": "%"}
_MOST_LISTED = 30


class NoUnit(InputError):
    """The file does not settle a column's unit."""


def choose_column(table: Table, name: str | None, kinds: Sequence[str], times: list[Column]) -> Column:
    """The named column, or the only one that can be meant. ``kinds`` are units of the kinds that the caller can use."""
    source = table.source
    if name is not None:
        return table.column(name)
    numeric = [c for c in table.columns if c.is_numeric and not is_about_time(c) and c not in times]
    numeric = [column for column in numeric if not _counts_rows(column)] or numeric
    if not numeric and times:  # such as "Real time load"
        numeric = [c for c in table.columns if c.is_numeric and c not in times and not part_name(c)]
    wanted = {read_unit(unit).dimension for unit in kinds}
    usable = [column for column in numeric if column.unit and read_unit(column.unit).dimension in wanted]
    if len(usable or numeric) == 1:
        (chosen,) = usable or numeric
        if others := [column for column in numeric if column is not chosen and not column.unit]:
            source.warn(
                f"Read the column {quoted(chosen.name)}; {quoted(others[0].name)} has no unit. "
                f"{source.option('column')} chooses another."
            )
        return chosen
    if not numeric:
        texts = [column for column in table.columns if column.examples and not is_about_time(column)]
        if len(texts) == 1 and texts[0] not in times:
            return texts[0]  # reading it names the first cell that is no number
        raise source.error(f"no column holds numbers beside the time. Check the file, or {source.option('delimiter')}.")
    listed = ", ".join(quoted(column.name) for column in (usable or numeric)[:_MOST_LISTED])
    raise source.error(f"several columns could be meant: {listed}. Choose one with {source.option('column')}.")


def _counts_rows(column: Column) -> bool:
    return bool(_COUNTER.fullmatch(column.name) and (np.diff(column.numbers()) == 1).all())


def is_unit_column(column: Column) -> bool:
    """A plant's units A, B and C are not amperes or degrees."""
    cells = set(column.examples) - set("ABCDEFGHJKLM") if _UNIT_HEADING.fullmatch(column.name) else ()
    return any(map(known_unit, cells))


def unit_column(table: Table, values: Column) -> Column | None:
    """The column that gives each row's unit: the next after the values, or else the only one."""
    found = [column for column in table.columns if is_unit_column(column)]
    if beside := [column for column in found if column.position == values.position + 1]:
        return beside[0]
    return found[0] if len(found) == 1 and values.own_unit is None else None


def in_one_unit(values: Column, units: Column, numbers: Array) -> tuple[str, Array]:
    """The unit of the first row that has a value, and all the numbers in it."""
    cells, converted = np.array(units.text()), numbers.copy()
    rows = np.flatnonzero(~np.isnan(numbers))
    first = known_unit(cells[rows[0]])
    for place in np.sort(np.unique(cells[rows], return_index=True)[1]):
        cell = cells[rows[place]]
        if not (first and (unit := known_unit(cell)) and _kind(unit) == _kind(first)):
            cause = f"no unit like {first}" if first else "no unit that is known"
            raise values.body.source.error(
                f"{quoted(cell)} in the column {quoted(units.name)} is {cause}. Correct it, or read one series "
                f"with {values.body.source.option('select')}.",
                units.line(rows[place]),
            )
        if unit != first:
            converted[cells == cell] = from_si(to_si(numbers[cells == cell], unit), first)
    return str(first), converted


def _kind(unit: str) -> tuple[str, str | None]:
    return read_unit(unit).dimension, read_unit(unit).currency


def choose_unit(column: Column, given: str | None, kinds: Sequence[str]) -> str:
    source = column.body.source
    if given is None:
        if column.unit and not column.own_unit:
            source.warn(
                f"The unit {column.unit} was taken from a title or label. {source.option('unit')} overrules that."
            )
        if column.unit is None:
            example = next((_USUAL_UNITS.get(kind, kind) for kind in kinds), "MW")
            example = "cEUR/kWh" if is_in_coins(column.name) else example
            raise NoUnit(
                f"{source.path}: the column {quoted(column.name)} has no unit that is known. "
                f"Give it with, for example, {source.option('unit', example)}, or in the heading."
            )
        if _APPARENT.search(column.unit):
            source.warn(
                f"{quoted(column.name)} is in {column.unit}, which is apparent power. It was read at a power factor "
                f"of 1. Give real power, or confirm that with {source.option('unit', 'kW')} or its like."
            )
        return column.unit
    unit = known_unit(given) or given
    try:
        understood = read_unit(unit)
    except InputError as error:
        raise source.error(f"{error} Write it like {source.option('unit', 'MW')}.") from None
    if column.unit and read_unit(column.unit) != understood:
        source.warn(f"The file gives {quoted(column.name)} in {column.unit}, but it was read in {unit} as asked.")
    return unit


def unit_of_steps(unit: str, are_months: bool) -> str:
    """Monthly "GWh/month" is the energy of each month, whatever its length."""
    return re.sub(r"/month$", "", unit) if are_months else unit


def check_period(column: Column, unit: str, step: float) -> None:
    """Refuse an amount whose heading names another period than its steps, such as "daily energy" by month."""
    for per, (seconds, words) in _PERIODS.items():
        if re.search(rf"(?i)(?<![a-z])(?:{words})", column.name) and not 0.9 < step / seconds < 1.1:
            source = column.body.source
            raise NoUnit(
                f"{source.path}: {quoted(column.name)} stands on steps of {step / HOUR:g} h. "
                f"Give {source.option('unit', unit)} if each value is the total of its step, "
                f"or {source.option('unit', f'{unit}/{per}')} if it is a rate."
            )


def read_values(column: Column) -> Array:
    """The numbers as written, with NaN also for the codes that loggers write for no data."""
    values, source = column.numbers(), column.body.source
    if (coded := _no_data_codes(values)).any():
        source.warn(f"{values[coded][0]:g} was read as a missing value, in {counted(int(coded.sum()), 'row')}.")
        values[coded] = np.nan
    if np.isnan(values).all():
        raise source.error(
            f"the column {quoted(column.name)} holds no numbers. Choose one with {source.option('column')}."
        )
    return values


def _no_data_codes(values: Array) -> Mask:
    """Runs of nines that lie far from all other values."""
    coded = np.zeros(values.size, dtype=bool)
    rows = np.flatnonzero((values <= -99) | (values >= 9999))
    coded[rows] = np.isin(np.abs(values[rows]), _NINES)
    if coded.any():
        others, codes = values[~coded & ~np.isnan(values)], values[coded]
        below = others.min(initial=0) > np.where(codes > -999, -1, -500)
        coded[coded] = np.where(codes < 0, below, (codes > 10 * others.max(initial=0)) & others.any())
    return coded
