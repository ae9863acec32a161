"""What a stream needs from its thermodynamic model."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import ClassVar, TypeAlias

import numpy as np

from units.core.arrays import Array, Numbers, as_array
from units.core.roots import solve_rising

# Newton's last step, relative to the temperature. It is still taken; over lye the slope is only approximate.
LAST_STEP = 3e-8

Flows: TypeAlias = Mapping[str, Array]


@dataclass(frozen=True)
class State:
    """A flow at phase equilibrium. All is extensive: W, W/K, m³/s, and mol/s of each species in the vapour.

    ``heat_capacity`` is the slope of the enthalpy with temperature, latent heat included.
    """

    enthalpy: Array
    entropy: Array
    volume: Array
    heat_capacity: Array
    vapour: Flows


class PropertyModel(ABC):
    """Enthalpy is counted from the elements at 25 °C. A model holds no CoolProp state, so that it can be pickled."""

    name: str
    species: Collection[str]
    temperature_range: ClassVar[tuple[float, float]] = (100.0, 1300.0)

    @abstractmethod
    def state(self, flows: Flows, temperature: Array, pressure: Array) -> State:
        """The state at a temperature and pressure."""

    @abstractmethod
    def molar_mass(self, species: str) -> float:
        """In kg/mol."""

    @abstractmethod
    def elements(self, species: str) -> Mapping[str, float]:
        """The atoms in one molecule."""

    @abstractmethod
    def formation_enthalpy(self, species: str) -> float:
        """In J/mol, at 25 °C."""

    def state_at_enthalpy(self, flows: Flows, temperature: Array, pressure: Array, enthalpy: Array) -> State:
        """As :meth:`state`. A model overrides it to place a boiling pure fluid, whose temperature does not."""
        return self.state(flows, temperature, pressure)

    def temperature(self, flows: Flows, pressure: Array, enthalpy: Array, guess: Numbers) -> Array:
        """The temperature at an enthalpy; the guess itself where nothing flows, NaN where there is none."""
        if not flows:
            return as_array(np.where(enthalpy == 0, guess, np.nan))

        def excess(temperature: Array, pressure: Array, enthalpy: Array, *amounts: Array) -> tuple[Array, Array]:
            state = self.state(dict(zip(flows, amounts, strict=True)), temperature, pressure)
            return state.enthalpy - enthalpy, state.heat_capacity

        return solve_rising(excess, guess, *self.temperature_range, (pressure, enthalpy, *flows.values()), LAST_STEP)

    def isentropic(self, flows: Flows, pressure: Array, entropy: Array, guess: Numbers) -> tuple[Array, Array]:
        """The temperature and the enthalpy at an entropy."""

        tried: list[tuple[Array, State]] = []

        def excess(temperature: Array, pressure: Array, entropy: Array, *amounts: Array) -> tuple[Array, Array]:
            state = self.state(dict(zip(flows, amounts, strict=True)), temperature, pressure)
            tried[:] = [(temperature, state)]
            return state.entropy - entropy, state.heat_capacity / temperature

        found = solve_rising(excess, guess, *self.temperature_range, (pressure, entropy, *flows.values()), LAST_STEP)
        last, state = tried[0]
        if last.shape != found.shape or not (np.abs(last - found) <= 2 * LAST_STEP * found).all():
            state = self.state(flows, np.nan_to_num(found, nan=300.0), pressure)
        # dH = T dS along an isobar. It covers the last step, and the jump of a boiling pure fluid.
        return found, as_array(state.enthalpy + found * (entropy - state.entropy))
