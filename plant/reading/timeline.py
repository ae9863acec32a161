"""Putting rows in the order of time, one to a step."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from plant.reading.calendars import DAY_SECONDS, Whole, gregorian
from plant.reading.clock import daylight_saving_rule, named_zone, zone_offsets
from plant.reading.dates import Stamps
from plant.reading.options import SeriesOptions
from plant.reading.selection import differing_labels
from plant.reading.source import MAX_ROWS, Source, counted, quoted
from plant.reading.steps import Steps, TooManySteps, UnevenTimes, find_steps
from plant.reading.table import Table
from plant.reading.time_parts import TimeParts
from units.core import Array, InputError, divide
from units.core.arrays import Index


@dataclass(frozen=True)
class Rows:
    """``numbers`` are the places of these rows in the table."""

    numbers: Index
    instants: Whole
    values: Array
    offsets: Whole | None

    def take(self, chosen: Index | slice) -> "Rows":
        offsets = None if self.offsets is None else self.offsets[chosen]
        return Rows(self.numbers[chosen], self.instants[chosen], self.values[chosen], offsets)


@dataclass(frozen=True)
class Timeline:
    table: Table
    found: TimeParts
    stamps: Stamps
    zone_name: str | None
    options: SeriesOptions

    @property
    def source(self) -> Source:
        return self.table.source

    def in_order(self, values: Array) -> tuple[Rows, str]:
        """The rows on a clock that never changes, earliest first, and a word on the file's own clock."""
        rows = Rows(np.arange(values.size), self.stamps.clock, values, self.stamps.offsets)
        jumps = np.diff(rows.instants)
        if np.count_nonzero(jumps < 0) > np.count_nonzero(jumps > 0):
            rows = rows.take(slice(None, None, -1))
        rows, clock = self._without_clock_changes(rows)
        if (back := np.diff(rows.instants) < 0).any():
            text, line = self.found.describe(rows.numbers[np.argmax(back) + 1])
            self.source.warn(f"The rows were sorted by time. The first out of order is {text}, on line {line}.")
            rows = rows.take(np.argsort(rows.instants, kind="stable"))
        return rows, clock

    def _without_clock_changes(self, rows: Rows) -> tuple[Rows, str]:
        if (rows.instants % DAY_SECONDS == 0).all():  # dates stand for whole days, in any zone
            return replace(rows, offsets=None), "as written"
        if self._are_midnights_in_utc(rows):
            self.source.warn(
                f"Each time was read as the next month's local midnight, in UTC. {self.source.option('stamps', 'end')} "
                "makes it the end of its own month."
            )
            return replace(rows, instants=rows.instants + -rows.instants % DAY_SECONDS, offsets=None), "in UTC"
        if rows.offsets is not None:
            return replace(rows, instants=rows.instants - rows.offsets), "with its offset from UTC"
        has_value, name = ~np.isnan(rows.values), self.zone_name
        named, found = named_zone(name, self.source) if name else None, None
        # "Hour ending 2" is on the clock of its start, which may have changed by its end.
        for lag in (0, int(np.median(np.diff(rows.instants)))) if self.mark_ends and rows.values.size > 1 else (0,):
            if named is None or self.mark_ends:
                found = daylight_saving_rule(rows.instants - lag, has_value, named)
            if found:
                break
        if (zone := found or named) is None:
            return rows, "as written"
        offsets, exists = zone_offsets(rows.instants - (lag if found else 0), zone)
        if (skipped := has_value & ~exists).any():
            text, line = self.found.describe(rows.numbers[np.argmax(skipped)])
            remedy = f"For a fixed clock, give {self.source.option('timezone', 'UTC')}."
            raise self.source.error(f"{text} is skipped by the clock in {zone}. {remedy}", line)
        rows = Rows(rows.numbers, rows.instants - offsets, rows.values, offsets).take(np.flatnonzero(exists))
        return rows, name or f"changes for daylight saving, as in {zone}"

    def _are_midnights_in_utc(self, rows: Rows) -> bool:
        """Whether the months are stamped late on the eve of their first day, as 1 January in Berlin is in UTC."""
        is_utc = self.zone_name == "UTC" if rows.offsets is None else not rows.offsets.any()
        if not is_utc or self.mark_ends or rows.instants.size < 2 or (rows.instants[:1000] % 900).any():
            return False
        eves, seconds = np.divmod(rows.instants[:1000], DAY_SECONDS)
        are_eves = np.isin(eves + 1, gregorian().month_starts).all() and np.diff(eves).all()
        return bool(are_eves and seconds.min() >= DAY_SECONDS / 2)

    def merged(self, rows: Rows) -> Rows:
        """One row for each time."""
        firsts = np.flatnonzero(np.r_[True, np.diff(rows.instants) != 0])
        if firsts.size == rows.values.size:
            return rows
        rule, known = self.options.duplicates, ~np.isnan(rows.values)
        values = np.fmax.reduceat(rows.values, firsts)
        if rule is None and (differ := values > np.fmin.reduceat(rows.values, firsts)).any():
            raise self._repeated(*rows.numbers[firsts[np.argmax(differ)] :][:2])
        if rule in ("sum", "mean"):
            values = _totals(rows.values, firsts, as_mean=rule == "mean")
        elif rule:
            pick, fill = (np.minimum, known.size - 1) if rule == "first" else (np.maximum, 0)
            chosen = pick.reduceat(np.where(known, np.arange(known.size), fill), firsts)
            values = np.where(np.isnan(values), np.nan, rows.values[chosen])
        repeats = counted(rows.values.size - firsts.size, "row")
        how = f"merged, taking the {rule}" if rule else "left out"
        self.source.warn(f"{repeats} with the time {'' if rule else 'and value '}of another {how}.")
        return replace(rows.take(firsts), values=values)

    def _repeated(self, one: int, other: int) -> InputError:
        (text, line), option = self.found.describe(other), self.source.option
        remedy = f"name all the columns of the time with {option('time_column')}"
        if labels := differing_labels(self.table, one, other):
            remedy = f"read one of {', '.join(map(quoted, labels))} with {option('select')}"
        return self.source.error(
            f"the time {text} comes again with another value. "
            f"Set {option('duplicates')} to sum, mean, first or last; or {remedy}.",
            line,
        )

    @cached_property
    def mark_ends(self) -> bool:
        if self.options.stamps:
            return self.options.stamps == "end"
        if self.stamps.mark_ends or not self.found.says_end:
            return self.stamps.mark_ends
        clock = self.stamps.clock if self.found.says_only_end else self.stamps.clock.min()
        return bool(np.any(clock % DAY_SECONDS))

    def on_steps(self, rows: Rows, is_amount: bool) -> tuple[Rows, Steps]:
        """The steps of the rows. Uneven times are gathered into steps only if the user gives their length."""
        step = None if self.options.step is None else round(float(self.options.step))
        if rows.values.size == 1:
            if step is None:
                raise self.source.error(
                    f"one time gives no step. Add rows, or give {self.source.option('step', '1 h')}."
                )
            return rows, Steps(rows.instants[0] + np.array([0, step]), np.zeros(1, dtype=np.int64))
        try:
            return rows, find_steps(rows.instants, self.stamps.calendar, self.mark_ends)
        except UnevenTimes as uneven:
            text, line = self.found.describe(rows.numbers[uneven.row])
            if isinstance(uneven, TooManySteps) or (step and np.ptp(rows.instants) // step > MAX_ROWS):
                raise self.source.error(
                    f"the gap before {text} takes the series past the limit of {MAX_ROWS:,} steps. Check that date.",
                    line,
                ) from None
            if step is None:
                raise self.source.error(
                    f"{text} does not keep the step of the other times. Correct it, or gather the rows into even steps "
                    f"with, for example, {self.source.option('step', '1 h')}.",
                    line,
                ) from None
        bins = (rows.instants - self.mark_ends) // step
        firsts = np.flatnonzero(np.r_[True, np.diff(bins) != 0])
        gathered = replace(rows.take(firsts), values=_totals(rows.values, firsts, as_mean=not is_amount))
        return gathered, Steps(np.arange(bins[0], bins[-1] + 2) * step, bins[firsts] - bins[0])


def _totals(values: Array, firsts: Index, as_mean: bool) -> Array:
    """The sum or mean of each group of values, of which the missing ones do not count."""
    counts = np.add.reduceat(~np.isnan(values), firsts, dtype=np.intp)
    return divide(np.add.reduceat(np.nan_to_num(values), firsts), counts if as_mean else np.sign(counts))
