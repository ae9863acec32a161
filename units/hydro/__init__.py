"""Hydropower: river flows, turbines, run-of-river plants, dispatch and pumped storage."""

from units.hydro.dispatch import Dispatch, merit_order, surplus_from_capacity, surplus_power
from units.hydro.flows import environmental_flow, flow_at_exceedance, flow_duration_curve, scale_by_area
from units.hydro.powerhouse import HydroPlant
from units.hydro.pumped import PumpedOperation, PumpedStorage
from units.hydro.reaches import Reach, RiverPotential
from units.hydro.resource import Potential, combined_error, hydraulic_power, potential
from units.hydro.run_of_river import Generation, RunOfRiver
from units.hydro.turbines import francis_efficiency, kaplan_efficiency, pelton_efficiency, turbine_efficiency

__all__ = [
    "Dispatch",
    "Generation",
    "HydroPlant",
    "Potential",
    "PumpedOperation",
    "PumpedStorage",
    "Reach",
    "RiverPotential",
    "RunOfRiver",
    "combined_error",
    "environmental_flow",
    "flow_at_exceedance",
    "flow_duration_curve",
    "francis_efficiency",
    "hydraulic_power",
    "kaplan_efficiency",
    "merit_order",
    "pelton_efficiency",
    "potential",
    "scale_by_area",
    "surplus_from_capacity",
    "surplus_power",
    "turbine_efficiency",
]
