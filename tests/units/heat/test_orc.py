import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import example, given
from hypothesis import strategies as st

from flowsheets import load_flowsheet
from flowsheets.exergy import exergy_destroyed
from units.core import Heat, InputError, SolveError
from units.heat import OrcHardware, OrganicRankineCycle

SHEET = load_flowsheet("orc")
FLUIDS = ["R245fa", "IsoButane", "R134a", "Ammonia"]


def retraced(result, fluid, source, superheat=5.0, subcooling=2.0, expander=0.75, pump=0.65, recuperator=0.0):
    """Cycle power and evaporator pinch by CoolProp alone, from the result's two pressures and its flow."""
    high, low, flow = (
        float(result[f"orc.{n}"]) for n in ("evaporation_pressure", "condensation_pressure", "mass_flow")
    )

    def at(wanted, pressure, name, value):
        return PropsSI(wanted, "P", pressure, name, value, fluid)

    live, live_entropy = (at(name, high, "T", at("T", high, "Q", 1) + superheat) for name in "HS")
    condensate, entropy = (at(name, low, "T", at("T", low, "Q", 0) - subcooling) for name in "HS")
    drop, lift = expander * (live - at("H", low, "S", live_entropy)), (at("H", high, "S", entropy) - condensate) / pump
    feed = condensate + lift + recuperator * (live - drop - at("H", low, "Q", 1))
    enthalpy = np.append(np.linspace(feed, at("H", high, "Q", 0), 40), live)
    water = PropsSI("H", "T", source, "P", 10e5, "Water") - flow * (live - enthalpy) / 10
    return flow * (drop - lift), (PropsSI("T", "H", water, "P", 10e5, "Water") - at("T", high, "H", enthalpy)).min()


@pytest.mark.parametrize(
    ("fluid", "source", "outlet", "recuperator"),
    [("R245fa", 403.15, 353.15, 0.8), ("Ammonia", 373.15, 353.15, 0), ("R134a", 398.15, 321.15, 0)],
    ids=["recuperated", "wet exhaust", "pinch inside the preheater"],
)
def test_a_design_agrees_with_coolprop_alone(fluid, source, outlet, recuperator):
    inputs = {"source.temperature": source, "orc.source_outlet_temperature": outlet}
    result = SHEET.solve(inputs | {"orc.fluid": fluid, "orc.recuperator_effectiveness": recuperator})
    power, pinch = retraced(result, fluid, source, recuperator=recuperator)
    assert result["orc.cycle_power"] == pytest.approx(power, rel=3e-4)
    assert pinch == pytest.approx(5, abs=0.15)


def test_net_power_pays_for_the_generator_the_pumps_and_the_fans():
    result = SHEET.solve()
    water = 10 / PropsSI("D", "T", 353.15, "P", 10e5, "Water") + result["orc.sink_mass_flow"] / 998.2
    own = result["orc.pump_power"] / 0.9 + water * 0.5e5 / 0.7 + 0.01 * result["orc.condenser_duty"]
    assert result["orc.net_power"] == pytest.approx(0.95 * result["orc.expander_power"] - own, rel=1e-4)


def random_designs(count, seed):
    """Feasible by construction: the source leaves well above the warmest that the feed can be."""
    random = np.random.default_rng(seed)
    bounds = {
        "sink.temperature": (278, 305),
        "orc.sink_temperature_rise": (3, 15),
        "orc.evaporator_pinch": (1, 12),
        "orc.condenser_pinch": (1, 10),
        "orc.superheat": (0, 12),
        "orc.subcooling": (0, 3),
        "orc.expander_efficiency": (0.6, 1),
        "orc.pump_efficiency": (0.5, 1),
        "source.mass_flow": (0.01, 300),
    }
    inputs = {name: random.uniform(*ends, count) for name, ends in bounds.items()}
    outlet = sum(list(inputs.values())[:5]) + random.uniform(8, 40, count)
    return inputs | {
        "orc.source_outlet_temperature": outlet,
        "source.temperature": outlet + random.uniform(2, 70, count),
    }


