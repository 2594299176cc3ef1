"""Values as text, by the rules of each language."""

from __future__ import annotations

import decimal
import math
from collections.abc import Mapping
from typing import Any

from .values import _MAX, _MIN, _bytes, _plain


#: _is_negative needs math
def _is_negative(number: float) -> bool:
    """By its sign bit, which zero and NaN have too."""
    return math.copysign(1, number) < 0


#: _c_float needs _is_negative, math
def _c_float(number: float, spec: str) -> str:
    """As C's `printf` writes it, which shows the sign of NaN."""
    return format(number, spec) if not math.isnan(number) else "-" * _is_negative(number) + format(number, spec)


#: _bare_exponent
def _bare_exponent(text: str, adds_point: bool) -> str:
    """`1e-05` as `1e-5`, or as `1.0e-5`."""
    mantissa, letter, exponent = text.partition("e")
    if not letter:
        return text
    return f"{mantissa}{'.0' if adds_point and '.' not in mantissa else ''}e{int(exponent):+}"


#: _shortest needs _bare_exponent, decimal
def _shortest(number: float, plain: range, adds_point: bool) -> str:
    """The fewest digits that read back the same, with an exponent unless that would be in `plain`."""
    digits = decimal.Decimal(repr(number)).normalize(decimal.Context(prec=17))
    return format(digits, "f") if digits.adjusted() in plain else _bare_exponent(format(digits, "e"), adds_point)


#: plain_text needs _c_float, _plain, _shortest, math
def plain_text(value: Any) -> str:
    if type(value) is str:
        return value
    value = _plain(value)
    if type(value) is float:
        if not math.isfinite(value):
            return _c_float(value, "f")
        text = _shortest(value, range(-5, 16), False)
        return text if "." in text or "e" in text else text + ".0"
    return "" if value is None else str(value).lower() if type(value) is bool else str(value)


#: ctpl_text needs _MAX, _MIN, _c_float, _plain
def ctpl_text(value: Any) -> str:
    if type(value) is str:
        return value
    if type(value) is int and _MIN <= value <= _MAX:
        return str(value)
    if type(value) is float and value >= 0:
        return f"{value:.15g}"
    value = _plain(value)
    if type(value) is float:
        return _c_float(value, ".15g")
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(ctpl_text, value)) + "]"
    return "" if value is None else str(int(value) if type(value) is bool else value)


#: ctpp_text needs collections.abc.Mapping, _MAX, _MIN, _c_float, _plain
def ctpp_text(value: Any) -> str:
    if type(value) is str:
        return value
    if type(value) is int and _MIN <= value <= _MAX:
        return str(value)
    if type(value) is float and value >= 0:
        return f"{value:.12G}"
    value = _plain(value)
    if type(value) is float:
        return _c_float(value, ".12G")
    if isinstance(value, (str, int)):
        return str(int(value) if type(value) is bool else value)
    return "" if value is None else "HASH" if isinstance(value, Mapping) else "ARRAY"


#: php_text needs _MAX, _MIN, _bare_exponent, _plain
def php_text(value: Any) -> str:
    if type(value) is str:
        return value
    if type(value) is int and _MIN <= value <= _MAX:
        return str(value)
    if type(value) is float and 1e-4 <= value < 1e13:
        return f"{value:.14g}"
    value = _plain(value)
    if type(value) is float:
        return _bare_exponent(format(value, ".14g"), True).upper()
    if value is None or type(value) is bool:
        return "1" if value else ""
    return str(value) if isinstance(value, (str, int)) else "Array"


#: ctemplate_text needs php_text
def ctemplate_text(value: Any) -> str:
    if type(value) is str:
        return value
    return "true" if value is True else "false" if value is False else php_text(value)


#: _php_bytes needs _bytes, php_text
def _php_bytes(value: Any) -> bytes:
    return _bytes(php_text(value))
