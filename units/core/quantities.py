"""Units of measure at the boundary: text such as "30 barg" in, SI arrays inside, named units out."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from units.core.arrays import Array, Numbers, as_array
from units.core.constants import ATMOSPHERE, NORMAL_CUBIC_METRE
from units.core.errors import InputError

MAX_TEXT_LENGTH = 100

_NUMBER = re.compile(r"[+-]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][+-]?\d+)?")
_CURRENCY = re.compile(
    r"(?<![A-Za-z])(c|k|M|bn|thousand|million|billion)? ?(?!BTU|LHV|HHV|RPM|PSI|BAR|ATM)([A-Z]{3})\b"
)
_MULTIPLES = {None: 1.0, "c": 0.01, "k": 1e3, "thousand": 1e3, "M": 1e6, "million": 1e6, "bn": 1e9, "billion": 1e9}
_GAUGE = re.compile(r"(bar|mbar|psi|kPa|MPa) ?(?:g|\(g\)|gauge)")
_ABSOLUTE = re.compile(r"(bar|mbar|psi|kPa|MPa) ?(?:a|\(a\)|abs)")
# Only products and quotients of names with one-digit powers reach pint, which would evaluate any arithmetic.
_FACTOR = r"\(*(?:[^\W\d]+|1)(?:\*\*-?\d)?\)*(?:(?<=\))\*\*-?\d)?"
_UNIT = re.compile(rf"{_FACTOR}(?:(?: ?[*/] ?| ){_FACTOR})*")
# pint would take these for the US short ton and the millitonne.
_UNCLEAR_TON = re.compile(r"\b(?:(?:[kM]|kilo|mega)?tons?|mt)\b")
_COMMON = "bar barg mbar Pa kPa MPa psi psig W kW MW GW Wh kWh MWh GWh kJ MJ GJ kg t Nm degC K A kA V mol kmol h"
_BY_LOWER_CASE = {name.lower(): name for name in _COMMON.split()}
_SPELLINGS = (
    (re.compile(r"^(?:deg ?C|°? ?C|oC)$|° ?C"), "degC"),
    (re.compile(r"° ?F"), "degF"),
    (re.compile(r"\bkt\b"), "kilotonne"),  # a knot to pint
    (re.compile(r"\btpd\b"), "t/d"),
    (re.compile(r"Nm(?:\^|\*\*)?3"), "normal_cubic_metre"),
    (re.compile(r"(?:(?:wt|vol|mol)[ .-]?)?%"), "percent"),
    (re.compile(r"\^"), "**"),
    (re.compile(r"(?<=[A-Za-z])(-?\d)(?!\d)"), r"**\1"),
    (re.compile(r"[·⋅]"), "*"),
    (re.compile(r"^/"), "1/"),
)


@dataclass(frozen=True)
class UnitOfMeasure:
    """How a unit relates to SI: si = scale · number + offset."""

    scale: float
    offset: float
    dimension: str
    currency: str | None = None


@dataclass(frozen=True)
class Money:
    """An amount in a named currency, per SI unit where it is a price: USD/J, USD/W, USD/kg."""

    amount: Array
    currency: str


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    registry.define(f"normal_cubic_metre = {NORMAL_CUBIC_METRE!r} * mole")
    registry.define("money = [money]")
    return registry


def _normalise(text: str) -> str:
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("−", "-")
    return " ".join(text.split())


@lru_cache(maxsize=2048)
def read_unit(text: str) -> UnitOfMeasure:
    """Understand a unit as engineers write it: "°C", "barg", "Nm³/h", "A/cm2", "USD/kW"."""
    unknown = InputError(f'"{text[:MAX_TEXT_LENGTH]}" is not a known unit.')
    spelling = _normalise(text).replace("€", "EUR").replace("US$", "USD").replace("$", "USD").replace("£", "GBP")
    if _UNCLEAR_TON.search(spelling):
        raise InputError(f'"{text[:MAX_TEXT_LENGTH]}" is ambiguous: a tonne is "t", and a US ton "short_ton".')
    if gauge := _GAUGE.fullmatch(spelling):
        absolute = read_unit(gauge[1])
        return UnitOfMeasure(absolute.scale, ATMOSPHERE, absolute.dimension)
    if marked := _ABSOLUTE.fullmatch(spelling):
        return read_unit(marked[1])
    currency, multiple = None, 1.0
    if money := _CURRENCY.match(spelling):
        currency, multiple = money[2], _MULTIPLES[money[1]]
        spelling = "money" + spelling[money.end() :]
    for pattern, replacement in _SPELLINGS:
        spelling = pattern.sub(replacement, spelling)
    spelling = "1" if spelling in ("", "-") else spelling
    if len(text) > MAX_TEXT_LENGTH or not _UNIT.fullmatch(spelling):
        raise unknown
    registry = _registry()
    try:
        unit = registry.parse_units(spelling)
        zero, one = (registry.Quantity(number, unit).to_base_units() for number in (0.0, 1.0))
        scale = float((registry.Quantity(1.0, unit) - registry.Quantity(0.0, unit)).to_base_units().magnitude)
    except Exception:  # pint's parser raises a dozen unrelated types
        raise unknown from None
    if not (math.isfinite(scale) and scale > 0) or ("money" in str(one.dimensionality)) != (currency is not None):
        raise unknown
    dimension = " ".join(f"{name}^{power:g}" for name, power in sorted(one.dimensionality.items()))
    return UnitOfMeasure(scale * multiple, float(zero.magnitude), dimension, currency)


def recased(unit: str) -> str:
    """The unit with the capitals that engineers mostly mean: "mpa" becomes "MPa". It is for hints, not for reading."""
    return re.sub(r"[A-Za-z]+", lambda word: _BY_LOWER_CASE.get(word[0].lower(), word[0]), unit)


@lru_cache(maxsize=2048)
def split_quantity(text: str) -> tuple[float, str]:
    """The number and the unit of "30 barg" or "10MW"."""
    clean = _normalise(text[: MAX_TEXT_LENGTH + 1])
    number = _NUMBER.match(clean)
    if number is None or len(text) > MAX_TEXT_LENGTH or not math.isfinite(float(number[0])):
        raise InputError(f'"{text[:MAX_TEXT_LENGTH]}" is not a number followed by a unit.')
    unit = clean[number.end() :].strip()
    if re.match(r"[,.' ]?\d", unit) and not unit.startswith("1/"):
        raise InputError(f'"{text}" is ambiguous. Use a decimal point and no thousands marks.')
    return float(number[0]), unit


def to_si(values: Numbers, unit: str) -> Array:
    """Numbers in ``unit``, in SI."""
    known = read_unit(unit)
    return as_array(as_array(values) * known.scale + known.offset)


def from_si(values: Numbers, unit: str) -> Array:
    """SI numbers, in ``unit``."""
    known = read_unit(unit)
    return as_array((as_array(values) - known.offset) / known.scale)


def si(text: str) -> float:
    """The SI value of a quantity such as "80 degC"."""
    return float(to_si(*split_quantity(text)))


def format_quantity(value: Numbers, unit: str, digits: int = 6) -> str:
    """One SI value as text in ``unit``, in a form that reads back."""
    number = f"{float(from_si(value, unit)):.{digits}g}"
    return number if unit == "1" else f"{number} {unit}"


def header(name: str, unit: str) -> str:
    """A column's name in our tables: ``name [unit]``."""
    return f"{name} [{unit}]"


def split_header(text: str) -> tuple[str, str | None]:
    """The name and the unit of a column made by :func:`header`; no unit for a column of text."""
    match = re.fullmatch(r"(.*) \[([^\[\]]*)\]", text, flags=re.DOTALL)
    return (match[1], match[2]) if match else (text, None)


@dataclass(frozen=True)
class Value:
    """A result: SI numbers, with the unit in which they are shown. NaN means undefined."""

    si: Array
    unit: str

    def to(self, unit: str | None = None) -> Array:
        """The numbers in ``unit``; by default in the unit in which they are shown."""
        wanted, own = read_unit(self.unit if unit is None else unit), read_unit(self.unit)
        if (wanted.dimension, wanted.currency) != (own.dimension, own.currency):
            raise InputError(f'A value in {self.unit} cannot be given in "{unit}". Choose a unit of the same kind.')
        return from_si(self.si, self.unit if unit is None else unit)
