"""The theoretical potential of a river's reaches, from their own flows or from one gauge."""

from collections.abc import Collection, Iterator

import numpy as np
from numpy.typing import ArrayLike

from units.core import Array, Fraction, InputError, Length, Parameters, Ratio, VolumeFlow, as_array, param
from units.hydro.flows import DrainageArea, flow_at_exceedance, mean_over_time, scale_by_area
from units.hydro.resource import Potential, hydraulic_power, potential


class Reach(Parameters):
    """A stretch of river. With neither flow nor area, it carries the gauge's flow."""

    head: Length = param(doc="The fall from its upper end to its lower.")
    flow: VolumeFlow | None = param(None, "Its flow, where that is known.")
    area: DrainageArea | None = param(None, "Its drainage area, to which the gauge's flow is scaled.")
    at_most_one_of = (("flow", "area"),)


class RiverPotential(Parameters):
    """ρ g Q H summed over reaches, with the band that errors in flow and head give."""

    reaches: dict[str, Reach] = param(doc="The reaches, each under a name.")
    exceedance: Fraction | None = param(None, "Takes the gauge's flow at this exceedance instead of its mean.")
    gauged_area: DrainageArea | None = param(None, "Drainage area where the flows were recorded.")
    area_exponent: Ratio = param(1, "Flow goes with drainage area to this power.", at_most=2)
    flow_error: Fraction = param(0, "The relative error of the flows, taken as systematic.")
    head_error: Fraction = param(0, "The relative error of the heads, taken as systematic.")

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        if self.reaches == {}:
            yield 'reaches: there are none. Give one, such as reaches.upper.head = "80 m".'
        if self.gauged_area is None and any(reach.area is not None for reach in (self.reaches or {}).values()):
            yield "gauged_area: scaling the flows to a reach's area needs this. Give it a value, in km^2 for example."

    def estimate(
        self, flows: ArrayLike | None = None, weights: ArrayLike | None = None
    ) -> tuple[Potential, dict[str, Array]]:
        """The sum, and each reach's power in W. ``flows`` are the gauge's record in m³/s, weighted by ``weights``."""
        if problems := list(self.problems()):
            raise InputError("\n".join(problems))
        gauged = None if flows is None else mean_over_time(as_array(flows), weights)
        if flows is not None and self.exceedance is not None:
            gauged = flow_at_exceedance(flows, np.clip(self.exceedance, 0.0, 1.0), weights)
        own = {name: self._flow(name, gauged) for name in self.reaches}
        # A point of a batch that is out of range gets its own status, so it must not stop the others here.
        count, heads = len(own), [reach.head for reach in self.reaches.values()]
        inputs = np.stack(np.broadcast_arrays(*own.values(), *heads, self.flow_error, self.head_error), axis=-1)
        inputs = np.maximum(np.nan_to_num(inputs), 0.0)
        errors = np.minimum(inputs[..., -2:], 1.0)
        total = potential(inputs[..., :count], inputs[..., count:-2], errors[..., :1], errors[..., 1:])
        return total, {name: hydraulic_power(flow, self.reaches[name].head) for name, flow in own.items()}

    def _flow(self, name: str, gauged: Array | None) -> Array:
        reach = self.reaches[name]
        if reach.flow is not None:
            return reach.flow
        if gauged is None:
            raise InputError(f"reaches.{name}.flow: this is missing. Give it, or a record of river flows.")
        if reach.area is None:
            return gauged
        return scale_by_area(gauged, self.given("gauged_area"), reach.area, self.area_exponent)
