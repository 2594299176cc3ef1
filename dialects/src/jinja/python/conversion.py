"""Values as numbers, by the rules of each language."""

from __future__ import annotations

import math
import re
from typing import Any

from .printing import ctpp_text
from .values import _MAX, _MIN, _is_array, _plain

#: _DECIMAL
_DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


#: _wrapped needs _MIN, math
def _wrapped(number: float) -> int:
    """The low 64 bits of its whole part."""
    return (int(number) - _MIN) % (1 << 64) + _MIN if isinstance(number, int) or math.isfinite(number) else 0


#: _saturated needs _MAX, _MIN, math
def _saturated(number: float) -> int:
    """Its whole part, or the nearest that 64 bits can hold. NaN is 0."""
    return _MAX if number >= _MAX else _MIN if number <= _MIN else 0 if math.isnan(number) else int(number)


#: _strtol needs _saturated, re
def _strtol(text: str, base: int) -> int:
    """C's, where base 0 goes by the prefix."""
    text = text.lstrip(" \t\n\v\f\r")
    sign, text = -1 if text.startswith("-") else 1, text[text.startswith(("-", "+")) :]
    if base in (0, 16) and re.match("0[xX][0-9a-fA-F]", text):
        base, text = 16, text[2:]
    base = base or (8 if text.startswith("0") else 10)
    allowed = "0123456789abcdefghijklmnopqrstuvwxyz"[:base]
    digits = text[: len(text) - len(text.lstrip(allowed + allowed.upper()))].lstrip("0")
    # More digits than this are out of range in any base, and Python refuses to read very many.
    return _saturated(sign * int(digits[:65] or "0", base))


#: _C_FLOAT needs _DECIMAL, re
_C_FLOAT = re.compile(
    rf"[ \t-\r]*([-+]?(?:inf|nan|(0x[0-9a-f]+\.?[0-9a-f]*(?:p[-+]?[0-9]+)?)|{_DECIMAL}))", re.ASCII | re.IGNORECASE
)


#: _strtod needs _C_FLOAT, math
def _strtod(text: str) -> float:
    """C's: decimal, hexadecimal, `inf` and `nan`."""
    found = _C_FLOAT.match(text)
    if not found:
        return 0.0
    try:
        return float.fromhex(found[1]) if found[2] else float(found[1])
    except OverflowError:
        return -math.inf if found[1].startswith("-") else math.inf


#: ctpl_number needs _plain, _strtod
def ctpl_number(value: Any) -> Any:
    value = _plain(value)
    return 0 + (_strtod(value) if type(value) is str else value)


#: _strict_number needs _plain, _strtod
def _strict_number(value: Any) -> Any:
    value = _plain(value)
    return _strtod(value) if type(value) is str else +value


#: _strict_float needs _strtod
def _strict_float(value: Any) -> float:
    return _strtod(value) if isinstance(value, str) else float(value)


#: _strict_integer needs _strtol
def _strict_integer(value: Any) -> int:
    return _strtol(value, 0) if isinstance(value, str) else int(value)


#: _SPELT needs _DECIMAL, re
_SPELT = re.compile(rf"[-+]?(?:[0-9]*|({_DECIMAL})(?<!\.))")


#: _spelt needs _SPELT, _strtol
def _spelt(text: str) -> Any:
    """The number that a string spells in decimal from end to end, or None."""
    found = _SPELT.fullmatch(text)
    return None if not found else float(text) if found[1] else _strtol(text, 10)


#: _lenient_number needs _plain, _spelt
def _lenient_number(value: Any) -> Any:
    value = _plain(value)
    if type(value) is str:
        number = _spelt(value)
        return 0.0 if number is None else number
    return +value if isinstance(value, (int, float)) else 0


#: _lenient_integer needs _MAX, _MIN, _lenient_number, _saturated
def _lenient_integer(value: Any) -> int:
    return value if type(value) is int and _MIN <= value <= _MAX else _saturated(_lenient_number(value))


