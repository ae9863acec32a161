"""Fitting a cycle between its source and its sink: the two saturation temperatures and the flow.

A design and a rating are the same problem. Each temperature moves until its exchanger's pinch is the one needed,
which a design states and fixed hardware derives from its UA.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from units.core import Array, as_array, divide
from units.core.arrays import Index, Mask, anywhere, clip, everywhere, stack, take
from units.core.lazy import on_first_use
from units.core.newton import TOLERANCE, System, solve_system
from units.core.roots import solve_bracketed
from units.heat.curves import Counterflow, Curve
from units.heat.rankine.auxiliaries import Powers, sink_rise
from units.heat.rankine.cycle import Cycle
from units.heat.rankine.parameters import RankineParameters
from units.thermo.pure_fluid_tables import FluidTables
from units.thermo.tables import is_exact

HIGHEST_BOILING = 0.98  # of the critical temperature
LEAST_LIFT = 0.5  # K between evaporation and condensation
_SETTLED = 1e-5  # K: the move at which a temperature counts as found
MATCHED = 1e-3  # K, within which a pinch counts as met
_KELVIN_PER_FLOW = 20.0  # roughly how evaporation moves with the logarithm of an expander's flow
_SCAN = np.linspace(0.0, 1.0, 25)
_PROBE = 0.005  # K on either side of a temperature, for the slope of the power
# Rounding must not carry the duty past a step in the source's curve.
_JUST_UNDER = 1 - 1e-12
_kernels = on_first_use("units.heat.rankine.kernels")


@dataclass(frozen=True)
class Matching:
    """One cycle and its source over a flat batch. With ``source_outlet_temperature`` the curve ends there."""

    unit: RankineParameters
    fluid: FluidTables
    source: Curve
    source_volume_flow: Array
    _latest: list[Cycle] = field(default_factory=list)  # the answer is mostly the last trial

    def take(self, points: Index) -> "Matching":
        if points.size == self.size and not anywhere(points != np.arange(self.size)):
            return self
        unit = self.unit.map_arrays(lambda values: values[points])
        return Matching(unit, self.fluid, self.source.take(points), take(self.source_volume_flow, points))

    @property
    def size(self) -> int:
        return int(self.source.heat.shape[1])

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The lowest condensation and the highest evaporation temperature that the fluid allows."""
        coldest = self.fluid.lowest_temperature + 0.02 + self.unit.subcooling
        return coldest + np.zeros(self.size), np.full(self.size, HIGHEST_BOILING * self.fluid.critical_temperature)

    def cycle(self, evaporation: Array, condensation: Array) -> Cycle:
        """At the nearest temperatures at which there is a cycle."""
        coldest, hottest = self.bounds
        condensation = clip(condensation, coldest, hottest - LEAST_LIFT)
        evaporation = clip(evaporation, condensation + LEAST_LIFT, hottest)
        if all(
            anywhere(c.evaporation != evaporation) or anywhere(c.condensation != condensation) for c in self._latest
        ):
            self._latest[:] = [Cycle(self.unit, self.fluid, evaporation, condensation)]
        return self._latest[0]

    def mass_flow(self, cycle: Cycle) -> Array:
        most = as_array(_JUST_UNDER * self.source.heat[-1] / cycle.heat_input)
        if cycle.mass_flow is not None:
            return np.minimum(cycle.mass_flow, most)
        if self.unit.source_outlet_temperature is not None:
            return most
        # Above no temperature may the fluid take more heat than the source gives one pinch higher.
        line, pinch = cycle.heating_line(1.0), self.unit.evaporator_pinch
        at_fluid = divide(self.source.heat_above(line.temperature + pinch), line.heat, np.inf)
        at_source = divide(self.source.heat, line.heat_above(self.source.temperature - pinch), np.inf)
        return as_array(_JUST_UNDER * np.minimum(at_fluid.min(axis=0), at_source.min(axis=0)))

    def evaporator(self, cycle: Cycle, mass_flow: Array) -> Counterflow:
        return Counterflow.of(self.source, cycle.heating_line(mass_flow))

    def condenser(self, cycle: Cycle, mass_flow: Array) -> Counterflow:
        line, rise = cycle.cooling_line(), sink_rise(self.unit, mass_flow * cycle.heat_output)
        coolant = self.unit.sink_temperature + rise * (1 - line.heat / cycle.heat_output)
        return Counterflow(mass_flow * line.heat, line.temperature, coolant)

    def evaporator_slack(self, cycle: Cycle, whole: bool = True) -> Array:
        """The pinch less the one needed. Short of the ``whole`` line, only boiling and superheating are looked at."""
        flow, built = self.mass_flow(cycle), self.unit.hardware
        if built is not None and cycle.mass_flow is not None:
            rated = self._rated_slack(
                self.evaporator(cycle, flow), built.evaporator_conductance, flow / built.mass_flow
            )
            # The pressure also falls where the expander would swallow more vapour than all the heat can raise.
            spare_heat = np.log(self.source.heat[-1] / (cycle.mass_flow * cycle.heat_input) + 1e-9)
            return as_array(np.minimum(rated, _KELVIN_PER_FLOW * spare_heat))
        if whole:
            return self.evaporator(cycle, flow).pinch - self.unit.evaporator_pinch
        line = cycle.boiling_line(flow)
        return as_array(
            (self.source.temperature_at(line.heat) - line.temperature).min(axis=0) - self.unit.evaporator_pinch
        )

    def condenser_slack(self, cycle: Cycle) -> Array:
        if (built := self.unit.hardware) is None:
            return cycle.condenser_pinch(np.maximum(self.unit.sink_rise, 0.0)) - self.unit.condenser_pinch
        flow = self.mass_flow(cycle)
        return self._rated_slack(self.condenser(cycle, flow), built.condenser_conductance, flow / built.mass_flow)

    def _rated_slack(self, sides: Counterflow, conductance: Array, flow_share: Array) -> Array:
        return sides.pinch - sides.pinch_for(conductance * flow_share**self.unit.conductance_exponent)

    def solve(self) -> tuple[Cycle, Counterflow]:
        """The cycle and its evaporator. Where none fits, a slack stays below zero."""
        unit = self.unit
        if unit.hardware is not None:
            start = np.minimum(unit.hardware.evaporation_temperature, self.source.temperature[0] - unit.superheat - 5)
            found = self._settled(stack([start, self.warm_sink()]).T)
        elif unit.source_outlet_temperature is not None:
            return self._designed()
        else:
            evaporation = self.asked_evaporation()
            fixed = self._best() if evaporation is None else evaporation + np.zeros(self.size)
            found = self._newton(stack([fixed, self.warm_sink()]).T, fixed=True)[0]
        return self._at(found)

    def fits(self, cycle: Cycle, evaporator: Counterflow) -> Mask:
        """Where there is a cycle."""
        condenses = self.condenser_slack(cycle) > -MATCHED
        if self.unit.hardware is None:
            return condenses & self.evaporator_fits(evaporator)
        return np.asarray(condenses & (evaporator.heat[-1] > 0) & (self.evaporator_slack(cycle) > -MATCHED))

    def evaporator_fits(self, evaporator: Counterflow) -> Mask:
        """Of a design."""
        return np.asarray((evaporator.heat[-1] > 0) & (evaporator.pinch > self.unit.evaporator_pinch - MATCHED))

    def asked_evaporation(self) -> Array | None:
        if self.unit.evaporation_pressure is None:
            return self.unit.evaporation_temperature
        return self.fluid.boiling_temperature(self.unit.evaporation_pressure)

    def _at(self, temperatures: Array) -> tuple[Cycle, Counterflow]:
        cycle = self.cycle(temperatures[:, 0], temperatures[:, 1])
        return cycle, self.evaporator(cycle, self.mass_flow(cycle))

    def warm_sink(self) -> Array:
        """A first value of the condensation temperature."""
        unit = self.unit
        above = np.maximum(0.93 * unit.sink_rise, unit.subcooling) + unit.condenser_pinch
        return unit.sink_temperature + above + np.zeros(self.size)

    def _designed(self) -> tuple[Cycle, Counterflow]:
        """Nearly always the pinch is at the bubble point or the hot end, which is far quicker to solve for."""
        pinch = self.unit.evaporator_pinch
        start = stack([self.source.temperature_at(0.85 * self.source.heat[-1:])[0] - pinch, self.warm_sink()])
        if not is_exact() and not anywhere(self.unit.recuperator_effectiveness):
            self._improve(start)
            cycle, sides = self._at(start.T)
            if everywhere(abs(sides.pinch - pinch) + abs(self.condenser_slack(cycle)) < _SETTLED):
                return cycle, sides
        found, converged = self._newton(start.T, whole=False)
        cycle, sides = self._at(found)
        hopeless = cycle.evaporation - cycle.condensation < LEAST_LIFT + MATCHED
        hopeless |= (sides.hot[-1] - sides.cold[-1] < pinch - 1.0) & (self.unit.recuperator_effectiveness == 0)
        again = np.flatnonzero(
            (~converged | (sides.pinch < pinch - 2 * _SETTLED)) & ~hopeless & (self.source.heat[-1] > 0)
        )
        if not again.size:
            return cycle, sides
        found[again] = self.take(again)._settled(found[again])
        return self._at(found)

    def _improve(self, start: Array) -> None:
        """Move a simple cycle's two rows of temperatures to the compiled estimate."""
        unit, source = self.unit, self.source
        machines = (unit.superheat, unit.subcooling, unit.expander_efficiency, unit.pump_efficiency)
        limits = (unit.evaporator_pinch, unit.sink_temperature + unit.condenser_pinch, unit.sink_rise)
        curve = (np.ascontiguousarray(source.heat), np.ascontiguousarray(source.temperature))
        given = stack([*machines, *limits, start[0]])  # the last row spreads the others over the batch
        _kernels().improve(self.fluid.for_kernels, curve, given, start, np.zeros((9, 6)))

    def _settled(self, start: Array) -> Array:
        found, converged = self._newton(start)
        if (left := np.flatnonzero(~converged & np.isfinite(found).all(axis=1))).size:
            found[left] = self.take(left)._bracketed()
        return found

    def _newton(self, start: Array, whole: bool = True, fixed: bool = False) -> tuple[Array, Mask]:
        """Both temperatures, by (point, 2). A ``fixed`` evaporation temperature stays where it starts."""

        def residuals(points: Index, x: Array) -> tuple[Array, Array]:
            some = self.take(points)
            cycle, (coldest, hottest) = some.cycle(x[:, 0], x[:, 1]), some.bounds
            condensation = clip(cycle.condensation - some.condenser_slack(cycle), coldest, hottest - LEAST_LIFT)
            evaporation = start[points, 0] if fixed else cycle.evaporation + some.evaporator_slack(cycle, whole)
            evaporation = clip(evaporation, condensation + LEAST_LIFT, hottest)
            moves = np.array([evaporation, condensation]) - x.T
            return moves.T, np.maximum(abs(moves[0]), abs(moves[1])) * (TOLERANCE / _SETTLED)

        unbounded = np.full(start.shape, np.inf)
        system = System(residuals, np.ascontiguousarray(start), np.zeros(start.shape), unbounded, 2)
        return solve_system(system, residuals(np.arange(self.size), start))

    def _bracketed(self) -> Array:
        """The slow and sure way, for the few points that Newton leaves."""
        coldest, hottest = self.bounds

        def condensation(evaporation: Array, column: Array) -> Array:
            def slack(trial: Array, evaporation: Array, column: Array) -> Array:
                some = self.take(column.astype(np.intp))
                return some.condenser_slack(some.cycle(evaporation, trial))

            points = column.astype(np.intp)
            found = solve_bracketed(slack, coldest[points], hottest[points], (evaporation, column))
            return np.where(np.isnan(found), self.warm_sink()[points], found)

        def slack(trial: Array, column: Array) -> Array:
            some = self.take(column.astype(np.intp))
            return some.evaporator_slack(some.cycle(trial, condensation(trial, column)))

        columns = as_array(np.arange(self.size))
        found = solve_bracketed(slack, coldest, hottest, (columns,))
        if np.isnan(found).any():
            found = np.where(np.isnan(found), np.where(slack(hottest, columns) > 0, hottest, coldest), found)
        return np.stack([found, condensation(found, columns)], axis=1)

    def _net_power(self, evaporation: Array, points: Index) -> Array:
        """For any number of rows of trial temperatures. Two steps bring the condenser within a millikelvin."""
        some = self.take(np.tile(points, len(evaporation)))
        cycle = some.cycle(evaporation.ravel(), some.warm_sink())
        for _ in range(2):
            cycle = some.cycle(evaporation.ravel(), cycle.condensation - some.condenser_slack(cycle))
        net = Powers.of(cycle, some.mass_flow(cycle), some.source_volume_flow).net
        return net.reshape(evaporation.shape)

    def _best(self) -> Array:
        """The evaporation temperature of most net power. A scan comes first, because there may be several peaks."""
        unit, everywhere = self.unit, np.arange(self.size)
        hottest = self.source.temperature[0] - unit.evaporator_pinch - unit.superheat - 1e-9
        lowest = self.warm_sink() + LEAST_LIFT
        highest = np.maximum(np.minimum(hottest, self.bounds[1]), lowest)
        trials = lowest + _SCAN[:, None] * (highest - lowest)
        rows = np.array_split(trials, min(len(trials), 1 + trials.size // 10_000))
        scan = np.nan_to_num(np.vstack([self._net_power(some, everywhere) for some in rows]), nan=-np.inf)
        best, step = trials[scan.argmax(axis=0), everywhere], trials[1] - trials[0]

        def slope(evaporation: Array, column: Array) -> Array:
            points = column.astype(np.intp)
            below, above = self._net_power(stack([evaporation - _PROBE, evaporation + _PROBE]), points)
            return as_array(above - below)

        # The root of a difference is smooth in the inputs, as a recycle needs, even where the peak is a kink.
        ends = (np.maximum(best - step, lowest), np.minimum(best + step, highest - _PROBE))
        found = solve_bracketed(slope, *ends, (as_array(everywhere),), tolerance=1e-11)
        return np.where(np.isnan(found), best, found)
