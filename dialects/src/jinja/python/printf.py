"""`printf` formats. They are worked on with one character for each byte."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

from .conversion import _lenient_float, _lenient_integer, _php_integer, floatval
from .printing import _bare_exponent, _is_negative, ctpp_text, php_text
from .values import _narrow, _unset, _wide


#: _padded
def _padded(sign: str, body: str, width: int, filling: str, left: bool) -> str:
    """Fill the width: outside the sign, but with zeros inside it."""
    gap = filling * (width - len(sign) - len(body))
    return sign + body + gap if left else sign + gap + body if filling == "0" else gap + sign + body


#: _amount needs collections.abc.Callable, collections.abc.Iterator
def _amount(written: str | None, values: Iterator[Any], integer: Callable[[Any], int]) -> int | None:
    """A width or a precision. A negative one counts as not given."""
    amount = -1 if written is None else integer(next(values)) if written == "*" else int(written or 0)
    return None if amount < 0 else amount


#: _C_CONVERSION needs re
_C_CONVERSION = re.compile(r"%%|%([-+ #0]*)(\*|[0-9]*)(?:\.(\*|[0-9]*))?(ll|l|L|h|)(.)", re.DOTALL)


#: _c_conversion needs collections.abc.Iterator, _amount, _is_negative, _lenient_float, _lenient_integer, _narrow
#: _c_conversion needs _padded, _unset, ctpp_text, re
def _c_conversion(found: re.Match[str], values: Iterator[Any]) -> str:
    if found[0] == "%%":
        return "%"
    flags, length, letter = found.group(1, 4, 5)
    width, precision = _amount(found[2], values, _lenient_integer), _amount(found[3], values, _lenient_integer)
    value, filling = next(values), "0" if "0" in flags and "-" not in flags else " "
    sign = "+" if "+" in flags else " " if " " in flags else ""
    if letter == "s":
        sign, body = "", _narrow(ctpp_text(value))[:precision]
    elif letter == "c" and isinstance(value, str):
        sign, body = "", _narrow(ctpp_text(value))[:1] or "\0"
    elif letter == "c":
        sign, body = "", " " if _unset(value) else chr(_lenient_integer(value) % 256)
    elif letter in "fFeEgG":
        number = _lenient_float(value)
        body, filling = format(abs(number), f".{6 if precision is None else precision}{letter}"), " "
        sign = "-" if _is_negative(number) else sign
    else:
        modulus = 1 << {"ll": 64, "h": 16}.get(length, 32)
        whole = _lenient_integer(value) % modulus
        if letter in "di" and whole >= modulus // 2:
            sign, whole = "-", modulus - whole
        body = format(whole, "d" if letter in "iu" else letter).zfill(precision or 0)
        sign += {"o": "0", "x": "0x", "X": "0X"}.get(letter, "") if "#" in flags else ""
    return _padded(sign, body, width or 0, filling, "-" in flags)


#: ctpp_sprintf needs _C_CONVERSION, _c_conversion, _narrow, _wide, ctpp_text, functools.partial
def ctpp_sprintf(pattern: Any, *values: Any) -> str:
    """C's, where `long` has 32 bits."""
    return _wide(_C_CONVERSION.sub(partial(_c_conversion, values=iter(values)), _narrow(ctpp_text(pattern))))


#: _PHP_CONVERSION needs re
_PHP_CONVERSION = re.compile(r"%%|%(?:([0-9]+)\$)?((?:[-+ 0]|'.)*)(\*|[0-9]*)(?:\.(\*|[0-9]+)?)?l?(.)", re.DOTALL)


#: _php_conversion needs collections.abc.Iterator, collections.abc.Sequence, _amount, _bare_exponent, _is_negative
#: _php_conversion needs _narrow, _padded, _php_integer, floatval, math, php_text, re
def _php_conversion(found: re.Match[str], values: Iterator[Any], numbered: Sequence[Any]) -> str:
    if found[0] == "%%":
        return "%"
    flags, letter = re.findall("(?s)'.|.", found[2]), found[5]
    width, precision = _amount(found[3], values, _php_integer), _amount(found[4], values, _php_integer)
    value = numbered[int(found[1]) - 1] if found[1] else next(values)
    filling = next((flag[-1] for flag in reversed(flags) if flag not in ("-", "+")), " ")
    left, plus = "-" in flags, "+" if "+" in flags else ""
    if letter == "c":
        return chr(_php_integer(value) % 256)
    if letter == "s":
        sign, body = "", _narrow(php_text(value))[:precision]
    elif letter in "fFeEgG":
        number, is_general = floatval(value), letter in "gG"
        sign = "-" if number < 0 or is_general and _is_negative(number) else plus
        if not math.isfinite(number):
            return "NaN" if math.isnan(number) else sign + "INF"
        body = format(abs(number), f".{6 if precision is None else min(precision, 53)}{letter.lower()}")
        body = _bare_exponent(body, is_general).replace("e", "E" if letter.isupper() else "e")
    elif letter == "d":
        whole = _php_integer(value)
        sign, body = "-" if whole < 0 else plus, str(abs(whole))
    else:
        sign, body = "", format(_php_integer(value) % (1 << 64), "d" if letter == "u" else letter)
    # Zeros after an integer would change it.
    return _padded(sign, body, width or 0, " " if left and filling == "0" and letter in "du" else filling, left)


#: sprintf needs _PHP_CONVERSION, _narrow, _php_conversion, _wide, functools.partial, php_text
def sprintf(pattern: Any, *values: Any) -> str:
    """PHP's, with numbered arguments and any padding."""
    convert = partial(_php_conversion, values=iter(values), numbered=values)
    return _wide(_PHP_CONVERSION.sub(convert, _narrow(php_text(pattern))))
