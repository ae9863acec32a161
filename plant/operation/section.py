"""The ``[operation]`` section: a flowsheet on a supply, over the plant's life."""

from typing import ClassVar

import numpy as np

from flowsheets import Flowsheet
from plant.operation.consumers import prepare_consumers, report
from plant.operation.performance import Nodes, Performance, likely_inputs, measure_performance
from plant.operation.results import OUTPUTS, Results
from plant.operation.settings import Settings
from plant.operation.simulation import Simulation
from plant.operation.train import Controls, Train
from plant.study import Study, StudyResult
from plant.supply.offer import OfferedPower
from units.core import Array, InputError, as_array, divide
from units.core.arrays import Mask


class Operation(Settings):
    """Runs copies of the flowsheet on the supply, step by step, for the plant's life.

    The defaults add nothing to the steady flowsheet: no standby, no start-up time and no wear.
    """

    outputs: ClassVar = OUTPUTS

    def steady_batch(self, flowsheet: Flowsheet) -> dict[str, Array]:
        rise = self.wear.end_of_life if self._wears.any() else as_array(0.0)
        return likely_inputs(Controls(flowsheet), int(self.load_nodes), rise)

    @property
    def _wears(self) -> Mask:
        return np.asarray((self.wear.rate > 0) | (self.wear.per_start > 0))

    def run(self, study: Study, result: StudyResult) -> None:
        offer = self._offer(result)
        train = Train(study.flowsheet, result.flowsheet, result.stages.pop("steady_batch", None))
        consumers = prepare_consumers(self, train, result)
        performance = result.stages["performance"] = self._performance(study, train, offer)
        report(result, performance.findings)
        simulation = Simulation.of(self, offer, performance, consumers, ~result.ok)
        life = self._life(study, offer)
        results = Results(self, offer, performance, consumers, simulation, life)
        results.add_to(result)
        if result.detailed:
            from plant.operation.tables import Tables

            Tables(results).offer_to(result)

    def _performance(self, study: Study, train: Train, offer: OfferedPower) -> Performance:
        """That of the study's earlier result, where it is of the same solve and the same nodes."""
        wears = self._wears
        if wears.any() and not train.stack:
            raise InputError(
                "operation.wear: this flowsheet has no stack whose voltage could rise. Use a stack model, or leave "
                "out wear.rate and wear.per_start."
            )
        wears = wears if wears.any() != wears.all() else np.asarray(wears.all())
        steady_load = self._steady_load(offer, train)
        nodes = Nodes(int(self.load_nodes), self.wear.end_of_life, wears, self.room_temperature, steady_load)
        if study.earlier is not None and study.earlier.flowsheet is train.solved:
            known: Performance | None = study.earlier.stages.get("performance")
            if known and known.nodes.equal(nodes):
                return known
        return measure_performance(train, nodes)

    def _offer(self, result: StudyResult) -> OfferedPower:
        offer: OfferedPower | None = result.stages.get("supply")
        if offer is None:
            raise InputError("operation: there is no supply. Give supply.file, supply.power or supply.capacity_factor.")
        if offer.record is None and self.has_consumers:
            raise InputError(
                "supply.capacity_factor: it does not say when the power comes, which storage and its consumers need. "
                "Give supply.file or supply.power."
            )
        if self.fuel_cell and not (offer.record and offer.record.deficit is not None):
            raise InputError("operation.fuel_cell: the supply has no deficit to cover. Give supply.deficit_column.")
        if limit := self.price_limit:
            if not (prices := offer.record and offer.record.prices):
                raise InputError(
                    "operation.price_limit: the supply has no prices. Give supply.prices or supply.tariffs."
                )
            if limit.currency != prices.currency:
                raise InputError(f"operation.price_limit: write it in {prices.currency}, as the supply's prices are.")
        return offer

    def _life(self, study: Study, offer: OfferedPower) -> Array:
        if (economics := study.sections.get("economics")) is None:
            return as_array(max(len(offer.years), 1)) if self.years is None else self.years
        if self.years is not None:
            raise InputError("operation.years: economics.life says how long the plant runs. Set that instead.")
        return economics.given("life")

    def _steady_load(self, offer: OfferedPower, train: Train) -> Array:
        """The load that a supply asks for if it never changes; otherwise NaN."""
        if offer.record is None:
            return as_array(1.0)
        power = offer.record.power
        if np.ptp(power, axis=-1).all():
            return as_array(np.nan)
        rating = divide(train.value(train.solved, "power"), train.load)
        steady = np.where(np.ptp(power, axis=-1) == 0, power[..., 0] * offer.factor, np.nan)
        return divide(steady, rating if self.capacity is None else self.capacity)
