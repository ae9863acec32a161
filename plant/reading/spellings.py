"""How dates and times are spelled. Nothing here looks at the value of a digit, only at its place."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

_GREGORIAN_MONTHS = (
    "january januar janvier janv enero ene jän jänner",
    "february februar février févr fév febrero",
    "march märz mär mrz mars marzo",
    "april avril avr abril abr",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet juil julio",
    "august août agosto ago",
    "september sept septembre septiembre",
    "october oktober okt octobre octubre",
    "november novembre noviembre",
    "december dezember dez décembre déc diciembre dic",
)
_BIKRAM_SAMBAT_MONTHS = (
    "baishakh baisakh vaishakh baishak baisakha बैशाख वैशाख",
    "jestha jeth jeshtha jyestha jyeshtha जेठ जेष्ठ",
    "ashadh asar ashar ashad asadh aashadh असार आषाढ",
    "shrawan saun sawan srawan shravan साउन श्रावण",
    "bhadra bhadau भदौ भाद्र",
    "aswin ashwin asoj ashoj असोज आश्विन",
    "kartik kattik कार्तिक कात्तिक",
    "mangsir mangshir mansir marga मंसिर मङ्सिर",
    "poush paush push pus पुष पुस पौष",
    "magh माघ",
    "falgun phalgun fagun फागुन फाल्गुन",
    "chaitra chait चैत चैत्र",
)
# Each name's month, and whether it is one of Bikram Sambat. The first spelling also counts by its first three letters.
MONTHS = {
    name: (number, calendar is _BIKRAM_SAMBAT_MONTHS)
    for calendar in (_GREGORIAN_MONTHS, _BIKRAM_SAMBAT_MONTHS)
    for number, names in enumerate(calendar, 1)
    for name in (names[:3], *names.split())
}
_ZONE_MINUTES = {
    "z": 0, "utc": 0, "gmt": 0, "bst": 60, "cet": 60, "mez": 60, "cest": 120, "mesz": 120, "eet": 120, "eest": 180,
    "npt": 345, "ist": 330,
    "est": -300, "edt": -240, "cst": -360, "cdt": -300, "mst": -420, "mdt": -360, "pst": -480, "pdt": -420,
}  # fmt: skip

HOUR_RANGE = re.compile(r"(\d\d?) ?- ?\d\d?")  # a time only under a heading that says so

_NAME = r"(?P<name>[^\d\s.,/:'-]{3,12})\.?"
_DAY = r"(?P<day>00?)(?:st|nd|rd|th|\.)?"
_GAP = r"(?:[ /-]|, ?)"
_DATES = (
    r"(?P<year>0000)(?P<mark>[-/. ]) ?(?P<month>00?)(?P=mark) ?(?P<day>00?)\.?",
    r"(?P<year>0000)年(?P<month>00?)月(?P<day>00?)日",
    r"(?P<first>00?)(?P<mark>[-/.]) ?(?P<second>00?)(?P=mark) ?(?:(?P<year>0000)|(?P<third>00))",
    r"(?P<year>0000)(?P<month>00)(?P<day>00)(?=[:t _]0)",
    rf"{_DAY}{_GAP}?{_NAME}(?:{_GAP}?(?:(?P<year>0000)|(?P<short>00)(?!:)))?",
    rf"(?P<year>0000){_GAP}{_NAME}(?:{_GAP}{_DAY})?",
    rf"{_NAME}{_GAP}{_DAY}(?:{_GAP}(?P<year>0000)|, (?P<short>00)(?!:)|(?= 00?:))",
    rf"{_NAME}(?:{_GAP}?(?P<year>0000)|(?:-| ?')(?P<short>00)| {_DAY})?",
    r"(?P<year>0000)(?:[-/]|-?m)(?P<month>00?)",
    r"(?P<month>00?)[-/](?P<year>0000)",
    r"(?P<first>00?)(?P<mark>/|\.(?=00?\.))(?P<second>00?)\.?",
)
_TIME = (
    r"(?P<hour>00?)(?:(?::|h|\.(?=00(?!0)))(?P<minute>00)(?:[:.](?P<sec>00)(?:[.,](?P<tenth>0)0*)?)?|(?= ?[ap]\.?m))"
    r" ?(?:(?P<half>[ap])\.?m\.?|uhr|h)?"
)
_COMPACT_TIME = r"(?P<hour>00)(?:(?P<minute>00)(?P<sec>00)?)?"
_OFFSET = r"(?P<sign>[+-])(?P<zone_hour>00|(?<=[ct][+-])0)(?::?(?P<zone_minute>00))?"  # one digit only after UTC or GMT
_ZONE = rf" ?\(?(?P<zone>{'|'.join(_ZONE_MINUTES)})?(?:{_OFFSET})?\)?"
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?:mo|di|mi|do|fr|sa|so)\.?,? )?"
_ERA = r"(?: ?(?P<era>b\.?s\.?|a\.?d\.?))?"
_TEXT_GROUPS = ("name", "mark", "half", "zone", "sign", "era")


@lru_cache(maxsize=1)
def _patterns() -> list[re.Pattern[str]]:
    dated = [
        rf"{_WEEKDAY}{date}{_ERA}(?:(?:,? +|[t:_]| at ){time}{_ZONE})?"
        for time in (_TIME, _COMPACT_TIME)
        for date in _DATES
    ]
    clock = rf"(?=00?(?::| ?[ap]\.?m)){_TIME}(?: ?- ?00?:00(?::00)?|{_ZONE})"
    # Of a range "from - to" the start counts.
    return [re.compile(rf" *{form}(?: (?:-|to|bis) .*0.*)? *", re.IGNORECASE) for form in (clock, *dated)]


@dataclass(frozen=True)
class Spelling:
    """Where the parts of a time stand in a cell, and those that are spelled in letters."""

    spans: dict[str, tuple[int, int]]
    fixed: dict[str, int] = field(default_factory=dict)

    @property
    def parts(self) -> set[str]:
        return {*self.spans, *self.fixed}


@lru_cache(maxsize=4096)
def spelling_of(shape: str) -> Spelling | None:
    """The spelling of a cell whose digits are all written 0, if it is a date or a time."""
    for pattern in _patterns() if len(shape) <= 80 else ():
        if not (match := pattern.fullmatch(shape)):
            continue
        words = {key: text.lower() for key, text in match.groupdict().items() if text}
        fixed = {}
        if "name" in words:
            if words["name"] not in MONTHS:
                continue
            fixed["month"], fixed["bikram_sambat"] = MONTHS[words["name"]]
        if "era" in words:
            fixed["bikram_sambat"] = words["era"].startswith("b")
        if "half" in words:
            fixed["half"] = 1 + (words["half"] == "p")
        if "zone" in words or "sign" in words:
            fixed |= {"zone": _ZONE_MINUTES[words.get("zone", "z")], "sign": -1 if words.get("sign") == "-" else 1}
        if "first" in words and words["mark"] != ".":
            fixed["any_order"] = 1
        return Spelling({key: match.span(key) for key in words if key not in _TEXT_GROUPS}, fixed)
    return None
