"""Instants, and GNU `strftime` in the C locale. The C library is asked only for the local time zone."""

from __future__ import annotations

import datetime
import re
import time
from typing import Any

from .conversion import _lenient_integer, _php_integer
from .printing import ctpp_text, php_text, plain_text
from .values import _chars, is_int

#: _MONTHS
_MONTHS = "January February March April May June July August September October November December"


#: _WEEKDAYS
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"


#: _CYCLE_DAYS
# The Gregorian calendar repeats after 400 years, which have this many days.
_CYCLE_DAYS = 146_097


#: _INSTANTS
# The instants that the evaluator's time zones cover, which are about those of the years -9999 to 9999.
_INSTANTS = range(-377_705_023_201, 253_402_207_201)


#: _seconds_in_utc needs _CYCLE_DAYS, datetime
def _seconds_in_utc(year: int, month: int, day: int, hour: int = 0, minute: int = 0, second: int = 0) -> int:
    """Months, days and seconds too many roll over, as with C's `mktime`."""
    cycles, months = divmod((year - 1970) * 12 + month - 1, 400 * 12)
    days = (datetime.date(1970 + months // 12, months % 12 + 1, 1) - datetime.date(1970, 1, 1)).days
    return (((cycles * _CYCLE_DAYS + days + day - 1) * 24 + hour) * 60 + minute) * 60 + second


#: _local_zone needs _CYCLE_DAYS, _INSTANTS, time
def _local_zone(seconds: int) -> tuple[int, str]:
    """The offset and the name of the zone in `TZ` at this instant."""
    if seconds not in _INSTANTS:
        cycle = _CYCLE_DAYS * 86_400
        seconds = (abs(seconds) % cycle + 15 * cycle) * (1 if seconds > 0 else -1)
    local = time.localtime(seconds)
    return local.tm_gmtoff, local.tm_zone


#: _COMPOSITES
_COMPOSITES = {
    "c": "%a %b %e %H:%M:%S %Y",
    "D": "%m/%d/%y",
    "x": "%m/%d/%y",
    "F": "%Y-%m-%d",
    "r": "%I:%M:%S %p",
    "R": "%H:%M",
    "T": "%H:%M:%S",
    "X": "%H:%M:%S",
}


#: _Moment needs _COMPOSITES, _CYCLE_DAYS, _MONTHS, _WEEKDAYS, _chars, datetime, re
class _Moment:
    """An instant in a time zone."""

    def __init__(self, seconds: int, offset: int = 0, zone: str = "UTC") -> None:
        self.offset = offset
        # Python's years go from 1 to 9999, so the date is moved by whole cycles.
        cycles, rest = divmod(seconds + offset, _CYCLE_DAYS * 86_400)
        self.local = local = datetime.datetime.fromtimestamp(0, datetime.timezone.utc) + datetime.timedelta(
            seconds=rest
        )
        iso_year, iso_week, weekday = local.isocalendar()
        year, iso_year = local.year + 400 * cycles, iso_year + 400 * cycles
        self.day_of_year = day_of_year = local.timetuple().tm_yday
        hour_of_12, minutes_off = (local.hour + 11) % 12 + 1, abs(offset) // 60
        # Each with its usual width.
        self.numbers = {
            "Y": (year, 1),
            "C": (year // 100, 1),
            "y": (year % 100, 2),
            "G": (iso_year, 1),
            "g": (iso_year % 100, 2),
            "m": (local.month, 2),
            "d": (local.day, 2),
            "e": (local.day, 2),
            "j": (day_of_year, 3),
            "H": (local.hour, 2),
            "k": (local.hour, 2),
            "I": (hour_of_12, 2),
            "l": (hour_of_12, 2),
            "M": (local.minute, 2),
            "S": (local.second, 2),
            "s": (seconds, 1),
            "u": (weekday, 1),
            "w": (weekday % 7, 1),
            "U": ((day_of_year + 6 - weekday % 7) // 7, 2),
            "W": ((day_of_year + 7 - weekday) // 7, 2),
            "V": (iso_week, 2),
            "z": (minutes_off // 60 * 100 + minutes_off % 60, 4),
        }
        day, month = _WEEKDAYS.split()[weekday - 1], _MONTHS.split()[local.month - 1]
        half = "AM" if local.hour < 12 else "PM"
        self.texts = {"a": day[:3], "A": day, "b": month[:3], "h": month[:3], "B": month, "p": half, "P": half.lower()}
        self.texts |= {"Z": zone, "n": "\n", "t": "\t", "%": "%"}

    def format(self, pattern: str) -> str:
        return _chars(re.sub(r"(?s)%([-_0^#]*)([0-9]*)[EO]?(.)", self.conversion, pattern))

    def conversion(self, found: re.Match[str]) -> str:
        flags, width, letter = found[1], int(found[2] or 0), found[3]
        padding_flag = flags.rstrip("^#")[-1:]
        padding = "0" if padding_flag == "0" else " "
        if letter in self.numbers:
            number, usual_width = self.numbers[letter]
            padding = "0" if not padding_flag and letter not in "ekls" else padding
            sign = "" if letter != "z" else "-" if self.offset < 0 else "+"
            return sign + str(number).rjust(width if padding_flag == "-" else max(width, usual_width), padding)
        text = self.format(_COMPOSITES[letter]) if letter in _COMPOSITES else self.texts.get(letter)
        if text is None:
            return found[0]
        if "#" in flags and letter in "pZ":
            text = text.lower()
        elif letter != "P" and ("^" in flags or "#" in flags and letter in "aAbBh"):
            text = text.upper()
        return text.rjust(width, padding)


#: _date_fields needs re
def _date_fields(text: str) -> list[int]:
    """The six numbers in `YYYY-MM-DD[ hh[:mm[:ss...]]]`, or none."""
    found = re.fullmatch(r"(?as)(\d{4})-(\d\d)-(\d\d)(?: (\d\d)(?::(\d\d)(?::(\d\d).*)?)?)?", text)
    numbers = list(map(int, found.groups("0"))) if found else []
    allowed = (range(10_000), range(1, 13), range(1, 32), range(24), range(60), range(61))
    return numbers if all(number in each for number, each in zip(numbers, allowed)) else []


#: date_format needs _Moment, _lenient_integer, _local_zone, ctpp_text
def date_format(seconds: Any, pattern: Any) -> str:
    seconds = _lenient_integer(seconds)
    return _Moment(seconds, *_local_zone(seconds)).format(ctpp_text(pattern))


#: reformat_date needs _date_fields, _local_zone, _seconds_in_utc, date_format, plain_text
def reformat_date(value: Any, pattern: Any) -> Any:
    numbers = _date_fields(value) if isinstance(value, str) and plain_text(pattern) else []
    if not numbers or numbers[0] < 1900:
        return value
    as_if_utc = _seconds_in_utc(*numbers)
    # A time that is skipped or repeated when the clocks change goes by the earlier offset.
    offsets = [_local_zone(as_if_utc + days * 86_400)[0] for days in (-1, 1)]
    offset = next((offset for offset in offsets if _local_zone(as_if_utc - offset)[0] == offset), offsets[0])
    return date_format(as_if_utc - offset, plain_text(pattern))


#: format_date needs _Moment, _date_fields, _seconds_in_utc, is_int, php_text
def format_date(value: Any, pattern: Any) -> str:
    seconds = value if is_int(value) else _seconds_in_utc(*_date_fields(php_text(value)))
    return _Moment(seconds).format(php_text(pattern))


#: _shifted needs _Moment, _date_fields, _seconds_in_utc, php_text
def _shifted(value: Any, years: int = 0, months: int = 0, days: int = 0) -> str:
    year, month, day, *_ = _date_fields(php_text(value))
    days = max(-1 << 32, min(days, 1 << 32))
    return _Moment(_seconds_in_utc(year + years, month + months, day + days)).format("%4Y-%m-%d")


#: add_days needs _php_integer, _shifted
def add_days(value: Any, count: Any) -> str:
    return _shifted(value, days=_php_integer(count))


#: add_months needs _php_integer, _shifted
def add_months(value: Any, count: Any) -> str:
    return _shifted(value, months=_php_integer(count))


#: add_years needs _php_integer, _shifted
def add_years(value: Any, count: Any) -> str:
    return _shifted(value, years=_php_integer(count))
