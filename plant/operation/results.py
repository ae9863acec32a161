"""From the scan's sums to named results, warnings and the years that economics reads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plant.operation.consumers import Consumers, report
from plant.operation.performance import Performance
from plant.operation.records import SUMS
from plant.operation.resolution import overstatement
from plant.operation.settings import Settings
from plant.operation.simulation import Periods, Simulation
from plant.operation.years import OperatingYears
from plant.study import StudyResult
from plant.supply.offer import OfferedPower, Profile
from units.core import Array, Money, Numbers, Output, as_array, divide
from units.core.constants import HOUR, YEAR

_TOLERATED_OVERSTATEMENT = 0.02
_FINE_STEP = 600.0  # s; shorter steps are never called coarse

OUTPUTS = {
    "capacity": Output("MW", "Power at full load.", headline=True),
    "stacks": Output("1", "Parts that start and stop on their own."),
    "minimum_load": Output("1", "Of a new stack, as a share of its rated power; the flowsheet's limits set it."),
    "offered": Output("GWh", "Electricity offered in a mean year: used, standby and curtailed together."),
    "used": Output("GWh", "What the running plant takes of it."),
    "standby_electricity": Output("GWh", "What idle stacks take of it."),
    "curtailed": Output("GWh", "What is left of it."),
    "backup_electricity": Output("GWh", "Bought to keep the ammonia loop running while too little is offered."),
    "loop_electricity": Output("GWh", "All that the buffered ammonia loop and its air separation take."),
    "electricity": Output("GWh", "All that is drawn in a mean year.", headline=True),
    "electricity_cost": Output("USD", "Its cost at the supply's prices, in their currency."),
    "mean_price": Output("USD/MWh", "That cost over the electricity."),
    "capture": Output("1", "The share of the offer that is taken.", headline=True),
    "capacity_factor": Output("1", "What the stacks' trains use, over what they could.", headline=True),
    "hydrogen": Output("t", "Made, less what is lost, in a mean year.", headline=True),
    "sec": Output("kWh/kg", "All electricity, less a buffered loop's, over that hydrogen.", headline=True),
    "hydrogen_made": Output("t", "Delivered, stored, lost, and sent to ammonia and the fuel cell, together."),
    "hydrogen_delivered": Output("t", "To the demand, or sold."),
    "hydrogen_stored": Output("t", "The rise of the inventory."),
    "hydrogen_lost": Output("t", "Vented in starts, and leaked from storage."),
    "hydrogen_to_ammonia": Output("t", "Fed to ammonia synthesis."),
    "hydrogen_to_fuel_cell": Output("t", "Fed to the fuel cell."),
    "hydrogen_unmet": Output("t", "Demand that could not be served."),
    "demand_met": Output("1", "The share of the demand that is served.", headline=True),
    "storage_mass": Output("t", "The usable mass of the storage."),
    "ammonia": Output("t", "Made in a mean year.", headline=True),
    "ammonia_sec": Output("kWh/kg", "All electricity over the ammonia.", headline=True),
    "loop_time": Output("h", "For which the buffered loop runs."),
    "loop_stops": Output("1", "Times that it runs out of hydrogen."),
    "deficit": Output("GWh", "What the grid lacks."),
    "returned_electricity": Output("GWh", "What the fuel cell sends back.", headline=True),
    "deficit_covered": Output("1", "The one over the other.", headline=True),
    "water": Output("t", "Raw water drawn."),
    "oxygen": Output("t", "Oxygen made."),
    "heat": Output("GWh", "Heat given off while running."),
    "running_time": Output("h", "Of a mean stack."),
    "warm_starts": Output("1", "Of a mean stack."),
    "cold_starts": Output("1", "Of a mean stack."),
    "stacks_replaced": Output("1", "The share of the stacks that is replaced in a mean year."),
    "voltage_rise": Output("mV", "What wear has added to a mean cell at the end of the life."),
}


@dataclass(frozen=True)
class Results:
    """One run of operation. ``life`` is in years."""

    settings: Settings
    offer: OfferedPower
    performance: Performance
    consumers: Consumers
    simulation: Simulation
    life: Array

    @cached_property
    def years(self) -> Periods:
        return self.simulation.by_year(int(self.life.max()))

    @property
    def currency(self) -> str | None:
        prices = self.offer.record and self.offer.record.prices
        return prices.currency if prices else None

    def unit(self, name: str) -> str:
        return OUTPUTS[name].unit.replace("USD", self.currency or "USD")

    def figures(self, sums: Mapping[str, Array] | Periods) -> dict[str, Array]:
        """The results of some periods, without those that this plant has no use for."""
        settings, plants = self.settings, self.simulation.plants
        drawn = sums["used"] + sums["standby"] + sums["backup"]
        hydrogen = sums["made"] - sums["lost"]
        duration = YEAR if self.offer.record is None else sums["duration"]
        named = {
            "offered": sums["offered"],
            "used": sums["used"],
            "standby_electricity": sums["standby"],
            "curtailed": sums["curtailed"],
            "electricity": drawn,
            "capture": divide(sums["used"] + sums["standby"], sums["offered"]),
            "capacity_factor": divide(
                sums["used"] + sums["backup"] - sums["loop_electricity"], plants["capacity"] * duration
            ),
            "hydrogen": hydrogen,
            "sec": divide(drawn - sums["loop_electricity"], hydrogen),
            **{f"hydrogen_{part}": sums[part] for part in ("made", "delivered", "lost")},
            **{name: sums[name] for name in ("water", "oxygen", "heat", "running_time", "warm_starts", "cold_starts")},
            "stacks_replaced": sums["replaced"],
        }
        if self.currency:
            named |= {"electricity_cost": sums["cost"], "mean_price": divide(sums["cost"], drawn)}
        if settings.storage:
            named["hydrogen_stored"] = sums["stored"]
        if settings.demand is not None:
            met = 1 - divide(sums["unmet"], settings.demand * duration)
            named |= {"hydrogen_unmet": sums["unmet"], "demand_met": met}
        if settings.loop or plants["makes_ammonia"].any():
            named |= {"hydrogen_to_ammonia": sums["to_ammonia"], "ammonia": sums["ammonia"]}
            named["ammonia_sec"] = divide(drawn, sums["ammonia"])
        if settings.loop:
            named |= {name: sums[name] for name in ("loop_electricity", "loop_time", "loop_stops")}
            named["backup_electricity"] = sums["backup"]
        if settings.fuel_cell:
            named |= {"hydrogen_to_fuel_cell": sums["to_fuel_cell"], "deficit": sums["deficit"]}
            named |= {"returned_electricity": sums["returned"]}
            named["deficit_covered"] = divide(sums["returned"], sums["deficit"])
        return {name: named[name] for name in OUTPUTS if name in named}

    def add_to(self, result: StudyResult) -> None:
        plants, years = self.simulation.plants, self.years
        numbers = np.arange(1, years.shape[-1] + 1)
        weights = (numbers <= self.life[..., None]) / self.life[..., None]
        mean = {name: np.vecdot(years[name], weights) for name in SUMS.split()}
        named = {"capacity": plants["capacity"], "stacks": plants["installed"], "minimum_load": plants["low"]}
        named |= self.figures(mean)
        named["voltage_rise"] = (
            np.vecdot(years["wear"], numbers == self.life[..., None]) * self.settings.wear.end_of_life
        )
        if self.settings.storage:
            named["storage_mass"] = plants["storage"]
        for name, value in named.items():
            result.add(f"operation.{name}", value, self.unit(name), OUTPUTS[name].headline)
        self._add_series(result)
        self._warn(result, mean)
        result.stages["operation"] = self._operating_years()

    def _add_series(self, result: StudyResult) -> None:
        """Totals of a new plant over the file as given; for a capacity factor, over the first year."""
        record, whole = self.offer.record, self.years[..., 0]
        if record is not None and not _same_steps(record, self.offer.years[0]):
            whole = self.simulation.scan([record], 1, [np.zeros(record.durations.size, np.intp)], 0)[..., 0]
        figures = self.figures(whole)
        for name in ("offered", "used", "standby_electricity", "curtailed", "electricity", "hydrogen", "ammonia"):
            if name in figures:
                result.add(f"series.{name}", figures[name], "kg" if OUTPUTS[name].unit == "t" else "MWh")

    def _warn(self, result: StudyResult, mean: Mapping[str, Array]) -> None:
        plants = self.simulation.plants
        scanned = plants["stacks"] > 0
        report(result, self.performance.cold_findings, mean["cold_starts"] > 0)
        idle = "the plant makes no hydrogen: it never has its minimum load, an allowed price and an outlet together."
        result.note(scanned & (mean["running_time"] == 0), "operation", idle, "note", "load")
        if self.settings.loop:
            never = "the loop never starts, because storage never holds enough for it. Enlarge the storage."
            result.note(scanned & (mean["loop_time"] == 0), "operation.loop", never, "note", "load")
        if (record := self.offer.record) is not None and self.offer.step > _FINE_STEP:
            excess = overstatement(record, divide(plants["capacity"] * plants["high"], plants["factor"], 0.0))
            coarse = (
                "steps of {hours:.3g} h are coarse for a plant of {size:.4g} MW. Their means hide the peaks that it "
                "cannot take, and may overstate its output, very roughly by {excess:.0f} %. Use a finer series."
            )
            values: dict[str, Numbers] = {
                "hours": self.offer.step / HOUR,
                "size": plants["capacity"] / 1e6,
                "excess": 100 * excess,
            }
            result.note(excess > _TOLERATED_OVERSTATEMENT, "operation", coarse, "note", "step", **values)

    def _operating_years(self) -> OperatingYears:
        plants, years, settings = self.simulation.plants, self.years, self.settings
        return OperatingYears(
            capacity=as_array(plants["capacity"]),
            trains=as_array(plants["trains"]),
            offered=years["offered"],
            electricity=years["used"] + years["standby"] + years["backup"],
            hydrogen=years["made"] - years["lost"],
            ammonia=years["ammonia"],
            returned_electricity=years["returned"],
            water=years["water"],
            oxygen=years["oxygen"],
            heat=years["heat"],
            stacks_replaced=years["replaced"],
            electricity_cost=Money(years["cost"], self.currency) if self.currency else None,
            hydrogen_delivered=years["delivered"],
            storage_mass=as_array(plants["storage"]),
            fuel_cell_rating=as_array(plants["fuel_cell_rating"]),
            loop_capacity=settings.loop.given("capacity") if settings.loop else as_array(0.0),
        )


def _same_steps(first: Profile, second: Profile) -> bool:
    return np.array_equal(first.durations, second.durations) and np.array_equal(first.power, second.power)
