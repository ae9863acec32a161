"""The models that can be fitted: their free coefficients, each with a typical value and bounds."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from units.core import Array, InputError, Parameters, as_array
from units.core.errors import suggest
from units.electrolysis.cell import ALKALINE, MODELS, PEM
from units.electrolysis.conditions import Conditions
from units.fuel_cell.amphlett import AmphlettVoltage
from validation.fitting.thermal_log import ThermalLog, thermal_coefficients
from validation.fitting.unknowns import Unknown

FUEL_CELL = "pem-fuel-cell"
TARGETS = {
    "voltage": "cell_voltage",
    "faraday": "faraday_efficiency",
    "purity": "hydrogen_in_oxygen",
    "thermal": "temperature",
}
Columns = Mapping[str, Array]
Unknowns = Mapping[str, Unknown]

_STATE = ("current_density", "temperature", "pressure", "anode_pressure", "lye_strength", "lye_flow", "lye_mixing")
_FUEL_CELL_STATE = ("current_density", "temperature", "hydrogen_pressure", "oxygen_pressure")
_LOG = ("time", "current_density", "cell_voltage", "cells", "area", "temperature", "ambient_temperature")


@dataclass(frozen=True)
class Recipe:
    """How one model is fitted. Where unknowns act alike, the earlier is fitted and the later held."""

    equipment: str
    role: str
    name: str  # in a parameter file
    unknowns: Unknowns | Callable[[pd.DataFrame], Unknowns]
    held: Mapping[str, str] = field(default_factory=dict)
    optional: Unknowns = field(default_factory=dict)  # held, unless the user frees them

    @property
    def kind(self) -> type[Parameters]:
        if self.equipment == FUEL_CELL:
            return AmphlettVoltage
        kind: type[Parameters] = ThermalLog if self.role == "thermal" else MODELS[self.equipment][self.role][self.name]
        return kind

    @property
    def target(self) -> str:
        return TARGETS[self.role]

    @property
    def is_relative(self) -> bool:
        """Purity spans decades, so its errors are weighed as ratios."""
        return self.role == "purity"

    @property
    def needs(self) -> tuple[str, ...]:
        """What no assumption can stand in for."""
        return ("time", "cell_voltage", "cells", "area") if self.role == "thermal" else ()

    @property
    def inputs(self) -> tuple[str, ...]:
        if self.equipment == FUEL_CELL:
            return _FUEL_CELL_STATE
        found = {"faraday": ("cell_voltage",), "purity": ("faraday_efficiency",)}
        return _LOG if self.role == "thermal" else _STATE + found.get(self.role, ())

    def predict(self, model: Any, columns: Columns) -> Array:
        answer: Array
        if self.equipment == FUEL_CELL:
            answer = model.voltage(*(columns[name] for name in self.inputs))
        elif self.role == "thermal":
            answer = model.temperatures(columns)
        else:
            method = {"voltage": "voltage", "faraday": "efficiency", "purity": "hydrogen_in_oxygen"}[self.role]
            answer = getattr(model, method)(Conditions(**columns))
        return as_array(answer)


def _amphlett(points: pd.DataFrame) -> Unknowns:
    """The customary bounds, opened towards modern stacks: thinner membranes and smaller losses."""
    highest, area = points["current_density"].max(), points["area"].median() if "area" in points else 1.0
    driest = 0.634 + 3e-4 * highest + 0.5
    return {
        "x2": Unknown(3.3e-3, 0, 8e-3, "V/K"),
        "x4": Unknown(-1.5e-4, -3e-4, -2e-5, "V/K"),
        "contact_resistance": Unknown(2e-6 / area, 0, 1e-4 / area, "ohm"),
        "b": Unknown(0.03, 0, 0.5, "V"),
        "water_content": Unknown(max(20, driest + 3), driest, max(24, driest + 6)),
        "limiting_current_density": Unknown(1.3 * highest, 1.001 * highest, 5 * highest, "A/m^2", log=True),
        "membrane_thickness": Unknown(50, 5, 250, "um"),
        "x1": Unknown(-0.948, -1.1997, -0.3, "V"),
        "x3": Unknown(7.6e-5, 0, 2e-4, "V/K"),
    }


def _quadratics(letter: str, span: float, a: float, b: float, c: float) -> Unknowns:
    """Three quadratics, in a variable of about this span, that start as constants."""
    return {
        f"{letter}{3 * term + power + 1}": Unknown(constant * (power == 0), -size / span**power, size / span**power)
        for power in range(3)
        for term, (constant, size) in enumerate(((a, 5.0), (b, 5.0), (c, 2e4)))
    }


_ULLEBERG = {
    "r1": Unknown(6e-5, -2e-4, 1e-3, "ohm*m^2"),
    "s": Unknown(0.2, 0.01, 1, "V"),
    "t2": Unknown(5, -500, 500, "m^2*K/A"),
    "r2": Unknown(0, -1e-5, 1e-5, "ohm*m^2/K"),
    "t1": Unknown(0, -5, 5, "m^2/A"),
    "t3": Unknown(0, -2e4, 2e4, "m^2*K^2/A"),
}
_PRESSURE_TERM = {"d2": Unknown(0, -2e-5, 2e-5, "ohm*m^2/bar")}
_PHYSICAL = {
    "exchange_current_density": Unknown(3, 1e-9, 1e4, "A/m^2", log=True),
    "transfer_coefficient": Unknown(0.45, 0.05, 4, log=True),
    "resistance": Unknown(3e-5, 0, 1e-3, "ohm*m^2"),
    "activation_energy": Unknown(45, 0, 200, "kJ/mol"),
    "resistance_activation_energy": Unknown(5, 0, 100, "kJ/mol"),
}
_GEOMETRY = {"gap": Unknown(300, 0, 1e4, "um"), "separator_thickness": Unknown(500, 1, 5e3, "um")}
_MEMBRANE = {
    "exchange_current_density": Unknown(1e-3, 1e-12, 1e4, "A/m^2", log=True),
    "transfer_coefficient": Unknown(1.3, 0.05, 4, log=True),
    "membrane_thickness": Unknown(150, 0, 3e3, "um"),
    "activation_energy": Unknown(55, 0, 200, "kJ/mol"),
    "resistance": Unknown(0, 0, 1e-4, "ohm*m^2"),
}
_ULLEBERG_FARADAY = {"f2": Unknown(0.96, 0.3, 1), "f1": Unknown(1e5, 1, 1e9, "A^2/m^4", log=True)}
_SANCHEZ_FARADAY = {
    "f21": Unknown(0.96, -1, 3),
    "f11": Unknown(3e5, -3e7, 3e7, "A^2/m^4"),
    "f22": Unknown(0, -0.02, 0.02, "1/K"),
    "f12": Unknown(0, -3e5, 3e5, "A^2/m^4/K"),
}
_SANCHEZ_PURITY = {**_quadratics("c", 60, 0.05, -0.046, -300), **_quadratics("e", 7, 0.01, -0.01, -100)}
_CROSSOVER = {name: Unknown(1.4, 1e-3, 1e3, log=True) for name in ("diffusion_factor", "mixing_factor")}
_PERMEATION = {
    "permeability": Unknown(3e-14, 1e-17, 1e-11, "mol/(m*s*Pa)", log=True),
    "pressure_rise": Unknown(3, 0, 200, "bar*cm^2/A"),
    "activation_energy": Unknown(20, 0, 100, "kJ/mol"),
}
_WARM_UP = Recipe(ALKALINE, "thermal", "lumped", thermal_coefficients)

_FAMILIES = {
    "ulleberg": (
        Recipe(ALKALINE, "voltage", "ulleberg", _ULLEBERG),
        Recipe(ALKALINE, "faraday", "ulleberg", _ULLEBERG_FARADAY),
        _WARM_UP,
    ),
    "sanchez": (
        # d1 only adds to r1, so no data could tell them apart.
        Recipe(ALKALINE, "voltage", "sanchez", _ULLEBERG | _PRESSURE_TERM, held={"d1": "0 ohm*m^2"}),
        Recipe(ALKALINE, "faraday", "sanchez", _SANCHEZ_FARADAY),
        Recipe(ALKALINE, "purity", "sanchez", _SANCHEZ_PURITY),
        _WARM_UP,
    ),
    "physical": (
        Recipe(ALKALINE, "voltage", "physical", _PHYSICAL, optional=_GEOMETRY),
        Recipe(ALKALINE, "faraday", "shunt", {"shunt_current_density": Unknown(300, 0, 1e4, "A/m^2")}),
        Recipe(ALKALINE, "purity", "crossover", _CROSSOVER),
        _WARM_UP,
    ),
    "pem-electrolyser": (
        Recipe(PEM, "voltage", "pem-electrolyser", _MEMBRANE),
        Recipe(PEM, "faraday", "ulleberg", _ULLEBERG_FARADAY),
        Recipe(PEM, "purity", "pem-crossover", _PERMEATION, held={"membrane_thickness": "150 um"}),
        Recipe(PEM, "thermal", "lumped", thermal_coefficients),
    ),
    "amphlett": (Recipe(FUEL_CELL, "voltage", "amphlett", _amphlett),),
}


def find_recipe(model: str, target: str | None, points: pd.DataFrame) -> Recipe:
    """By default for the first of voltage, Faraday efficiency and purity that the data hold."""
    if model not in _FAMILIES:
        raise InputError(f'--model: "{model[:100]}" is not a model. {suggest(model, _FAMILIES)}')
    recipes = {recipe.role: recipe for recipe in _FAMILIES[model]}
    if target is None:
        has_voltage = any(name.endswith("voltage") and not name.startswith("steady") for name in points)
        target = next(
            (role for role in ("faraday", "purity") if TARGETS[role] in points and not has_voltage), "voltage"
        )
        if target not in recipes:
            others = " or ".join(name for name, family in _FAMILIES.items() if any(r.role == target for r in family))
            raise InputError(
                f'--model: the data hold no voltage, and "{model}" has no {target} model for what they do hold. '
                f"Choose {others}."
            )
    if target not in recipes:
        raise InputError(f'--target: "{model}" has no "{target[:100]}" model. {suggest(target, recipes)}')
    return recipes[target]
