"""What a cell's models may depend on."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from units.core import Array, Numbers, as_array
from units.core.arrays import as_rows, from_rows
from units.core.constants import GAS_CONSTANT, ZERO_CELSIUS
from units.core.lazy import on_first_use

USUAL_LYE_FLOW = 4e-3 / 60  # m³/s for a m² of cell: what carries off an industrial stack's heat within 10 K
USUAL_CELL_VOLTAGE = 1.8  # V
Known = TypeVar("Known")
_kernels = on_first_use("units.thermo.lye_kernels")


@dataclass(frozen=True)
class Conditions:
    """A cell's operating conditions, in SI. ``pressure`` is the cathode's, and by default the anode's too.

    ``lye_flow`` is the volume flow through both half cells over the active area. ``cell_voltage`` and
    ``faraday_efficiency`` pass what one model has found on to the next.
    """

    current_density: Array
    temperature: Array
    pressure: Array
    lye_strength: Array = field(default_factory=lambda: as_array(0.0))
    lye_flow: Numbers = USUAL_LYE_FLOW
    lye_mixing: Numbers = 1.0
    anode_pressure: Array | None = None
    cell_voltage: Numbers = USUAL_CELL_VOLTAGE
    faraday_efficiency: Numbers = 1.0
    _known: dict[object, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def at(self, current_density: Array, **found: Array) -> "Conditions":
        """The same cell at another current. It shares what was computed :meth:`once`."""
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), current_density=current_density, **found)
        return changed

    def once(self, compute: Callable[["Conditions"], Known]) -> Known:
        """Something that does not depend on the current, which a search tries many values of."""
        if compute not in self._known:
            self._known[compute] = compute(self)
        return cast(Known, self._known[compute])

    @property
    def electrolyte(self) -> "Electrolyte":
        return self.once(_electrolyte)

    @property
    def celsius(self) -> Array:
        return self.temperature - ZERO_CELSIUS

    @property
    def oxygen_side_pressure(self) -> Array:
        return self.pressure if self.anode_pressure is None else self.anode_pressure

    def arrhenius(self, activation_energy: Array, reference_temperature: Numbers) -> Array:
        """A rate at this temperature over the rate at the reference."""
        return as_array(np.exp(activation_energy / GAS_CONSTANT * (1 / reference_temperature - 1 / self.temperature)))


class Electrolyte(NamedTuple):
    """The properties of the lye in a cell."""

    vapour_pressure: Array
    reversible_voltage: Array
    conductivity: Array
    dissolved_hydrogen: Array  # mol/m³, at saturation under the cathode gas
    hydrogen_diffusivity: Array


def _electrolyte(cell: Conditions) -> Electrolyte:
    given, shape = as_rows(cell.temperature, cell.pressure, cell.lye_strength)
    found = np.empty((len(Electrolyte._fields), given.shape[1]))
    _kernels().in_cell(given, found)
    return Electrolyte(*from_rows(found, shape))
