"""A stack's temperature over time: cold start, load steps and cooling down, under a cooling controller."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np

from units.core import (
    Array,
    Duration,
    InputError,
    Measure,
    Parameters,
    Ratio,
    SolveError,
    Temperature,
    TemperatureDifference,
    as_array,
    from_si,
    param,
)
from units.core.arrays import Mask
from units.core.constants import ZERO_CELSIUS
from units.core.findings import failed_points
from units.core.quantities import header
from units.electrolysis.thermal import Conductance

if TYPE_CHECKING:
    import pandas as pd

    from units.electrolysis.stack import Stack

_SHOWN = ("current_density", "cell_voltage", "power", "hydrogen", "hydrogen_in_oxygen", "heat")
_ROWS = 400
_HEADROOM = 30.0  # K above the set point, past which a run is given up
_COLDEST = ZERO_CELSIUS + 0.1  # the stack's models end at the freezing point
WARM_COOLANT = "it is not below the stack's temperature. Lower it."


class Transient(Parameters):
    """A schedule of loads, and the cooler that holds the stack at its ``temperature``.

    The cooler takes Cw (T - Tw) (1 - exp(-UA/Cw)), as in Ulleberg (2003). A PI controller throttles the coolant, Cw.
    """

    loads: list[Ratio] = param([1], "Steps of the stack's current or power, as fractions of it; 0 is off.")
    durations: list[Duration] = param(["4 h"], "Of each step.", above=0, at_least=None)
    initial_temperature: Temperature = param("20 degC", "At the start.", above=ZERO_CELSIUS)
    ambient_temperature: Temperature = param("20 degC", "Of the air around the stack.")
    coolant_temperature: Temperature = param("20 degC", "At the cooler's inlet.", above=ZERO_CELSIUS)
    cooler_conductance: Conductance | None = param(None, "UA. By default enough for twice the heat at load 1.")
    cooler_conductance_per_current: Annotated[Array, Measure("coefficient", "W/K/A", at_least=0)] = param(
        "0 W/K/A", "What gas lift adds to UA."
    )
    coolant_capacity_rate: Conductance | None = param(None, "Cw with the valve open. By default twice UA.")
    control: Literal["pi", "open"] = param("pi", "With open, the coolant always flows in full.")
    proportional_band: TemperatureDifference = param("5 K", "The error that opens the valve fully.", above=0)
    integral_time: Duration = param("10 min", "Of the controller.", above=0)

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        if not self.loads or len(self.loads) != len(self.durations):
            yield f"durations: there are {len(self.durations)} for {len(self.loads)} loads. Give one for each load."


def warm_up_time(stack: "Stack", transient: Transient) -> Array:
    """∫ C dT / (heat - loss) from the initial temperature to the stack's, uncooled; NaN if it never gets there."""
    start, end = transient.initial_temperature, stack.given("temperature")
    time, arrives = as_array(0.0), np.ones((), dtype=bool)
    nodes, weights = np.polynomial.legendre.leggauss(8)
    for node, weight in zip([*nodes, 1.0], [*weights, 0.0], strict=True):
        temperature = start + (end - start) * (node + 1) / 2
        results = stack.with_trial_value("temperature", temperature).evaluate({}).results
        net = results["heat"] - results["ambient_conductance"] * (temperature - transient.ambient_temperature)
        time, arrives = time + weight * (end - start) / 2 * results["heat_capacity"] / net, arrives & (net > 0)
    return as_array(np.where(end <= start, 0.0, np.where(arrives, time, np.nan)))


@dataclass(frozen=True)
class _Cooler:
    settings: Transient
    set_point: float
    conductance: float
    capacity_rate: float

    @classmethod
    def sized(cls, settings: Transient, set_point: float, heat: float) -> "_Cooler":
        conductance: Any = settings.cooler_conductance
        if conductance is None:
            if (lift := set_point - settings.coolant_temperature) <= 0:
                raise InputError(f"transient.coolant_temperature: {WARM_COOLANT}")
            conductance = max(heat, 0.0) / (lift * -np.expm1(-0.5))
        rate = 2 * conductance if settings.coolant_capacity_rate is None else settings.coolant_capacity_rate
        return cls(settings, set_point, float(conductance), float(rate))

    def valve(self, temperature: Array, reset: Array) -> Array:
        if self.settings.control == "open":
            return np.ones_like(temperature)
        return as_array(np.clip(reset + (temperature - self.set_point) / self.settings.proportional_band, 0.0, 1.0))

    def duty(self, temperature: Array, valve: Array, current: Array) -> Array:
        rate = valve * self.capacity_rate + 1e-12
        conductance = self.conductance + self.settings.cooler_conductance_per_current * current
        return as_array(rate * -np.expm1(-conductance / rate) * (temperature - self.settings.coolant_temperature))


