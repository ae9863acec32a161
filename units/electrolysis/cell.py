"""A cell as parameter sets describe it: one model each for voltage, Faraday efficiency, purity and thermal mass."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from units.core import Array, InputError, Numbers, as_array
from units.core.arrays import anywhere, clip
from units.core.parameter_set import ModelEntry, ParameterSet, is_shipped, load_parameter_set
from units.core.roots import solve_rising
from units.electrolysis.conditions import Conditions
from units.electrolysis.faraday import ConstantFaraday, FaradayModel, SanchezFaraday, ShuntFaraday, UllebergFaraday
from units.electrolysis.membrane import MembraneCrossover, MembraneVoltage
from units.electrolysis.physical import LyeCrossover, PhysicalVoltage
from units.electrolysis.purity import PurityModel, SanchezPurity
from units.electrolysis.thermal import LumpedThermal
from units.electrolysis.voltage import ConstantVoltage, SanchezVoltage, UllebergVoltage, VoltageModel

SHIPPED_SETS = Path(__file__).parent / "parameters"
ALKALINE, PEM = "alkaline-stack", "pem-electrolyser"

_NUDGED = np.array([1, 1 + 1e-6])
_ANY_FARADAY = {"constant": ConstantFaraday, "ulleberg": UllebergFaraday, "sanchez": SanchezFaraday}
# By equipment, then by role, then by the name that a parameter file gives.
MODELS: dict[str, dict[str, Mapping[str, Any]]] = {
    ALKALINE: {
        "voltage": {
            "constant": ConstantVoltage,
            "ulleberg": UllebergVoltage,
            "sanchez": SanchezVoltage,
            "physical": PhysicalVoltage,
        },
        "faraday": {**_ANY_FARADAY, "shunt": ShuntFaraday},
        "purity": {"sanchez": SanchezPurity, "crossover": LyeCrossover},
        "thermal": {"lumped": LumpedThermal},
    },
    PEM: {
        "voltage": {"constant": ConstantVoltage, "pem-electrolyser": MembraneVoltage},
        "faraday": _ANY_FARADAY,
        "purity": {"pem-crossover": MembraneCrossover},
        "thermal": {"lumped": LumpedThermal},
    },
}


@dataclass(frozen=True)
class Cell:
    """The models, with the entries that they were built from and the hardware that the main set describes."""

    entries: Mapping[str, ModelEntry]
    defaults: Mapping[str, str]
    voltage: VoltageModel
    faraday: FaradayModel
    purity: PurityModel | None
    thermal: LumpedThermal | None

    def running(self, cell: Conditions, cell_voltage: Array) -> Conditions:
        """The conditions, completed by the voltage and the Faraday efficiency that goes with it."""
        driven = cell.at(cell.current_density, cell_voltage=cell_voltage)
        efficiency = clip(self.faraday.efficiency(driven), 0.0, self.highest_efficiency(cell))
        return driven.at(cell.current_density, faraday_efficiency=efficiency)

    def highest_efficiency(self, cell: Conditions) -> Numbers:
        return 1.0 if self.purity is None else self.purity.unburnt_share(cell)

    def current_density_at(self, power_density: Array, cell: Conditions, voltage_rise: Array) -> Array:
        """The j at which j · V equals ``power_density``.

        ln(jV) rises with ln j at a slope a little above 1, so the secant method in the logarithms cannot stray. What it
        leaves of the error is far below the product of its last two steps.
        """
        has_idle = anywhere(is_idle := power_density <= 0)
        density, step, last_miss = as_array(power_density / 2.0), as_array(1.0), as_array(0.0)
        for number in range(50):
            voltage = self.voltage.voltage(cell.at(density)) + voltage_rise
            miss = np.log(power_density / (density * voltage))
            miss = np.where(is_idle, 0.0, miss) if has_idle else miss
            slope = np.fmax((last_miss - miss) / step, 0.5) if number else 1.15
            step, last_step, last_miss = miss / slope, step, miss
            density = density * np.exp(step)
            if not anywhere(np.abs(step * last_step) > 1e-11):
                break
        return density

    def lowest_current_density(self, cell: Conditions, voltage_rise: Array, limit: Array) -> Array:
        """The j below which hydrogen in oxygen exceeds ``limit``; NaN where it never does, or always."""
        if (purity := self.purity) is None:
            return as_array(np.nan)

        def margin(density: Array, limit: Array, rise: Array, *state: Array) -> tuple[Array, Array]:
            # Oxygen over hydrogen is nearly linear in the current, so Newton's method needs few steps.
            trials = np.multiply.outer(_NUDGED, density + np.zeros(np.broadcast(rise, *state).shape))
            both = Conditions(trials, *state)
            impurity = purity.hydrogen_in_oxygen(self.running(both, self.voltage.voltage(both) + rise))
            low, high = 1 / (impurity + np.zeros(trials.shape))
            return low - 1 / limit, (high - low) / (1e-6 * density)

        state: tuple[Numbers, ...] = (cell.temperature, cell.pressure, cell.lye_strength, cell.lye_flow)
        state += (cell.lye_mixing, cell.oxygen_side_pressure)
        return solve_rising(margin, 2000.0, 1.0, 1e5, (limit, voltage_rise, *state), tolerance=1e-6)


def load_cell(equipment: str, parameters: str | ParameterSet, **others: str | ParameterSet | None) -> Cell:
    """From a set, or its name or path. ``voltage=``, ``faraday=`` and so on take that model from another set."""
    if all(given is None or is_shipped(given, SHIPPED_SETS) for given in (parameters, *others.values())):
        return _shipped_cell(equipment, parameters, **others)
    return _read_cell(equipment, parameters, **others)


def _read_cell(equipment: str, parameters: str | ParameterSet, **others: str | ParameterSet | None) -> Cell:
    main = _open("parameters", parameters, equipment)
    entries, places = dict(main.models), dict.fromkeys(main.models, "parameters")
    for role, other in others.items():
        if other is not None:
            places[role] = f"{role}_parameters"
            if (entry := _open(places[role], other, equipment).models.get(role)) is None:
                raise InputError(f"{places[role]}: this set has no {role} model. Choose another.")
            entries[role] = entry
    if "voltage" not in entries:
        hint = "".join(f", or give it as {role}_parameters" for role in entries)
        raise InputError(f"parameters: this set has no voltage model. Add a [models.voltage] table{hint}.")
    models = {
        role: _build(places[role], equipment, role, entry.model, *entry.coefficients.items())
        for role, entry in entries.items()
    }
    faraday = models.get("faraday") or ConstantFaraday()
    return Cell(entries, main.defaults, models["voltage"], faraday, models.get("purity"), models.get("thermal"))


_shipped_cell = lru_cache(maxsize=64)(_read_cell)  # a user's file may change between two solves


def _open(place: str, parameters: str | ParameterSet, equipment: str) -> ParameterSet:
    try:
        return load_parameter_set(parameters, SHIPPED_SETS, equipment)
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


@lru_cache(maxsize=256)
def _build(place: str, equipment: str, role: str, model: str, *coefficients: tuple[str, str]) -> Any:
    roles = MODELS[equipment]
    if role not in roles:
        raise InputError(f"{place}: models.{role}: a stack has no such model. Choose from: {', '.join(roles)}.")
    return ModelEntry(model=model, source="", coefficients=dict(coefficients)).build(
        f"{place}: models.{role}", roles[role]
    )
