"""The ``[supply]`` table of a study."""

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING, Annotated, Literal

from plant.study.section import Section
from plant.supply.data_file import DataFile
from plant.supply.forecast_section import Growth
from units.core import Count, Energy, Fraction, Measure, Money, Power, Ratio, param
from units.hydro import PumpedStorage, RiverPotential, RunOfRiver

if TYPE_CHECKING:
    from plant.study import Study, StudyResult

Tariff = Annotated[Money, Measure("price of electricity", "USD/MWh")]


class Supply(Section, DataFile):
    """The power that the plant is offered, and what it costs at each step."""

    capacity_factor: Fraction | None = param(None, "The share of the year at full load, instead of a series.")
    power: Power | None = param(None, "A constant offer, such as that of a grid connection.")
    installed_capacity: Power | None = param(
        None, "A grid's generating capacity, whose excess over peak_load is offered."
    )
    peak_load: Power | None = param(None, "The grid's peak load.")
    utilisation: Fraction = param(0.65, "The mean output of the capacity above peak_load, as in Paudel et al. (2024).")

    gaps: Literal["fill", "zero", "refuse"] | None = param(
        None,
        "What the plant's years hold where the file has no value. By default gaps are filled, unless they are most.",
    )
    short_gap: Count = param(3, "The most steps that are interpolated; assumed.", at_least=0)
    profile: Literal["record", "mean-year", "last-year", "forecast"] = param(
        "record", "The plant's years: those of the file in turn, their mean, the last one, or the forecast of the next."
    )

    rating: Power | None = param(None, "The generator's rating, for a column of capacity factors.")
    annual_energy: Energy | None = param(None, "Scales the offer to this energy in a mean year.")
    peak_power: Power | None = param(None, "Scales the offer to this highest power.")
    scale: Ratio = param(1, "Multiplies the offer; the share of a surplus that the plant may have, for example.")
    growth: Growth = param(0, "By how much the offer grows from each year to the next.")

    river: RunOfRiver | None = param(None, "The plant that turns a column of river flows into power.")
    potential: RiverPotential | None = param(
        None, "Reaches whose theoretical power is reported; the offer stays as it is."
    )
    demand: Power | None = param(None, "A constant demand that is served first.")
    demand_column: str | None = param(None, "A column of the same file with a demand that is served first.")
    network_loss: Fraction = param(0, "The share of generation that is lost on the way to that demand.", at_most=0.9)
    deficit_column: str | None = param(None, "A column of the same file with what the grid lacks, such as imports.")
    pumped_storage: PumpedStorage | None = param(None, "Takes surplus before the plant does, and covers deficits.")

    prices: DataFile | None = param(None, "A file of electricity prices, read as the supply's file is.")
    tariffs: dict[str, Tariff] | None = param(
        None, 'Prices by period, such as "17:00-23:00", "Dec-Apr 17:00-23:00" or "other".'
    )

    one_of = (("capacity_factor", "file", "power", "installed_capacity"),)
    at_most_one_of = (("annual_energy", "peak_power"), ("demand", "demand_column"), ("prices", "tariffs"))
    about_the_file = (*DataFile.about_the_file, "demand_column", "deficit_column")

    def problems(self, wired: Collection[str] = ()) -> Iterator[str]:
        yield from super().problems(wired)
        if self.installed_capacity is not None and self.peak_load is None:
            yield "peak_load: this is missing. The surplus is what installed_capacity has beyond it."
        if self.capacity_factor is not None and (self.prices or self.tariffs):
            yield "capacity_factor: it has no times, so prices by step cannot apply. Give supply.power or supply.file."
        if self.short_gap.ndim:
            yield "short_gap: a file is cleaned in one way, not several. Give one value."

    def run(self, study: "Study", result: "StudyResult") -> None:
        from plant.supply.assembly import Assembly

        result.stages["supply"] = Assembly(self, study, result).offer()