#: _lenient_float needs _lenient_number
def _lenient_float(value: Any) -> float:
    return value if type(value) is float else float(_lenient_number(value))


#: ctpp_number needs _is_array, _lenient_number
def ctpp_number(value: Any) -> Any:
    """The value as a side of `+ - * /`, where an array is its size."""
    return _lenient_number(value) if isinstance(value, (int, float, str)) or not _is_array(value) else len(value)


#: ctpp_float needs _lenient_float, _strtod
def ctpp_float(value: Any) -> float:
    return _strtod(value) if isinstance(value, str) else _lenient_float(value)


#: _cast_integer needs _lenient_integer, _strtol
def _cast_integer(value: Any, base: int) -> int:
    return _strtol(value, base) if isinstance(value, str) else _lenient_integer(value)


#: ctpp_int needs _cast_integer
def ctpp_int(value: Any) -> int:
    return _cast_integer(value, 0)


#: ctpp_dec needs _cast_integer
def ctpp_dec(value: Any) -> int:
    return _cast_integer(value, 10)


#: ctpp_oct needs _cast_integer
def ctpp_oct(value: Any) -> int:
    return _cast_integer(value, 8)


#: ctpp_hex needs _cast_integer
def ctpp_hex(value: Any) -> int:
    return _cast_integer(value, 16)


#: cast needs ctpp_dec, ctpp_float, ctpp_hex, ctpp_int, ctpp_oct, ctpp_text
def cast(value: Any, kind: Any) -> Any:
    casts = {"s": ctpp_text, "f": ctpp_float, "i": ctpp_int, "d": ctpp_dec, "o": ctpp_oct, "h": ctpp_hex}
    return casts[ctpp_text(kind)[0].lower()](value)


#: _LEADING needs _DECIMAL, re
_LEADING = re.compile(rf"[ \t-\r]*(([-+]?)(?:0*([0-9]{{1,19}})(?![0-9.]|[eE][-+]?[0-9])|{_DECIMAL}))[ \t-\r]*")


#: _number_found needs _plain, re
def _number_found(found: re.Match[str]) -> Any:
    return _plain(int(found[2] + found[3])) if found[3] else float(found[1])


#: _numeric needs _LEADING, _number_found
def _numeric(value: Any) -> Any:
    """The number that a plain value is or spells, or None."""
    if type(value) is str:
        found = _LEADING.fullmatch(value)
        return _number_found(found) if found else None
    return value if type(value) is int or type(value) is float else None


#: is_numeric needs _numeric, _plain
def is_numeric(value: Any) -> bool:
    return _numeric(_plain(value)) is not None


#: php_number needs _LEADING, _number_found, _plain
def php_number(value: Any) -> Any:
    """The number that a string starts with, or 0. An array is 1 unless it is empty."""
    value = _plain(value)
    if type(value) is int or type(value) is float:
        return value
    if type(value) is str:
        found = _LEADING.match(value)
        return _number_found(found) if found else 0
    return 1 if value else 0


#: _php_integer needs _MAX, _MIN, _saturated, _wrapped, php_number
def _php_integer(value: Any) -> int:
    """A float wraps around, but a string that spells too large a number does not."""
    if type(value) is int and _MIN <= value <= _MAX:
        return value
    return _saturated(php_number(value)) if isinstance(value, str) else _wrapped(php_number(value))


#: intval needs _php_integer, _strtol
def intval(value: Any, base: Any = 10) -> int:
    base = _php_integer(base)
    if not isinstance(value, str) or base in (1, 10) or not 0 <= base <= 36:
        return _php_integer(value)
    return _strtol(value[2:], 2) if base <= 2 and value.startswith("0b") else _strtol(value, base)


#: floatval needs php_number
def floatval(value: Any) -> float:
    return value if type(value) is float else float(php_number(value))
