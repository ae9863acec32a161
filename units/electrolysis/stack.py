"""What alkaline and PEM stacks share: ports, results, and the balances around the cells."""

from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np

from units.basic.plant import hydrogen_figures
from units.core import (
    Area,
    Array,
    Count,
    Current,
    CurrentDensity,
    Fraction,
    Heat,
    HeatOutlet,
    Inlet,
    InputError,
    Intake,
    Ledger,
    Numbers,
    Outlet,
    Output,
    Power,
    PowerDemand,
    PowerInlet,
    Pressure,
    Solved,
    Stream,
    Temperature,
    Unit,
    Voltage,
    as_array,
    param,
)
from units.core.arrays import total
from units.core.constants import BAR, FARADAY, ZERO_CELSIUS
from units.core.findings import failed_points
from units.core.parameter_set import ParameterSet
from units.electrolysis.cell import Cell, load_cell
from units.electrolysis.conditions import Conditions
from units.electrolysis.thermal import Conductance, HeatCapacity
from units.electrolysis.transient import WARM_COOLANT, Transient, follow, simulate, warm_up_time
from units.thermo import MOLAR_MASS, lye, water_properties
from units.thermo.coolprop import SOURCE

if TYPE_CHECKING:
    import pandas as pd

Gas = dict[str, Array]

# For a square metre of active area: those of the PHOEBUS stack, in Ulleberg (2003).
_USUAL_THERMAL = {"heat_capacity": 625e3 / 5.25, "ambient_conductance": 1 / 0.167 / 5.25}


