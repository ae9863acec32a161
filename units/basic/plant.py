"""The plant's boundary: its grid connection, its busbar, and the meter on its product."""

from collections.abc import Mapping
from functools import partial
from typing import Annotated, ClassVar, Literal

import numpy as np

from units.core import (
    Array,
    Fraction,
    Inlet,
    Ledger,
    Measure,
    Numbers,
    Outlet,
    Output,
    PowerDemand,
    PowerInlet,
    PowerOutlet,
    PowerSupply,
    Ratio,
    Solved,
    Stream,
    Unit,
    divide,
    param,
)
from units.core.arrays import total
from units.core.constants import HYDROGEN_HHV, HYDROGEN_LHV
from units.core.errors import InputError, suggest

Rating = Annotated[Array, Measure("power", "MW", above=0)]


def hydrogen_figures(power: Array, hydrogen: Array) -> dict[str, Array]:
    """SEC and both efficiencies, from W and kg/s. Each is undefined where it would divide by zero."""
    return {
        "sec": divide(power, hydrogen),
        "efficiency_lhv": divide(hydrogen * HYDROGEN_LHV, power),
        "efficiency_hhv": divide(hydrogen * HYDROGEN_HHV, power),
    }


class Plant(Unit):
    """Draws ``load`` × ``rating`` from the grid, serves the loads, and sends the remainder to the main consumer.

    Without a rating it draws just what the loads need.
    """

    starts_recycles: ClassVar[bool] = True

    rating: Rating | None = param(None, "Electric power at full load, for the whole plant.")
    load: Ratio = param(1, "Power drawn, as a fraction of the rating.")
    minimum_load: Fraction = param(0, "The lowest load at which the plant may run.")
    maximum_load: Ratio = param(1, "The highest load at which the plant may run.")
    makes: Literal["hydrogen", "ammonia"] = param("hydrogen", "The product to which specific figures refer.")
    delivery_units: list[str] = param([], "The units that system_sec leaves out, such as the compressor.")
    outside_units: list[str] = param([], "Units beyond the plant's boundary, which none of its figures count.")

    grid = PowerDemand()
    loads = PowerSupply(many=True, optional=True)
    generation = PowerInlet("Electricity made in the plant.", many=True, optional=True)
    remainder = PowerOutlet("What the loads leave over.")
    product = Inlet()
    delivery = Outlet("The product as it leaves the plant.", optional=True)

    outputs: ClassVar = {
        "power": Output("MW", "Electricity from the grid.", headline=True),
        "hydrogen": Output("kg/h", "Hydrogen delivered.", headline=True),
        "ammonia": Output("kg/h", "Ammonia delivered.", headline=True),
        "sec": Output("kWh/kg", "All electricity over the product delivered.", headline=True),
        "system_sec": Output("kWh/kg", "The same without the delivery units.", headline=True),
        "sec_by_consumer": Output("kWh/kg", "Each unit's share of sec; negative for a generator."),
        "efficiency_lhv": Output(
            "1", "Hydrogen delivered, at its lower heating value, over electricity.", headline=True
        ),
        "efficiency_hhv": Output("1", "The same at the higher heating value.", headline=True),
        "purity": Output("1", "Mole fraction of the product in what is delivered."),
        "pressure": Output("bar", "Delivery pressure."),
        "heat": Output("kW", "All the heat that the units give off.", headline=True),
        "heat_by_source": Output("kW", "Each unit's share of heat."),
        "water": Output("kg/h", "Raw water drawn."),
        "specific_water": Output("kg/kg", "Raw water over the product delivered.", headline=True),
    }

    @property
    def _species(self) -> str:
        return {"hydrogen": "H2", "ammonia": "NH3"}[self.makes]

    def solve(self, loads: dict[str, Array], generation: dict[str, Array], product: Stream) -> Solved:
        needed = total(loads.values()) - total(generation.values())
        grid = needed if self.rating is None else self.load * self.rating
        results = self.defer(partial(self._results, grid, needed, product))
        return Solved(results, grid=grid, remainder=np.maximum(grid - needed, 0.0), delivery=product)

    def _results(self, grid: Array, needed: Array, product: Stream) -> dict[str, Array]:
        self.require(
            grid >= needed,
            "{grid:.4g} kW does not cover the auxiliaries' {needed:.4g} kW. Raise the load.",
            topic="load",
            grid=grid / 1e3,
            needed=needed / 1e3,
        )
        message = "load {load:.3g} is outside the plant's {low:.3g} to {high:.3g}."
        outside = (self.load < self.minimum_load - 1e-9) | (self.load > self.maximum_load + 1e-9)
        self.limit(outside, message, topic="load", load=self.load, low=self.minimum_load, high=self.maximum_load)
        made = product.mass_flow_of(self._species)
        results = {"power": grid, self.makes: made, "sec": divide(grid, made)}
        if self.makes == "hydrogen":
            results |= hydrogen_figures(grid, made)
        purity = divide(product.flow(self._species), product.molar_flow)
        return results | {"purity": purity, "pressure": product.pressure}

    def summarise(self, ledger: Ledger) -> Mapping[str, Numbers]:
        made = ledger.own.results[self.makes]
        for listing in ("delivery_units", "outside_units"):
            for name in set(getattr(self, listing)) - set(ledger.units):
                raise InputError(f'{ledger.name}.{listing}: there is no unit "{name}". {suggest(name, ledger.units)}')
        inside = set(ledger.units) - {ledger.name, *self.outside_units}
        use = {name: power for name, power in ledger.electricity.items() if name in inside}
        heat = {name: total(h.duty for h in parts.values()) for name, parts in ledger.heat.items() if name in inside}
        water = total(s.mass_flow_of("H2O") for port, s in ledger.intakes.items() if port.partition(".")[0] in inside)
        return {
            "system_sec": divide(total(power for name, power in use.items() if name not in self.delivery_units), made),
            **{f"sec_by_consumer.{name}": divide(power, made) for name, power in use.items()},
            "heat": total(heat.values()),
            **{f"heat_by_source.{name}": duty for name, duty in heat.items()},
            "water": water,
            "specific_water": divide(water, made),
        }
