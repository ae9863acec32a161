import numpy as np
import pytest

from units.core import InputError, Stream, as_array
from units.electrolysis import Deoxidiser, Dryer, FeedWater, Rectifier
from units.thermo import MOLAR_MASS


def test_the_rectifier_s_loss_has_three_parts():
    solved = Rectifier(rating="1 MW").run(ac=as_array([0, 1e3, 5e5, 1e6]))
    assert solved.results["loss"] == pytest.approx([0, 1e3, 30e3 * (0.2 + 0.4 / 2 + 0.4 / 4), 30e3])
    assert solved.dc + solved.heat.duty == pytest.approx([0, 1e3, 5e5, 1e6])
    assert np.isnan(solved.results["efficiency"][0])


def test_an_overloaded_rectifier_is_marked():
    (finding,) = Rectifier(rating="1 MW").run(ac=as_array(1.1e6)).findings
    assert (finding.severity, finding.topic) == ("limit", "load")


def test_the_rectifier_s_shares_cannot_exceed_one():
    with pytest.raises(InputError, match="quadratic_share"):
        Rectifier(rating="1 MW", constant_share=0.7).run(ac=as_array(1e6))


def test_the_deoxidiser_warms_by_the_heat_of_combustion():
    solved = Deoxidiser(outlet_oxygen=0).run(inlet=Stream.of({"H2": 1, "O2": 0.001}, 313.15, 1e6))
    assert [solved.outlet.flow(name) for name in ("H2", "O2", "H2O")] == pytest.approx([0.998, 0, 0.002])
    assert solved.results["outlet_temperature"] - 313.15 == pytest.approx(0.002 * 241.9e3 / 29.0, rel=0.01)


def test_the_deoxidiser_passes_clean_gas_unchanged():
    solved = Deoxidiser().run(inlet=Stream.of({"H2": 1}, 313.15, 1e6))
    assert (solved.outlet.flow("H2"), solved.results["hydrogen_loss"]) == (1, 0)


def test_the_dryer_pays_only_for_the_water_that_does_not_condense():
    wet = Stream.of({"H2": 1, "H2O": 0.015}, 333.15, 1e6)
    solved = Dryer().run(inlet=wet)
    adsorbed = 7385 / (1e6 - 7385) - 5e-6  # saturated at 40 °C, less what is left
    assert solved.electricity == pytest.approx(adsorbed * MOLAR_MASS["H2O"] * 2.5 * 3.6e6, rel=1e-3)
    assert solved.outlet.flow("H2") == pytest.approx(0.995)
    assert solved.outlet.flow("H2O") == pytest.approx(0.995 * 5e-6)
    leaving = solved.outlet.enthalpy + solved.drain.enthalpy + solved.heat.duty
    assert leaving == pytest.approx(wet.enthalpy + solved.electricity)


def test_feed_water_makes_up_what_is_missing():
    returning = Stream.of({"H2O": 6.9 / MOLAR_MASS["H2O"], "KOH": 3 / MOLAR_MASS["KOH"]}, 343.15, 11.01325e5)
    solved = FeedWater(circulation="10 kg/s").run(inlet={"loop": returning})
    assert solved.outlet.mass_flow == pytest.approx(10)
    assert (solved.results["water"], solved.results["raw_water"]) == pytest.approx((0.1, 0.1 / 0.7))
    assert solved.potash.mass_flow == pytest.approx(0, abs=1e-12)
    assert solved.electricity == pytest.approx(0.1 / 998.2 * 1e6 / 0.6 + 0.1 * 7200, rel=1e-3)
    assert solved.water.temperature == 293.15


def test_feed_water_cannot_drain_the_loop():
    with pytest.raises(InputError, match="circulation"):
        FeedWater(circulation="1 kg/s").run(inlet={"loop": Stream.of({"H2O": 500, "KOH": 1}, 343.15, 1e6)})


def test_feed_water_that_gets_no_lye_back_is_not_heated_from_nowhere():
    cold = Stream.of({"H2O": 50.0}, 298.15, 5e5)
    solved = FeedWater(circulation="10 kg/s").run(inlet={"return": cold})
    assert solved.outlet.temperature == pytest.approx(298.15, abs=0.5)
