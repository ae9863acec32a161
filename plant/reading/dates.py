"""From the parts of each row's time to its clock time, trying every order and calendar that the file leaves open."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from plant.reading.calendars import DAY_SECONDS, Calendar, Whole, bikram_sambat, gregorian, show_time
from plant.reading.options import SeriesOptions
from plant.reading.source import Source, quoted
from plant.reading.time_of_day import seconds_of_day, within_days
from plant.reading.time_parts import ABSENT, Part, TimeParts, given_or
from plant.reading.years import FIRST_FISCAL_MONTH, TYPICAL_YEAR, calendar_years
from units.core import InputError

_LIKELY_BIKRAM_SAMBAT = (2060, 2100)  # 2003 to 2044 AD
_POSSIBLY_BIKRAM_SAMBAT = 2051  # scenarios commonly end in 2050
_SWAPS_SHOWN = 2  # one row out of order is only a row out of order
_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


@dataclass(frozen=True)
class Stamps:
    """Each row's time on the file's clock, in seconds from 1970."""

    clock: Whole
    calendar: Calendar
    offsets: Whole | None = None  # from UTC, where the cells give them
    has_year: bool = True
    mark_ends: bool = False


@dataclass(frozen=True)
class _Reading:
    order: str
    calendar: Calendar
    days: Whole
    exists: NDArray[np.bool_]
    warning: str | None

    def is_gapless(self) -> bool:
        """Whether the dates run day by day, week by week or month by month."""
        days = self.days[np.r_[True, np.diff(self.days) != 0]]
        jumps = np.diff(days)
        is_even = bool((jumps == jumps[:1]).all() and (np.abs(jumps[:1]) <= 7).all())
        is_monthly = days.size == self.days.size and (np.abs(np.diff(self.calendar.month_of(days))) == 1).all()
        return is_even or bool(is_monthly and np.ptp(jumps) <= 3)


def read_stamps(found: TimeParts, options: SeriesOptions, source: Source) -> Stamps:
    if found.seconds is not None:
        origin = start_of(options, source) if found.is_elapsed else 0
        return Stamps(found.seconds + origin, gregorian(), has_year=not found.is_elapsed or bool(options.start))
    parts = found.parts
    seconds = seconds_of_day(found, source)
    if not {"month", "first", "day_of_year", "year", "fiscal_year"} & set(parts):
        wraps = np.cumsum(np.r_[0, np.diff(seconds) < -3600])
        days = (parts["day"] - parts["day"].min() if "day" in parts else wraps).astype(np.int64)
        time_of_day, mark_ends = within_days(found, days, seconds, source)
        clock = start_of(options, source) + days * DAY_SECONDS + time_of_day
        return Stamps(clock, gregorian(), has_year=bool(options.start), mark_ends=mark_ends)
    reading = _choose(found, options, source)
    time_of_day, mark_ends = within_days(found, reading.days, seconds, source)
    offsets = None
    if "zone" in parts:
        if (lacking := parts["zone"] == ABSENT).any():
            text, line = found.describe(np.argmax(lacking))
            raise source.error(f"{text} has no offset from UTC, unlike other rows. Write all times alike.", line)
        minutes = 60 * given_or(parts, "zone_hour", 0) + given_or(parts, "zone_minute", 0)
        offsets = 60 * (parts["zone"] + parts["sign"] * minutes).astype(np.int64)
    has_year = _has_year(found) or bool(options.start)
    return Stamps(reading.days * DAY_SECONDS + time_of_day, reading.calendar, offsets, has_year, mark_ends)


def _has_year(found: TimeParts) -> bool:
    return bool({"year", "short", "third", "fiscal_year"} & set(found.parts))


def start_of(options: SeriesOptions, source: Source) -> int:
    """Where a file without dates starts."""
    text = (options.start or f"{TYPICAL_YEAR}-01-01").strip()
    try:
        start = np.datetime64(text[:40], "s") if text[:2] in ("19", "20", "21") and text[4:5] == "-" else None
    except ValueError:
        start = None
    if start is None:
        raise source.error(f"{quoted(text)} is no date. Write it like {source.option('start', '2024-01-31')}.")
    return int(start.astype(np.int64))


def _stated_calendar(found: TimeParts, options: SeriesOptions) -> Calendar | None:
    if options.calendar:
        return gregorian() if options.calendar == "gregorian" else bikram_sambat()
    if (stated := given_or(found.parts, "bikram_sambat", -1).max()) >= 0:
        return bikram_sambat() if stated else gregorian()
    return bikram_sambat() if found.says_bikram_sambat else None


def _likely_calendars(found: TimeParts, source: Source) -> list[Calendar]:
    years = found.parts.get("year", found.parts.get("fiscal_year", np.zeros(1)))
    if _LIKELY_BIKRAM_SAMBAT[0] <= years.min() and years.max() <= _LIKELY_BIKRAM_SAMBAT[1]:
        return [gregorian(), bikram_sambat()]
    if _POSSIBLY_BIKRAM_SAMBAT <= years.max() <= _LIKELY_BIKRAM_SAMBAT[1]:
        other = source.option("calendar", "bikram-sambat")
        source.warn(f"The years up to {years.max()} were read as Gregorian. If they are not, give {other}.")
    return [gregorian()]


def _orders(parts: dict[str, Part], options: SeriesOptions) -> list[str]:
    if options.date_order or "first" not in parts:
        return [options.date_order or "dmy"]
    if "any_order" not in parts:  # with points, the day comes before the month unless it cannot
        usual = "mdy" if parts["second"].max() > 12 >= parts["first"].max() else "dmy"
        return [usual, "ymd"] if "third" in parts else [usual]
    return list(_ORDERS) if "third" in parts else ["dmy", "mdy"]


def _read(found: TimeParts, order: str, calendar: Calendar, may_mend: bool, start: Whole | None) -> _Reading:
    parts, named = found.parts, dict(found.parts)
    for letter, place in zip(
        order if "third" in parts else order.replace("y", ""), ("first", "second", "third"), strict=False
    ):
        if place in parts:
            part = {"d": "day", "m": "month", "y": "short"}[letter]
            named[part] = given_or(parts, place, named.get(part, ABSENT))
    is_bikram_sambat = calendar.name != "gregorian"
    first_month = FIRST_FISCAL_MONTH if is_bikram_sambat and "fiscal_year" in named else 1
    month, day = (np.broadcast_to(given_or(named, *part), found.rows) for part in (("month", first_month), ("day", 1)))
    stated = None if start is None else calendar.first_year + int(calendar.month_of(start)) // 12
    year, warning = calendar_years(found, named, month, day, is_bikram_sambat, stated)
    days, exists = calendar.days(year, month, day)
    if "day_of_year" in named and "month" not in named:
        days, exists = (
            days + named["day_of_year"] - 1,
            exists & (named["day_of_year"] >= 1) & (named["day_of_year"] <= 366),
        )
    if may_mend and exists.all() and (mended := _with_day_and_month_put_back(days, year, month, day, calendar)):
        days, warning = mended
    return _Reading(order, calendar, days, exists, warning)


def _with_day_and_month_put_back(
    days: Whole, year: Part, month: Part, day: Part, calendar: Calendar
) -> tuple[Whole, str] | None:
    """A spreadsheet of another locale swaps day and month up to the 12th, and leaves later dates as they are."""
    jumps = np.diff(days)
    if min(np.count_nonzero(jumps < 0), np.count_nonzero(jumps > 0)) < _SWAPS_SHOWN or day.max() <= 12:
        return None
    mended = np.where(day <= 12, calendar.days(year, day, month)[0], days)
    jumps = np.diff(mended)
    if jumps.min() < 0 < jumps.max():
        return None
    return mended, "Dates up to the 12th were read with day and month swapped, since only then are the rows in order."


def _choose(found: TimeParts, options: SeriesOptions, source: Source) -> _Reading:
    stated = _stated_calendar(found, options)
    orders, calendars = _orders(found.parts, options), [stated] if stated else _likely_calendars(found, source)
    start = np.array(start_of(options, source) // DAY_SECONDS) if options.start and not _has_year(found) else None
    readings = [_read(found, order, each, not options.date_order, start) for order in orders for each in calendars]
    possible: list[_Reading] = []
    for reading in readings:
        if reading.exists.all() and not any(np.array_equal(reading.days, other.days) for other in possible):
            possible.append(reading)
    if not possible:
        text, line = found.describe(np.argmin(max(readings, key=lambda reading: reading.exists.sum()).exists))
        order = f"{source.option('date_order')} or " if "first" in found.parts else ""
        raise source.error(
            f"there is no such date as {text}. Correct it, or check {order}{source.option('calendar')}.", line
        )
    gapless = possible if len(possible) == 1 else [reading for reading in possible if reading.is_gapless()]
    if len(gapless) != 1:
        raise _ambiguity(found, gapless or possible, source)
    (chosen,) = gapless
    if len({reading.order for reading in possible}) > 1:
        source.warn(
            f"The dates were read {_ORDERS[chosen.order]}, since only then do they have no gaps. "
            f"{source.option('date_order')} overrules that."
        )
    if chosen.warning:
        source.warn(chosen.warning)
    if len(calendars) > 1:
        source.warn(f"The dates fit the {chosen.calendar.name} calendar. {source.option('calendar')} overrules that.")
    return chosen


def _ambiguity(found: TimeParts, readings: list[_Reading], source: Source) -> InputError:
    one, other = readings[:2]
    row = np.argmax(one.days != other.days)
    text, line = found.describe(row)
    if one.order != other.order:
        cause, choices = (
            f"{_ORDERS[one.order]} or {_ORDERS[other.order]}",
            [("date_order", r.order) for r in (one, other)],
        )
    else:
        cause, choices = "Gregorian or Bikram Sambat", [("calendar", r.calendar.name) for r in (one, other)]
    dates = " or ".join(show_time(reading.days[row] * DAY_SECONDS) for reading in (one, other))
    remedy = " or ".join(source.option(*choice) for choice in choices)
    return source.error(f"{text} is ambiguous: {cause}, so {dates}. Give {remedy}.", line)
