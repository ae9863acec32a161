import pickle
from typing import Literal

import numpy as np
import pytest

from units.core import (
    Efficiency,
    Fraction,
    InputError,
    Parameters,
    Power,
    Pressure,
    Solved,
    Unit,
    YearlyFraction,
    Years,
    param,
)
from units.core.roots import solve_bracketed, solve_rising


class Item(Parameters):
    power: Power


class Machine(Parameters):
    pressure: Pressure | None = param(None)
    power: Power | None = param(None)
    efficiency: Efficiency = param(0.7)
    life: Years = param(20)
    upkeep: YearlyFraction = param(0)
    mode: Literal["hold", "slide"] = "hold"
    enabled: bool = True
    items: dict[str, Item] = param({})
    one_of = (("pressure", "power"),)
    open_field = "items"


def test_setting_one_alternative_clears_the_other():
    machine = Machine(pressure="3 bar")
    changed = machine.replace(power="2 kW")
    assert (changed.pressure, changed.power, machine.pressure) == (None, 2000, 3e5)


def test_gaps_and_conflicts_are_named():
    assert "Give one of pressure, power" in next(Machine().problems())
    assert "pressure and power are given together" in next(Machine(pressure=1, power=1).problems())
    assert next(Machine(power=1, pump={}).problems()).startswith("pump.power: this is missing")


def test_dotted_names_reach_inside():
    machine = Machine(power=1, **{"pump.power": "1 kW"}).replace(**{"fan.power": ([1, 2], "kW")})
    assert machine.batch_shapes() == {"fan.power": (2,)}
    assert machine.map_arrays(lambda values: values[1:]).items["fan"].power == [2000]
    assert pickle.loads(pickle.dumps(machine)).items["pump"].power == 1000


@pytest.mark.parametrize(
    ("name", "text", "value"), [("life", "25", 25), ("life", "25 years", 25), ("upkeep", "3 %/year", 0.03)]
)
def test_years_may_be_named_or_not(name, text, value):
    assert getattr(Machine(**{name: text}), name) == pytest.approx(value)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"efficiency": 75}, 'efficiency: 75 is not possible.*0.75 or "75 %"'),
        ({"power": "-1 kW"}, "power: -1 kW is not possible; it must be at least 0 kW"),
        ({"power": np.nan}, "power: nan"),
        ({"power": True}, "power: True is not a number"),
        ({"mode": "slid"}, 'Did you mean "slide"'),
        ({"enabled": "maybe"}, "enabled: .*boolean"),
        ({"pump.powr": 1}, 'pump.powr: there is no such parameter. Did you mean "power"'),
    ],
)
def test_bad_values_are_refused_by_name(values, message):
    with pytest.raises(InputError, match=message):
        Machine(**values)


def test_parameters_do_not_change_in_place():
    with pytest.raises(AttributeError, match="replace"):
        Machine().efficiency = 0.5


def test_roots_match_the_closed_form_and_are_nan_without_one():
    targets, expected = np.array([0.01, 2.0, 81.0, 1e6]), [0.1, 2**0.5, 9.0, np.nan]
    rising = [solve_rising(lambda x, a: (x * x - a, 2 * x), 5.0, 0.0, 10.0, (a,)) for a in (targets, *targets)]
    np.testing.assert_allclose(rising[0], expected, rtol=1e-12)
    np.testing.assert_array_equal(rising[0], rising[1:])
    np.testing.assert_allclose(solve_bracketed(lambda x, a: x * x - a, 0.0, 10.0, (targets,)), expected, rtol=1e-11)


@pytest.mark.parametrize("guess", [1.0, np.array([1.0, 9.0])])
def test_a_jump_is_found(guess):
    assert solve_rising(lambda x: (0.01 * x + np.sign(x - 3), 0.01 + 0 * x), guess, 0.0, 10.0) == pytest.approx(3)


def test_a_point_out_of_bounds_is_found_under_an_open_name_too():
    class Shares(Unit):
        open_field = "shares"
        shares: dict[str, Fraction] = param({})

        def solve(self):
            return Solved()

    assert [finding.mask.tolist() for finding in Shares(a=np.array([0.5, 7])).run().findings] == [[False, True]]
