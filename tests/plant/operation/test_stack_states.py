"""Wear, replacement and temperature, against closed forms and an integration of the steady model."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from units.core.constants import FARADAY, HYDROGEN_MOLAR_MASS

HOUR = 3600.0


def last(result, column):
    return result.tables["operation.steps"][column].iloc[-1]


@pytest.mark.parametrize("minutes", [1, 15, 60, 60_000])
def test_wear_does_not_depend_on_the_step(run, ideal, minutes):
    result = run(ideal, np.ones(60_000 // minutes), 60 * minutes, wear__rate="4 uV/h")
    assert last(result, "voltage_rise [mV]") == approx(4, rel=1e-9)


def test_wear_lowers_output_and_raises_heat(run, ideal):
    result = run(ideal, np.ones(1900), wear={"rate": "100 uV/h", "end_of_life": "190.01 mV"})
    table = result.tables["operation.steps"]
    hydrogen, heat = table["hydrogen [kg]"].to_numpy(), table["heat [MWh]"].to_numpy()
    assert hydrogen[[0, -1]] == approx([19.79, 17.99], abs=0.005)
    charge = 1e6 * HOUR * np.log(2.09 / 1.9) / 100e-6  # the integral of P / V
    assert result["series.hydrogen"] == approx(charge * HYDROGEN_MOLAR_MASS / (2 * FARADAY), rel=1e-5)
    new, worn = ideal.solve({"stack.voltage_rise": [0, 0.19]}).value("plant.heat", "MW")
    assert heat[[0, -1]] == approx([new, worn], rel=2e-4)


def test_starts_wear_and_idle_hours_do_not(run, ideal):
    result = run(ideal, [1, 0, 0, 1, 0, 1], wear={"rate": "4 uV/h", "per_start": "30 uV"})
    assert last(result, "voltage_rise [mV]") == approx(3 * 0.004 + 2 * 0.03)


@pytest.mark.parametrize("step", [HOUR, 8760 * HOUR])
def test_a_stack_is_replaced_the_moment_it_is_worn_out(run, ideal, step):
    result = run(ideal, [1], step, years=7, wear__rate="8 uV/h")  # 25,000 h
    assert result.stages["operation"].stacks_replaced == approx([0, 0, 1, 0, 0, 1, 0])
    assert result.value("operation.voltage_rise", "uV") == approx(8 * (7 * 8760 - 50_000))


def test_a_life_in_hours_needs_no_stack_model(run, constant):
    result = run(constant, [1, 0], years=5, wear__stack_life="8760 h")
    assert result.stages["operation"].stacks_replaced == approx([0, 1, 0, 1, 0])


@pytest.mark.parametrize(("rotate", "replaced"), [(False, [0, 0.5, 0.5]), (True, [0, 0, 1])])
def test_taking_turns_evens_out_wear(run, constant, rotate, replaced):
    settings = {"capacity": "2 MW", "sharing": "fewest", "years": 3, "wear__stack_life": "5000 h"}
    result = run(constant, [1, 0], 12 * HOUR, rotate=rotate, **settings)  # one of two stacks runs 4,380 h a year
    assert result.stages["operation"].stacks_replaced == approx(replaced)


def test_an_idle_stack_cools_and_then_starts_cold(run, ideal):
    thermal = {"stack.heat_capacity": "36000 kJ/K", "stack.ambient_conductance": "1 kW/K"}  # 10 h
    offered = [1, *[0] * 9, *[1] * 5, *[0] * 10, 1]  # 70 to 40 degC in a room at 20 takes 9.16 h
    table = run(ideal, offered, inputs=thermal).tables["operation.steps"]
    assert table["stack_temperature [degC]"][1:10].to_numpy() == approx(20 + 50 * np.exp(-np.arange(1, 10) / 10))
    assert (table["warm_starts [1]"][10], table["cold_starts [1]"][25]) == (1, 1)


@pytest.mark.parametrize("minutes", [5, 240])
def test_a_cold_start_follows_an_integration_of_the_steady_stack(run, physical, minutes):
    celsius = np.linspace(20, 70, 51)
    steady = physical.solve({"stack.temperature": (celsius, "degC"), "plant.load": 0.8})
    capacity, loss = steady["stack.heat_capacity"][0], steady["stack.ambient_conductance"][0]

    def slopes(_, state):
        heat, hydrogen = (np.interp(state[0], celsius, steady[name]) for name in ("stack.heat", "plant.hydrogen"))
        return [(heat - loss * (state[0] - 20)) / capacity if state[0] < 70 else 0, hydrogen]

    path = solve_ivp(slopes, (0, 4 * HOUR), [20, 0], max_step=30)
    result = run(physical, [0] * (30_000 // minutes) + [0.8] * (240 // minutes), 60 * minutes)
    shortfall = steady["plant.hydrogen"][-1] * 4 * HOUR - np.array([result["series.hydrogen"], path.y[1, -1]])
    assert shortfall[1] > 0.002 * path.y[1, -1]
    assert shortfall[0] == approx(shortfall[1], rel=0.05)
    assert last(result, "stack_temperature [degC]") == approx(70)


def test_stacks_that_run_together_give_what_each_gives_alone(run, physical):
    """At full load or none, and without rotation, stack n runs whenever the offer reaches n MW."""
    offer = np.random.default_rng(3).integers(0, 5, 730)
    settings = {"sharing": "fewest", "wear__rate": "50 uV/h", "wear__per_start": "0.1 mV", "cold_start_time": "1 h"}
    together = run(physical, offer, 12 * HOUR, capacity="4 MW", **settings)
    alone = [run(physical, offer > number, 12 * HOUR, **settings) for number in range(4)]
    assert together["operation.stacks_replaced"] > 0
    for name, share in {"hydrogen": 1, "heat": 1, "used": 1, "voltage_rise": 0.25, "stacks_replaced": 0.25}.items():
        summed = sum(result[f"operation.{name}"] for result in alone)
        assert together[f"operation.{name}"] == approx(share * summed, rel=1e-4), name
