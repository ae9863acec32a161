"""The results, tables and figures of the supply."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from plant.plots.deferred import deferred
from plant.reading import TimeSeries
from plant.supply.balance import FLOW, Balance
from plant.supply.offer import OfferedPower, time_in_whole_years
from plant.supply.seasons import duration_curve, seasonal_profile
from units.core import Array, InputError
from units.core.constants import YEAR
from units.hydro import Generation, RiverPotential
from units.hydro.flows import exceedances, mean_over_time

if TYPE_CHECKING:
    import pandas as pd

    from plant.study import StudyResult


def report_offer(offer: OfferedPower, balance: Balance, result: "StudyResult") -> None:
    result.add("supply.energy", offer.mean_energy, "GWh", headline=True)
    result.add("supply.mean_power", offer.mean_energy / YEAR, "MW")
    result.add("supply.peak_power", offer.peak_power, "MW")
    if deficits := [year.deficit @ year.durations for year in offer.years if year.deficit is not None]:
        result.add("supply.deficit", np.mean(deficits, axis=0), "GWh")
    if prices := offer.years[0].prices:
        means = [year.prices.amount @ year.durations / YEAR for year in offer.years if year.prices]
        result.add("supply.mean_price", np.mean(means, axis=0), f"{prices.currency}/MWh")
    if balance.generation:
        _report_river(balance.generation, time_in_whole_years(balance.surplus), result)
    if not (result.detailed and offer.history and (cleaned := balance.cleaned)):
        return
    history = replace(offer.history, values=offer.history.values * offer.factor)

    filled = replace(balance.surplus, values=balance.surplus.values * offer.factor)
    result.offer_table("supply_seasons", partial(seasonal_profile, history))
    result.offer_table("supply_duration", partial(duration_curve, history))
    result.offer_table("supply_audit", cleaned.audit)
    result.offer_figure("supply", deferred("supply", "draw_supply", filled, history, cleaned))


def _report_river(river: Generation, time: Array, result: "StudyResult") -> None:
    result.add("supply.river.rating", river.rating, "MW", headline=True)
    result.add("supply.river.capacity_factor", river.capacity_factor, "1")
    # Under other names than the inputs that may set them.
    result.add("supply.river.turbine_capacity", river.design_flow, "m^3/s")
    result.add("supply.river.reserved_flow", river.environmental_flow, "m^3/s")
    result.add("supply.river.mean_flow", mean_over_time(river.river_flow, time), "m^3/s")
    if result.detailed:
        result.offer_table("flow_duration", table := partial(flow_duration_table, river, time))
        result.offer_figure("flow_duration", deferred("supply", "draw_river", table, float(river.design_flow)))


def report_potential(river: RiverPotential | None, series: TimeSeries | None, result: "StudyResult") -> None:
    """``series`` is the supply's file, which is the gauge's record if it holds flows."""
    if river is None:
        return
    gauge = (series.rates, time_in_whole_years(series)) if series and series.measures(*FLOW) else ()
    try:
        total, reaches = river.estimate(*gauge)
    except InputError as error:
        raise InputError(f"supply.potential.{error}") from None
    result.add("supply.potential.power", total.power, "MW", headline=True)
    for name, power in reaches.items():
        result.add(f"supply.potential.power_by_reach.{name}", power, "MW")
    result.add("supply.potential.error", total.error, "1")
    result.add("supply.potential.low", total.low, "MW")
    result.add("supply.potential.high", total.high, "MW")


def flow_duration_table(river: Generation, time: Array, points: int = 199) -> "pd.DataFrame":
    """The flow at each exceedance, rank / (n + 1), and what the plant makes of it."""
    import pandas as pd

    order, shares = np.argsort(-river.river_flow, kind="stable"), np.arange(1, points + 1) / (points + 1)
    ranks = exceedances(time[order])
    columns = {
        "river [m^3/s]": river.river_flow,
        "turbines [m^3/s]": river.turbine_flow,
        "power [MW]": river.power / 1e6,
    }
    curves = {name: np.interp(shares, ranks, values[order]) for name, values in columns.items()}
    return pd.DataFrame({"exceedance [%]": 100 * shares} | curves)
