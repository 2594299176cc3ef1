"""Instants, and GNU `strftime` in the C locale. The C library is asked only for the local time zone."""

from __future__ import annotations

import datetime
import re
import time
import zoneinfo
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


#: _ABBREVIATIONS
# Time zones with their minutes east of UTC. One for summer time ends with `*`.
_ABBREVIATIONS = {
    "UTC GMT Z WET": 0,
    "CET MET WAT BST* WEST*": 60,
    "EET CAT SAST CEST* MEST*": 120,
    "MSK EAT EEST*": 180,
    "MSD*": 240,
    "PKT": 300,
    "WIB": 420,
    "HKT AWST": 480,
    "JST": 540,
    "ACST": 570,
    "AEST": 600,
    "ACDT*": 630,
    "AEDT*": 660,
    "NZST": 720,
    "NZDT*": 780,
    "ADT*": -180,
    "NST": -210,
    "AST EDT*": -240,
    "EST CDT*": -300,
    "CST MDT*": -360,
    "MST PDT*": -420,
    "PST AKDT*": -480,
    "AKST": -540,
    "HST": -600,
}


#: _Zone needs _ABBREVIATIONS, datetime, re, zoneinfo
class _Zone:
    """`+02:00`, `GMT-5`, `CEST` or `Europe/Paris`. One that is known by its offset has no name."""

    def __init__(self, text: str) -> None:
        text, self.name, self.is_summer, self.offset = text.strip("()").upper(), "", False, 0
        self.place: zoneinfo.ZoneInfo | None = None
        if found := re.fullmatch(r"(?:GMT)?([-+])(\d\d?(?::\d\d?){0,2}|\d{3,4}|\d{6})", text):
            digits = found[2].zfill(len(found[2]) + len(found[2]) % 2)
            fields = found[2].split(":") if ":" in digits else re.findall("..", digits)
            self.offset = sum(int(found[1] + field) * unit for field, unit in zip(fields, (3600, 60, 1)))
            if abs(self.offset) >= 26 * 3600:
                raise ValueError(f"{text} is no offset")
        elif "/" in text:
            self.name = {name.upper(): name for name in zoneinfo.available_timezones()}[text]
            self.place = zoneinfo.ZoneInfo(self.name)
        else:
            known = {name: minutes for names, minutes in _ABBREVIATIONS.items() for name in names.split()}
            self.name, self.is_summer = text, f"{text}*" in known
            self.offset = 60 * known[text + "*" * self.is_summer]

    def at(self, seconds: int) -> tuple[int, str, bool]:
        """The offset, the abbreviation, and whether it is summer time."""
        if not self.place:
            return self.offset, self.name, self.is_summer
        local = datetime.datetime.fromtimestamp(seconds, self.place)
        return int((local.utcoffset() or datetime.timedelta()).total_seconds()), local.tzname() or "", bool(local.dst())

    def instant_of(self, local: int) -> int:
        if not self.place:
            return local - self.offset
        return int(datetime.datetime.fromtimestamp(local, datetime.timezone.utc).replace(tzinfo=self.place).timestamp())


#: _DateParts needs _MONTHS, _Moment, _WEEKDAYS, _Zone, _seconds_in_utc
class _DateParts:
    """What has been read of a date. A field that is too large runs over into the next."""

    def __init__(self) -> None:
        self.date: list[int | None] = [None] * 3
        self.time, self.microseconds = [0, 0, 0], 0
        self.timestamp: int | None = None
        self.zone: _Zone | None = None
        # The days from Monday of a weekday to move on to, and the fewest days to move by.
        self.weekday: tuple[int, int] | None = None
        # Months, days and seconds to move by after that, and `first` or `last` for that day of the month.
        self.shift, self.end = [0, 0, 0], ""

    @staticmethod
    def month_named(word: str) -> int:
        numerals = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii"]
        spellings = [(name, name[:3], numeral) for name, numeral in zip(_MONTHS.lower().split(), numerals)]
        return [("sep" if word == "sept" else word) in each for each in spellings].index(True) + 1

    @staticmethod
    def weekday_named(word: str) -> int:
        return [word in (name, name[:3]) for name in _WEEKDAYS.lower().split()].index(True)

    @staticmethod
    def full_year(year: int) -> int:
        return year + (2000 if year < 70 else 1900 if year < 100 else 0)

    def seconds(self, today: list[int]) -> int:
        """The fields of the date that are missing are those of `today`."""
        date = [default if field is None else field for field, default in zip(self.date, today)]
        days, time_of_day = divmod(
            _seconds_in_utc(*date, *self.time) if self.timestamp is None else self.timestamp, 86_400
        )
        if self.weekday:
            days += (self.weekday[0] - (days + 3) - self.weekday[1]) % 7 + self.weekday[1]
        year, month, day = (_Moment(days * 86_400).numbers[letter][0] for letter in "Ymd")
        month, day = month + self.shift[0], day + self.shift[1]
        month, day = {"first": (month, 1), "last": (month + 1, 0)}.get(self.end, (month, day))
        local = _seconds_in_utc(year, month, day, second=time_of_day)
        is_moved = any(self.shift) or self.weekday or self.end
        return (
            self.zone.instant_of(local) if self.zone and (self.timestamp is None or is_moved) else local
        ) + self.shift[2]