@pytest.mark.parametrize("fluid", FLUIDS)
def test_random_feasible_designs_all_solve_from_cold(fluid):
    inputs = random_designs(500, seed=len(fluid))
    result = SHEET.solve(inputs | {"orc.fluid": fluid})
    assert result.ok.all()
    assert not any("too little heat" in warning for warning in result.warnings)
    is_on = result["orc.running"] == 1
    held = result["orc.evaporation_temperature"] > 0.9799 * PropsSI("Tcrit", fluid)
    assert is_on.mean() > 0.9
    for name, free in (("orc.evaporator_pinch", is_on & ~held), ("orc.condenser_pinch", is_on)):
        assert result[name][free] == pytest.approx(inputs[name][free], abs=1e-4)
    alone = SHEET.solve({name: values[7] for name, values in inputs.items()} | {"orc.fluid": fluid})
    assert alone["orc.net_power"] == pytest.approx(result["orc.net_power"][7], rel=1e-9)


@given(st.sampled_from(FLUIDS), st.integers(0, 10**6), st.sampled_from([0.0, 0.9]), st.booleans())
def test_no_cycle_beats_carnot_or_destroys_negative_exergy(fluid, seed, recuperator, is_ideal):
    inputs = random_designs(20, seed) | {"orc.fluid": fluid, "orc.recuperator_effectiveness": recuperator}
    if is_ideal:
        inputs |= {f"orc.{name}_efficiency": 1 for name in ("expander", "pump", "generator", "motor")}
        inputs |= {f"orc.{name}": 0.01 for name in ("evaporator_pinch", "condenser_pinch")}
    result = SHEET.solve(inputs)
    is_on = result["orc.running"] > 0
    between_inlets = 1 - inputs["sink.temperature"] / inputs["source.temperature"]
    assert is_on.any()
    assert (result["orc.thermal_efficiency"] < result["orc.carnot_efficiency"])[is_on].all()
    assert (result["orc.carnot_efficiency"] < between_inlets)[is_on].all()
    assert (exergy_destroyed(result)["orc"][is_on] > 0).all()
    assert np.nanmax([result["balance.energy"], result["balance.elements"]]) < 1e-6


def test_tables_agree_with_exact_properties():
    inputs = {"source.temperature": [353.15, 420.0]}
    assert SHEET.solve(inputs)["orc.net_power"] == pytest.approx(
        SHEET.solve(inputs, exact=True)["orc.net_power"], rel=2e-5
    )


def test_each_way_of_fixing_the_evaporation_gives_the_same_cycle():
    design = SHEET.solve()
    for name in ("orc.evaporation_pressure", "orc.evaporation_temperature"):
        assert SHEET.solve({name: design[name]})["orc.net_power"] == pytest.approx(design["orc.net_power"], rel=2e-4)


@pytest.mark.parametrize(
    ("fluid", "source"), [("R245fa", 353.15), ("IsoButane", 420.0), ("R134a", 410.0), ("R245fa", 470.0)]
)
def test_no_evaporation_temperature_beats_the_best(fluid, source):
    sheet = SHEET.with_inputs({"orc.fluid": fluid, "source.temperature": source})
    scan = np.nanmax(sheet.solve({"orc.evaporation_temperature": np.linspace(310, source, 1500)})["orc.net_power"])
    assert scan * (1 - 1e-5) < sheet.solve({"orc.evaporation": "best"})["orc.net_power"] < scan * 1.002


@pytest.mark.parametrize("expander", ["turbine", "screw", "scroll"])
def test_fixed_hardware_returns_to_its_design_and_keeps_its_conductance(expander):
    design = SHEET.solve()
    flows = np.array([10.0, 3.0, 20.0])
    rated = SHEET.solve({"orc.hardware": OrcHardware.of(design), "orc.expander": expander, "source.mass_flow": flows})
    assert rated["orc.net_power"][0] == pytest.approx(design["orc.net_power"], rel=1e-4)
    assert rated["orc.cycle_power"][1] < design["orc.cycle_power"] < rated["orc.cycle_power"][2]
    assert (rated["orc.expander_efficiency"][1:] < 0.75).all()
    scaling = (rated["orc.mass_flow"] / design["orc.mass_flow"]) ** 0.6
    for name in ("orc.evaporator_conductance", "orc.condenser_conductance"):
        assert rated[name] == pytest.approx(design[name] * scaling, rel=1e-4)
    assert rated["orc.sink_mass_flow"] == pytest.approx(float(design["orc.sink_mass_flow"]), rel=1e-7)


