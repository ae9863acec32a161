"""The table of performance against direct solves of the flowsheet."""

import numpy as np
import pytest
from pytest import approx

from flowsheets import Flowsheet
from plant import load_study
from plant.operation import Operation
from plant.operation.performance import Nodes, measure_performance
from plant.operation.scan.curve import HEAT, HYDROGEN, interpolate
from plant.operation.train import Train
from units.core import SolveError, as_array
from units.electrolysis import ConstantElectrolyser


@pytest.fixture(scope="module")
def whole_plant():
    return load_study("hydrogen-plant").flowsheet


@pytest.fixture(scope="module")
def performance(whole_plant):
    end_of_life, room, no_steady_load = as_array(0.2), as_array(293.15), as_array(np.nan)
    train = Train(whole_plant, whole_plant.solve())
    return measure_performance(train, Nodes(9, end_of_life, np.array(True), room, no_steady_load))


def test_interpolation_stays_within_its_stated_error(whole_plant, performance):
    loads, wear = np.linspace(0.22, 1, 40), np.linspace(0, 1, 5)[:, None]
    direct = whole_plant.solve({"plant.load": loads, "stack.voltage_rise": 0.2 * wear})
    rates = np.zeros((loads.size, 5, 6))
    for load, row in zip(loads, rates, strict=True):
        interpolate((performance.loads, performance.table, row[None]), load, 0)
    for quantity, name in ((HYDROGEN, "plant.hydrogen"), (HEAT, "plant.heat")):
        new, linear, square = rates[:, :3, quantity].T
        error = np.abs((new + wear * linear + wear**2 * square) / direct[name] - 1)
        assert error.max() < 0.003
        assert error[:, loads > 0.55].max() < 0.001


def test_purity_sets_the_minimum_load_and_wear_raises_it(whole_plant, performance):
    loads = np.array([performance.low, performance.worn_low])
    assert 0.2 < loads[0] < loads[1]
    direct = whole_plant.solve({"plant.load": loads, "stack.voltage_rise": [0, 0.2]})
    assert direct["stack.hydrogen_in_oxygen"] == approx(0.02, rel=2e-3)


@pytest.mark.parametrize("load", [0.413, 1])
def test_constant_supply_reproduces_the_steady_solve(run, whole_plant, load):
    steady = whole_plant.solve({"plant.load": load})
    result = run(whole_plant, [35 * load] * 3, capacity="35 MW")
    for name in ("hydrogen", "water", "heat"):
        assert result[f"operation.{name}"] == approx(3.5 * steady[f"plant.{name}"] * 8760 * 3600, rel=1e-8)
    assert result["operation.sec"] == approx(steady["plant.sec"], rel=1e-8)


def test_a_flowsheet_of_ammonia_is_operated_too(run):
    sheet = load_study("ammonia-loop").flowsheet
    result = run(sheet, [0, 100], capacity=2 * float(sheet.solve()["plant.power"]), inputs={"plant.maximum_load": 1})
    full = 2 * 300e3 / 24
    assert 0.2 * full < result["series.ammonia"] < 0.8 * full  # the loop's own ramp holds it back
    assert result["operation.hydrogen_to_ammonia"] == approx(result["operation.hydrogen"])
    assert result["operation.hydrogen_delivered"] == 0


class Choosy(ConstantElectrolyser):
    def solve(self):
        self.require(self.load > 0.1, "it cannot run this low.")
        self.limit(self.load < 0.345, "too impure.", topic="purity")
        self.limit(self.load > 0.91, "too much.", topic="load")
        return super().solve()


def test_other_limits_are_found_by_search(run):
    sheet = Flowsheet()
    sheet.add("choosy", Choosy(power="1 MW", sec="50 kWh/kg"))
    result = run(sheet, [2, 0.34])
    assert 0.345 <= result["operation.minimum_load"] < 0.346
    assert 0.909 < result.value("series.electricity", "MWh") <= 0.91


def test_purity_sets_the_minimum_where_none_is_stated(run, physical):
    result = run(physical, [1, 0], inputs={"plant.minimum_load": 0})
    at_minimum = physical.solve({"plant.load": result["operation.minimum_load"]})
    assert at_minimum["stack.hydrogen_in_oxygen"] == approx(0.02, rel=1e-5)


def test_a_plant_that_is_never_pure_enough_fails_alone(run, physical):
    with pytest.raises(SolveError, match="no load is allowed"):
        run(physical, [1, 0.5], inputs={"stack.hydrogen_in_oxygen_limit": 1e-4})
    batch = run(physical, [1, 0.5], inputs={"stack.hydrogen_in_oxygen_limit": [0.02, 1e-4]})
    assert batch.ok.tolist() == [True, False]
    assert batch["series.hydrogen"][0] == approx(run(physical, [1, 0.5])["series.hydrogen"], rel=1e-12)


@pytest.mark.parametrize(
    ("change", "reused"),
    [
        ({"operation.capacity": [2e6, 3e6], "operation.wear.rate": [1e-9, 2e-9]}, True),
        ({"operation.wear.end_of_life": 0.1}, False),
        ({"stack.pressure": "12 bar"}, False),
    ],
)
def test_an_earlier_result_is_reused_only_where_it_still_holds(run, physical, change, reused):
    first = run(physical, [1, 0.5], wear__rate="4 uV/h")
    again, anew = run(first, [0.7, 2], inputs=change), run(physical, [0.7, 2], wear__rate="4 uV/h", inputs=change)
    assert (again.stages["performance"] is first.stages["performance"]) == reused
    assert again["operation.hydrogen"] == approx(anew["operation.hydrogen"], rel=1e-12)


@pytest.mark.parametrize("own_load", [1, 0.6])
def test_a_study_solves_its_own_point_and_its_nodes_as_one_batch(run, whole_plant, monkeypatch, own_load):
    sheet, solve, solves = whole_plant.with_inputs({"plant.load": own_load}), Flowsheet.solve, []
    monkeypatch.setattr(Flowsheet, "solve", lambda *args, **named: solves.append(1) or solve(*args, **named))
    joined = run(sheet, [3, 8, 10], wear__rate="4 uV/h")
    assert len(solves) == 1
    monkeypatch.setattr(Operation, "steady_batch", lambda *_: {})
    apart = run(sheet, [3, 8, 10], wear__rate="4 uV/h")
    assert len(solves) == 3
    assert (list(joined), joined.warnings, joined.sources) == (list(apart), apart.warnings, apart.sources)
    for name in ("plant.sec", "operation.hydrogen", "operation.heat", "operation.minimum_load"):
        assert joined[name] == approx(apart[name], rel=1e-9)


def test_an_own_point_that_fails_raises_its_own_error(run, whole_plant):
    with pytest.raises(SolveError, match="20 kW does not cover the auxiliaries"):
        run(whole_plant.with_inputs({"plant.load": 0.002}), [3, 8])
