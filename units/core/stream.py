"""A material stream over a batch of operating points."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, reduce

import numpy as np

from units.core.arrays import Array, Numbers, anywhere, as_array, divide, everywhere, total
from units.core.errors import InputError, suggest
from units.core.property_model import Flows, PropertyModel, State


@cache
def _default_model() -> PropertyModel:
    from units.thermo.wet_gas import WET_GAS

    return WET_GAS


@dataclass(frozen=True, init=False)
class Stream:
    """Molar flows in mol/s, at a pressure in Pa, carrying an enthalpy flow in W.

    Pressure and enthalpy fix the state. The temperature, in K, follows from them, and is kept where nothing flows.
    """

    flows: Flows
    pressure: Array
    enthalpy: Array
    temperature: Array
    model: PropertyModel

    def __init__(
        self, flows: Flows, pressure: Array, enthalpy: Array, temperature: Array, model: PropertyModel
    ) -> None:
        # A frozen dataclass takes twice as long to set its fields, and a solve makes hundreds of streams.
        vars(self).update(flows=flows, pressure=pressure, enthalpy=enthalpy, temperature=temperature, model=model)

    @classmethod
    def of(
        cls, flows: Mapping[str, Numbers], temperature: Numbers, pressure: Numbers, model: PropertyModel | None = None
    ) -> "Stream":
        """A stream of these molar flows. The default model covers gases, water and lye."""
        model = model or _default_model()
        amounts = {}
        for species in sorted(flows):
            if species not in model.species:
                raise InputError(f'"{species}" is not a species of {model.name}. {suggest(species, model.species)}')
            amounts[species] = as_array(flows[species])
        temperature, pressure = as_array(temperature), as_array(pressure)
        state = model.state(amounts, temperature, pressure)
        stream = cls(amounts, pressure, state.enthalpy, temperature, model)
        vars(stream)["state"] = state
        return stream

    def at(
        self,
        *,
        pressure: Numbers | None = None,
        temperature: Numbers | None = None,
        enthalpy: Numbers | None = None,
        entropy: Numbers | None = None,
        guess: Numbers | None = None,
    ) -> "Stream":
        """The same flows in another state, given by one of temperature, enthalpy flow and entropy flow.

        With none of them the temperature is kept. ``guess``, a temperature, only speeds up the search.
        """
        if (temperature is None) + (enthalpy is None) + (entropy is None) < 2:
            raise InputError("A stream's state takes only one of temperature, enthalpy and entropy.")
        pressure = self.pressure if pressure is None else as_array(pressure)
        guess = self.temperature if guess is None else guess
        if entropy is not None:
            temperature, enthalpy = self.model.isentropic(self.flows, pressure, as_array(entropy), guess)
        elif enthalpy is not None:
            temperature = self.model.temperature(self.flows, pressure, as_array(enthalpy), guess)
        else:
            return Stream.of(self.flows, self.temperature if temperature is None else temperature, pressure, self.model)
        return Stream(self.flows, pressure, as_array(enthalpy), temperature, self.model)

    def scaled(self, factor: Numbers) -> "Stream":
        """More or less of the same."""
        flows = {species: as_array(flow * factor) for species, flow in self.flows.items()}
        return self._with(flows, self.enthalpy * factor)

    def _with(self, flows: Flows, enthalpy: Numbers) -> "Stream":
        return type(self)(flows, self.pressure, as_array(enthalpy), self.temperature, self.model)

    def map_arrays(self, change: Callable[[Array], Array]) -> "Stream":
        flows = {species: change(flow) for species, flow in self.flows.items()}
        return Stream(flows, change(self.pressure), change(self.enthalpy), change(self.temperature), self.model)

    def phases(self) -> tuple["Stream", "Stream"]:
        """The vapour and the liquid, whose flows and enthalpies add up to this stream's."""
        vapour_flows = self.state.vapour
        liquid_flows = {
            species: as_array(flow - vapour_flows.get(species, 0.0))
            for species, flow in self.flows.items()
            if vapour_flows.get(species) is not flow
        }
        if not any(map(anywhere, liquid_flows.values())):
            return self, self._with(liquid_flows, 0.0)
        # The larger phase takes up the rounding. The smaller is evaluated a hair inside its own region, where rounding
        # cannot flip it.
        mostly_vapour = 2 * total(vapour_flows.values()) > self.molar_flow
        vapour = liquid = as_array(0.0)
        if some_liquid := not everywhere(mostly_vapour):
            vapour = self.model.state(vapour_flows, self.temperature * (1 + 1e-11), self.pressure).enthalpy
        if some_vapour := anywhere(mostly_vapour):
            liquid = self.model.state(liquid_flows, self.temperature * (1 - 1e-11), self.pressure).enthalpy
        if some_liquid and some_vapour:
            vapour = np.where(mostly_vapour, self.enthalpy - liquid, vapour)
            liquid = np.where(mostly_vapour, liquid, self.enthalpy - vapour)
        elif some_vapour:
            vapour = self.enthalpy - liquid
        else:
            liquid = self.enthalpy - vapour
        return self._with(vapour_flows, vapour), self._with(liquid_flows, liquid)

    @cached_property
    def state(self) -> State:
        return self.model.state_at_enthalpy(self.flows, self.temperature, self.pressure, self.enthalpy)

    def flow(self, species: str) -> Array:
        """One species' flow in mol/s; zero if it is absent."""
        return self.flows[species] if species in self.flows else as_array(0.0)

    def mass_flow_of(self, species: str) -> Array:
        """One species' flow in kg/s; zero if it is absent."""
        return as_array(self.flows[species] * self.model.molar_mass(species) if species in self.flows else 0.0)

    def mole_fraction(self, species: str) -> Array:
        """Zero where nothing flows."""
        return divide(self.flow(species), self.molar_flow, 0.0)

    @cached_property
    def molar_flow(self) -> Array:
        return total(self.flows.values())

    @property
    def mass_flow(self) -> Array:
        return total(map(self.mass_flow_of, self.flows))

    @property
    def entropy(self) -> Array:
        """In W/K."""
        return self.state.entropy

    @property
    def volume_flow(self) -> Array:
        return self.state.volume

    @property
    def vapour_fraction(self) -> Array:
        """By moles; undefined where nothing flows."""
        return divide(total(self.state.vapour.values()), self.molar_flow)

    def element_flows(self) -> dict[str, Array]:
        """Atoms in mol/s."""
        atoms: dict[str, Array] = {}
        for species, flow in self.flows.items():
            for element, count in self.model.elements(species).items():
                atoms[element] = as_array(atoms.get(element, 0.0) + count * flow)
        return atoms