def test_off_design_expanders_swallow_by_their_laws():
    design = SHEET.solve()
    sheet = SHEET.with_inputs({"orc.hardware": OrcHardware.of(design), "source.temperature": "95 degC"})

    def stodola_constant(result):
        high, low = result["orc.evaporation_pressure"], result["orc.condensation_pressure"]
        density = PropsSI("D", "P", float(high), "T", float(result["orc.evaporation_temperature"]) + 5, "R245fa")
        return result["orc.mass_flow"] / np.sqrt(density * high * (1 - (low / high) ** 2))

    assert stodola_constant(sheet.solve()) == pytest.approx(stodola_constant(design), rel=1e-5)
    slowed = sheet.solve({"orc.expander": "screw", "orc.expander_speed": 0.8})
    swept = 0.8 * (1.0808 - 0.5702 * np.log(0.8)) / 1.0808
    assert slowed["orc.expander_volume_flow"] == pytest.approx(swept * design["orc.expander_volume_flow"], rel=1e-6)


def test_hardware_copes_with_any_source():
    random = np.random.default_rng(3)
    inputs = {"source.temperature": random.uniform(295, 480, 200), "source.mass_flow": 10 ** random.uniform(-1, 2, 200)}
    result = SHEET.solve(inputs | {"orc.hardware": OrcHardware.of(SHEET.solve())})
    assert result.ok.all()
    assert (result["orc.net_power"] >= 0).all()
    assert (result["orc.running"][(inputs["source.temperature"] > 350) & (inputs["source.mass_flow"] > 5)] == 1).all()


@pytest.mark.parametrize(
    "inputs", [{"orc.expander_efficiency": 0.15}, {"source.mass_flow": 0.0}, {"orc.enabled": False}]
)
def test_a_cycle_that_is_off_leaves_the_source_alone(inputs):
    result = SHEET.solve(inputs)
    assert [result[f"orc.{name}"] for name in ("net_power", "cycle_power", "heat_input", "running")] == [0] * 4
    assert np.isnan(result["orc.net_efficiency"])
    assert result["source_return.temperature"] == pytest.approx(353.15)
    assert any("shut off" in warning for warning in result.warnings) == ("orc.enabled" not in inputs)
    assert "orc.temperature_heat" not in result.tables()


@pytest.mark.parametrize(
    ("inputs", "error", "message"),
    [
        ({"source.temperature": "15 degC"}, SolveError, "not warmer than the sink"),
        ({"orc.fluid": "R254a"}, InputError, 'orc.fluid: .* Did you mean "R245fa"'),
        ({"orc.fluid": "CO2"}, SolveError, "cannot condense"),
        ({"orc.fluid": "Water", "orc.coolant": "air", "sink.temperature": "-30 degC"}, SolveError, "freezes"),
        ({"source.temperature": "65 degC"}, InputError, "source_outlet_temperature: this is not below"),
        ({"orc.source_outlet_temperature": "30 degC"}, SolveError, "Raise source_outlet_temperature"),
        ({"source.temperature": "40 degC", "orc.evaporation": "best"}, SolveError, "too cool"),
        ({"orc.evaporation_temperature": "75 degC"}, SolveError, "Evaporate lower"),
        ({"orc.evaporation_pressure": "50 bar"}, InputError, "below its critical point"),
        ({"orc.evaporation_pressure": "1 bar"}, InputError, "above the condenser"),
        ({"orc.sink_outlet_temperature": "15 degC"}, InputError, "not above the sink"),
        (
            {"orc.coolant": "air", "sink.temperature": "-40 degC", "orc.source_outlet_temperature": "-5 degC"},
            SolveError,
            "its water would freeze",
        ),
        ({"sink.temperature": "-5 degC"}, InputError, "water is not liquid"),
        ({"orc.hardware.mass_flow": "2 kg/s"}, InputError, "hardware.evaporator_conductance: this is missing"),
    ],
)
def test_what_cannot_be_says_why(inputs, error, message):
    with pytest.raises(error, match=message):
        SHEET.solve(inputs)


def test_bad_points_get_a_status_and_leave_their_neighbours_alone():
    result = SHEET.solve({"source.temperature": [353.15, 280.0, np.nan, 353.15], "orc.superheat": [5, 5, 5, -1]})
    assert result.ok.tolist() == [True, False, False, False]
    assert "not warmer than the sink" in result.status[1]
    assert result["orc.net_power"][0] == pytest.approx(SHEET.solve()["orc.net_power"], rel=1e-12)


def test_the_command_line_reports_a_cold_source_and_an_unknown_fluid(cli):
    assert cli("run", "orc", "--set", "source.temperature=10 degC").status == 1
    ran = cli("run", "orc", "--set", "orc.fluid=R254a")
    assert ran.status == 2
    assert "R245fa" in ran.err


