"""Keeping the lye loop filled."""

from functools import reduce
from typing import ClassVar

import numpy as np

from units.core import (
    Efficiency,
    Fraction,
    Heat,
    HeatOutlet,
    Inlet,
    Intake,
    MassFlow,
    Outlet,
    Output,
    PowerDemand,
    Solved,
    SpecificEnergy,
    Stream,
    Temperature,
    Unit,
    mix,
    param,
)
from units.core.arrays import anywhere, clip, total
from units.core.constants import ATMOSPHERE
from units.thermo import MOLAR_MASS

_HOTTEST = 373.0  # K, just short of boiling in the open
_CHARGE_TEMPERATURE = 343.15  # K, about that of a working loop; for one that has not run yet


class FeedWater(Unit):
    """Tops up the returning lye with purified water, pumped to the loop's pressure, to a set flow and strength.

    It also gives the loop its charge of KOH, of which a closed loop in steady state draws none. The figures for
    purification are our own assumptions for reverse osmosis with polishing.
    """

    starts_recycles: ClassVar[bool] = True

    circulation: MassFlow = param(doc="The flow that is sent on round the loop.")
    lye_strength: Fraction = param(0.3, "Mass fraction of KOH; zero for a loop of pure water.", at_most=0.5)
    temperature: Temperature = param("20 degC", "Of the raw water.", above=273.15, at_most=_HOTTEST)
    recovery: Efficiency = param(0.7, "Purified water over raw water.")
    purification_energy: SpecificEnergy = param("2 kWh/t", "Electricity over purified water.")
    pump_efficiency: Efficiency = param(0.6, "Of the feed pump and its motor together.")

    inlet = Inlet("Returning lye and condensate.", many=True)
    outlet = Outlet()
    water = Intake("Raw water.")
    potash = Intake("KOH, dissolved.")
    reject = Outlet("The concentrate from purification.", optional=True)
    electricity = PowerDemand()
    heat = HeatOutlet("The purification's electricity, to the room.")
    outputs: ClassVar = {
        "water": Output("kg/h", "Purified water fed to the loop."),
        "raw_water": Output("kg/h", "Raw water drawn."),
        "power": Output("kW", "Electric power."),
    }

    def solve(self, inlet: dict[str, Stream]) -> Solved:
        returning = list(inlet.values())
        pressure = reduce(np.maximum, (stream.pressure for stream in returning))
        shares = {"H2O": 1 - self.lye_strength, "KOH": self.lye_strength}
        back = {name: total(stream.flows[name] for stream in returning if name in stream.flows) for name in shares}
        lacking = {name: self.circulation * share / MOLAR_MASS[name] - back[name] for name, share in shares.items()}
        reason = "more water returns than this. Raise it, or drain the loop."
        self.require(lacking["H2O"] * MOLAR_MASS["H2O"] >= -1e-7 * self.circulation, reason, parameter="circulation")
        # An empty lye loop, as on a solver's first pass, is charged warm; that saves two passes.
        empty = (self.lye_strength > 0) & (back["KOH"] == 0)
        temperature = self.temperature
        if anywhere(empty):
            hottest = reduce(np.maximum, (stream.temperature for stream in returning))
            warm = hottest if any(stream.flows for stream in returning) else _CHARGE_TEMPERATURE
            temperature = np.where(empty, clip(warm, temperature, _HOTTEST), temperature)
        pure, potash = (Stream.of({name: lacking[name]}, temperature, ATMOSPHERE) for name in shares)
        pumping = pure.volume_flow * np.maximum(pressure - ATMOSPHERE, 0.0) / self.pump_efficiency
        fed = pure.mass_flow
        purifying = fed * self.purification_energy
        pumped = Stream(pure.flows, pressure, pure.enthalpy + pumping, pure.temperature, pure.model)
        return Solved(
            {"water": fed, "raw_water": fed / self.recovery, "power": pumping + purifying},
            outlet=mix([*returning, pumped, potash], pressure),
            water=pure.scaled(1 / self.recovery),
            potash=potash,
            reject=pure.scaled(1 / self.recovery - 1),
            electricity=pumping + purifying,
            heat=Heat.between(purifying, self.temperature),
        )