class Stack(Unit):
    """Cells in series at a given temperature. Hardware and conditions that are not given come from the set."""

    equipment: ClassVar[str]
    assumed: ClassVar[dict[str, str]] = {}  # where the set is silent too

    parameters: str | ParameterSet = param(doc="A shipped parameter set, or a file.", is_file=True)
    voltage_parameters: str | ParameterSet | None = param(None, "Another set's voltage model.", is_file=True)
    faraday_parameters: str | ParameterSet | None = param(None, "Another set's Faraday model.", is_file=True)
    purity_parameters: str | ParameterSet | None = param(None, "Another set's purity model.", is_file=True)
    thermal_parameters: str | ParameterSet | None = param(None, "Another set's thermal model.", is_file=True)
    cells: Count | None = param(None, "Number of cells in series.")
    area: Area | None = param(None, "Active area of one cell.")
    temperature: Temperature | None = param(None, "Of the cells and of all that leaves them.", above=ZERO_CELSIUS)
    pressure: Pressure | None = param(None, "On both sides.")
    current_density: CurrentDensity | None = param(None, "Current over active area.")
    current: Current | None = param(None, "Current through the stack.")
    power: Power | None = param(None, "Direct-current power.")
    voltage_rise: Voltage = param("0 V", "What wear has added to each cell's voltage.")
    oxygen_in_hydrogen: Fraction = param(0.001, "Mole fraction in the dry cathode gas; assumed.", at_most=0.1)
    hydrogen_in_oxygen_limit: Fraction = param(0.02, "Where plants trip: half the flammable limit.")
    temperature_limit: Temperature = param("95 degC", "Above it the stack may not be run; assumed.")
    dry_gases: bool = param(False, "Let the gases leave dry, as in textbook balances. Only without lye.")
    heat_capacity: HeatCapacity | None = param(None, "With lye and vessels. By default the set's, scaled by area.")
    ambient_conductance: Conductance | None = param(None, "Heat lost to the room for a kelvin. By default likewise.")
    transient: Transient | None = param(None, "Also follow the temperature over a schedule of loads.")
    one_of = (("current_density", "current", "power", "dc"),)

    dc = PowerInlet("Drives the stack in place of a current or power.", optional=True)
    electricity = PowerDemand("Drawn where dc is not wired.")
    lye = Inlet("The circulating liquid: lye, or water for a PEM stack.", optional=True)
    water = Intake("Drawn where no lye is wired.")
    hydrogen = Outlet()
    oxygen = Outlet()
    heat = HeatOutlet()

    outputs: ClassVar = {
        "current_density": Output("A/m^2", "Current over active area."),
        "current": Output("A", "Current through the stack."),
        "cell_voltage": Output("V", "Voltage of one cell.", headline=True),
        "cell_voltage_by_cause": Output("V", "Its parts, as far as the voltage model tells them apart."),
        "voltage": Output("V", "Voltage of the stack."),
        "faraday_efficiency": Output("1", "The share of the current that becomes product.", headline=True),
        "hydrogen_in_oxygen": Output("1", "Mole fraction in the dry anode gas; undefined without a purity model."),
        "minimum_current_density": Output("A/m^2", "Where hydrogen in oxygen reaches its limit; undefined if nowhere."),
        "minimum_power": Output("kW", "Direct-current power at that current density."),
        "hydrogen": Output("kg/h", "Hydrogen in the cathode gas."),
        "oxygen": Output("kg/h", "Oxygen in the anode gas."),
        "water": Output("kg/h", "Water split."),
        "power": Output("kW", "Direct-current power."),
        "heat": Output("kW", "Heat to be removed, after what evaporation takes."),
        "excess_heat": Output("kW", "The part of that heat which the lye does not carry off."),
        "sec": Output("kWh/kg", "Direct-current electricity over hydrogen.", headline=True),
        "efficiency_lhv": Output("1", "Hydrogen at its lower heating value over direct-current power."),
        "efficiency_hhv": Output("1", "The same at the higher heating value."),
        "temperature": Output("degC", "Of the cells."),
        "warm_up_time": Output("min", "With transient: from its initial temperature, at load 1.", headline=True),
        "max_temperature": Output("degC", "With transient, where neither dc nor lye is wired.", headline=True),
        "final_temperature": Output("degC", "Likewise, at the end of the last step.", headline=True),
        "heat_capacity": Output("kJ/K", "Of the stack with its lye and vessels."),
        "ambient_conductance": Output("W/K", "Heat lost to the room for a kelvin; a part of the heat to be removed."),
    }

    def solve(self, dc: Array | None, lye: Stream | None) -> Solved:
        cell, stack = self.completed()
        count, area = stack.given("cells"), stack.given("area")
        conditions = stack.conditions(lye)
        power = self.power if dc is None else np.maximum(dc, 0.0)
        if power is not None:
            density = cell.current_density_at(power / (count * area), conditions, self.voltage_rise)
        else:
            density = self.given("current_density") if self.current is None else self.current / area
        parts = cell.voltage.parts(conditions.at(density)) | {"wear": self.voltage_rise}
        voltage = total(parts.values())
        power = count * area * density * voltage if power is None else power
        conditions = cell.running(conditions.at(density), voltage)
        impurity = _impurity(cell, conditions)

        def check() -> None:
            self._check(cell, conditions, lye)
            self._check_voltage(voltage, parts.get("reversible", 0.0))
            self._check_purity(cell, conditions, impurity)
            self._report_ranges(cell, conditions)

        self.defer(check)

        ideal = count * area * density / (2 * FARADAY)
        efficiency, cathode, anode = self._dry_gases(ideal, cell, conditions, impurity)
        split = cathode["H2"] + anode["H2"]
        saturated = self.defer(partial(self._wet_gases, cathode, anode, conditions, lye))
        if lye is None:
            hydrogen, oxygen, water = saturated()  # which does the checks first, as a transient needs
        else:
            left = {**lye.flows, "H2O": np.maximum(lye.flow("H2O") - split, 0.0)}
            share, temperature = self._cathode_share(left["H2O"], ideal), conditions.temperature
            hydrogen = _with_liquid(cathode, left, share, temperature, conditions.pressure)
            oxygen = _with_liquid(anode, left, 1 - share, temperature, conditions.oxygen_side_pressure)
            water = Stream({"H2O": as_array(0.0)}, oxygen.pressure, as_array(0.0), temperature, oxygen.model)
        excess = _heat(power, hydrogen, oxygen, water if lye is None else lye)
        made = cathode["H2"] * MOLAR_MASS["H2"]
        results: dict[str, Any] = {
            "current_density": density,
            "current": density * area,
            "cell_voltage": voltage,
            **{f"cell_voltage_by_cause.{cause}": part for cause, part in parts.items()},
            "voltage": voltage * count,
            "faraday_efficiency": efficiency,
            "hydrogen_in_oxygen": impurity,
            "hydrogen": made,
            "oxygen": anode["O2"] * MOLAR_MASS["O2"],
            "water": split * MOLAR_MASS["H2O"],
            "power": power,
            "heat": self.defer(lambda: _heat(power, *saturated())),
            "excess_heat": excess,
            **hydrogen_figures(power, made),
            "temperature": conditions.temperature,
            **stack._thermal_constants(cell),
            **self._liquid_results(conditions),
        }
        if self.transient is not None and dc is None and lye is None:
            results |= self._follow(stack, self.transient)
        return Solved(
            results,
            electricity=power if dc is None else as_array(0.0),
            water=water,
            hydrogen=hydrogen,
            oxygen=oxygen,
            heat=Heat.between(excess, conditions.temperature),
        )

    def summarise(self, ledger: Ledger) -> Mapping[str, Numbers]:
        """The minimum load. It is found here, once, because a recycle calls ``solve`` many times."""
        cell, stack = self._unwired(ledger.own)
        conditions = stack.conditions(None)
        with np.errstate(all="ignore"):
            density = cell.lowest_current_density(conditions, self.voltage_rise, self.hydrogen_in_oxygen_limit)
            voltage = cell.voltage.voltage(conditions.at(density)) + self.voltage_rise
            warm_up = {} if self.transient is None else {"warm_up_time": warm_up_time(stack, self.transient)}
        return {"minimum_current_density": density, "minimum_power": density * voltage * stack.total_area, **warm_up}

    def tables(self, solved: Solved, **given: Any) -> "dict[str, pd.DataFrame]":
        return {} if self.transient is None else {"transient": simulate(self._unwired(solved)[1], self.transient)}

    def simulate(self, **transient: Any) -> "pd.DataFrame":
        """The temperature over time. The keywords are those of ``transient``, such as loads and durations."""
        schedule, steady = (self.transient or Transient()).replace(**transient), self.replace(transient=None)
        for problem in schedule.problems():
            raise InputError(f"transient.{problem}")
        return simulate(steady._unwired(steady.run())[1], schedule)

    def _follow(self, completed: Self, transient: Transient) -> dict[str, Array]:
        if transient.cooler_conductance is None:
            is_colder = transient.coolant_temperature < completed.given("temperature")
            self.require(is_colder, WARM_COOLANT, parameter="transient.coolant_temperature")
        wanted = ~failed_points(self._findings, np.broadcast_shapes(*self.batch_shapes().values()))
        results, failures = follow(completed.replace(transient=None), transient, wanted)
        for reason, failed in failures.items():
            self.require(~failed, reason, topic="temperature")
        return results

    def _unwired(self, solved: Solved) -> tuple[Cell, Self]:
        """As :meth:`completed`, with what came through the ports as parameters, and steady."""
        cell, stack = self.completed()
        stack = stack if self.transient is None else stack.replace(transient=None)
        wired = list(self._liquid_results(stack.conditions(None)))
        if all(getattr(self, name) is None for name in ("current_density", "current", "power")):
            wired.append("power")
        for name in wired:
            stack = stack.with_trial_value(name, solved.results[name])
        return cell, stack

    def completed(self) -> tuple[Cell, Self]:
        """The cell's models, and this stack with its gaps filled from the parameter set."""
        others = {role: getattr(self, f"{role}_parameters") for role in ("voltage", "faraday", "purity", "thermal")}
        cell = load_cell(self.equipment, self.parameters, **others)
        defaults = {**self.assumed, **cell.defaults}
        try:
            return cell, self.replace(**{k: text for k, text in defaults.items() if getattr(self, k, None) is None})
        except InputError as error:
            raise InputError(f"parameters: defaults.{error}") from None

    @property
    def total_area(self) -> Array:
        return self.given("cells") * self.given("area")

    def conditions(self, feed: Stream | None) -> Conditions:
        """Those of a completed stack, at no current."""
        raise NotImplementedError

    def _cathode_share(self, water: Array, ideal_hydrogen: Array) -> Numbers:
        """The share of the circulating liquid that leaves with the hydrogen."""
        raise NotImplementedError

    def _liquid_results(self, conditions: Conditions) -> dict[str, Numbers]:
        """The parameters that a wired liquid overrides, as they were used."""
        return {}

    def _thermal_constants(self, cell: Cell) -> dict[str, Array]:
        constants = {}
        for name, usual in _USUAL_THERMAL.items():
            specific = usual if cell.thermal is None else cell.thermal.given(name) / cell.thermal.total_area
            constants[name] = specific * self.total_area if getattr(self, name) is None else self.given(name)
        return constants

    def _check(self, cell: Cell, conditions: Conditions, feed: Stream | None) -> None:
        self.cite(SOURCE)
        anode = conditions.oxygen_side_pressure
        if feed is not None:
            reason = "the lye arrives at {feed:.5g} bar, below the stack's pressure. Pump it higher."
            self.require(feed.pressure >= anode * (1 - 1e-9), reason, feed=feed.pressure / BAR)
        boiling = water_properties(conditions.temperature).saturation_pressure
        reason = "water boils below {boiling:.3g} bar at this temperature. Lower it, or raise the pressure."
        liquid = np.minimum(conditions.pressure, anode) > boiling
        self.require(liquid, reason, parameter="temperature", topic="temperature", boiling=boiling / BAR)
        message, limit = "it is hotter than its limit of {limit:.4g} degC.", self.temperature_limit
        self.limit(conditions.temperature > limit, message, topic="temperature", limit=limit - ZERO_CELSIUS)

    def _report_ranges(self, cell: Cell, conditions: Conditions) -> None:
        for role, entry in cell.entries.items():
            entry.report(self, f"the {role} model", vars(conditions), active=conditions.current_density > 0)
            if self.transient is not None:
                entry.report(self, f"the {role} model", {"temperature": self.transient.initial_temperature})

    def _check_voltage(self, voltage: Array, reversible: Numbers) -> None:
        self.require(voltage > 0, "the voltage model has no value here. Stay inside its ranges.", topic="range")
        reason = "the voltage model gives {voltage:.3f} V, less than splitting water takes. Stay inside its ranges."
        self.require(~(voltage < reversible - 1e-9), reason, topic="range", voltage=voltage)

    def _check_purity(self, cell: Cell, conditions: Conditions, impurity: Array) -> None:
        undefined = (cell.purity is not None) & (conditions.current_density > 0) & np.isnan(impurity)
        self.warn(undefined, "the purity model gives no possible value here, so purity is undefined.")
        self.limit(
            impurity > self.hydrogen_in_oxygen_limit,
            "hydrogen in oxygen reaches {found:.2f} %, above the limit of {limit:.2f} %. Raise the load.",
            topic="purity",
            found=100 * impurity,
            limit=100 * self.hydrogen_in_oxygen_limit,
        )

    def _dry_gases(self, ideal: Array, cell: Cell, conditions: Conditions, impurity: Array) -> tuple[Array, Gas, Gas]:
        """The Faraday efficiency and the two gases.

        Hydrogen that crosses over is part of what the Faraday model has lost; it lowers the efficiency only where
        that model has lost too little. Past half of the anode gas, the rest of it is taken to burn back to water.
        """
        share = np.minimum(np.fmax(impurity, 0.0), 0.5)
        stray = self.oxygen_in_hydrogen / (1 - self.oxygen_in_hydrogen)
        crossed = share * (0.5 - stray) / (1 - 1.5 * share)  # for a mole of product
        efficiency = as_array(
            np.minimum(conditions.faraday_efficiency, cell.highest_efficiency(conditions) / (1 + crossed))
        )
        product = ideal * efficiency
        anode = {"H2": product * crossed, "O2": product * ((1 + crossed) / 2 - stray)}
        return efficiency, {"H2": product, "O2": product * stray}, anode

    def _wet_gases(
        self, cathode: Gas, anode: Gas, conditions: Conditions, feed: Stream | None
    ) -> tuple[Stream, Stream, Stream]:
        """The two gases saturated over the liquid, and the water that they take."""
        temperature, pressures = conditions.temperature, (conditions.pressure, conditions.oxygen_side_pressure)
        vapour = lye.vapour_pressure_over(water_properties(temperature).saturation_pressure, conditions.lye_strength)
        streams = []
        for gas, pressure in zip((cathode, anode), pressures, strict=True):
            moisture = 0.0 if self.dry_gases else np.maximum(vapour / (pressure - vapour), 0.0)
            streams.append(Stream.of(gas | {"H2O": moisture * (gas["H2"] + gas["O2"])}, temperature, pressure))
        taken = cathode["H2"] + anode["H2"] + total(stream.flow("H2O") for stream in streams)
        if feed is not None:
            self.require(feed.flow("H2O") >= taken, "the lye brings too little water. Raise its flow.")
        return streams[0], streams[1], Stream.of({"H2O": taken}, temperature, pressures[1])


def _impurity(cell: Cell, conditions: Conditions) -> Array:
    """Hydrogen in oxygen; NaN at no current, and where the model gives no possible value."""
    if cell.purity is None:
        return as_array(np.nan)
    impurity = cell.purity.hydrogen_in_oxygen(conditions)
    return np.where((conditions.current_density > 0) & (impurity >= 0) & (impurity <= 1), impurity, np.nan)


def _heat(power: Array, hydrogen: Stream, oxygen: Stream, feed: Stream) -> Array:
    return power + feed.enthalpy - hydrogen.enthalpy - oxygen.enthalpy


def _with_liquid(gas: Gas, liquid: Mapping[str, Array], share: Numbers, temperature: Array, pressure: Array) -> Stream:
    """A dry gas with its share of the liquid."""
    flows = gas | {name: gas[name] + share * flow if name in gas else share * flow for name, flow in liquid.items()}
    return Stream.of(flows, temperature, pressure)