def follow(stack: "Stack", transient: Transient, wanted: Mask) -> tuple[dict[str, Array], dict[str, Mask]]:
    """The highest and the last temperature of each wanted point's history; and where there is none, by the reason."""
    highest, last = np.full(wanted.shape, np.nan), np.full(wanted.shape, np.nan)
    failures: dict[str, Mask] = {}
    for index in map(tuple, np.argwhere(wanted)):

        def at(values: Array, index: tuple[int, ...] = index) -> Array:
            return as_array(np.broadcast_to(values, wanted.shape)[index])

        try:
            history = simulate(stack.map_arrays(at), transient.map_arrays(at))[header("temperature", "degC")]
        except SolveError as error:
            failures.setdefault(str(error), np.zeros_like(wanted))[index] = True
        else:
            highest[index], last[index] = history.max() + ZERO_CELSIUS, history.iloc[-1] + ZERO_CELSIUS
    return {"max_temperature": highest, "final_temperature": last}, failures


def simulate(stack: "Stack", transient: Transient) -> "pd.DataFrame":
    """The history of one completed stack that is driven by its own current or power."""
    import pandas as pd

    rated, set_point = stack.run().results, float(stack.given("temperature"))
    if rated["heat"].ndim or transient.batch_shapes():
        raise InputError("transient: a history is for one operating point. Give single values.")
    cooler = _Cooler.sized(transient, set_point, float(rated["heat"]))
    drive = next(name for name in ("current_density", "current", "power") if getattr(stack, name) is not None)
    state, clock, rows = as_array([transient.initial_temperature, 0.0]), 0.0, []
    for load, duration in zip(transient.loads, transient.durations, strict=True):
        loaded = stack.with_trial_value(drive, stack.given(drive) * load)
        count = max(int(_ROWS * duration / sum(transient.durations)), 40)
        times = clock + duration * np.linspace(0, 1, count) ** 1.5  # closer just after the step, where the valve moves
        temperature, reset = states = _integrate(loaded, cooler, state, times)
        results = loaded.with_trial_value("temperature", temperature).evaluate({}).results
        valve = cooler.valve(temperature, reset)
        columns = {
            ("time", "h"): times,
            ("load", "1"): load,
            ("temperature", "degC"): temperature,
            **{(name, stack.outputs[name].unit): results[name] for name in _SHOWN},
            ("cooling", "kW"): cooler.duty(temperature, valve, results["current"]),
            ("ambient_loss", "kW"): rated["ambient_conductance"] * (temperature - transient.ambient_temperature),
            ("valve", "1"): valve,
        }
        rows.append(pd.DataFrame({header(*key): from_si(v, key[1]) + 0 * times for key, v in columns.items()}))
        state, clock = states[:, -1], times[-1]
    return pd.concat(rows, ignore_index=True)


def _integrate(stack: "Stack", cooler: _Cooler, start: Array, times: Array) -> Array:
    """Temperature and the controller's reset at the times. One batch over temperature stands in for the stack."""
    from scipy.integrate import solve_ivp

    settings = cooler.settings
    sinks = (float(settings.ambient_temperature), float(settings.coolant_temperature))
    grid = np.linspace(
        min(start[0], max(min(sinks), _COLDEST)), max(start[0], cooler.set_point, *sinks) + _HEADROOM, 400
    )
    solved = stack.with_trial_value("temperature", grid).evaluate({})
    results, usable = solved.results, ~failed_points(solved.findings, grid.shape)
    heat, current = (np.where(usable, results[name], 0.0) for name in ("heat", "current"))
    usable[-1] = False

    def rates(_: float, state: Array) -> list[Array]:
        temperature, reset = state
        valve = cooler.valve(temperature, reset)
        cooling = cooler.duty(temperature, valve, as_array(np.interp(temperature, grid, current)))
        loss = results["ambient_conductance"] * (temperature - settings.ambient_temperature)
        # The reset follows the valve itself, so it cannot wind up while the valve is at a stop.
        return [
            (np.interp(temperature, grid, heat) - loss - cooling) / results["heat_capacity"],
            (valve - reset) / settings.integral_time,
        ]

    run = solve_ivp(rates, times[[0, -1]], start, "LSODA", times, rtol=1e-8, atol=1e-8)
    if (frozen := run.y[0] < ZERO_CELSIUS).any():
        raise SolveError(
            f"transient: after {times[np.argmax(frozen)] / 3600:.3g} h the stack is at 0 °C, where its models end. "
            "Shorten the stop, or lower its ambient_conductance."
        )
    if (lost := np.interp(run.y[0], grid, usable) < 1).any():
        when, reached = times[np.argmax(lost)] / 3600, run.y[0][np.argmax(lost)] - ZERO_CELSIUS
        raise SolveError(
            f"transient: after {when:.3g} h the stack is at {reached:.0f} °C, where it boils, runs away or has no "
            "voltage. Enlarge the cooler, lower the load, or start warmer."
        )
    return as_array(run.y)
