"""Why a cycle does not fit between its source and its sink, and what to remark on where it does."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from units.core import Array, Numbers, Stream
from units.core.arrays import Mask
from units.core.constants import ATMOSPHERE, BAR, ZERO_CELSIUS
from units.heat.curves import Counterflow
from units.heat.rankine.cycle import Cycle
from units.heat.rankine.expanders import REFERENCE_SPEED, VOLUMETRIC_EXPANDERS
from units.heat.rankine.matching import HIGHEST_BOILING, LEAST_LIFT, MATCHED, Matching
from units.heat.rankine.parameters import RankineParameters

_LEAST_QUALITY = 0.88  # a customary limit against erosion


@dataclass(frozen=True)
class Checks:
    """Reports to ``unit``, in the ``shape`` of its batch, on the flattened ``cycle``."""

    unit: RankineParameters
    matching: Matching
    cycle: Cycle
    shape: tuple[int, ...]
    source: Stream | None

    def explain(self, evaporator: Counterflow) -> None:
        """A design on a stream fails where it does not fit; any other cycle just stands still."""
        self._check_sink()
        self._check_stream()
        self._check_evaporation()
        matching, cycle, given = self.matching, self.cycle, self.matching.unit
        if given.hardware is None and self.source is not None:
            excused = matching.evaporator_fits(evaporator) | (matching.source.heat[-1] == 0)
            source, least = matching.source.temperature[0], cycle.condensation + LEAST_LIFT
            self._require(
                excused | (source > least + given.superheat + given.evaporator_pinch),
                "the source, at {source:.4g} degC, is too cool for a cycle that condenses at {condensing:.4g} degC. "
                "Lower the pinches, the superheat or the coolant's warming.",
                source=source - ZERO_CELSIUS,
                condensing=cycle.condensation - ZERO_CELSIUS,
            )
            if given.source_outlet_temperature is None:
                reason = "the source cannot bring the fluid to {live:.4g} degC and keep the pinch. Evaporate lower."
                self._require(excused, reason, live=cycle.evaporation + given.superheat - ZERO_CELSIUS)
            reason = (
                "the fluid enters the evaporator at {feed:.4g} degC, and cannot cool the source as far as asked "
                "and keep the pinch. Raise source_outlet_temperature."
            )
            self._require(excused, reason, feed=cycle.feed_temperature - ZERO_CELSIUS)

    def remark(self, running: Array, fits: Mask, evaporator: Counterflow) -> None:
        cycle, fluid, given, is_on = self.cycle, self.matching.fluid, self.matching.unit, running > 0
        self._warn(~fits, "it is shut off: too little heat is hot enough to drive it.", "shut-off")
        self._warn(fits & ~is_on, "it is shut off: it would draw more electricity than it makes.", "shut-off")
        self._warn(
            is_on & (cycle.evaporation > self.matching.bounds[1] - MATCHED),
            f"evaporation is held at {100 * HIGHEST_BOILING:g} % of the critical temperature, the most that "
            "this subcritical model allows. The evaporator's pinch is {pinch:.3g} K.",
            pinch=evaporator.pinch,
        )
        self._warn(
            is_on & (cycle.evaporation + given.superheat > fluid.highest_temperature),
            f"the vapour is above {fluid.highest_temperature - ZERO_CELSIUS:.0f} degC, where the equation of state of "
            f"{fluid.name} ends.",
        )
        message = "it condenses at {pressure:.3g} bar, so air can leak in."
        self._warn(is_on & (cycle.low.pressure < ATMOSPHERE), message, "pressure", pressure=cycle.low.pressure / BAR)
        message = "only {quality:.0f} % of the exhaust is vapour, which erodes a turbine. Raise the superheat."
        self._warn(is_on & (cycle.exhaust_quality < _LEAST_QUALITY), message, quality=100 * cycle.exhaust_quality)
        if given.hardware is not None and (rig := VOLUMETRIC_EXPANDERS.get(given.expander)):
            self.unit.cite(rig.source)
            measured = ((cycle.rig_ratio, rig.ratios), (given.expander_speed * REFERENCE_SPEED, rig.speeds))
            for name, (value, (low, high)) in zip(("pressure ratio", "speed"), measured, strict=True):
                self._warn(
                    is_on & ((value < low) | (value > high)), f"the {name} is outside the expander's measured curve."
                )

    def _check_sink(self) -> None:
        unit, fluid = self.unit, self.matching.fluid
        reason = "this is not above the sink's {sink:.4g} degC. Raise it."
        sink = unit.sink_temperature - ZERO_CELSIUS
        unit.require(unit.sink_rise > 0, reason, parameter="sink_outlet_temperature", sink=sink)
        if unit.coolant == "water":
            reason = 'water is not liquid here. Use 0 to 100 degC, or coolant = "air".'
            unit.require((sink >= 0) & (sink < 100), reason, parameter="sink_temperature")
        self._require(
            self.matching.warm_sink() < self.matching.bounds[1] - LEAST_LIFT,
            f"{fluid.name} is critical at {fluid.critical_temperature - ZERO_CELSIUS:.4g} degC, so this sink cannot "
            "condense it. Choose a fluid with a higher critical temperature.",
            "temperature",
        )
        self._require(
            self.cycle.condensation > self.matching.bounds[0] + MATCHED,
            f"{fluid.name} freezes at {fluid.lowest_temperature - ZERO_CELSIUS:.4g} degC. Choose another fluid.",
            "temperature",
        )
        if (built := unit.hardware) is not None:
            high, low = built.evaporation_temperature, built.condensation_temperature
            unit.require(
                (fluid.lowest_temperature < low) & (low < high) & (high < fluid.critical_temperature),
                f"this must lie between its condensation_temperature and the critical temperature of {fluid.name}.",
                parameter="hardware.evaporation_temperature",
            )

    def _check_stream(self) -> None:
        if (stream := self.source) is None:
            return
        unit, source = self.unit, stream.temperature - ZERO_CELSIUS
        unit.require(
            (stream.temperature > unit.sink_temperature) | (stream.molar_flow == 0),
            "the source, at {source:.4g} degC, is not warmer than the sink, at {sink:.4g} degC. No cycle runs on that.",
            topic="temperature",
            source=source,
            sink=unit.sink_temperature - ZERO_CELSIUS,
        )
        if unit.source_outlet_temperature is not None:
            reason = "this is not below the source's {source:.4g} degC. Lower it."
            is_below = (unit.source_outlet_temperature < stream.temperature) | (stream.molar_flow == 0)
            unit.require(is_below, reason, parameter="source_outlet_temperature", topic="temperature", source=source)

    def _check_evaporation(self) -> None:
        if (asked := self.matching.asked_evaporation()) is None:
            return
        name = "evaporation_temperature" if self.unit.evaporation_pressure is None else "evaporation_pressure"
        lowest, highest = self.cycle.condensation + LEAST_LIFT, self.matching.bounds[1]
        self.unit.require(
            self._shaped((asked >= lowest) & (asked <= highest)),
            "the fluid must boil above the condenser and below its critical point: from {low:.4g} to {high:.4g} degC, "
            "or {least:.4g} to {most:.4g} bar.",
            parameter=name,
            topic="temperature",
            low=self._shaped(lowest - ZERO_CELSIUS),
            high=self._shaped(highest - ZERO_CELSIUS),
            least=self._shaped(self.matching.fluid.saturation(lowest).pressure / BAR),
            most=self._shaped(self.matching.fluid.saturation(highest).pressure / BAR),
        )

    def _shaped(self, values: Any) -> Any:
        return np.reshape(values, self.shape) if np.ndim(values) else values

    def _require(self, holds: Any, reason: str, topic: str = "pinch", **values: Numbers) -> None:
        shaped = {name: self._shaped(value) for name, value in values.items()}
        self.unit.require(self._shaped(holds), reason, parameter="", topic=topic, **shaped)

    def _warn(self, concerned: Any, message: str, topic: str = "range", **values: Numbers) -> None:
        shaped = {name: self._shaped(value) for name, value in values.items()}
        self.unit.warn(self._shaped(concerned), message, topic=topic, **shaped)
