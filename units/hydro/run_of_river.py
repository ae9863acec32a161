"""A run-of-river plant over a record of flows."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from units.core import Array, Fraction, InputError, Ratio, VolumeFlow, as_array, divide, param
from units.hydro.flows import DrainageArea, environmental_flow, flow_at_exceedance, mean_over_time, scale_by_area
from units.hydro.powerhouse import TOO_LOW_FOR_FRANCIS, Powerhouse
from units.hydro.resource import hydraulic_power
from units.hydro.series import along_time


class Generation(NamedTuple):
    """In SI. The first five have time on their last axis, and are NaN where the record is."""

    power: Array
    river_flow: Array  # at the site
    turbine_flow: Array
    spilled_flow: Array  # beyond the environmental flow
    efficiency: Array  # electric power over that of the turbines' flow at gross head
    design_flow: Array
    environmental_flow: Array
    rating: Array
    capacity_factor: Array


class RunOfRiver(Powerhouse):
    """A plant without storage, designed on the record that it then runs on."""

    design_flow: VolumeFlow | None = param(None, "The most that all turbines together take.", above=0)
    design_exceedance: Fraction | None = param(0.4, "The share of the time that the river reaches the design flow.")
    environmental_flow: VolumeFlow | None = param(None, "Left in the river before any is taken.")
    environmental_share: Fraction | None = param(0.1, "The same, as a share of the driest month's mean; assumed.")
    gauged_area: DrainageArea | None = param(None, "Drainage area where the flows were recorded.")
    site_area: DrainageArea | None = param(None, "Drainage area at the intake.")
    area_exponent: Ratio = param(1, "Flow goes with drainage area to this power.", at_most=2)
    one_of = (("design_flow", "design_exceedance"), ("environmental_flow", "environmental_share"))

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        if (self.gauged_area is None) != (self.site_area is None):
            yield "site_area: scaling the flows takes both gauged_area and site_area. Give both or neither."

    def generate(self, flows: ArrayLike, months: ArrayLike, weights: ArrayLike | None = None) -> Generation:
        """Run on gauged flows in m³/s. ``months`` gives the calendar month of each step.

        ``weights`` say how much time each step stands for in the design and the capacity factor; by default the same.
        """
        plant, gauged = along_time(self), as_array(flows)
        if not plant.suits_head.all():
            raise InputError(f"head: {TOO_LOW_FOR_FRANCIS}")
        scale = as_array(1.0)
        if plant.site_area is not None:
            scale = scale_by_area(1.0, plant.given("gauged_area"), plant.site_area, plant.area_exponent)
        driest = scale * environmental_flow(gauged, months, 1.0, weights)
        reserved, design = plant.environmental_flow, plant.design_flow
        if reserved is None:
            reserved = plant.given("environmental_share") * driest
        if design is None:
            design = scale * flow_at_exceedance(gauged, plant.given("design_exceedance"), weights)
            if not np.all(design > 0):
                raise InputError("design_exceedance: the river is dry at this exceedance. Lower it.")
        offered = np.maximum(scale * gauged - reserved, 0.0)
        (power, used), rating = plant.output(offered, design), plant.output(design, design)[0]
        design, reserved, rating = (value[..., 0] if value.ndim else value for value in (design, reserved, rating))
        return Generation(
            power=power,
            river_flow=scale * gauged,
            turbine_flow=used,
            spilled_flow=np.maximum(offered - used, 0.0),
            efficiency=divide(power, hydraulic_power(used, plant.head)),
            design_flow=design,
            environmental_flow=reserved,
            rating=rating,
            capacity_factor=divide(mean_over_time(power, weights), rating),
        )
