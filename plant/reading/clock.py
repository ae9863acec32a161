"""Clocks that change for daylight saving."""

import re
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
from numpy.typing import NDArray

from plant.reading.calendars import Whole, as_times
from plant.reading.source import Source, quoted

# One zone for each rule by which clocks change. Only the changes matter, not the offsets.
_RULES = (
    "Europe/Berlin",
    "Europe/London",
    "Europe/Helsinki",
    "America/New_York",
    "Australia/Sydney",
    "Pacific/Auckland",
)
_STATED = {"UTC": "UTC", "GMT": "UTC", "CET/CEST": "Europe/Berlin", "EET/EEST": "Europe/Helsinki"}
_HOUR = 3600
_MAX_JUMPS = 5000


def named_zone(name: str, source: Source) -> ZoneInfo:
    try:
        return ZoneInfo("UTC" if name.upper() == "UTC" else name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        example = source.option("timezone", "Europe/Berlin")
        raise source.error(f"{quoted(name)} is no time zone. Write it like {example}.") from None


def stated_zone(heading: str, notes: list[str]) -> str | None:
    """The zone that the time's heading names, or a note such as "time in UTC"."""
    if any(re.search(rf"(?<!\w){re.escape(heading)} in UTC(?! ?[-+])", note) for note in notes):
        return "UTC"
    found = re.search(rf"(?<![A-Z])({'|'.join(_STATED)})(?![A-Z]| ?[-+]\d)", heading.upper())
    return _STATED[found[1]] if found else None


def zone_offsets(clock: Whole, zone: ZoneInfo) -> tuple[Whole, NDArray[np.bool_]]:
    """Each time's offset from UTC, and whether it exists. A repeated hour is summer time until the clock goes back."""
    import pandas as pd

    is_first_pass = np.r_[True, clock[1:] > np.maximum.accumulate(clock)[:-1]]
    local = pd.DatetimeIndex(as_times(clock)).tz_localize(zone, ambiguous=is_first_pass, nonexistent="NaT")
    exists = ~np.asarray(local.isna())
    return np.where(exists, clock - local.as_unit("s").asi8, 0), exists


def daylight_saving_rule(clock: Whole, has_value: NDArray[np.bool_], only: ZoneInfo | None = None) -> ZoneInfo | None:
    """A zone whose changes explain skipped or repeated hours of this clock, and contradict none of its values."""
    jumps = np.diff(clock)
    step = np.median(jumps[:100_000]) if jumps.size else 0
    odd = np.flatnonzero(jumps != step)[:_MAX_JUMPS]
    if not 0 < step <= _HOUR or not odd.size:
        return None
    # The rows on both sides of a jump, far enough to hold a repeated hour, decide cheaply.
    reach = int(_HOUR // step) + 1
    near = np.zeros(clock.size, dtype=bool)
    for row in odd:
        near[max(0, row - reach) : row + reach + 1] = True
    unexplained = min(np.count_nonzero(np.diff(times) != step) for times in (clock[near], np.sort(clock[near])))
    for zone in [only] if only else map(ZoneInfo, _RULES):
        offsets, exists = zone_offsets(clock[near], zone)
        left = np.count_nonzero(np.diff(np.sort((clock[near] - offsets)[exists])) != step)
        if left < unexplained and (zone_offsets(clock, zone)[1] | ~has_value).all():
            return zone
    return None
