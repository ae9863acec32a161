"""One pure fluid by the kilogram, on tables that follow its saturation line.

A pressure is named by the temperature at which the fluid boils there. The tables of the liquid and of the vapour then
end exactly on the saturation line, and no spline crosses a phase boundary.
"""

import json
from functools import cache, cached_property
from math import log
from typing import Any, NamedTuple

import numpy as np

from units.core.arrays import Array, Numbers, as_array, as_rows, from_rows
from units.core.constants import STANDARD_TEMPERATURE
from units.core.errors import InputError, suggest
from units.core.lazy import on_first_use
from units.thermo.cache import cached_array
from units.thermo.coolprop import coolprop, datum_shift, fluid_state, ideal_gas
from units.thermo.species import MOLAR_MASS, SPECIES
from units.thermo.tables import Axis, Table, exact_properties, is_exact

_TABLE_SPAN = (0.4, 0.985)  # of boiling temperatures, over the critical temperature
_MOST_SUPERHEAT = 0.6  # on the table, over the critical temperature
_CROWDING = 0.02  # the smaller, the more nodes lie next to the saturation line, where the heat capacity bends
_kernels = on_first_use("units.thermo.pure_fluid_kernels")
_SPECIES_OF = {species.coolprop_name: name for name, species in SPECIES.items()}


class Phase(NamedTuple):
    """Properties of a kilogram, in SI."""

    enthalpy: Array
    entropy: Array
    heat_capacity: Array
    volume: Array


class Saturation(NamedTuple):
    temperature: Array
    pressure: Array
    liquid: Phase
    vapour: Phase


def depth(boiling: Numbers, critical: float) -> Array:
    """The tables' first axis. Properties are smooth in it up to near the critical point."""
    return as_array(np.sqrt(1 - boiling / critical))


def cold_edge(boiling: Numbers, coldest: float) -> Array:
    """Of the liquid's table."""
    return as_array(np.minimum(coldest, boiling) - 0.005)


def subcooling_position(boiling: Numbers, temperature: Numbers, coldest: float) -> Array:
    """The second axis of the liquid's table."""
    share = np.maximum(boiling - temperature, 0.0) / (boiling - cold_edge(boiling, coldest))
    return as_array(np.sqrt(share + _CROWDING))


def superheat_position(boiling: Numbers, temperature: Numbers, critical: float) -> Array:
    """The second axis of the vapour's table."""
    return as_array(np.maximum(temperature - boiling, 0.0) / critical + _CROWDING)


def _read_catalogue() -> Array:
    library = coolprop().CoolProp
    fluids = {
        fluid: [library.get_fluid_param_string(fluid, "pure") == "true", library.get_aliases(fluid)]
        for fluid in library.FluidsList()
    }
    return as_array(list(json.dumps(fluids).encode()))


@cache
def _catalogue() -> dict[str, tuple[str, bool]]:
    """CoolProp's name of a fluid and whether it is pure, by each name that it goes by."""
    fluids = json.loads(cached_array("fluid-names", 1, _read_catalogue).astype(np.uint8).tobytes())
    aliases = {alias: (fluid, pure) for fluid, (pure, names) in fluids.items() for alias in names}
    return aliases | {fluid: (fluid, pure) for fluid, (pure, _) in fluids.items()}


def _spellings() -> list[str]:
    """The names to suggest. Of those that differ only in case, CoolProp's own is kept."""
    return list({name.lower(): name for name in sorted(_catalogue(), key=lambda n: _catalogue()[n][0] == n)}.values())


@cache
def fluid_tables(name: str) -> "FluidTables":
    """The tables of a fluid, by any of CoolProp's names for it, in upper or lower case."""
    known = _catalogue()
    found = known.get(name) or {alias.lower(): entry for alias, entry in known.items()}.get(name.strip().lower())
    if found is None:
        hint = suggest(name, _spellings())
        hint = hint if hint.endswith("?") else "Give a pure one, such as R245fa, R1233zd(E), IsoButane or Water."
        raise InputError(f'"{name[:100]}" is not a fluid that CoolProp knows. {hint}')
    fluid, is_pure = found
    if not is_pure:
        raise InputError(f'"{name}" is a blend, which does not boil at one temperature. Choose a pure fluid.')
    return FluidTables(fluid) if name == fluid else fluid_tables(fluid)


