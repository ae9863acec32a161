"""Heat on its way between units."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import reduce

import numpy as np

from units.core.arrays import Array, Numbers, as_array, clip, total


@dataclass(frozen=True, init=False)
class Heat:
    """A heat flow in W, spread evenly over the temperatures from ``hot`` down to ``cold``, in K.

    A negative duty flows against the direction of its port. ``parts`` tells the sources apart where there are several.
    """

    duty: Array
    hot: Array
    cold: Array
    parts: Mapping[str, "Heat"] = field(default_factory=dict)

    def __init__(self, duty: Array, hot: Array, cold: Array, parts: Mapping[str, "Heat"] | None = None) -> None:
        vars(self).update(duty=duty, hot=hot, cold=cold, parts=parts or {})  # for speed, as in Stream

    @classmethod
    def between(cls, duty: Numbers, first: Numbers, second: Numbers | None = None) -> "Heat":
        """Heat over a span of temperature, given in either order, or at one temperature."""
        if second is None:
            return cls(as_array(duty), as_array(first), as_array(first))
        return cls(as_array(duty), as_array(np.maximum(first, second)), as_array(np.minimum(first, second)))

    @classmethod
    def combine(cls, parts: Mapping[str, "Heat"]) -> "Heat":
        """Several named heat flows through one port."""
        hot = reduce(np.maximum, (part.hot for part in parts.values()))
        cold = reduce(np.minimum, (part.cold for part in parts.values()))
        return cls(total(part.duty for part in parts.values()), hot, cold, dict(parts))

    def sources(self, name: str = "") -> Iterator[tuple[str, "Heat"]]:
        """The single heat flows within, under dotted names that start with ``name``."""
        if not self.parts:
            yield name, self
        for key, part in self.parts.items():
            yield from part.sources(f"{name}.{key}" if name else key)

    def share_above(self, temperature: Numbers) -> Array:
        """The share of a single heat flow that is given off above a temperature."""
        return as_array(clip((self.hot - temperature) / np.maximum(self.hot - self.cold, 1e-6), 0.0, 1.0))
