import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from flowsheets import Flowsheet
from units import hydro
from units.core import InputError
from units.core.constants import YEAR
from units.hydro import HydroPlant, PumpedStorage, RunOfRiver

LOSSLESS = {"turbine": "constant", "peak_efficiency": 1, "head_loss": 0, "generator_efficiency": 1}
powers = st.lists(st.floats(-5e6, 5e6), min_size=1, max_size=70)


def test_duration_curve_ranks_over_n_plus_one_and_skips_gaps():
    exceedance, flows = hydro.flow_duration_curve([3, np.nan, 1, 4, 2])
    assert list(exceedance) == [0.2, 0.4, 0.6, 0.8]
    assert list(flows) == [4, 3, 2, 1]
    assert hydro.flow_at_exceedance([3, 1, 4, 2], np.array([0, 0.4, 0.5, 1])) == pytest.approx([4, 3, 2.5, 1])


def test_a_flow_that_lasts_longer_counts_for_more():
    flows, weights = np.arange(1000.0), np.where(np.arange(1000) < 500, 3, 1)
    assert hydro.flow_at_exceedance(flows, [0.25, 0.625], weights) == pytest.approx([500, 250], abs=1)
    assert hydro.environmental_flow([1, 5, 9], [1, 1, 2], 1, weights=[3, 1, 1]) == 2
    with pytest.raises(InputError, match="weights: give one positive number"):
        hydro.flow_duration_curve([1, 2], [1, 0])


def test_environmental_flow_is_a_share_of_the_driest_calendar_month():
    assert hydro.environmental_flow([1, 50, 30, 9, np.nan], [1, 1, 2, 2, 2]) == pytest.approx(1.95)


def test_pelton_peaks_where_stated_and_no_curve_goes_negative():
    assert hydro.pelton_efficiency(0.664, 1, 0.9, 2) == pytest.approx(0.9)
    assert hydro.pelton_efficiency(0.332, 1, 0.9, 2) == pytest.approx(0.9 * (1 - 1.36 * 0.5**6.4))
    for turbine, peak in (("francis", None), ("kaplan", None), ("pelton", 0.9)):
        curve = hydro.turbine_efficiency(turbine, np.linspace(0, 5, 50), 5, 60, peak_efficiency=peak)
        assert curve[0] == 0
        assert ((curve >= 0) & (curve < 0.95)).all()


def test_run_of_river_by_hand():
    plant = RunOfRiver(
        head=100, design_flow=10, environmental_flow=1, gauged_area="200 km^2", site_area="100 km^2", **LOSSLESS
    )
    made = plant.generate([1, 3, 12, 40, np.nan], [1] * 5)
    assert made.turbine_flow == pytest.approx([0, 0, 5, 10, np.nan], nan_ok=True)
    assert made.spilled_flow == pytest.approx([0, 0.5, 0, 9, np.nan], nan_ok=True)
    assert made.power[:4] == pytest.approx([0, 0, 4.905e6, 9.81e6])
    assert (made.rating, made.capacity_factor) == pytest.approx((9.81e6, 0.375))


def test_head_loss_goes_with_the_square_of_the_flow():
    plant = HydroPlant(head=100, design_flow=10, flow=np.array([5.0, 10]), **LOSSLESS | {"head_loss": 0.08})
    assert plant.run().results["efficiency"] == pytest.approx([0.98, 0.92])


def test_one_of_two_turbines_runs_at_low_flow():
    two, one = (HydroPlant(head=100, flow=4, head_loss=0, design_flow=5 * n, turbines=n).run() for n in (2, 1))
    assert two.results["power"] == pytest.approx(one.results["power"])


def test_a_batch_of_designs_equals_each_alone():
    flows, months = np.random.default_rng(1).lognormal(3, 1, 360), np.repeat(np.arange(12), 30)
    exceedances, counts = np.array([0.4, 0.65]), np.array([3, 1])
    batch = RunOfRiver(head=80, design_exceedance=exceedances, turbines=counts).generate(flows, months)
    for row in range(2):
        alone = RunOfRiver(head=80, design_exceedance=exceedances[row], turbines=counts[row]).generate(flows, months)
        assert batch.power[row] == pytest.approx(alone.power)
        assert batch.capacity_factor[row] == pytest.approx(alone.capacity_factor)


def test_karnali_reaches_its_design_flow_for_the_stated_share_of_days(outside_data):
    record = pd.read_csv(outside_data("nepal/karnali_discharge.csv"))
    flows, months = record.iloc[:, 1].to_numpy(), pd.to_datetime(record.iloc[:, 0]).dt.month
    made = RunOfRiver(head=100, environmental_flow=0).generate(flows, months)
    assert np.mean(made.power >= made.rating * (1 - 1e-12)) == pytest.approx(0.4, abs=0.002)


def test_the_plant_is_a_unit_of_a_flowsheet():
    sheet = Flowsheet("river")
    sheet.add("hydro", HydroPlant(head=np.array([5.0, 100]), design_flow=10, flow=10, head_loss=0))
    result = sheet.solve()
    assert list(result.ok) == [False, True]
    assert result.value("hydro.power")[1] == pytest.approx(9.81 * 0.8973 * 0.97, rel=1e-4)


def test_potential_weights_each_reachs_error_by_its_power():
    found = hydro.potential([10, 30], [100, 100], np.array([0.2, 0.1]))
    assert found == pytest.approx((39.24e6, 0.125, 39.24e6 * 0.875, 39.24e6 * 1.125))


