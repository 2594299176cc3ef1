"""Dates written and read by PHP's one-letter codes, such as `Y-m-d`."""

from __future__ import annotations

import calendar
import itertools
import re
from typing import Any, NamedTuple

from jinja2 import pass_context

from .conversion import _php_integer, _strtol
from .dates import _INSTANTS, _MONTHS, _WEEKDAYS, _Moment, _seconds_in_utc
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
    "Y": "%4Y",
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


#: _Instant needs typing.NamedTuple
class _Instant(NamedTuple):
    seconds: int
    microseconds: int = 0
    offset: int = 0
    # Without a name, the offset stands for it.
    zone: str | None = "UTC"


#: _by_codes needs _CONVERSIONS, _Instant, _Moment, _chars, calendar, re
def _by_codes(instant: _Instant, codes: str) -> str:
    moment = _Moment(instant.seconds, instant.offset)
    local, offset = moment.local, moment.format("%z")
    with_colon = f"{offset[:-2]}:{offset[-2:]}"
    special = {
        "S": {1: "st", 2: "nd", 3: "rd", 21: "st", 22: "nd", 23: "rd", 31: "st"}.get(local.day, "th"),
        "z": moment.day_of_year - 1,
        "t": calendar.monthrange(local.year, local.month)[1],
        "L": int(calendar.isleap(local.year)),
        "I": 0,
        "u": f"{instant.microseconds:06}",
        "v": f"{instant.microseconds // 1000:03}",
        "Z": instant.offset,
        "e": instant.zone or with_colon,
        "T": instant.zone or f"GMT{offset}",
        "P": with_colon,
        "p": with_colon if instant.offset else "Z",
    }
    composites = {"c": r"Y-m-d\TH:i:sP", "r": "D, d M Y H:i:s O"}

    def convert(found: re.Match[str]) -> str:
        code = found[0]
        if code in composites:
            return _by_codes(instant, composites[code])
        return moment.format(_CONVERSIONS[code]) if code in _CONVERSIONS else str(special.get(code, found[1] or ""))

    return _chars(re.sub(r"(?s)\\(.?)|[" + "".join([*_CONVERSIONS, *special, *composites]) + "]", convert, codes))


#: php_date needs _Instant, _by_codes, _php_integer, _timestamp, _unset, jinja2.pass_context, php_text
@pass_context
def php_date(_context: Any, *arguments: Any) -> str:
    """`([seconds,] codes)`"""
    seconds, codes = (None, *arguments)[-2:]
    return _by_codes(_Instant(_timestamp() if _unset(seconds) else _php_integer(seconds)), php_text(codes))


#: _NUMBERS_READ needs _INSTANTS
# For each conversion that reads a number: the most digits that it takes, and the values that it allows.
_NUMBERS_READ = {
    "Y": (4, range(-9999, 10_000)),
    "G": (4, range(-9999, 10_000)),
    "y": (2, range(100)),
    "m": (2, range(1, 13)),
    "d": (2, range(1, 32)),
    "V": (2, range(1, 54)),
    "u": (1, range(1, 8)),
    "w": (1, range(7)),
    "H": (2, range(24)),
    "I": (2, range(1, 13)),
    "M": (2, range(60)),
    "S": (2, range(61)),
    "s": (19, _INSTANTS),
}


#: _read_field needs _MONTHS, _NUMBERS_READ, _WEEKDAYS, re
def _read_field(conversion: str, text: str) -> tuple[int, int] | None:
    """The number that a conversion reads at the start of a text, and how long that is."""
    letter = conversion[-1]
    if letter in _NUMBERS_READ:
        digits, allowed = _NUMBERS_READ[letter]
        found = re.match(rf"({'[-+]?' if letter in 'YGs' else ''})[ \t\n\f\r]*([0-9]{{1,{digits}}})", text)
        return (number, found.end()) if found and (number := int(found[1] + found[2])) in allowed else None
    if letter == "f":
        found = re.match(r"\.([0-9]{1,9})|(?!\.)" if conversion == "%.f" else "([0-9]{1,9})", text)
        return (int((found[1] or "").ljust(6, "0")[:6]), found.end()) if found else None
    if letter == "z":
        rest = {
            "%z": r"([0-5]\d)(?:([0-5]\d)(?![.,])|(?!\d\d))",
            "%:z": r":([0-5]\d)(?::([0-5]\d)(?![.,])|(?!:))",
            "%:::z": r"(?:\Z|:([0-5]\d)(?::([0-5]\d)(?![.,])|(?!:)))",
        }
        found = re.match(rf"(?a)[-+]([01]\d|2[0-5]){rest[conversion]}", text)
        hours, minutes, seconds = map(int, found.groups("0")) if found else (0, 0, 0)
        return (((hours * 60 + minutes) * 60 + seconds) * (-1 if text[0] == "-" else 1), found.end()) if found else None
    names = (_WEEKDAYS if letter in "aA" else _MONTHS if letter in "bB" else "AM PM").lower().split()
    names = [name[:3] for name in names] if letter in "ab" else names
    return next(((number, len(name)) for number, name in enumerate(names, 1) if text.lower().startswith(name)), None)


