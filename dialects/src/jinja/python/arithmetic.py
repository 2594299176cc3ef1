"""Arithmetic operators and signs."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from .arrays import _array, _get, entries
from .conversion import (
    _lenient_integer,
    _lenient_number,
    _php_integer,
    _strict_float,
    _strict_integer,
    _strict_number,
    _wrapped,
    ctpp_number,
    is_numeric,
    php_number,
)
from .printing import ctpl_text
from .values import _ABSENT, _MAX, _MIN, _SMALL, _chars, _is_array, _plain, _unset


#: _quickly needs collections.abc.Callable, _SMALL, operator
def _quickly(operate: Callable[[Any, Any], Any]) -> Callable[[Callable[[Any, Any], Any]], Callable[[Any, Any], Any]]:
    """Put Python's own operator before a helper, for the floats and small integers on which the two agree."""
    takes_floats = operate in (operator.add, operator.sub, operator.mul)

    def decorate(helper: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
        def quick(a: Any, b: Any) -> Any:
            kind, other = type(a), type(b)
            if kind is int and other is int:
                if 0 <= a < _SMALL and 0 < b < _SMALL:
                    return operate(a, b)
            elif takes_floats and (kind is float or kind is int) and (other is float or other is int):
                return operate(a, b)
            return helper(a, b)

        return quick

    return decorate


#: _wrapping needs collections.abc.Callable, _wrapped
def _wrapping(operate: Callable[[Any, Any], Any], x: Any, y: Any) -> Any:
    result = operate(x, y)
    return _wrapped(result) if type(result) is int else result


#: _widening needs collections.abc.Callable, _MAX, _MIN
def _widening(operate: Callable[[Any, Any], Any], x: Any, y: Any) -> Any:
    """An integer result beyond 64 bits is worked out again with floats."""
    result = operate(x, y)
    return operate(float(x), float(y)) if type(result) is int and not _MIN <= result <= _MAX else result


#: _quotient needs _wrapped
def _quotient(a: int, b: int) -> int:
    """Cut towards zero."""
    return _wrapped(abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1))


#: _remainder
def _remainder(a: int, b: int) -> int:
    """With the sign of the left side."""
    return abs(a) % abs(b) * (-1 if a < 0 else 1)


#: _divided needs math
def _divided(x: float, y: float) -> float:
    """As floats divide where Python does not step in."""
    return x / y if y else x * math.copysign(math.inf, y)


#: _invalid needs math
def _invalid() -> float:
    """The NaN that this machine gives for an operation without a result. Its sign can be printed."""
    return math.inf - math.inf


#: _power needs _invalid, math
def _power(x: float, y: float) -> float:
    """C's `pow`."""
    try:
        return math.pow(x, y)
    except (OverflowError, ValueError):
        return _invalid() if x < 0 and y % 1 else math.copysign(math.inf, x if y % 2 == 1 else 1)


#: ctpp_add needs _quickly, _wrapping, ctpp_number, operator
@_quickly(operator.add)
def ctpp_add(a: Any, b: Any) -> Any:
    return _wrapping(operator.add, ctpp_number(a), ctpp_number(b))


#: ctpp_sub needs _quickly, _wrapping, ctpp_number, operator
@_quickly(operator.sub)
def ctpp_sub(a: Any, b: Any) -> Any:
    return _wrapping(operator.sub, ctpp_number(a), ctpp_number(b))


#: ctpp_mul needs _quickly, _wrapping, ctpp_number, operator
@_quickly(operator.mul)
def ctpp_mul(a: Any, b: Any) -> Any:
    return _wrapping(operator.mul, ctpp_number(a), ctpp_number(b))


#: ctpp_divide needs _divided, _quickly, _quotient, ctpp_number, operator
@_quickly(operator.floordiv)
def ctpp_divide(a: Any, b: Any) -> Any:
    x, y = ctpp_number(a), ctpp_number(b)
    return _quotient(x, y) if type(x) is int and type(y) is int else _divided(x, y)


#: ctpp_div needs _lenient_integer, _quickly, _quotient, operator
@_quickly(operator.floordiv)
def ctpp_div(a: Any, b: Any) -> int:
    return _quotient(_lenient_integer(a), _lenient_integer(b))


#: ctpp_mod needs _lenient_integer, _quickly, _remainder, operator
@_quickly(operator.mod)
def ctpp_mod(a: Any, b: Any) -> int:
    return _remainder(_lenient_integer(a), _lenient_integer(b))


#: ctpp_neg needs _is_array, _lenient_number, _wrapping, operator
def ctpp_neg(value: Any) -> Any:
    return value if isinstance(value, str) or _is_array(value) else _wrapping(operator.sub, 0, _lenient_number(value))


#: plain_add needs _quickly, _strict_number, _wrapping, operator
@_quickly(operator.add)
def plain_add(a: Any, b: Any) -> Any:
    return _wrapping(operator.add, _strict_number(a), _strict_number(b))