def mix(streams: Iterable[Stream], pressure: Numbers | None = None) -> Stream:
    """Streams joined without heat loss, by default at the lowest pressure among those that flow."""
    parts = list(streams)
    species = sorted({name for part in parts for name in part.flows})
    # The model that is not the default comes first: feeds take on the model of the loop that they join.
    default = _default_model().name
    models = sorted((part.model for part in parts), key=lambda model: model.name == default)
    model = next((model for model in models if all(name in model.species for name in species)), None)
    if model is None:
        raise InputError(f"No property model of these streams covers all of {', '.join(species)}. Keep them apart.")
    flows = {name: total([part.flows[name] for part in parts if name in part.flows]) for name in species}
    if pressure is None:
        lowest = reduce(np.minimum, (np.where(part.molar_flow > 0, part.pressure, np.inf) for part in parts))
        pressure = np.where(np.isinf(lowest), reduce(np.maximum, (part.pressure for part in parts)), lowest)
    weighted = total([part.molar_flow * part.temperature for part in parts if part.flows])
    guess = divide(weighted, total(flows.values()), parts[0].temperature)
    unmixed = Stream(flows, as_array(pressure), total([part.enthalpy for part in parts]), guess, model)
    return unmixed.at(enthalpy=unmixed.enthalpy)