def test_the_diagrams_hold_the_solved_cycle():
    result = pickle.loads(pickle.dumps(SHEET.solve({"orc.recuperator_effectiveness": 0.7})))
    tables = result.tables()
    states = tables["orc.temperature_entropy"].set_index("state")
    drop = states.loc["expander inlet", "enthalpy [kJ/kg]"] - states.loc["expander outlet", "enthalpy [kJ/kg]"]
    assert drop * result["orc.mass_flow"] == pytest.approx(result.value("orc.expander_power"))
    assert states["temperature [degC]"].max() == pytest.approx(PropsSI("Tcrit", "R245fa") - 273.15)
    for name, sides in tables["orc.temperature_heat"].groupby("exchanger"):
        assert (sides["hot [degC]"] - sides["cold [degC]"]).min() == pytest.approx(5, abs=1e-4)
        duty = result.value("orc.heat_input" if name == "evaporator" else "orc.condenser_duty")
        assert sides["heat [kW]"].max() == pytest.approx(duty)


def on_heat(heats, **parameters):
    return OrganicRankineCycle(**parameters).run(inlet={str(number): heat for number, heat in enumerate(heats)})


def test_heat_from_units_drives_the_same_cycle_as_a_stream():
    design = SHEET.solve()
    solved = on_heat([Heat.between(design["orc.heat_input"], 353.15, 343.15)], source_outlet_temperature="70 degC")
    assert solved.results["cycle_power"] == pytest.approx(design["orc.cycle_power"], rel=1e-4)


def test_heat_at_one_temperature_boils_a_pinch_and_a_superheat_below_it():
    solved = on_heat([Heat.between(1e6, 353.15), Heat.between(-2e4, 360.0), Heat.between(5e4, 303.0)])
    assert solved.results["evaporation_temperature"] == pytest.approx(343.15, abs=1e-3)
    assert [part.duty for part in solved.remainder.parts.values()] == pytest.approx([0, -2e4, 5e4], abs=1e-3)


@given(
    st.lists(st.tuples(st.floats(0, 1e6), st.floats(300, 420), st.floats(0, 60)), min_size=1, max_size=4),
    st.sampled_from([{}, {"source_outlet_temperature": 330.0}]),
)
@example([(49515.0, 340.0, 0.0), (77856.0, 383.0, 0.0)], {})
def test_the_fluid_never_takes_more_than_is_offered_a_pinch_higher(sources, design):
    heats = [Heat.between(duty, hot, hot - span) for duty, hot, span in sources]
    solved = (cycle := OrganicRankineCycle(**design)).run(inlet=(inlet := dict(zip("abcd", heats, strict=False))))
    left = list(solved.remainder.parts.values())
    assert all(-1e-3 <= part.duty <= heat.duty + 1e-3 for part, heat in zip(left, heats, strict=True))
    assert solved.remainder.duty + solved.electricity + solved.heat.duty == pytest.approx(
        sum(s[0] for s in sources), abs=1e-3
    )
    if solved.results["running"] == 1 and solved.results["heat_input"] > 1:
        sides = cycle.tables(solved, inlet=inlet)["temperature_heat"].query("exchanger == 'evaporator'")
        taken = 1e3 * (sides["heat [kW]"].max() - sides["heat [kW]"].to_numpy())
        offered = sum(heat.duty * heat.share_above(sides["cold [degC]"].to_numpy() + 273.15 + 4.999) for heat in heats)
        assert (taken <= offered + 1e-3).all()


def test_it_takes_a_stream_or_heat_but_not_neither():
    with pytest.raises(InputError, match="connect either"):
        OrganicRankineCycle().run()


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_compiled_start_of_a_design_changes_no_answer(fluid):
    """A recuperator too small to matter makes the search go without that start."""
    hot = np.linspace(345, 420, 16)
    inputs = {"orc.fluid": fluid, "source.temperature": hot, "orc.source_outlet_temperature": hot[:, None] - 25}
    started, searched = (SHEET.solve(inputs | {"orc.recuperator_effectiveness": share}) for share in (0, 1e-14))
    assert (started.ok == searched.ok).all()
    assert started.ok.sum() > 50
    condensing = "orc.condensation_temperature"  # each is settled to 1e-5 K
    np.testing.assert_allclose(started[condensing], searched[condensing], atol=2e-5, rtol=0)
    np.testing.assert_allclose(started["orc.cycle_power"], searched["orc.cycle_power"], rtol=1e-5)
