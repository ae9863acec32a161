"""A plant made ready for the scan, and the scan over any run of years."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from plant.operation.consumers import Consumers
from plant.operation.performance import Performance
from plant.operation.records import PERIOD, PLANT, POLICIES, QUANTITIES, STACK, STATE, TERMS
from plant.operation.settings import USUAL_MOST_STACKS, Settings
from plant.supply.offer import OfferedPower, Profile
from units.core import Array, Numbers, as_array, divide
from units.core.arrays import Index, Mask
from units.core.constants import HOUR, YEAR

Periods = NDArray[np.void]  # records of records.PERIOD: [batch..., period]

_SHORTEST_STEP = 300.0  # s; to which a step is cut for a small store


@dataclass(frozen=True)
class Simulation:
    """``plants`` has only those axes of the batch over which operation varies."""

    plants: NDArray[np.void]
    tables: tuple[Array, Array, Array, Array]
    years: tuple[Profile, ...]

    @classmethod
    def of(
        cls, settings: Settings, offer: OfferedPower, train: Performance, consumers: Consumers, failed: Mask
    ) -> "Simulation":
        """Points that have ``failed`` are left out of every scan."""
        capacity = train.rating if settings.capacity is None else settings.capacity
        years = offer.years or (Profile.regular([1.0], YEAR),)
        values = _stacks(settings, train, capacity) | _consumers(settings, consumers, train, capacity / train.rating)
        if offer.capacity_factor is None:
            values |= {"factor": offer.factor, "growth": offer.growth, "availability": 1.0}
        else:
            values |= {"factor": capacity, "availability": offer.capacity_factor}
        values["price_limit"] = settings.price_limit.amount if settings.price_limit else np.inf
        for name, series in zip(("power_row", "price_row", "deficit_row"), _series(years[0]), strict=True):
            values[name] = _rows(series, 1)[0]
        values["table_row"], nodes = _rows(train.loads, 1)
        values["loop_row"], loops = _rows(consumers.loop, 2)
        values["fuel_cell_row"], fuel_cells = _rows(consumers.fuel_cell, 2)
        shape = np.broadcast_shapes(*{np.shape(value) for value in values.values()})
        # An axis along which operation does not vary has failed only where all of its points have.
        same = tuple(axis for axis, size in enumerate((1,) * (failed.ndim - len(shape)) + shape) if size == 1)
        left_out = failed.all(axis=same, keepdims=True).reshape(shape) | ~np.isfinite(capacity * train.low)
        plants = np.zeros(shape, PLANT)
        with np.errstate(invalid="ignore"):  # a point that is left out may have no number of stacks
            for name, value in values.items():
                plants[name] = value
        plants[left_out] = 0
        return cls(plants, (nodes, _rows(train.table, 3)[1], loops, fuel_cells), years)

    def by_year(self, count: int) -> Periods:
        return self.scan(self.years, count, [np.zeros(year.durations.size, np.intp) for year in self.years], 1)

    def scan(self, profiles: Sequence[Profile], years: int, bins: Sequence[Index], stride: int) -> Periods:
        """Year n runs on the profiles in turn. Its steps add to the periods ``n * stride + bins``."""
        from plant.operation.scan.life import scan

        starts = np.cumsum([0, *(profile.durations.size for profile in profiles)])
        durations = np.concatenate([profile.durations for profile in profiles])
        series = (_rows(np.concatenate(parts, axis=-1), 1)[1] for parts in zip(*map(_series, profiles), strict=True))
        steps = (starts, durations, *series, np.concatenate(bins))
        periods = np.zeros((self.plants.size, (years - 1) * stride + max(stride, steps[-1].max() + 1)), PERIOD)
        stacks = np.zeros(self.plants["stacks"].max(), STACK)
        work = (np.zeros(1, STATE), stacks, np.zeros((2, len(TERMS), len(QUANTITIES))))
        records: list[Any] = [part.view(np.recarray) for part in (self.plants.ravel(), *work[:2], periods)]
        scan(records[0], self.tables, steps, years, stride, (*records[1:3], work[2]), records[3])
        return periods.reshape(*self.plants.shape, -1)


def _series(profile: Profile) -> tuple[Array, Array, Array]:
    """Power, prices and deficit, with zeros for what is absent."""
    none = np.zeros(profile.durations.size)
    return profile.power, profile.prices.amount if profile.prices else none, as_array(_or(profile.deficit, none))


def _rows(values: Array, own_axes: int) -> tuple[Index, Array]:
    """The batch axes flattened into rows, and the row of each point."""
    batch = values.shape[: values.ndim - own_axes]
    count = math.prod(batch)
    return np.arange(count).reshape(batch), np.require(
        values.reshape(count, *values.shape[len(batch) :]), float, ["C", "W"]
    )


def _or(value: Array | None, otherwise: Numbers) -> Numbers:
    return otherwise if value is None else value


def _stacks(settings: Settings, train: Performance, capacity: Array) -> dict[str, Any]:
    trains, wear = capacity / train.rating, settings.wear
    count = _or(settings.stacks, np.clip(np.ceil(trains - 1e-9), 1, USUAL_MOST_STACKS))
    as_one = (settings.sharing == "even") & (train.worn_low == 0) & (settings.standby == 0)
    cold_chill = 1 - divide(settings.cold_below - settings.room_temperature, train.temperature_span, -np.inf)
    return {
        "capacity": capacity,
        "trains": trains,
        "installed": count,
        "stacks": np.where(as_one, 1, count),
        "policy": POLICIES.index(settings.sharing),
        "rotate": settings.rotate,
        "low": train.low,
        "worn_low": np.minimum(train.worn_low, train.loads[..., -1]),
        "best": train.best_load,
        "high": train.loads[..., -1],
        "ramp": _or(settings.ramp_rate, train.ramp_rate),
        "standby": settings.standby,
        "standby_time": _or(settings.standby_time, np.inf),
        "warm_start": settings.warm_start_time,
        "cold_start": settings.cold_start_time,
        "wear_rate": wear.rate / wear.end_of_life,
        "start_wear": wear.per_start / wear.end_of_life,
        "stack_life": _or(wear.stack_life, np.inf),
        "heat_content": train.heat_content,
        "room_loss": train.room_loss,
        "cold_chill": cold_chill,
        "makes_ammonia": train.table[..., -1, 0, QUANTITIES.index("ammonia")] > 0,
    }


def _consumers(settings: Settings, consumers: Consumers, train: Performance, trains: Array) -> dict[str, Any]:
    demand, storage = _or(settings.demand, 0.0), consumers.storage
    rating, fuel = np.moveaxis(consumers.fuel_cell.max(axis=-1, initial=0.0), -1, 0)
    inflow = trains * train.table[..., -1, 0, QUANTITIES.index("hydrogen")]
    outflow = demand + fuel + consumers.loop[..., 1, :].max(axis=-1, initial=0.0)
    # No step may fill or empty more than a quarter of the store.
    longest = np.maximum(divide(storage, 4 * np.maximum(inflow, outflow), 0.0), _SHORTEST_STEP)
    return {
        "storage": storage,
        "initial_inventory": storage * settings.initial_level,
        "refill_level": settings.refill_level,
        "leak": settings.leak_rate,
        "demand": demand,
        "sells_surplus": settings.sell_surplus or not settings.has_consumers,
        "fuel_cell_rating": rating,
        "longest_step": np.minimum(longest, HOUR if settings.loop else 24 * HOUR)
        if consumers.bank
        else as_array(np.inf),
        "loop_ramp": settings.loop.ramp_rate if settings.loop else 0.0,
        "loop_full_level": settings.loop_full_level,
        "loop_restart_level": settings.loop_restart_level,
        "loop_rest": settings.loop_restart_time,
    }
