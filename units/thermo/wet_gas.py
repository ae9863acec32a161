"""The default property model: real gases, mixed ideally, in equilibrium with water or lye.

No gas dissolves, and pressure does not enhance the vapour pressure of water.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from units.core.arrays import Array, Index, Numbers, anywhere, as_array, as_rows, from_rows, total
from units.core.lazy import on_first_use
from units.core.property_model import LAST_STEP, Flows, State
from units.thermo.gases import GAS_TABLES, GASES
from units.thermo.species import MOLAR_MASS, SpeciesModel
from units.thermo.tables import is_exact
from units.thermo.water import WATER_TABLE, water_properties

_kernels = on_first_use("units.thermo.wet_gas_kernels")
_KOH, _H2O = MOLAR_MASS["KOH"], MOLAR_MASS["H2O"]


def lye_strength(water: Numbers, potash: Numbers) -> Array:
    """The mass fraction of KOH, from the two molar flows."""
    solute = potash * _KOH
    return as_array(solute / (solute + water * _H2O + 1e-300))


@dataclass(frozen=True)
class WetGas(SpeciesModel):
    name: str = "wet-gas"
    species: tuple[str, ...] = (*GASES, "H2O", "KOH")

    def state(self, flows: Flows, temperature: Array, pressure: Array) -> State:
        return _mixture(*flows).state(flows, temperature, pressure, 0.0)

    def state_at_enthalpy(self, flows: Flows, temperature: Array, pressure: Array, enthalpy: Array) -> State:
        state = self.state(flows, temperature, pressure)
        if "H2O" not in flows:
            return state
        # Boiling water takes up enthalpy that its temperature does not show.
        hidden = enthalpy - state.enthalpy
        boiling = abs(hidden) > 1e-2 * total(flows.values())
        if not anywhere(boiling):
            return state
        water = water_properties(temperature)
        latent = water.gas_enthalpy + water.residual_enthalpy - water.liquid_enthalpy
        return _mixture(*flows).state(flows, temperature, pressure, np.where(boiling, hidden / latent, 0.0))

    def temperature(self, flows: Flows, pressure: Array, enthalpy: Array, guess: Numbers) -> Array:
        return self._search(flows, pressure, enthalpy, guess, by_entropy=False)[0, ...]

    def isentropic(self, flows: Flows, pressure: Array, entropy: Array, guess: Numbers) -> tuple[Array, Array]:
        found = self._search(flows, pressure, entropy, guess, by_entropy=True)
        return found[0, ...], found[1, ...]

    def _search(self, flows: Flows, pressure: Array, wanted: Array, guess: Numbers, by_entropy: bool) -> Array:
        """Temperature and enthalpy. The points that the compiled search leaves get the bracketed one."""
        mixture = _mixture(*flows)
        given, shape = mixture.rows(flows, guess, pressure, wanted)
        found = np.empty((2, given.shape[1]))
        if is_exact():
            found[:] = np.nan
        elif _kernels().search(mixture.tables, mixture.room, given, found, by_entropy, LAST_STEP):
            return from_rows(found, shape)
        left = np.isnan(found[0])
        *amounts, guess, pressure, wanted = given[:, left]
        some = {name: flow for name, flow in zip(mixture.names, amounts, strict=True) if name in flows}
        if by_entropy:
            found[:, left] = super().isentropic(some, pressure, wanted, guess)
        else:
            found[:, left] = super().temperature(some, pressure, wanted, guess), wanted
        return from_rows(found, shape)


WET_GAS = WetGas()


class _Mixture:
    """Some species, and their tables as the kernels take them."""

    def __init__(self, *species: str) -> None:
        self.gases = [name for name in species if name in GASES]
        self.names = (*self.gases, "H2O", "KOH")
        self.is_wet = len(self.gases) < len(species)
        # For one point's look-ups. Threads may share it, because a kernel holds the interpreter's lock.
        self.room = np.empty((4, len(self.gases))), np.empty((WATER_TABLE.width, int(self.is_wet)))

    @cached_property
    def tables(self) -> tuple[Array, Array, Array, Array]:
        gases = [GAS_TABLES[name] for name in self.gases]
        return (
            np.stack([table.nodes for table in gases]) if gases else np.empty((0,) * 5),
            np.stack([table.layout for table in gases]) if gases else np.empty((0,) * 3),
            WATER_TABLE.nodes if self.is_wet else np.empty((0,) * 3),
            WATER_TABLE.layout,
        )

    def rows(self, flows: Flows, *others: Numbers) -> tuple[Array, tuple[int, ...]]:
        return as_rows(*[flows.get(name, 0.0) for name in self.names], *others)

    def state(self, flows: Flows, temperature: Array, pressure: Array, boiled: Numbers) -> State:
        given, shape = self.rows(flows, temperature, pressure, boiled)
        found = np.empty((5, given.shape[1]))
        if is_exact():
            self._fill_in(given, found, np.arange(given.shape[1]))
        elif not _kernels().states(self.tables, self.room, given, found):
            self._fill_in(given, found, np.flatnonzero(np.isnan(found[0])))
        found = from_rows(found, shape)
        vapour = {name: flows[name] for name in self.gases}
        if "H2O" in flows:
            vapour["H2O"] = found[4]
        return State(found[0], found[1], found[2], found[3], vapour)

    def _fill_in(self, given: Array, found: Array, points: Index) -> None:
        """The states of points that are off a table, which then asks CoolProp."""
        temperature, pressure = given[-3:-1, points]
        gases, water = (np.empty((points.size, *room.shape)) for room in self.room)
        for column, name in enumerate(self.gases):
            gases[..., column] = GAS_TABLES[name](temperature, pressure).T
        if self.is_wet:
            water[..., 0] = WATER_TABLE(temperature).T
        _kernels().states_from(gases, water, given, found, points)


_mixture = lru_cache(maxsize=64)(_Mixture)
