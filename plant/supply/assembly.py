"""From the settings of ``[supply]`` to the power on offer."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from plant.reading import TimeSeries
from plant.reading.calendars import DAY_SECONDS, gregorian
from plant.supply.balance import Balance, Balancer
from plant.supply.forecast import ForecastModel
from plant.supply.offer import OfferedPower, Profile, is_short_of_a_year, whole_years
from plant.supply.prices import covers, on_clock_of, priced, repeated_over
from plant.supply.report import report_offer, report_potential
from plant.supply.seasons import SOLAR_YEAR, seasonal_mean
from plant.supply.tariffs import tariff_series
from units.core import Array, InputError, as_array, divide
from units.core.arrays import Mask
from units.core.constants import DAY, HOUR
from units.core.quantities import read_unit
from units.hydro import surplus_from_capacity

if TYPE_CHECKING:
    from plant.study import Study, StudyResult
    from plant.supply.section import Supply

_NEED_A_FILE = ("river", "demand", "pumped_storage", "rating")
_NEED_A_PROFILE = ("annual_energy", "peak_power", "scale", "growth")


@dataclass
class Assembly:
    supply: "Supply"
    study: "Study"
    result: "StudyResult"

    @cached_property
    def balancer(self) -> Balancer:
        return Balancer(self.supply, self.result)

    def offer(self) -> OfferedPower:
        supply = self.supply
        if supply.file is None:
            self._warn_of_unused(_NEED_A_FILE + (_NEED_A_PROFILE if supply.capacity_factor is not None else ()))
        if supply.capacity_factor is not None:
            report_potential(supply.potential, None, self.result)
            return OfferedPower(capacity_factor=supply.capacity_factor)
        balance = self.balancer.from_file() if supply.file is not None else self._constant()
        profile, known = self._profile(balance)
        if supply.file is not None and is_short_of_a_year(profile.durations):
            days = f"{profile.durations.sum() / DAY:.4g}"
            span = f"{days} day{'s' * (days != '1')}"
            self.balancer.warn(f"The data span {span}. The year repeats them, so it lacks the other seasons.")
        history = replace(balance.surplus, values=np.where(balance.known, balance.surplus.values, np.nan))
        offer = OfferedPower(
            record=profile if known.all() else profile.take(known),
            years=self._years(balance, history, profile),
            step=HOUR if supply.file is None else max(history.step, DAY * (supply.profile == "forecast")),
            growth=supply.growth,
            history=None if supply.file is None else history,
        )
        offer = replace(offer, factor=supply.scale * self._factor(offer, balance))
        report_offer(offer, balance, self.result)
        report_potential(supply.potential, balance.cleaned.series if balance.cleaned else None, self.result)
        return offer

    def _warn_of_unused(self, names: tuple[str, ...]) -> None:
        defaults = type(self.supply)()
        for name in names:
            if np.any(getattr(self.supply, name) != getattr(defaults, name)):
                self.balancer.warn(f"{name} has no effect without supply.file.")

    def _constant(self) -> Balance:
        """One watt in each month of a year, so that a batch of powers shares the profile."""
        power = self.supply.power
        if power is None:
            power = surplus_from_capacity(*map(self.supply.given, ("installed_capacity", "peak_load", "utilisation")))
        first = (2001 - gregorian().first_year) * 12
        months = TimeSeries("power", "MW", gregorian().month_starts[first : first + 13] * DAY_SECONDS, np.ones(12))
        if self.price_series is not None:
            months = replace(self.price_series, name="power", unit="MW", values=np.ones_like(self.price_series.values))
        return Balance(months, None, np.ones(months.values.size, dtype=bool), power)

    def _factor(self, offer: OfferedPower, balance: Balance) -> Array:
        for name in ("annual_energy", "peak_power"):
            if (target := getattr(self.supply, name)) is not None:
                own = offer.mean_energy if name == "annual_energy" else offer.peak_power
                problem = "the supply is zero throughout, so it cannot be scaled. Check the file and its column."
                self.result.note((own == 0) & (target > 0), f"supply.{name}", problem, "bad input")
                return divide(target, own, 0.0)
        return as_array(balance.factor)

    def _years(self, balance: Balance, history: TimeSeries, profile: Profile) -> tuple[Profile, ...]:
        choice, surplus = self.supply.profile if self.supply.file else "record", balance.surplus
        if choice == "record" or is_short_of_a_year(surplus.durations):
            return whole_years(profile)
        if choice == "last-year":
            first = int(
                np.searchsorted(surplus.edges[:-1] + surplus.durations / 2, surplus.edges[-1] - SOLAR_YEAR + DAY / 4)
            )
            balance = balance.mapped(lambda series: series.part(slice(first, None)))
        elif choice == "mean-year":
            balance = balance.mapped(seasonal_mean)
        else:
            if history.values.ndim > 1:
                raise InputError('supply.profile: "forecast" takes one series. Do not vary the hydro inputs with it.')
            settings = self.study.sections.get("forecast")
            model = settings if isinstance(settings, ForecastModel) else ForecastModel()
            balance = balance.mapped(lambda series: model.predict(history if series is surplus else series).series)
        return whole_years(self._profile(balance)[0])[:1]

    def _profile(self, balance: Balance) -> tuple[Profile, Mask]:
        """The profile with its prices, and which of its steps had values in the file."""
        surplus = balance.surplus
        deficit = None if balance.deficit is None else balance.deficit.values
        profile = Profile(surplus.times, surplus.durations, surplus.values, None, deficit)
        if self.supply.tariffs:
            prices = tariff_series(self.supply.tariffs, surplus)
        elif self.price_series is not None:
            prices = on_clock_of(self.price_series, surplus)
            if prices.knows_zone != surplus.knows_zone and max(prices.step, surplus.step) < DAY:
                self.balancer.warn(
                    "Only one of the supply and the prices states its time zone, so both were taken to be in it. "
                    "If they differ, give supply.timezone and supply.prices.timezone."
                )
            if not covers(prices, surplus):
                how = "end to end" if is_short_of_a_year(prices.durations) else "year by year, date on date"
                self.balancer.warn(f"The prices do not cover the supply's period, so they are repeated {how}.")
                prices = repeated_over(prices, surplus)
        else:
            return profile, balance.known
        profile, steps = priced(profile, surplus, prices)
        return profile, balance.known[steps]

    @cached_property
    def price_series(self) -> TimeSeries | None:
        if (prices := self.supply.prices) is None:
            return None
        if prices.file is None and self.supply.file is not None:  # another column of the supply's own file
            shared = {name: getattr(self.supply, name) for name in prices.fields if name not in ("column", "unit")}
            prices = prices.replace(**{name: value for name, value in shared.items() if getattr(prices, name) is None})
        series = prices.read("supply.prices.", ["USD/J"])
        if not (series.measures("USD/J") and read_unit(series.unit).currency):
            raise InputError(
                f'supply.prices: "{series.name}" is in {series.unit}, which is no price of energy. '
                "Check supply.prices.column and supply.prices.unit."
            )
        return self.balancer.cleaned(series, "supply.prices", "fill").series