#: ctpl_add needs _chars, _quickly, ctpl_text, operator, plain_add
@_quickly(operator.add)
def ctpl_add(a: Any, b: Any) -> Any:
    if isinstance(a, str):
        return _chars(ctpl_text(a) + ctpl_text(b))
    if isinstance(a, (list, tuple)):
        return [*a, *b] if isinstance(b, (list, tuple)) else [*a, b]
    return plain_add(a, b)


#: ctpl_sub needs _strict_float
def ctpl_sub(a: Any, b: Any) -> float:
    if type(a) is int and type(b) is int:
        return float(a) - b
    return _strict_float(a) - _strict_float(b)


#: ctpl_mul needs _chars, _quickly, _strict_integer, _strict_number, _wrapping, ctpl_text, operator
@_quickly(operator.mul)
def ctpl_mul(a: Any, b: Any) -> Any:
    if isinstance(a, str) or isinstance(b, str):
        text, count = (a, b) if isinstance(a, str) else (b, a)
        return _chars(ctpl_text(text) * max(_strict_integer(count), 0))
    return _wrapping(operator.mul, _strict_number(a), _strict_number(b))


#: ctpl_divide needs _strict_float
def ctpl_divide(a: Any, b: Any) -> float:
    return _strict_float(a) / _strict_float(b)


#: ctpl_mod needs _quickly, _remainder, _strict_integer, operator
@_quickly(operator.mod)
def ctpl_mod(a: Any, b: Any) -> int:
    return _remainder(_strict_integer(a), _strict_integer(b))


#: ctpl_neg needs _strict_number, _wrapping, operator
def ctpl_neg(value: Any) -> Any:
    return _wrapping(operator.mul, _strict_number(value), -1)


#: php_add needs _ABSENT, _array, _get, _is_array, _quickly, _widening, entries, operator, php_number
@_quickly(operator.add)
def php_add(a: Any, b: Any) -> Any:
    if not isinstance(a, (int, float)) and _is_array(a):
        return _array([*entries(a), *((key, item) for key, item in entries(b) if _get(a, key) is _ABSENT)])
    return _widening(operator.add, php_number(a), php_number(b))


#: php_sub needs _quickly, _widening, operator, php_number
@_quickly(operator.sub)
def php_sub(a: Any, b: Any) -> Any:
    return _widening(operator.sub, php_number(a), php_number(b))


#: php_mul needs _quickly, _widening, operator, php_number
@_quickly(operator.mul)
def php_mul(a: Any, b: Any) -> Any:
    return _widening(operator.mul, php_number(a), php_number(b))


#: php_divide needs _plain, php_number
def php_divide(a: Any, b: Any) -> Any:
    x, y = php_number(a), php_number(b)
    return _plain(x // y) if type(x) is int and type(y) is int and x % y == 0 else float(x) / float(y)


#: php_mod needs _php_integer, _quickly, _remainder, operator
@_quickly(operator.mod)
def php_mod(a: Any, b: Any) -> int:
    return _remainder(_php_integer(a), _php_integer(b))


#: remainder needs php_mod
def remainder(a: Any, b: Any) -> Any:
    return php_mod(a, b)


#: intdiv needs _php_integer, _quotient
def intdiv(a: Any, b: Any) -> int:
    return _quotient(_php_integer(a), _php_integer(b))


#: php_pow needs _MAX, _MIN, _power, php_number
def php_pow(a: Any, b: Any) -> Any:
    x, y = php_number(a), php_number(b)
    may_fit = type(x) is int and type(y) is int and 0 <= y < (64 if abs(x) > 1 else 1 << 32)
    return x**y if may_fit and _MIN <= x**y <= _MAX else _power(float(x), float(y))


#: php_bitand needs _php_integer
def php_bitand(a: Any, b: Any) -> int:
    return _php_integer(a) & _php_integer(b)


#: php_bitor needs _php_integer
def php_bitor(a: Any, b: Any) -> int:
    return _php_integer(a) | _php_integer(b)


#: php_bitxor needs _php_integer
def php_bitxor(a: Any, b: Any) -> int:
    return _php_integer(a) ^ _php_integer(b)


#: php_bitnot needs _php_integer
def php_bitnot(value: Any) -> int:
    return ~_php_integer(value)


#: php_shl needs _php_integer, _wrapped
def php_shl(a: Any, b: Any) -> int:
    return _wrapped(_php_integer(a) << min(_php_integer(b), 64))


#: php_shr needs _php_integer
def php_shr(a: Any, b: Any) -> int:
    return _php_integer(a) >> min(_php_integer(b), 64)


#: php_neg needs _widening, operator, php_number
def php_neg(value: Any) -> Any:
    return _widening(operator.mul, php_number(value), -1)


#: php_inc needs php_add
def php_inc(value: Any) -> Any:
    return value if isinstance(value, bool) else php_add(value, 1)


#: php_dec needs _unset, is_numeric, php_sub
def php_dec(value: Any) -> Any:
    return None if _unset(value) else php_sub(value, 1) if is_numeric(value) else value
