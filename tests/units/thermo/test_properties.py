import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from units.core import InputError, Stream, mix
from units.thermo import MOLAR_MASS, exact_properties, gas_properties, lye, water_properties
from units.thermo.cache import cached_array
from units.thermo.coolprop import coolprop, datum_shift, fluid_state
from units.thermo.gases import GASES


def test_forming_water_at_25_celsius():
    elements = Stream.of({"H2": 1, "O2": 0.5}, 298.15, 1e4).enthalpy
    liquid, vapour = (Stream.of({"H2O": 1}, 298.15, pressure).enthalpy for pressure in (1e5, 100))
    assert (liquid - elements) / 1e3 == pytest.approx(-285.83, abs=0.01)
    assert (vapour - elements) / 1e3 == pytest.approx(-241.83, abs=0.01)


def test_the_gibbs_energy_of_water_reads_canteras_entropies_at_one_bar():
    hydrogen, oxygen, water = (Stream.of(flows, 298.15, 1e5) for flows in ({"H2": 1}, {"O2": 0.5}, {"H2O": 1}))
    gibbs = [stream.enthalpy - 298.15 * stream.entropy for stream in (water, hydrogen, oxygen)]
    assert gibbs[0] - gibbs[1] - gibbs[2] == pytest.approx(-237_140, abs=8)  # read at 1 atm it is 16 J/mol off


def test_hydrogen_compressed_reversibly_and_throttled_back():
    low = Stream.of({"H2": 1}, 298.15, 20e5)
    high = low.at(pressure=350e5)
    assert high.enthalpy - low.enthalpy - 298.15 * (high.entropy - low.entropy) == pytest.approx(7596, abs=0.5)
    assert high.at(pressure=20e5, enthalpy=high.enthalpy).temperature == pytest.approx(311.3, abs=0.05)


@pytest.mark.parametrize("species", GASES)
def test_gas_tables_hold_to_coolprop(species):
    random = np.random.default_rng(1)
    temperature, pressure = random.uniform(260, 900, 200), np.exp(random.uniform(np.log(1e4), np.log(1e8), 200))
    table = gas_properties(species, temperature, pressure)
    with exact_properties():
        exact = gas_properties(species, temperature, pressure)
    assert not np.array_equal(table.enthalpy, exact.enthalpy)
    assert np.abs((table.enthalpy - exact.enthalpy) / exact.heat_capacity).max() < 2e-3
    np.testing.assert_allclose(table.volume, exact.volume, rtol=5e-5)


def test_off_the_table_is_coolprop_and_never_an_extrapolation():
    volume = gas_properties("H2", np.array([60.0, 300.0, 300.0, -5.0]), np.array([1e5, 2000e5, 100.0, 1e5])).volume
    expected = [1 / PropsSI("Dmolar", "T", t, "P", p, "Hydrogen") for t, p in ((60, 1e5), (300, 2000e5), (300, 100))]
    np.testing.assert_allclose(volume, [*expected, np.nan], rtol=1e-9)


def test_liquid_water_holds_to_coolprop():
    hot, cold = (Stream.of({"H2O": 1}, t, 10e5) for t in (423.15, 293.15))
    rise = PropsSI("Hmolar", "T", 423.15, "P", 10e5, "Water") - PropsSI("Hmolar", "T", 293.15, "P", 10e5, "Water")
    assert hot.enthalpy - cold.enthalpy == pytest.approx(rise, rel=1e-5)
    assert water_properties(353.15).saturation_pressure == pytest.approx(47_414, rel=1e-4)


def test_boiling_water_is_an_ordinary_state():
    liquid = Stream.of({"H2O": 1}, 300.0, 2e5)
    added = PropsSI("Hmolar", "P", 2e5, "Q", 0.4, "Water") - PropsSI("Hmolar", "T", 300, "P", 2e5, "Water")
    boiling = liquid.at(enthalpy=liquid.enthalpy + added)
    steam, water = boiling.phases()
    assert boiling.temperature == pytest.approx(PropsSI("T", "P", 2e5, "Q", 0.4, "Water"), abs=1e-4)
    assert (steam.molar_flow, water.molar_flow) == pytest.approx((0.4, 0.6), abs=1e-5)
    assert (steam.vapour_fraction, water.vapour_fraction) == pytest.approx((1, 0), abs=1e-6)