class FluidTables:
    """The plant's own species, such as water and ammonia, keep their datum: the elements at 25 °C.

    Any other fluid takes part in no reaction, and is counted from its ideal gas at 25 °C and 1 bar.
    """

    def __init__(self, name: str) -> None:
        self.name, self.species = name, _SPECIES_OF.get(name)
        constants = cached_array(f"fluid-{name}", 2, self._read_constants).tolist()
        self.molar_mass: float = constants[0]
        self.critical_temperature: float = constants[1]
        self.critical_pressure: float = constants[2]
        self.lowest_temperature: float = constants[3]
        self.highest_temperature: float = constants[4]  # to which its equation of state was fitted
        self.lowest_pressure: float = constants[5]  # at which it boils
        self._shifts, (least, most) = constants[6:8], constants[8:10]
        self.critical_enthalpy, self.critical_entropy = constants[10:]
        self._coldest, self.hottest_boiling = self._table_span(self.critical_temperature, self.lowest_temperature)
        critical = self.critical_temperature
        line = Axis(float(depth(self.hottest_boiling, critical)), float(depth(self._coldest, critical)), 90)
        self._saturation = Table(f"{name}-saturation", (line,), 9, self._exact_saturation)
        self._boiling = Table(f"{name}-boiling", (Axis(least, most, 400, logarithmic=True),), 1, self._exact_boiling)
        subcooling = Axis(_CROWDING**0.5, (1 + _CROWDING) ** 0.5, 40)
        superheat = Axis(_CROWDING, _CROWDING + _MOST_SUPERHEAT, 40, logarithmic=True)
        self._liquid = Table(f"{name}-liquid", (line, subcooling), 4, self._exact_liquid)
        self._vapour = Table(f"{name}-vapour", (line, superheat), 4, self._exact_vapour)
        self._beyond = Table(f"{name}-beyond", (line, line), 4, self._exact_state)

    def __reduce__(self) -> tuple[Any, ...]:
        return fluid_tables, (self.name,)

    @cached_property
    def for_kernels(self) -> tuple[Any, ...]:
        """Nodes and axes of the saturation line, the liquid and the vapour; the critical and the coldest boiling."""
        tables = (self._saturation, self._liquid, self._vapour)
        return *((table.nodes, table.layout) for table in tables), self.critical_temperature, self._coldest

    def saturation(self, temperature: Numbers) -> Saturation:
        """The boiling liquid and its vapour."""
        (given, shape), table = as_rows(temperature), self._saturation
        found = np.empty((table.width, given.shape[1]))
        if is_exact() or not _kernels().saturation(table.nodes, table.layout, self.critical_temperature, given, found):
            found = table(depth(given[0], self.critical_temperature))
            found[::4] = np.exp(found[::4])
        found = from_rows(found, shape)
        return Saturation(as_array(temperature), found[0], _rows(found, 1), _rows(found, 5))

    def boiling_temperature(self, pressure: Numbers) -> Array:
        """NaN at a pressure at which the fluid does not boil."""
        boils = (pressure > self.lowest_pressure) & (pressure < self.critical_pressure)
        return as_array(self._boiling(np.where(boils, pressure, np.nan))[0])

    def liquid(self, boiling: Numbers, temperature: Numbers) -> Phase:
        """At or below the ``boiling`` temperature, which names the pressure."""
        return self._look_up(self._liquid, boiling, temperature)

    def vapour(self, boiling: Numbers, temperature: Numbers) -> Phase:
        """At or above the ``boiling`` temperature, which names the pressure."""
        return self._look_up(self._vapour, boiling, temperature)

    def without_boiling(self, temperature: Numbers, pressure: Numbers) -> Phase:
        """Above the critical pressure or below the triple point's, straight from CoolProp."""
        with exact_properties():
            return _phase(self._beyond(temperature, pressure))

    def _look_up(self, table: Table, boiling: Numbers, temperature: Numbers) -> Phase:
        is_liquid, critical, coldest = table is self._liquid, self.critical_temperature, self._coldest
        given, shape = as_rows(boiling, temperature)
        found = np.empty((table.width, given.shape[1]))
        if not is_exact() and _kernels().phase(table.nodes, table.layout, is_liquid, critical, coldest, given, found):
            return _rows(from_rows(found, shape), 0)
        if is_liquid:
            return _phase(table(depth(boiling, critical), subcooling_position(boiling, temperature, coldest)))
        return _phase(table(depth(boiling, critical), superheat_position(boiling, temperature, critical)))

    def _boiling_at(self, deep: float) -> float:
        return self.critical_temperature * (1 - deep**2)

    @staticmethod
    def _table_span(critical: float, lowest: float) -> tuple[float, float]:
        return max(lowest + 0.01, _TABLE_SPAN[0] * critical), _TABLE_SPAN[1] * critical

    def _read_constants(self) -> Array:
        state = fluid_state(self.name)
        critical, lowest = state.T_critical(), state.Tmin()
        pressures = [self._boil(0.0, end).p() for end in (lowest, *self._table_span(critical, lowest))]
        if self.species:
            molar_mass, shifts = MOLAR_MASS[self.species], datum_shift(self.species)
        else:
            enthalpy, entropy, _ = ideal_gas(self.name, STANDARD_TEMPERATURE)
            molar_mass, shifts = state.molar_mass(), (-enthalpy, -entropy)
        limits = (critical, state.p_critical(), lowest, state.Tmax(), pressures[0])
        state.update(coolprop().DmolarT_INPUTS, state.rhomolar_critical(), critical)
        summit = ((state.hmolar() + shifts[0]) / molar_mass, (state.smolar() + shifts[1]) / molar_mass)
        return as_array([molar_mass, *limits, *shifts, *pressures[1:], *summit])

    def _boil(self, quality: float, temperature: float) -> Any:
        state = fluid_state(self.name)
        state.update(coolprop().QT_INPUTS, quality, temperature)
        return state

    def _read(self, state: Any) -> tuple[float, ...]:
        mass, (enthalpy, entropy) = self.molar_mass, self._shifts
        molar = (state.hmolar() + enthalpy, state.smolar() + entropy, state.cpmolar())
        return *(value / mass for value in molar), -log(state.rhomolar() * mass)

    def _exact_saturation(self, deep: float) -> tuple[float, ...]:
        liquid, vapour = self._exact_liquid(deep, _CROWDING**0.5), self._exact_vapour(deep, _CROWDING)
        return log(self._boil(0.0, self._boiling_at(deep)).p()), *liquid, *vapour

    def _exact_boiling(self, pressure: float) -> tuple[float]:
        state = fluid_state(self.name)
        state.update(coolprop().PQ_INPUTS, pressure, 0.0)
        return (state.T(),)

    def _exact_liquid(self, deep: float, position: float) -> tuple[float, ...]:
        boiling = self._boiling_at(deep)
        temperature = boiling - (position**2 - _CROWDING) * (boiling - float(cold_edge(boiling, self._coldest)))
        if temperature < self.lowest_temperature:
            raise ValueError("frozen")
        pressure = self._boil(0.0, boiling).p()
        return self._on_branch(temperature, pressure, self._boil(0.0, temperature).rhomolar())

    def _exact_vapour(self, deep: float, position: float) -> tuple[float, ...]:
        boiling = self._boiling_at(deep)
        temperature, dew = boiling + (position - _CROWDING) * self.critical_temperature, self._boil(1.0, boiling)
        return self._on_branch(temperature, dew.p(), dew.rhomolar() * boiling / temperature)

    def _on_branch(self, temperature: float, pressure: float, density: float) -> tuple[float, ...]:
        """Newton's method from a density of the right phase. CoolProp's own flash refuses the saturation line."""
        library, state = coolprop(), fluid_state(self.name)
        state.specify_phase(library.iphase_gas)
        try:
            for _ in range(50):
                state.update(library.DmolarT_INPUTS, density, temperature)
                step = (pressure - state.p()) / state.first_partial_deriv(library.iP, library.iDmolar, library.iT)
                if abs(step) < 1e-11 * density:
                    return self._read(state)
                density += min(max(step, -0.3 * density), 0.3 * density)
        finally:
            state.unspecify_phase()
        raise ValueError("no such state")

    def _exact_state(self, temperature: float, pressure: float) -> tuple[float, ...]:
        state = fluid_state(self.name)
        state.update(coolprop().PT_INPUTS, pressure, temperature)
        return self._read(state)


def _rows(found: Array, first: int) -> Phase:
    """By index, because unpacking an array takes several times as long."""
    return Phase(found[first], found[first + 1], found[first + 2], found[first + 3])


def _phase(found: Array) -> Phase:
    return Phase(found[0], found[1], found[2], np.exp(found[3]))
