"""The steps that a list of times stands for, with those that are absent filled in."""

from dataclasses import dataclass

import numpy as np

from plant.reading.calendars import DAY_SECONDS, Calendar, Whole, bikram_sambat, gregorian
from plant.reading.source import MAX_ROWS
from units.core import InputError

_SETTLED_RUN = 12  # so many equal intervals in a row are a step, not gaps
_JITTER = 0.1  # of a step, by which a logger's clock may wander
_ROUND_STEPS = np.array([1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400])


@dataclass(frozen=True)
class Steps:
    """Steps that follow one another without a break. ``of_rows`` gives the step of each time."""

    edges: Whole
    of_rows: Whole
    are_months: bool = False


class UnevenTimes(InputError):
    """``row`` is the first time that lies on no step."""

    def __init__(self, row: int) -> None:
        super().__init__("the times are uneven")
        self.row = row


class TooManySteps(UnevenTimes):
    """``row`` is the time after the longest gap."""


def find_steps(times: Whole, calendar: Calendar, mark_ends: bool) -> Steps:
    """``times`` are at least two, and rise."""
    if (months := _months(times, calendar, mark_ends)) is not None:
        return months
    if not mark_ends and (parts := _parts_of_months(times, calendar)) is not None:
        return parts
    if mark_ends:
        mirrored = _even_steps(-times[::-1], times)
        return Steps(-mirrored.edges[::-1], mirrored.edges.size - 2 - mirrored.of_rows[::-1])
    return _even_steps(times, times)


def _months(times: Whole, own: Calendar, mark_ends: bool) -> Steps | None:
    """Calendar months, whichever day stands for each; also quarters and years."""
    days = times // DAY_SECONDS
    jumps = np.diff(days[:1000])
    if jumps.min() < 27:
        return None
    for calendar in (own, bikram_sambat()):
        months = calendar.month_of(days)
        into, left = days - calendar.month_starts[months], calendar.month_starts[months + 1] - days
        if np.ptp(into) == 0 or (left == 1).all():
            break
    else:
        calendar, months = gregorian(), gregorian().month_of(days)
        if np.ptp(jumps) == 0 or jumps.min() > 32:
            return None
    if np.diff(months).min() < 1:
        return None
    stride = int(np.gcd.reduce(np.diff(months)))
    stride = stride if stride in (3, 6, 12) else 1
    on_first, on_last = ((days + n == calendar.month_starts[months + n]).all() for n in (0, 1))
    first = months[0] - (stride if mark_ends and on_first else stride - 1 if on_last else 0)
    numbers = np.arange(first, first + months[-1] - months[0] + stride + 1, stride)
    if numbers[0] < 0 or numbers[-1] >= calendar.month_starts.size:
        return None
    return Steps(calendar.month_starts[numbers] * DAY_SECONDS, (months - months[0]) // stride, are_months=True)


def _parts_of_months(times: Whole, calendar: Calendar) -> Steps | None:
    """Half months, and the three "ten-day" periods of a month that hydrologists use."""
    if times.size < _SETTLED_RUN // 2 or np.diff(times[:1000]).min() < 8 * DAY_SECONDS:
        return None
    for firsts in ((0, 15), (0, 10, 20)):
        edges = (calendar.month_starts[:, None] + firsts).ravel() * DAY_SECONDS
        places = np.searchsorted(edges[:-1], times)
        if places[-1] < edges.size - 1 and np.array_equal(edges[places], times):
            return Steps(edges[places[0] : places[-1] + 2], places - places[0])
    return None


def _even_steps(times: Whole, original: Whole) -> Steps:
    jumps = np.diff(times)
    if (jumps == jumps[0]).all():
        return Steps(np.r_[times, times[-1] + jumps[0]], np.arange(times.size))
    lengths = _step_lengths(jumps)
    if (off := jumps % lengths != 0).any():
        step = _ROUND_STEPS[np.argmin(np.abs(np.log(_ROUND_STEPS / np.median(jumps))))]
        origin = times[0] if abs((times[0] + step // 2) % step - step // 2) > _JITTER * step else 0
        snapped = origin + (times - origin + step // 2) // step * step
        if np.abs(snapped - times).max() > _JITTER * step or np.diff(snapped).min() == 0:
            row = int(np.argmax(off)) + 1
            raise UnevenTimes(row if times is original else times.size - 1 - row)
        times, jumps, lengths = snapped, np.diff(snapped), np.full(jumps.size, step)
    counts = jumps // lengths
    if counts.sum() > MAX_ROWS:
        raise TooManySteps(int(np.argmax(np.diff(original))) + 1)
    edges = times[0] + np.cumsum(np.r_[0, np.repeat(lengths, counts), lengths[-1]])
    return Steps(edges, np.r_[0, np.cumsum(counts)])


def _step_lengths(jumps: Whole) -> Whole:
    """The step in force at each jump: that of the long run of equal jumps before it, or else of the one after."""
    starts = np.flatnonzero(np.r_[True, np.diff(jumps) != 0])
    counts, values = np.diff(np.r_[starts, jumps.size]), jumps[starts]
    settled = np.flatnonzero(counts >= _SETTLED_RUN)
    if not settled.size:
        is_common = 5 * np.count_nonzero(jumps == jumps.min()) >= jumps.size
        return np.full(jumps.size, jumps.min() if is_common else np.sort(jumps)[jumps.size // 2])
    before = np.searchsorted(settled, np.arange(values.size), side="right") - 1
    earlier, later = (values[settled[np.clip(index, 0, settled.size - 1)]] for index in (before, before + 1))
    return np.repeat(np.where(values % earlier == 0, earlier, later), counts)
