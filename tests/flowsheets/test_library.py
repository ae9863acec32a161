import pickle

import numpy as np
import pandas as pd
import pytest

from flowsheets import load_flowsheet
from flowsheets.documents import LIBRARY
from plant import load_study
from units.core import InputError
from units.core.constants import HYDROGEN_HHV


@pytest.fixture(scope="module")
def plant():
    return load_flowsheet("hydrogen-plant")


@pytest.mark.parametrize("name", sorted(path.stem for path in LIBRARY.glob("*.toml")))
def test_every_shipped_flowsheet_balances_over_its_load_range(name):
    study = load_study(name)
    result = study.run({"curves.points": 6} if "curves" in study.sections else {})
    residuals = [result["balance.elements"], result["balance.energy"]]
    if "curves" in study.sections:
        curves = result.tables["curves"]
        assert set(curves["status"]) == {"ok"}
        residuals += [*curves["balance.elements [1]"], *curves["balance.energy [1]"]]
    assert np.max(residuals) < 1e-6
    assert not [finding for finding in result.findings if finding.severity == "limit"]


def test_the_plants_breakdowns_add_up(plant):
    result = plant.solve()
    for whole, parts in (("plant.sec", "plant.sec_by_consumer."), ("plant.heat", "plant.heat_by_source.")):
        assert sum(result[name] for name in result if name.startswith(parts)) == pytest.approx(result[whole], rel=1e-8)
    assert result["stack.sec"] < result["plant.system_sec"] < result["plant.sec"]
    assert result["plant.efficiency_hhv"] == pytest.approx(HYDROGEN_HHV / result["plant.sec"])
    assert (result.value("plant.power", "MW"), result.value("plant.pressure", "bar")) == pytest.approx((10, 400))
    assert result["plant.purity"] > 0.99999
    assert 8.94 < result["feed_water.water"] / result["plant.hydrogen"] < 9.5
    assert result.streams["feed_water.potash"].molar_flow == pytest.approx(0, abs=1e-6)


def test_a_point_in_a_batch_equals_that_point_alone(plant):
    inputs = {"plant.load": [0.3, 0.0, 0.65, 1.0], "ambient.temperature": ([5, 20, 42, 25], "degC")}
    batch = plant.solve(inputs)
    assert list(batch.ok) == [True, False, True, True]
    for point in (0, 2, 3):
        alone = plant.solve(
            {
                "plant.load": inputs["plant.load"][point],
                "ambient.temperature": batch.network.units["cooling"].ambient_temperature[point],
            }
        )
        for name in ("plant.sec", "plant.heat", "stack.cell_voltage", "lye_cooler.temperature"):
            assert batch[name][point] == pytest.approx(alone[name], rel=1e-9)


def test_tables_and_exact_properties_agree_in_sec_over_a_map(plant):
    inputs = {
        "plant.load": [[0.3], [1.0]],
        "stack.temperature": ([62, 79], "degC"),
        "compressor.outlet_pressure": ([200, 880], "bar"),
    }
    table, exact = plant.solve(inputs)["plant.sec"], plant.solve(inputs, exact=True)["plant.sec"]
    assert 0 < np.abs(table / exact - 1).max() < 2e-4


def test_hotter_air_costs_fan_power(plant):
    fans = plant.solve({"ambient.temperature": ([0, 20, 35], "degC")})["cooling.fan_power"]
    assert (np.diff(fans) > 0).all()


def test_a_load_that_cannot_run_says_so(plant):
    result = plant.solve({"plant.load": [0.0, 0.002, 0.01]})
    # At 1 % the auxiliaries are covered, but all the current is lost: a steady state that must not be operated.
    assert result.ok.tolist() == [False, False, True]
    assert {finding.topic for finding in result.findings if finding.is_failure} == {"load"}
    assert any(f.severity == "limit" and f.topic == "load" and f.mask[2] for f in result.findings)
    assert result["plant.hydrogen"][2] == 0
    assert np.isnan(result["plant.sec"]).all()


def test_loads_at_which_the_compressor_starts_solve_in_a_batch_of_any_size(plant):
    loads = np.linspace(0.008, 0.02, 13)
    few, many = plant.solve({"plant.load": loads}), plant.solve({"plant.load": np.repeat(loads, 20)})
    assert few.ok.all()
    assert many["stack.power"][::20] == pytest.approx(few["stack.power"], rel=1e-8)


def test_a_plant_ten_times_the_size_makes_ten_times_the_hydrogen(plant):
    same_motor = {"compressor.motor_efficiency": 0.95}
    sizes = {"plant.rating": "100 MW", "rectifier.rating": "100 MW", "stack.cells": 4000}
    sizes |= {"feed_water.circulation": "750 kg/s", "compressor.minimum_flow": "650 kg/h"}
    large, small = plant.solve(same_motor | sizes), plant.solve(same_motor)
    assert large["plant.hydrogen"] == pytest.approx(10 * small["plant.hydrogen"], rel=1e-6)


def test_a_point_of_a_batch_is_that_point_solved_alone(plant):
    batch = plant.solve({"plant.load": [0.1, 0.5, 1.0], "ambient.temperature": ([[10], [25]], "degC")})
    point, alone = pickle.loads(pickle.dumps(batch.point(3))), plant.solve({"plant.load": 0.1})
    assert (point.shape, list(point), point.warnings) == ((), list(alone), alone.warnings)
    assert point.warnings != batch.point(-1).warnings
    assert point["plant.sec"] == pytest.approx(alone["plant.sec"], rel=1e-8)
    pd.testing.assert_frame_equal(point.stream_table(), alone.stream_table(), rtol=1e-7)
    with pytest.raises(InputError, match="There is no point 6. This result has 6"):
        batch.point(6)


def test_a_small_batch_takes_few_passes_and_agrees_with_a_large_one(plant):
    loads = np.linspace(0.2, 1, 9)
    few, many = plant.solve({"plant.load": loads}), plant.solve({"plant.load": np.repeat(loads, 100)})
    assert few.passes <= 4
    assert many["plant.sec"][::100] == pytest.approx(few["plant.sec"], rel=1e-9)


def test_a_head_start_for_the_recycles_only_saves_passes(plant, monkeypatch):
    started = plant.solve()
    for unit in plant.units.values():
        monkeypatch.setattr(type(unit), "starts_recycles", False)
    plain = plant.solve()
    assert started.passes < plain.passes
    assert started["plant.sec"] == pytest.approx(plain["plant.sec"], rel=1e-9)


@pytest.mark.parametrize(
    ("name", "good", "bad", "cause"),
    [("stack.lye_strength", 0.3, 0.0, "without KOH"), ("stack.temperature", 343.0, 523.0, "water boils below")],
)
def test_a_stack_that_cannot_work_is_named_as_the_first_cause(plant, name, good, bad, cause):
    with pytest.raises(InputError, match=cause):
        plant.solve({name: bad})
    status = plant.solve({name: [good, bad]}).status
    assert status[0] == "ok"
    assert cause in status[1]


def test_a_point_of_a_batch_has_its_units_profiles():
    sheet = load_flowsheet("power-to-ammonia")
    point, alone = sheet.solve({"plant.load": [0.7, 1]}).point(1), sheet.solve()
    assert (list(point.tables()), point.headlines) == (list(alone.tables()), alone.headlines)
    pd.testing.assert_frame_equal(point.tables()["loop.bed_profiles"], alone.tables()["loop.bed_profiles"], rtol=1e-6)
