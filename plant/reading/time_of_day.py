"""The time of day of each row, from a clock time or a numbered period."""

import numpy as np

from plant.reading.calendars import DAY_SECONDS, Whole, as_times
from plant.reading.source import Source
from plant.reading.time_parts import TimeParts, given_or

_HOUR = 3600
_PERIODS_IN_A_DAY = np.array([24, 48, 96, 144, 288])
_NOVEMBER = 10


def seconds_of_day(found: TimeParts, source: Source) -> Whole:
    hour, minute, second, tenth, half = (
        given_or(found.parts, n, 0) for n in ("hour", "minute", "sec", "tenth", "half")
    )
    is_bad = (minute > 59) | (second > 60) | ((half > 0) & (hour > 12))
    hour = np.where(half > 0, hour % 12 + 12 * (half - 1), hour)
    seconds = np.broadcast_to(hour.astype(np.int64) * _HOUR + minute * 60 + second + (tenth >= 5), found.rows)
    if (is_bad := is_bad | (seconds > DAY_SECONDS)).any():
        text, line = found.describe(np.argmax(is_bad))
        raise source.error(f"{text} is no time of day. Correct it.", line)
    return seconds


def within_days(found: TimeParts, days: Whole, seconds: Whole, source: Source) -> tuple[Whole, bool]:
    """The seconds since each row's midnight, and whether the day runs up to 24:00 instead of from 00:00."""
    if "period" in found.parts:
        return _starts_of_periods(found, days, source), False
    if seconds.min() >= DAY_SECONDS - 60:  # 23:59 closes its day
        return np.full_like(seconds, DAY_SECONDS), True
    midnights = np.flatnonzero(seconds == 0) if seconds.any() else np.zeros(0, np.intp)
    if midnights.size and midnights[0] > 1:
        # A spreadsheet shows 24:00 as 0:00, under the date that it ends.
        closes = (days[midnights] == days[midnights - 1]) & (seconds[midnights - 1] > seconds[midnights - 2])
        if closes.all():
            return np.where(seconds == 0, DAY_SECONDS, seconds), True
    return seconds, bool(seconds.min() > 0 and (given_or(found.parts, "hour", 0) == 24).any())


def _starts_of_periods(found: TimeParts, days: Whole, source: Source) -> Whole:
    """Markets number a day's periods from 1, straight through a change of the clock."""
    periods = found.parts["period"].astype(np.int64)
    periods += periods.min() == 0
    day_of = np.unique(days, return_inverse=True)[1]
    lasts = np.zeros(day_of.max() + 1, np.int64)
    np.maximum.at(lasts, day_of, periods)
    count = _PERIODS_IN_A_DAY[np.argmin(np.abs(_PERIODS_IN_A_DAY - lasts.max()))]
    if lasts.max() not in (count, count * 25 // 24):
        text, line = found.describe(np.argmax(periods))
        raise source.error(
            f"{text} is the last period of a day, which should have 24, 48, 96, 144 or 288. Give times of day instead.",
            line,
        )
    elapsed, hours = (periods - 1) * (DAY_SECONDS // count), lasts[day_of] * 24 / count
    months = as_times(days * DAY_SECONDS).astype("datetime64[M]").astype(np.intp) % 12
    is_sunday = days % 7 == 3  # on other days, a short one has only lost its last hour
    forward = (hours == 23) & is_sunday & np.isin(months, (2, 3, 8, 9)) & (elapsed >= 2 * _HOUR)
    back = (hours == 25) & (elapsed >= np.where(months == _NOVEMBER, 2, 3) * _HOUR)  # North America repeats 01:00
    return np.asarray(elapsed + _HOUR * forward - _HOUR * back)