#: _read_fields needs _read_field, re
def _read_fields(form: str, text: str) -> tuple[dict[str, int], str] | None:
    """As `strptime` does: the numbers at the start of a text by their letters, and the rest of it."""
    found: dict[str, int] = {}
    for part in re.findall(r"(?s)%[-.:]*.|.", form):
        if part in " \t\n\f\r":
            text = text.lstrip(" \t\n\f\r")
        elif len(part) == 1 or part == "%%":
            if not text.startswith(part[0]):
                return None
            text = text[1:]
        elif field := _read_field(part, text):
            (number, length), letter = field, {"y": "Y", "b": "m", "B": "m", "I": "H", "P": "p"}.get(part[-1], part[-1])
            found[letter] = number + (0 if part != "%y" else 2000 if number < 70 else 1900)
            text = text[length:]
        else:
            return None
    return found, text


#: _read_instant needs _Instant, _read_fields, _seconds_in_utc
def _read_instant(form: str, text: str) -> _Instant | None:
    """Fields that the form lacks are those of the first second of 1970."""
    found, rest = _read_fields(form, text) or ({}, None)
    if rest != "":
        return None
    if "s" in found:
        return _Instant(found["s"], zone=None)
    hour = found["H"] % 12 + 12 * (found["p"] - 1) if "H" in found and "p" in found else found.get("H", 0)
    date = found.get("Y", 1970), found.get("m", 1), found.get("d", 1)
    local, offset = _seconds_in_utc(*date, hour, found.get("M", 0), min(found.get("S", 0), 59)), found.get("z", 0)
    return _Instant(local - offset, found.get("f", 0), offset, None if "z" in found else "UTC")


#: _recognised needs _Instant, _read_fields, _read_instant, _strtol, itertools
def _recognised(text: str) -> _Instant:
    """A date in one of the usual forms, and then perhaps a time and a zone."""
    if text.startswith("@"):
        return _Instant(_strtol(text[1:], 10), zone=None)
    name = next(filter(text.endswith, ("Z", "UTC", "GMT")), "")
    text = text.removesuffix(name).strip(" \t\n\f\r")
    dates = ["%m/%d/%Y", "%Y-%m-%d", "%Y/%m/%d", "%d-%m-%Y", "%d.%m.%Y", "%d %B %Y", "%d %b %Y", "%B %d, %Y"]
    dates = [date for date in [*dates, "%b %d, %Y", "%a, %d %b %Y", "%Y%m%d"] if _read_fields(date, text)]
    times, zones = ["", " %H:%M:%S%.f", " %H:%M", "T%H:%M:%S%.f", "T%H:%M"], ["", " %:z", " %z", " %:::z"]
    for parts in itertools.product(dates, times, zones):
        if instant := _read_instant("".join(parts), text):
            return instant._replace(zone=name or instant.zone)
    raise ValueError(f"cannot read {text!r} as a date")


#: _read_by_codes needs _CONVERSIONS, _Instant, _read_instant, itertools, re
def _read_by_codes(codes: str, text: str) -> _Instant | None:
    """Months and offsets each have a short and a long form."""
    for month, offset in itertools.product(("%b", "%B"), ("%z", "%:z")):
        spelt = _CONVERSIONS | {"Y": "%Y", "M": month, "F": month, "O": offset, "P": offset}
        spelt |= {"u": "%f", "v": "%f", "!": "", "|": ""}
        parts = re.findall(r"(?s)\\.?|.", codes)
        form = "".join(spelt.get(part, part.removeprefix("\\").replace("%", "%%")) for part in parts)
        if instant := _read_instant(form, text):
            return instant
    return None


#: php_datetime needs _Instant, _by_codes, _narrow, _read_by_codes, _recognised, _timestamp, jinja2.pass_context
#: php_datetime needs php_text
@pass_context
def php_datetime(_context: Any, value: Any, codes: Any = "Y-m-d", given: Any = "") -> str:
    text, given = _narrow(php_text(value)), _narrow(php_text(given))
    if text in ("", "0000/00/00"):
        return ""
    instant = _read_by_codes(given, text) if given else _Instant(_timestamp()) if text == "now" else _recognised(text)
    return _by_codes(instant, php_text(codes)) if instant else ""
