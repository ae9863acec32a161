import numpy as np
import pytest

from units.basic import Condenser
from units.compression import MultistageCompressor, motor_efficiency
from units.core import InputError, SolveError, Stream


def hydrogen(pressure=20e5, moles=10.0, **others):
    return Stream.of({"H2": moles, **others}, 298.15, pressure)


def test_one_stage_of_thin_helium_follows_the_ideal_gas():
    feed = Stream.of({"He": 1}, 300.0, 1e4)
    solved = MultistageCompressor(pressure_ratio=2, stages=1, isentropic_efficiency=0.8).run(inlet=feed)
    assert solved.results["max_discharge_temperature"] == pytest.approx(300 * (1 + (2**0.4 - 1) / 0.8), abs=0.01)


def test_the_fewest_stages_that_keep_both_limits_are_chosen():
    by_ratio = MultistageCompressor(outlet_pressure="350 bar", discharge_temperature_limit="500 degC")
    assert by_ratio.run(inlet=hydrogen()).results["stages"] == np.ceil(np.log(17.5) / np.log(2.1))
    by_heat = by_ratio.replace(discharge_temperature_limit="90 degC")
    chosen = by_heat.run(inlet=hydrogen())
    fewer = by_heat.replace(stages=chosen.results["stages"] - 1).run(inlet=hydrogen())
    assert chosen.results["max_discharge_temperature"] <= 363.15 < fewer.results["max_discharge_temperature"]
    assert (chosen.findings, [finding.topic for finding in fewer.findings]) == ([], ["temperature"])


def test_points_with_different_stage_counts_share_a_batch():
    pressures = np.array([20e5, 30e5, 200e5, 900e5])
    machine = MultistageCompressor(outlet_pressure=pressures, cooler_pressure_loss=0.02)
    batch = machine.run(inlet=hydrogen(H2O=0.01))
    alone = [machine.replace(outlet_pressure=p).run(inlet=hydrogen(H2O=0.01)).electricity for p in pressures]
    np.testing.assert_allclose(batch.electricity, alone, rtol=1e-10)
    np.testing.assert_allclose(batch.outlet.pressure, pressures)


def test_condensate_is_knocked_out_between_stages():
    solved = MultistageCompressor(outlet_pressure="400 bar").run(inlet=hydrogen(1e5, H2O=0.3))
    assert solved.outlet.mole_fraction("H2O") == pytest.approx(7385 / 400e5, rel=1e-3)
    assert solved.outlet.flow("H2O") + solved.condensate.flow("H2O") == pytest.approx(0.3)


def test_below_minimum_flow_the_power_stays_and_at_zero_it_is_off():
    feed = hydrogen(moles=np.array([20, 10, 4, 0.0]))
    solved = MultistageCompressor(outlet_pressure="400 bar", minimum_flow=feed.mass_flow[1], motor_efficiency=0.9).run(
        inlet=feed
    )
    np.testing.assert_allclose(solved.electricity / solved.electricity[1], [2, 1, 1, 0])
    np.testing.assert_allclose(solved.results["spill_back"] / feed.mass_flow[1], [0, 0, 0.6, 0], atol=1e-12)
    gained = solved.outlet.enthalpy - feed.enthalpy
    np.testing.assert_allclose(solved.electricity, gained + solved.heat.duty + solved.motor_heat.duty)


def test_heat_comes_by_stage_with_its_temperatures():
    solved = MultistageCompressor(outlet_pressure="400 bar", stages=3).run(inlet=hydrogen())
    assert list(solved.heat.parts) == ["stage_1", "stage_2", "stage_3"]
    assert all(part.cold == 313.15 and part.hot > 400 for part in solved.heat.parts.values())


def test_the_motor_curve_is_hdsams_and_never_passes_one():
    assert motor_efficiency(1e3 * np.e**5) == pytest.approx(0.05 - 0.1875 + 0.1525 + 0.1555 + 0.7617)
    assert (motor_efficiency(np.geomspace(1, 1e10, 50)) < 0.97).all()


def test_an_outlet_below_the_inlet_is_bad_input():
    with pytest.raises(InputError, match="outlet_pressure: this is below the inlet's 20 bar"):
        MultistageCompressor(outlet_pressure="10 bar").run(inlet=hydrogen())


def test_stages_are_not_piled_up_against_a_feed_that_is_already_too_hot():
    feed = Stream.of({"H2": 1.0}, 423.15, 30e5)
    solved = MultistageCompressor(outlet_pressure="400 bar").run(inlet=feed)
    assert solved.results["stages"] == np.ceil(np.log(400 / 30) / np.log(2.1))
    assert [finding.topic for finding in solved.findings] == ["temperature"]


def test_a_gas_that_all_condenses_is_not_delivered_as_nothing():
    with pytest.raises(SolveError, match="all of the gas condenses"):
        MultistageCompressor(outlet_pressure="5 bar").run(inlet=Stream.of({"H2O": 1.0}, 383.15, 1e5))


@pytest.mark.parametrize("kind", [Condenser, MultistageCompressor])
def test_condensate_below_freezing_is_pointed_out(kind):
    cold = ([-5, 5], "degC")
    unit = Condenser(temperature=cold) if kind is Condenser else kind(pressure_ratio=2, cooler_temperature=cold)
    (finding,) = unit.run(inlet=hydrogen(H2O=0.01)).findings
    assert ("freeze" in finding.message, finding.mask.tolist()) == (True, [True, False])
    assert not unit.run(inlet=hydrogen()).findings


@pytest.mark.parametrize(
    ("feed", "cooler"),
    [
        (hydrogen(), "40 degC"),
        (hydrogen(H2O=1e-5), "40 degC"),
        (hydrogen(H2O=0.01), "40 degC"),
        (hydrogen(), "130 degC"),
        (Stream.of({"H2O": 1.0}, 300.0, 1e5).at(enthalpy=-240e3).phases()[0], "200 degC"),
    ],
    ids=["dry", "a trace of water", "condensing", "idle coolers", "steam at its dew point"],
)
def test_stages_give_the_same_in_a_small_batch_as_in_a_large_one(feed, cooler):
    machine = MultistageCompressor(pressure_ratio=8, stages=4, cooler_temperature=cooler, cooler_pressure_loss=0.01)
    one, many = machine.run(inlet=feed), machine.replace(pressure_ratio=np.full(1000, 8.0)).run(inlet=feed)
    for name, value in one.results.items():
        np.testing.assert_allclose(many.results[name], value, rtol=1e-9, atol=1e-9, err_msg=name)
    gained = one.outlet.enthalpy + one.condensate.enthalpy + one.heat.duty + one.motor_heat.duty - feed.enthalpy
    assert gained == pytest.approx(one.electricity, rel=1e-9)
