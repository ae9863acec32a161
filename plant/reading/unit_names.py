"""Finding the unit of a column in its heading or in the notes around the table."""

import re
from functools import lru_cache

from units.core import InputError
from units.core.quantities import read_unit

# A closed list, since in a heading "(PV)" is no petavolt and "mwh" is no milliwatt-hour.
_POWER_AND_ENERGY = "W kW MW GW TW Wh kWh MWh GWh TWh kJ MJ GJ TJ"
_CURRENCIES = """EUR USD NPR INR GBP CHF DKK NOK SEK PLN CZK AUD CAD NZD CNY JPY BRL ZAR
    HUF BGN ISK RSD UAH KRW MXN CLP PKR BDT LKR BTN IDR THB VND KES NGN EGP AED"""
_OTHERS = "V mV kV A mA kA K bar barg bara mbar Pa kPa MPa atm psi m cm mm um mol Nm3 L ft3 ohm %"
_DIVISORS = "s min h d month year m2 cm2 m3 kg"
_SPELLINGS = {
    "degC": "c °c ºc degc celsius degreecelsius degreescelsius",
    "degF": "°f degf",
    "%": "pct percent wt% vol%",
    "1": "frac fraction pu p.u. kw/kwp mw/mwp",
    "s": "sec second seconds",
    "min": "minute minutes",
    "h": "hr hrs hour hours",
    "d": "day days",
    "year": "yr",
    "m3/s": "cms cumec cumecs m3s m3s-1 cu.m/s cum/s cu.m/sec cubicmetres/second cubicmeters/second",
    "hm3": "mcm",
    "ft3/s": "cfs cusec cusecs cubicfeet/second",
    "W": "watt watts",
    "kW": "kwe kwel kwac kilowatt kilowatts",
    "MW": "mwe mwel mwac megawatt megawatts",
    "MWh": "megawatthours",
    "kWh": "kilowatthours",
    "EUR": "€ euro",
    "USD": "$ us$",
    "GBP": "£",
    "NPR": "nrs",
    "V": "volt volts",
    "A": "amp amps",
}
_UNITS = {name.lower(): name for name in f"{_POWER_AND_ENERGY} {_CURRENCIES} {_OTHERS} {_DIVISORS}".split()} | {
    spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
# Here the capitals count. Hydrologists' Mm3 is a million cubic metres, and India's MU a million kWh.
_CASED = {"mW": "mW", "mWh": "mWh", "Mm3": "hm3", "ML": "ML", "MU": "GWh"}
_MAY_DIVIDE = {*_DIVISORS.split(), "kWh", "MWh"}
_CHANGES_THE_UNIT = re.compile(r"(?i)[\d.,]+|x\d+|per|thousands?|millions?|mio|billions?|lakhs?|crores?|k")
_MULTIPLE = re.compile(
    r"(?i)(?<![a-z\d])(?<!\d )"  # not "2 x 100 MW" or "3 million homes"
    r"(?:[x×*] ?1(?:[0,.]{2,}(?!\d)|0\^\d|e\d)|'000|000s|thousands?|millions?|lakhs?|crores?)(?![a-z])"
)
# Money that names no one currency. As units, ct would be the carat and c a degree Celsius.
_COINS = re.compile(
    r"(?<![^\W\d_])(?:[cp¢¥₹₩]|(?i:ct|cents?|pence|[oöø]re|pais[ae]|rs|rp|kr|zł|kč)\.?)(?: ?/ ?| per )(?i:[km]wh)"
)
_CENTS = re.compile(r"(?i)(?:ct?|cents?)(€|eur|us\$|usd)|(€|euro?|us|usd)-?(?:¢|ct?|cents?)")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")


@lru_cache(maxsize=4096)
def known_unit(text: str) -> str | None:
    """The unit in the spelling that ``read_unit`` reads, if it is one that data files use."""
    text = re.sub(r"^in |(?<=V) vs\.? .*", "", text.strip().strip("[]()").strip())
    text = re.sub(r"[ ^*·]", "", text.replace(" per ", "/")).replace("²", "2").replace("³", "3")
    if unit := _CASED.get(text) or _UNITS.get(text.lower()):
        return unit
    parts = [_CASED.get(part) or _UNITS.get(part.lower()) or _cents(part) for part in text.split("/")]
    is_quotient = len(parts) == 2 and parts[0] and parts[1] in _MAY_DIVIDE
    return "/".join(parts) if is_quotient and not is_in_coins(text) else None


def _cents(text: str) -> str:
    """The unit of "c€" or "US¢"."""
    match = _CENTS.fullmatch(text)
    return "" if match is None else "cEUR" if (match[1] or match[2])[0] in "€eE" else "cUSD"


def is_in_coins(text: str) -> bool:
    """Whether it gives a price of energy without saying in which currency, as "ct/kWh" does."""
    return _COINS.search(text) is not None and not any(map(_cents, re.split(r"[\s/\[(]", text)))


def any_unit(text: str) -> str | None:
    """The unit of a place that holds nothing else, such as square brackets."""
    text = text.strip().strip("[]").strip()
    if unit := known_unit(text):
        return unit
    if is_in_coins(text):
        return None
    try:
        unit = "1" if text == "-" else text
        return unit if text and not re.fullmatch(r"[A-Z]{2,}", text) and read_unit(unit) else None
    except InputError:
        return None


def states_multiple(text: str) -> bool:
    """Whether it says "x1000" or "in millions", so that a unit beside it is not that of the numbers."""
    return _MULTIPLE.search(text) is not None


def split_heading(heading: str) -> tuple[str, str | None]:
    """The label and the unit of "Load [MW]", "Load (MW)", "Load in MW", "I/mA" or "export_mwh"."""
    heading = heading.strip("<>")[:300]
    if states_multiple(re.sub(r"\[[^\[\]]*[A-Z]{3}[^\[\]]*\]", "", heading)):  # [million USD] is a unit
        return heading, None
    for match in reversed(list(_BRACKETS.finditer(heading))):
        if unit := (known_unit(match[2]) if match[1] is None else any_unit(match[1])):
            return " ".join(f"{heading[: match.start()]} {heading[match.end() :]}".split()) or heading, unit
    if is_in_coins(heading):
        return heading, None
    if len(heading) > 1 and (unit := known_unit(heading)) and unit not in _DIVISORS.split():
        return heading, unit
    label, unit = _unit_among_words(heading)
    before, _, after = (part.strip(" <>") for part in _BRACKETS.sub(_without_slashes, heading).partition("/"))
    is_divided = _is_price(before) or after.lower() in ("hour", "day", "month", "year")  # "Cost/MWh", "Energy/day"
    if unit is None and not is_divided and (unit := known_unit(after)):
        return before, unit
    return label, unit


def _without_slashes(brackets: re.Match[str]) -> str:
    """The slash of an unknown "(gal/day)" does not part a label from its unit, but that of "j/(A/cm2)" does."""
    return brackets[0] if known_unit(brackets[0]) else brackets[0].replace("/", " ")


def _unit_among_words(heading: str) -> tuple[str, str | None]:
    words = [
        word
        for word in re.split(r"[_ ,]+|(?<=[a-z]{2})(?=[kMG]Wh?$)", _BRACKETS.sub(" ", heading).replace(" / ", " "))
        if word
    ]
    for start, word in enumerate(words):
        for length in (3, 2, 1):
            run, end = words[start : start + length], start + length
            if len(run) < length or (length == 3 and run[1].lower() not in ("per", "pct")):
                continue
            unit = known_unit("/".join(run[:: max(1, length - 1)]))
            is_strong = unit is not None and re.match(r"[kMGT]W|m3/s|[A-Z]{3}/", unit) is not None
            if not unit or not (is_strong or (start and end == len(words))):
                continue
            follows_multiple = (
                start > 0
                and _CHANGES_THE_UNIT.fullmatch(words[start - 1])
                and not (f"_{word}" in heading and words[start - 1].isdigit())
            )
            if follows_multiple or "per" in words[end:] or (_is_price(heading) and not read_unit(unit).currency):
                return heading, None
            label = [
                part for part in words[:start] + words[end:] if part not in ("in", "wt", "vol") or "_in_" in heading
            ]
            return ("_" if "_" in heading else " ").join(label) or heading, unit
    return heading, None


def _is_price(heading: str) -> bool:
    return re.search(r"(?i)price|preis|cost|tariff", heading) is not None


def unit_in_notes(name: str, notes: list[str]) -> str | None:
    """The unit that the notes give this column: "electricity in kW", "P: PV power (W)", or a USGS parameter line."""
    own = re.escape(name)
    patterns = [
        rf"(?<!\w){own} +(?:is +)?in +([^\s,;]+?)\.?(?:[\s,;]|$)",
        rf"^\W*{own}\s*[:=-].*[(\[]([^()\[\]]+)[)\]]\W*$",
        rf"^\W*{own}\s*[:=]\s*(\S+)$",
    ]
    if code := re.fullmatch(r"(\d+)_(\d{5})(?:_(\d{5}))?", name):
        patterns.append(rf"\b{code[1]}\s+{code[2]}\s+{code[3] or ''}.*?, ([^,(]+)")
    found = (re.search(pattern, note[:500]) for note in notes if name[:1] in note for pattern in patterns)
    return next((unit for match in found if match and (unit := known_unit(match[1]))), None)


def is_flow_or_power(unit: str | None) -> bool:
    """Whether it is the unit of a flow of water, a power, an energy or a price of energy."""
    return re.search(r"Wh?$|Wh/|3/s|hm3", unit or "") is not None


def common_unit(notes: list[str]) -> str | None:
    """The one unit that the notes give the whole table: "Unit: MW", "All values in GWh", "Exports (GWh)"."""
    ending = re.compile(r"(?i)(?:\b(?:units?(?: of measure\w*)?|einheit)\W+?|\bin +|[(\[]|^)([^\s()\[\]:]+?)[)\].]?$")
    if any(states_multiple(note[:200]) and "s of " not in note for note in notes):
        return None
    found = {known_unit(match[1]) for note in notes if (match := ending.search(note[-200:]))}
    units = {unit for unit in found if is_flow_or_power(unit)}
    return units.pop() if len(units) == 1 else None