def test_gas_over_lye_is_saturated_at_the_lyes_vapour_pressure():
    flows = {"H2": 1, "H2O": 700 / MOLAR_MASS["H2O"], "KOH": 300 / MOLAR_MASS["KOH"]}
    gas, liquid = Stream.of(flows, 353.15, 7e5).phases()
    assert gas.mole_fraction("H2O") * 7 == pytest.approx(0.29221, rel=3e-3)
    assert liquid.mass_flow / liquid.volume_flow == pytest.approx(1258.1, rel=1e-3)
    assert liquid.state.heat_capacity / liquid.mass_flow == pytest.approx(lye.heat_capacity(353.15, 0.3), rel=0.01)


@given(st.floats(280, 600), st.floats(0.5e5, 800e5), st.floats(0, 3), st.sampled_from([0.0, 0.2]))
def test_enthalpy_and_entropy_lead_back_to_the_temperature(temperature, pressure, water, potash):
    stream = Stream.of({"H2": 1, "H2O": water, "KOH": potash * water}, temperature, pressure)
    assert stream.at(enthalpy=stream.enthalpy, guess=350.0).temperature == pytest.approx(temperature, abs=1e-5)
    assert stream.at(entropy=stream.entropy, guess=350.0).temperature == pytest.approx(temperature, abs=1e-5)


def test_zero_flows_stay_zero_and_keep_a_temperature():
    nothing = Stream.of({"H2": 0.0, "H2O": 0.0}, 320.0, 1e5)
    assert nothing.at(pressure=2e5, enthalpy=0.0).temperature == 320
    mixed = mix([nothing, Stream.of({"N2": 1}, 300.0, 5e5)])
    assert (mixed.flow("H2"), mixed.pressure, mixed.temperature) == (0, 5e5, pytest.approx(300))


def test_an_unknown_species_is_named():
    with pytest.raises(InputError, match='Did you mean "H2O"'):
        Stream.of({"h2o": 1}, 300.0, 1e5)


def test_the_cache_is_used_rebuilt_when_damaged_and_done_without(tmp_path, monkeypatch):
    builds = []

    def fetch():
        return list(cached_array("t", 1, lambda: builds.append(1) or np.arange(50.0)))

    monkeypatch.setenv("H2PLANT_CACHE", str(tmp_path))
    assert (fetch(), fetch(), len(builds)) == (list(range(50)), list(range(50)), 1)
    (path,) = tmp_path.iterdir()
    sound = path.read_bytes()
    for damaged in (b"", sound[:-40], sound[:200] + b"\x01" + sound[201:]):
        path.write_bytes(damaged)
        assert (fetch(), path.read_bytes()) == (list(range(50)), sound)
    monkeypatch.setenv("H2PLANT_CACHE", str(path / "under-a-file"))
    assert fetch() == list(range(50))


def test_finding_the_datum_leaves_a_state_that_is_in_use_alone():
    state = fluid_state("Helium")
    state.update(coolprop().PT_INPUTS, 50e5, 400.0)
    datum_shift.cache_clear()
    datum_shift("He")
    assert (state.p(), state.T()) == pytest.approx((50e5, 400))


def test_points_on_and_off_the_tables_and_boiling_ones_share_a_batch():
    flows = {"H2": np.array([1.0, 1.0, 0.0, 1.0]), "H2O": np.array([0.01, 0.0, 1.0, np.nan])}
    pressure, wet_steam = np.array([10e5, 2000e5, 1e5, 1e5]), np.array([0, 0, 20e3, 0])
    start = Stream.of(flows, np.array([400.0, 400.0, 370.0, 400.0]), pressure)
    found = start.at(enthalpy=start.enthalpy + wet_steam, guess=330.0).temperature
    assert found[:3] == pytest.approx([400, 400, PropsSI("T", "P", 1e5, "Q", 0.5, "Water")], abs=1e-4)
    assert np.isnan(found[3])
    off_table = PropsSI("Dmolar", "T", 400, "P", 2000e5, "Hydrogen")
    assert 1 / start.volume_flow[1] == pytest.approx(off_table, rel=1e-9)


def test_states_that_repeat_in_a_batch_are_those_of_single_points():
    hydrogen, temperature = [1, 1, 1, 2, 2, 2, 2, 2], [330, 330, 340, 340, 340, 1400, 1400, 330]
    batch = Stream.of({"H2": hydrogen, "H2O": 0.1}, temperature, 2e5)
    alone = [
        Stream.of({"H2": flow, "H2O": 0.1}, kelvin, 2e5) for flow, kelvin in zip(hydrogen, temperature, strict=True)
    ]
    np.testing.assert_array_equal(batch.enthalpy, [stream.enthalpy for stream in alone])
    on_table = np.array(temperature) < 1300
    found = batch.at(enthalpy=batch.enthalpy, guess=335.0).temperature
    np.testing.assert_allclose(found[on_table], np.array(temperature)[on_table], rtol=1e-9)
