import pint
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from units.core import InputError, Measure, Value, as_array, si
from units.core.constants import HYDROGEN_MOLAR_MASS
from units.core.quantities import header, split_header

PRESSURE = Measure("pressure", "bar")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("30 barg", 31.01325e5),
        ("30 bar(g)", 31.01325e5),
        ("30 bara", 30e5),
        ("0 psig", 101325),
        ("80 degC", 353.15),
        ("80°C", 353.15),
        ("80 ℃", 353.15),
        ("80 C", 353.15),
        ("−40 °F", 233.15),
        ("10MW", 1e7),
        ("10\u00a0MW", 1e7),
        ("2 m³", 2),
        ("0.4 A/cm2", 4000),
        ("400 mA cm-2", 4000),
        ("50 t/d", 50e3 / 86400),
        ("3600 Nm³/h", 44.615033),
        ("30 wt%", 0.3),
        ("4 µV/h", 4e-6 / 3600),
        ("8 W/(m² K)", 8),
        ("1200 USD/kW", 1.2),
        ("1.5 M EUR", 1.5e6),
        ("3.6 cEUR/kWh", 1e-8),
        ("1_000 A", 1000),
    ],
)
def test_spellings(text, expected):
    assert si(text) == pytest.approx(expected, rel=1e-7)


def test_a_thousand_normal_cubic_metres_of_hydrogen_weigh_89_9_kg():
    assert Measure("mass", "kg", molar_mass=HYDROGEN_MOLAR_MASS).read("1000 Nm³") == pytest.approx(89.9, abs=0.05)


def test_an_approach_of_five_celsius_is_five_kelvin():
    assert Measure("difference", "K", difference=True).read("5 °C") == pytest.approx(5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("400", 'has no unit. Write "400 bar" \\(absolute\\) or "400 barg"'),
        ("400 kg", "is not a pressure"),
        ("400 barr", "not a known unit"),
        ("1,5 bar", "ambiguous"),
        ("1.000.000 Pa", "ambiguous"),
        ("nan bar", "not a number"),
        ("1e999 bar", "not a number"),
        ("1 bar**9**9**9", "not a known unit"),
        ("2 * 3 bar", "not a known unit"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        PRESSURE.read(text)


def test_arrays_come_with_a_unit_or_in_si():
    for value in (([1, 2], "bar"), ["1 bar", "200 kPa"], [1e5, 2e5], pint.Quantity([1, 2], "bar")):
        assert PRESSURE.read(value) == pytest.approx([1e5, 2e5])


def test_money_names_its_currency():
    price = Measure("price", "USD/kWh")
    read = price.read("8.8 NPR/kWh")
    assert (read.currency, read.amount) == ("NPR", pytest.approx(8.8 / 3.6e6))
    for bare in (0.05, "0.05", "0.05 /kWh"):
        with pytest.raises(InputError):
            price.read(bare)


def test_a_result_converts_only_within_its_kind_and_currency():
    assert Value(as_array(2.0), "USD/kg").to("USD/t") == pytest.approx(2000)
    for unit in ("EUR/kg", "kg"):
        with pytest.raises(InputError, match="same kind"):
            Value(as_array(2.0), "USD/kg").to(unit)


def test_headers_read_back():
    assert split_header(header("a [b] c", "kW")) == ("a [b] c", "kW")
    assert split_header("status") == ("status", None)


PIECES = [
    "1",
    "2.5",
    "-",
    "e9",
    " ",
    "bar",
    "g",
    "degC",
    "°",
    "/",
    "*",
    "**",
    "^",
    "(",
    ")",
    "%",
    "USD",
    "dB",
    "m",
    "3",
]


@settings(max_examples=400)
@given(st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
@example("1 dB")
@example("1 degC/degC")
def test_any_text_gives_a_value_or_our_error(text):
    try:
        value = PRESSURE.read(text)
    except InputError:
        return
    assert value.shape == ()


@pytest.mark.parametrize(("text", "kilograms_a_day"), [("2 tpd", 2e3), ("2 kt/d", 2e6), ("2 short_ton/d", 1814.36948)])
def test_tonnes(text, kilograms_a_day):
    assert Measure("mass flow", "kg/s").read(text) * 86400 == pytest.approx(kilograms_a_day)


@pytest.mark.parametrize(
    ("unit", "text", "message"),
    [
        ("kg/s", "2 ton/d", "ambiguous"),
        ("kg/s", "2 mt/d", "ambiguous"),
        ("bar", "40 mpa", 'Did you mean "MPa"'),
        ("mol/s", "200 nm3/h", 'Did you mean "Nm3/h"'),
        ("kW", "10 Mw", 'Did you mean "MW"'),
    ],
)
def test_a_unit_that_may_mean_another_is_not_guessed(unit, text, message):
    with pytest.raises(InputError, match=message):
        Measure("value", unit).read(text)


def test_hydrogen_may_be_counted_in_normal_cubic_metres_below_the_line_too():
    sec = Measure("specific energy", "kWh/kg", molar_mass=HYDROGEN_MOLAR_MASS).read("4.5 kWh/Nm³")
    assert sec / 3.6e6 == pytest.approx(4.5 / 0.08994, rel=1e-4)
