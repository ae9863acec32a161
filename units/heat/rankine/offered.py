"""The heat that other units offer a cycle, and what it leaves of that."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from units.core import Array, Heat, Numbers, divide
from units.core.arrays import clip
from units.heat.curves import Curve, composite, flat, stacked


@dataclass(frozen=True)
class OfferedHeat:
    """The arrays of ``sources`` have one row for each of the ``names``."""

    names: tuple[str, ...]
    sources: Heat

    @classmethod
    def of(cls, inlet: Mapping[str, Heat], shape: tuple[int, ...]) -> "OfferedHeat":
        """Over the batch that the heat spans together with ``shape``."""
        parts = {name: part for port, heat in inlet.items() for name, part in heat.sources(port)}
        return cls(tuple(parts), stacked(parts.values(), [shape]))

    @property
    def shape(self) -> tuple[int, ...]:
        return self.sources.duty.shape[1:]

    def composite(self, floor: Array) -> Curve:
        """Over the flattened batch."""
        duty, hot, cold = (
            values.reshape(len(self.names), -1) for values in (self.sources.duty, self.sources.hot, self.sources.cold)
        )
        return composite(Heat(duty, hot, cold), flat(floor, self.shape))

    def remainder(self, taken: Array, coldest: Numbers, running: Numbers) -> Heat:
        """Each source less its part above the coldest heat taken."""
        heat, cut = self.sources, np.where(np.isnan(coldest), np.inf, coldest)
        giving = np.maximum(heat.duty, 0.0)
        above = giving * heat.share_above(cut)
        below, all_above = giving - above, above.sum(axis=0)
        share = np.minimum(divide(taken, all_above, 0.0), 1.0)
        # A cut through a source at one temperature is exact only to rounding; what that leaves short comes from below.
        short = divide(taken - share * all_above, below.sum(axis=0), 0.0)
        duty = heat.duty - share * above - short * below
        hot = heat.hot + running * (np.where(above > 0, clip(cut, heat.cold, heat.hot), heat.hot) - heat.hot)
        parts = dict(zip(self.names, map(Heat, duty, hot, heat.cold), strict=True))
        return Heat(duty.sum(axis=0), hot.max(axis=0), heat.cold.min(axis=0), parts)