def test_merit_order_by_hand():
    found = hydro.merit_order([0, 40, 112, 200], [100, 60, 20, 60], [9, 1, 5, 5], network_loss=0.2)
    assert found.generation.transpose() == pytest.approx(
        np.array([[0, 0, 0, 0], [0, 50, 0, 0], [0, 60, 20, 60], [100, 60, 20, 60]])
    )
    assert found.marginal_cost == pytest.approx([np.nan, 1, 5, 9], nan_ok=True)
    assert found.surplus == pytest.approx([240, 190, 100, 0])
    assert found.unserved == pytest.approx([0, 0, 0, 8])
    assert hydro.merit_order(40, [20, 60], [5, 5]).generation == pytest.approx([10, 30])


@given(powers, st.floats(0, 0.5))
def test_dispatch_conserves_power(values, loss):
    demand = np.abs(values)
    available = np.stack([demand[::-1], np.full(demand.size, 1e6)])
    found = hydro.merit_order(demand, available, [2, 1], loss)
    generated = found.generation.sum(axis=0)
    assert generated - found.losses + found.unserved == pytest.approx(demand, abs=1e-6)
    assert generated + found.surplus == pytest.approx(available.sum(axis=0), abs=1e-6)


def test_surplus():
    assert hydro.surplus_power(np.array([50, 150]), 73, 0.27) == pytest.approx([0, 50])
    assert hydro.surplus_from_capacity(10e9, 6848.5e6) * YEAR / 3.6e15 == pytest.approx(17.945, abs=1e-3)


@given(powers, st.floats(0, 1))
def test_pumped_storage_equals_stepping_through(balance, level):
    store = PumpedStorage(power="2 MW", volume="10000 m^3", head="100 m", initial_level=level)
    found, full = store.operate(balance, 3600), 9.81e9
    stored = level * full
    for step, power in enumerate(np.clip(balance, -2e6, 2e6)):
        after = min(max(stored + 3600 * (power * 0.88 if power > 0 else power / 0.9), 0), full)
        assert found.stored[step] == pytest.approx(after, abs=1e-2)
        assert 3600 * (0.88 * found.pumping[step] - found.generation[step] / 0.9) == pytest.approx(
            after - stored, abs=1e-2
        )
        stored = after
    assert found.pumping + found.surplus - found.generation - found.unserved == pytest.approx(balance, abs=1e-6)


def test_pumped_capacity_is_the_electricity_given_back():
    store = PumpedStorage(power="10 MW", capacity=([1, 5], "MWh"))
    found = store.operate([1e7, np.nan, -1e7], 3600)
    assert found.generation[:, 2] == pytest.approx([1e6, 5e6])
    assert found.generation[:, 2] / found.pumping[:, 0] == pytest.approx(0.792)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: hydro.flow_duration_curve([1, -999]), "value 2 is -999"),
        (lambda: hydro.flow_duration_curve([]), "no record"),
        (lambda: hydro.flow_at_exceedance([1, 2], 40), "write 0.4"),
        (lambda: hydro.turbine_efficiency("frances", 1, 1, 50), 'Did you mean "francis"'),
        (lambda: hydro.potential([1, 2], [1, 2, 3]), "differ in number"),
        (lambda: hydro.potential([1], [-2]), "heads: a value is negative"),
        (lambda: hydro.merit_order([1], [1, 2], [1]), "one number for each plant"),
        (lambda: hydro.surplus_power(1, 1, 27), "write 0.27"),
        (lambda: RunOfRiver(head=5).generate([1], [1]), "Kaplan"),
        (lambda: RunOfRiver(head=500, turbine="pelton").generate([1], [1]), "peak_efficiency"),
        (lambda: RunOfRiver(head=50, site_area=1e6).generate([1], [1]), "both or neither"),
        (lambda: RunOfRiver(head=50).generate([0, 0], [1, 1]), "dry"),
        (lambda: RunOfRiver(head=50).generate([1, 2], [1]), "one for each flow"),
        (lambda: PumpedStorage(power=1, volume=1).operate([1], 1), "head"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_functions_take_lists():
    assert hydro.francis_efficiency([3, 5], 10, 100) == pytest.approx([0.6165, 0.8559], abs=5e-5)
    assert hydro.turbine_efficiency("kaplan", [15, 25], [50], [20]) == pytest.approx([0.7782, 0.9256], abs=5e-5)
    assert hydro.hydraulic_power([1, 2], 10) == pytest.approx([98_100, 196_200])
    assert hydro.surplus_power([5, 1], [2, 2]).tolist() == [3, 0]
    assert hydro.scale_by_area([1, 2], 10, [20, 30]).tolist() == [2, 6]
    assert hydro.flow_at_exceedance([1, 2, 3], [0.25, 0.75]).tolist() == [3, 1]
    assert hydro.potential([1, 1], [10, 10], [0.1, 0.3]).error == pytest.approx(0.2)


def test_a_firm_plant_may_stand_beside_one_that_varies():
    assert hydro.merit_order([1, 5], [2, [1, 4]], [1, 2]).generation.tolist() == [[1, 2], [0, 3]]


@pytest.mark.parametrize("turbine", ["francis", "kaplan", "pelton", "constant"])
def test_no_curve_holds_past_the_design_flow(turbine):
    peak = None if turbine in ("francis", "kaplan") else 0.9
    found = hydro.turbine_efficiency(turbine, [10, 20, 1], [10, 10, 0], 100, peak_efficiency=peak)
    assert np.isnan(found).tolist() == [False, True, True]


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("peak_efficiency", lambda: hydro.pelton_efficiency(5, 10, 90)),
        ("capacity_factor", lambda: hydro.surplus_from_capacity(5, 3, 65)),
        ("share", lambda: hydro.environmental_flow([1, 2], [1, 2], 10)),
        ("flow_error", lambda: hydro.potential([1], [10], 10)),
    ],
)
def test_a_percentage_is_not_taken_for_a_share(name, call):
    with pytest.raises(InputError, match=f"{name}: this is a share"):
        call()
