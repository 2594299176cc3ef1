"""Sums, averages, rounding, and numbers laid out for people."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterable
from typing import Any

from .arithmetic import _divided, _invalid, _power, php_add
from .arrays import php_items
from .conversion import _lenient_float, _php_integer, ctpp_number, floatval, php_number
from .printing import _c_float, ctpp_text, php_text
from .values import _ABSENT, _bytes, _chars, _is_array, _plain, _str, coalesce


#: php_abs needs _plain, php_number
def php_abs(value: Any) -> Any:
    return _plain(abs(php_number(value)))


#: _whole needs collections.abc.Callable, floatval, math
def _whole(value: Any, rounded: Callable[[float], int]) -> float:
    number = floatval(value)
    return math.copysign(rounded(number), number) if math.isfinite(number) else number


#: ceil needs _whole, math
def ceil(value: Any) -> float:
    return _whole(value, math.ceil)


#: floor needs _whole, math
def floor(value: Any) -> float:
    return _whole(value, math.floor)


#: php_round needs _php_integer, floatval, math, sys
def php_round(value: Any, decimals: Any = 0, _mode: Any = None) -> float:
    """Half away from zero. Only 15 digits count, so that 1.005 is taken for what it says."""
    number = floatval(value)
    if not sys.float_info.min <= abs(number) < math.inf:
        return number
    places = _php_integer(decimals)
    # Far from a half, Python's own rounding gives the same.
    if 0 <= places < 10 and (scaled := abs(number) * 10**places) < 1e9 and not 0.4999 < scaled % 1 < 0.5001:
        return math.copysign(round(scaled) / 10**places, number)
    digits, exponent = f"{abs(number):.14e}".replace(".", "").split("e")
    kept = int(exponent) + 1 + places
    if not 0 <= kept <= 15:
        return number if kept > 0 else math.copysign(0, number)
    whole = int(digits[:kept] or "0") + (digits[kept : kept + 1] >= "5")
    return math.copysign(float(f"{whole}e{-places}"), number)


#: _grouped
def _grouped(number: str, separator: str) -> str:
    """A printed number with a separator between its thousands."""
    unsigned = number.removeprefix("-")
    rest = unsigned.lstrip("0123456789")
    whole = unsigned[: len(unsigned) - len(rest)]
    groups = [whole[max(end - 3, 0) : end] for end in range(len(whole), 0, -3)]
    return "-" * (unsigned != number) + separator.join(reversed(groups)) + rest


#: number_format needs _c_float, _chars, _php_integer, coalesce, php_round, php_text
def number_format(value: Any, decimals: Any = 0, point: Any = None, separator: Any = None) -> str:
    places = max(_php_integer(decimals), 0)
    # Adding zero takes the sign from a negative one.
    digits = _c_float(php_round(value, places) + 0.0, f",.{places}f")
    if point is None and separator is None:
        return digits
    return _chars(
        digits.translate({ord("."): php_text(coalesce(point, ".")), ord(","): php_text(coalesce(separator, ","))})
    )


#: num_format needs _bytes, _grouped, _str, ctpp_number, ctpp_text
def num_format(value: Any, separator: Any) -> str:
    return _grouped(ctpp_text(ctpp_number(value)), _str(_bytes(ctpp_text(separator))[:1]))


#: array_sum needs _is_array, php_add, php_items
def array_sum(array: Any) -> Any:
    total = 0
    for item in php_items(array):
        total = total if _is_array(item) else php_add(total, item)
    return total


#: _sum needs collections.abc.Iterable
def _sum(numbers: Iterable[float]) -> float:
    """Python's own `sum` makes up for rounding, from 3.12 on."""
    total = 0.0
    for number in numbers:
        total += number
    return total


#: mean needs _lenient_float, _sum
def mean(*values: Any) -> float:
    return _sum(map(_lenient_float, values)) / len(values)


#: geometric_mean needs _lenient_float, _power, math
def geometric_mean(*values: Any) -> float:
    return _power(math.prod(map(_lenient_float, values)), 1 / len(values))


#: harmonic_mean needs _divided, _lenient_float, _sum, math
def harmonic_mean(*values: Any) -> float:
    numbers = list(map(_lenient_float, values))
    return math.inf if 0 in numbers else _divided(len(numbers), _sum(1 / number for number in numbers))


#: quadratic_mean needs _lenient_float, _sum, math
def quadratic_mean(*values: Any) -> float:
    return math.sqrt(_sum(number * number for number in map(_lenient_float, values)) / len(values))


#: avg needs ctpp_text, geometric_mean, harmonic_mean, mean, quadratic_mean
def avg(kind: Any, *values: Any) -> float:
    means = {"a": mean, "g": geometric_mean, "h": harmonic_mean, "q": quadratic_mean}
    return means[ctpp_text(kind)[0].lower()](*values)


#: logarithm needs _ABSENT, _divided, _invalid, _lenient_float, math
def logarithm(value: Any, base: Any = _ABSENT) -> float:
    number = _lenient_float(value)
    natural = -math.inf if number == 0 else _invalid() if number < 0 else math.log(number)
    return natural if base is _ABSENT else _divided(natural, logarithm(base))
