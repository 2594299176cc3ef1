"""Dates written and read by PHP's one-letter codes, such as `Y-m-d`."""

from __future__ import annotations

import calendar
import re
from functools import cache
from typing import Any

from jinja2 import pass_context

from .conversion import _php_integer
from .dates import _DateParts, _Moment, _seconds_in_utc, _Zone
from .machine import _timestamp
from .printing import php_text
from .values import _chars, _narrow, _unset

#: _CONVERSIONS
# The `strftime` conversion that does what a code does.
_CONVERSIONS = {
    "d": "%d",
    "j": "%-d",
    "D": "%a",
    "l": "%A",
    "N": "%u",
    "w": "%w",
    "m": "%m",
    "n": "%-m",
    "M": "%b",
    "F": "%B",
    "y": "%y",
    "o": "%G",
    "W": "%V",
    "H": "%H",
    "G": "%-H",
    "h": "%I",
    "g": "%-I",
    "i": "%M",
    "s": "%S",
    "A": "%p",
    "a": "%P",
    "O": "%z",
    "U": "%s",
}


#: _by_codes needs _CONVERSIONS, _Moment, _Zone, _chars, calendar, re
def _by_codes(seconds: int, microseconds: int, zone: _Zone, codes: str) -> str:
    seconds_east, abbreviation, is_summer = zone.at(seconds)
    moment = _Moment(seconds, seconds_east)
    local, offset, year = moment.local, moment.format("%z"), moment.numbers["Y"][0]
    with_colon = f"{offset[:-2]}:{offset[-2:]}"
    special = {
        "S": {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd", 31: "st"}.get(local.day, "th"),
        "z": moment.day_of_year - 1,
        "t": calendar.monthrange(local.year, local.month)[1],
        "L": int(calendar.isleap(local.year)),
        "Y": f"{year:05}" if year < 0 else f"{year:04}",
        "X": f"{year:+05}",
        "x": f"{year:04}" if 0 <= year <= 9999 else f"{year:+05}",
        "B": f"{(seconds + 3600) % 86_400 * 10 // 864:03}",
        "I": int(is_summer),
        "u": f"{microseconds:06}",
        "v": f"{microseconds // 1000:03}",
        "Z": seconds_east,
        "e": zone.name or with_colon,
        "T": abbreviation or f"GMT{offset}",
        "P": with_colon,
        "p": "Z" if not seconds_east and zone.name in ("", "UTC", "Z") else with_colon,
    }
    composites = {"c": r"Y-m-d\TH:i:sP", "r": "D, d M Y H:i:s O"}

    def convert(found: re.Match[str]) -> str:
        code = found[0]
        if code in composites:
            return _by_codes(seconds, microseconds, zone, composites[code])
        return moment.format(_CONVERSIONS[code]) if code in _CONVERSIONS else str(special.get(code, found[1] or ""))

    return _chars(re.sub(r"(?s)\\(.?)|[" + "".join([*_CONVERSIONS, *special, *composites]) + "]", convert, codes))


#: php_date needs _Zone, _by_codes, _php_integer, _timestamp, _unset, jinja2.pass_context, php_text
@pass_context
def php_date(_context: Any, *arguments: Any) -> str:
    """`([seconds,] codes)`"""
    seconds, codes = (None, *arguments)[-2:]
    return _by_codes(_timestamp() if _unset(seconds) else _php_integer(seconds), 0, _Zone("UTC"), php_text(codes))


#: _DATE_FIELDS
# What the names in braces stand for in `_DATE_FORMS`.
_DATE_FIELDS = {
    "{d}": r"(?P<day>3[01]|[0-2]?\d)(?!\d)(?:st|nd|rd|th)?",
    "{dd}": r"(?P<day>3[01]|[0-2]\d)",
    "{m}": r"(?P<month>1[0-2]|0?\d)",
    "{mm}": r"(?P<month>1[0-2]|0\d)",
    "{y}": r"(?P<year>\d{1,4})",
    "{Y}": r"(?P<year>\d{4})",
    "{F}": r"(?P<month>(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*|[ivx]{1,4})(?![a-z])",
    "{H}": r"(?P<hour>2[0-4]|[01]?\d)",
    "{HH}": r"(?P<hour>2[0-4]|[01]\d)",
    "{h}": r"(?P<hour>1[0-2]|0?[1-9])",
    "{i}": r"(?P<minute>[0-5]?\d)",
    "{ii}": r"(?P<minute>[0-5]\d)",
    "{s}": r"(?P<second>60|[0-5]?\d)",
    "{ss}": r"(?P<second>60|[0-5]\d)",
    "{a}": r"[ \t]*(?P<half>[ap])\.?m\.?(?![^ \t])",
    "{-}": r"[ \t.-]*",
    "{unit}": r"(?P<unit>sec|second|min|minute|hour|day|week|fortnight|month|year)s?(?![a-z])",
    "{weekday}": r"(?P<weekday>(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*)",
}


#: _DATE_FORMS
# A date is a run of these. The first that fits is taken.
_DATE_FORMS = [
    r"@(?P<timestamp>-?\d{1,18})(?:\.(?P<fraction>\d{0,6}))?",
    r"{Y}{mm}{dd}(?:t?{HH}{ii}{ss}?)?",
    r"{Y}:{mm}:{dd}(?= \d\d:)",
    r"{Y}-?w(?P<week>0[1-9]|[1-4]\d|5[0-3])(?:-?(?P<week_day>[0-7]))?",
    r"{d}/{F}/{Y}:(?=\d\d:)",
    r"{Y}/{m}/{d}/?",
    r"{m}/{d}(?:/{y})?",
    r"{y}-{m}-{d}",
    r"{d}[.\t-]{m}[.-]{Y}",
    r"{Y}[.-]?(?P<year_day>00[1-9]|0[1-9]\d|[12]\d\d|3[0-5]\d|36[0-6])",
    r"{Y}-{m}",
    r"{d}{-}{F}[ .-]*{y}",
    r"{y}-{F}-{dd}",
    r"{F}-{dd}-{y}",
    r"{F}{-}{d}[,. \t]+{y}(?![:.]\d)",
    r"{F}{-}{Y}",
    r"{Y}{-}{F}",
    r"{F}{-}{d}",
    r"{d}{-}{F}",
    r"(?P<end>first|last) day of",
    r"(?P<direction>next|last|previous|this)[ \t]+(?:{unit}|{weekday})",
    r"(?P<count>[+-]?[ \t]*\d{1,9})[ \t]*{unit}",
    r"(?P<word>now|noon|midnight|today|tomorrow|yesterday|ago)(?![a-z])",
    r"{weekday}",
    r"{h}(?:[:.]{ii}(?:[:.]{ss}(?:[:.](?P<fraction>\d+))?)?)?{a}",
    r"t?{H}[:.]{i}[:.]{s}(?:\.(?P<fraction>\d+))?",
    r"{d}[.\t]{m}\.(?P<year>\d\d)",
    r"t?{H}[:.]{i}",
    r"t?{HH}{ii}{ss}",
    r"(?P<time_or_year>{HH}{ii})",
    r"t{HH}{ii}",
    r"t{H}",
    r"{Y}",
    r"(?P<zone>(?:gmt)?[+-](?:\d\d?(?::\d\d?){1,2}|\d{1,6})|\(?[a-z]+(?:(?:/[a-z][a-z_-]*)+)?\)?)",
]


#: _date_forms needs _DATE_FIELDS, _DATE_FORMS, functools.cache, re
@cache
def _date_forms() -> list[re.Pattern[str]]:
    spelt = (re.sub(r"\{[A-Za-z-]+\}", lambda found: _DATE_FIELDS[found[0]], form) for form in _DATE_FORMS)
    return [re.compile(rf"(?a)(?:{form})(?!(?<=\d)\d)") for form in spelt]


#: _SpeltDate needs _DateParts, _Moment, _Zone, _date_forms, _seconds_in_utc, _timestamp
class _SpeltDate(_DateParts):
    """A date in one of the usual spellings."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self.has_date = self.has_time = self.sets_time = False
        rest = text.lower()
        while rest := rest.lstrip(" ,.\t\r\n"):
            found = next(filter(None, (form.match(rest) for form in _date_forms())), None)
            if not found:
                raise ValueError(f"cannot read {text!r} as a date")
            self.take({name: part for name, part in found.groupdict().items() if part is not None})
            rest = rest[found.end() :]
        if self.timestamp is None and None in self.date:
            now = _Moment(_timestamp(), self.zone.at(_timestamp())[0] if self.zone else 0).numbers
            self.date = [now[letter][0] if field is None else field for field, letter in zip(self.date, "Ymd")]
            self.time = self.time if self.has_date or self.sets_time else [now[letter][0] for letter in "HMS"]

    def take(self, found: dict[str, str]) -> None:
        fraction = int(found.get("fraction", "").ljust(6, "0")[:6])
        if digits := found.get("timestamp"):
            total = int(digits) * 10**6 + (-fraction if digits[0] == "-" else fraction)
            (self.timestamp, self.microseconds), self.zone = divmod(total, 10**6), _Zone("+0")
            self.has_time = True
        elif "time_or_year" in found and self.has_time:
            self.date[0] = int(found["time_or_year"])
        elif "zone" in found:
            self.zone = self.zone or _Zone(found["zone"])
        else:
            self.take_date(found)
            if "hour" in found:
                hour, minute, second = (int(found.get(name, 0)) for name in ("hour", "minute", "second"))
                self.set_time([hour % 12 + 12 * (found["half"] == "p") if "half" in found else hour, minute, second])
                self.has_time, self.microseconds = True, fraction
            self.take_relative(found)

    def take_date(self, found: dict[str, str]) -> None:
        if year := found.get("year"):
            self.date[0] = self.full_year(int(year)) if len(year) < 4 else int(year)
        if month := found.get("month"):
            self.date[1:] = int(month) if month.isdigit() else self.month_named(month), int(found.get("day", 1))
        elif "week" in found:
            monday = 4 - (_seconds_in_utc(int(found["year"]), 1, 4) // 86_400 + 3) % 7
            self.date[1:] = 1, monday + 7 * (int(found["week"]) - 1) + int(found.get("week_day", 1)) - 1
        elif "year_day" in found:
            self.date[1:] = 1, int(found["year_day"])
        self.has_date = self.date[1] is not None

    def set_time(self, time_of_day: list[int]) -> None:
        self.time, self.microseconds, self.has_time, self.sets_time = time_of_day, 0, False, True

    def take_relative(self, found: dict[str, str]) -> None:
        direction = {"next": 1, "this": 0, "": 0}.get(found.get("direction", ""), -1)
        if "weekday" in found:
            self.weekday = self.weekday_named(found["weekday"]), -7 if direction < 0 else direction
            self.set_time([0, 0, 0])
        if "unit" in found:
            units = {"yea": (0, 12), "mon": (0, 1), "for": (1, 14), "wee": (1, 7), "day": (1, 1), "hou": (2, 3600)}
            index, size = (units | {"min": (2, 60), "sec": (2, 1)})[found["unit"][:3]]
            self.shift[index] += size * (int("".join(found["count"].split())) if "count" in found else direction)
        self.end, word = found.get("end", self.end), found.get("word", "now")
        if word == "ago":
            self.shift = [-count for count in self.shift]
        elif word != "now":
            self.shift[1] += (word == "tomorrow") - (word == "yesterday")
            self.set_time([12 if word == "noon" else 0, 0, 0])
            self.has_time = word == "noon"


#: _CODES_READ
# What each code of an input format reads. The first group is its value.
_CODES_READ = {
    "Y": r"(\d{1,4})",
    "Xx": r"([-+]?\d{1,9})",
    "ymndjHGhg": r"(\d\d?)",
    "is": r"(\d\d)",
    "zv": r"(\d{1,3})",
    "u": r"(\d{1,6})",
    "U": r"([-+]?\d{1,18})",
    "MFDl": "([a-zA-Z]+)",
    "S": "(?i)(st|nd|rd|th)",
    "aA": r"(?i)[^ap]*([ap])(?:m|\.m\.)",
    "eTOPp": r"[ \t(]*((?:GMT)?[-+][\d:]*|[\w/+-]*)\)*",
    " ": r"([ \t]*)",
    "#": "([;:/.,()-])",
    "?": "(?s)(.)",
    "*": r"(?s)(.[^\d \t.,:;/-]*)",
}


#: _read_by_codes needs _CODES_READ, _DateParts, _Zone, re
def _read_by_codes(codes: str, text: str) -> _DateParts:
    """Raises `ValueError` or `KeyError` if the text does not fit."""
    parts, has_hour, allows_more = _DateParts(), False, False
    for code in re.findall(r"(?s)\\.?|.", codes):
        if code in "!|+":
            parts, has_hour = (_DateParts(), False) if code == "!" else (parts, has_hour)
            allows_more |= code == "+"
            continue
        pattern = next((form for letters, form in _CODES_READ.items() if code in letters), f"({re.escape(code[-1])})")
        found = re.match(pattern, text, re.ASCII) if text and code != "\\" else None
        if not found or code in "hg" and int(found[1]) > 12 or code in "aA" and not has_hour:
            raise ValueError(f"{text!r} does not fit {code!r}")
        value, text = found[1].lower(), text[found.end() :]
        if code in "YXxy":
            parts.date[0] = parts.full_year(int(value)) if code == "y" else int(value)
        elif code in "mnMF":
            parts.date[1] = int(value) if value.isdigit() else parts.month_named(value)
        elif code in "djz":
            parts.date[1:] = (1, int(value) + 1) if code == "z" else (parts.date[1], int(value))
        elif code in "Dl":
            parts.weekday = parts.weekday_named(value), 0
        elif code in "HGhgis":
            parts.time[max("Xis".find(code), 0)], has_hour = int(value), has_hour or code in "HGhg"
        elif code in "aA":
            parts.time[0] = (0 if parts.time[0] == 12 else parts.time[0]) + 12 * (value == "p")
        elif code in "uv":
            parts.microseconds = int(value.ljust(6, "0"))
        elif code == "U":
            parts.timestamp, parts.zone = int(value), _Zone("+0")
        elif code in "eTOPp":
            parts.zone = _Zone(value)
    if text and not allows_more:
        raise ValueError(f"{text!r} is left over")
    return parts


#: php_datetime needs _SpeltDate, _Zone, _by_codes, _narrow, _read_by_codes, jinja2.pass_context, php_text
@pass_context
def php_datetime(_context: Any, value: Any, codes: Any = "Y-m-d", given: Any = "") -> str:
    text, given = _narrow(php_text(value)), _narrow(php_text(given))
    if text in ("", "0000/00/00"):
        return ""
    try:
        parts = _read_by_codes(given, text) if given else _SpeltDate(text)
    except (KeyError, ValueError):
        if given:
            return ""
        raise
    return _by_codes(parts.seconds([1970, 1, 1]), parts.microseconds, parts.zone or _Zone("UTC"), php_text(codes))
