"""Choosing among values, searching arrays, and counting."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable
from typing import Any

from .arithmetic import php_add
from .arrays import entries, php_items
from .comparison import (
    _ctpp_numeric_order,
    _text_order,
    identical,
    is_ctpp_ge,
    is_ctpp_le,
    is_php_eq,
    is_php_ge,
    is_php_gt,
    is_php_le,
    is_php_lt,
    is_php_ne,
)
from .conversion import _lenient_integer
from .printing import ctpp_text
from .values import _SMALL, _is_array, php_true, plain_true


#: ctpp_default needs plain_true
def ctpp_default(*values: Any) -> Any:
    return next(filter(plain_true, values), values[-1])


#: list_element needs _lenient_integer
def list_element(index: Any, *values: Any) -> Any:
    return values[_lenient_integer(index)]


#: in_set needs _ctpp_numeric_order, _is_array, _text_order, ctpp_text, php_items
def in_set(value: Any, items: Any) -> bool:
    def is_equal(item: Any) -> bool:
        if isinstance(value, str) or isinstance(item, str):
            return _text_order(ctpp_text(value), ctpp_text(item)) == 0
        return _ctpp_numeric_order(value, item) == 0

    return not _is_array(value) and any(is_equal(item) for item in php_items(items) if not _is_array(item))


#: _best needs collections.abc.Callable, collections.abc.Iterable
def _best(values: Iterable[Any], beats: Callable[[Any, Any], bool]) -> Any:
    best, *others = values
    for value in others:
        best = value if beats(value, best) else best
    return best


#: ctpp_min needs _best, is_ctpp_le
def ctpp_min(*values: Any) -> Any:
    return _best(values, is_ctpp_le)


#: ctpp_max needs _best, is_ctpp_ge
def ctpp_max(*values: Any) -> Any:
    return _best(values, is_ctpp_ge)


#: php_min needs _best, is_php_lt, php_items
def php_min(*values: Any) -> Any:
    return _best(values if len(values) > 1 else php_items(values[0]), is_php_lt)


#: php_max needs _best, is_php_gt, php_items
def php_max(*values: Any) -> Any:
    return _best(values if len(values) > 1 else php_items(values[0]), is_php_gt)


#: array_search needs entries, identical, is_php_eq, php_true
def array_search(value: Any, array: Any, strict: Any = False) -> Any:
    is_equal = identical if php_true(strict) else is_php_eq
    return next((key for key, item in entries(array) if is_equal(value, item)), False)


#: in_array needs array_search
def in_array(value: Any, array: Any, strict: Any = False) -> bool:
    return array_search(value, array, strict) is not False


#: count_while needs collections.abc.Iterable, _SMALL, is_php_eq, is_php_ge, is_php_gt, is_php_le, is_php_lt, is_php_ne
#: count_while needs itertools, php_add
def count_while(first: Any, symbol: str, bound: Any, step: Any = 1) -> Iterable[Any]:
    """The numbers from `first` on, for as long as the relation holds between each and the bound."""
    are_small = all(type(number) is int and abs(number) < _SMALL for number in (first, bound, step))
    if are_small and (symbol in ("<", "<=") and step > 0 or symbol in (">", ">=") and step < 0):
        return range(first, bound + {"<=": 1, ">=": -1}.get(symbol, 0), step)
    tests = {"==": is_php_eq, "!=": is_php_ne, "<": is_php_lt, "<=": is_php_le, ">": is_php_gt, ">=": is_php_ge}
    numbers = itertools.accumulate(itertools.repeat(step), php_add, initial=first)
    return itertools.takewhile(lambda number: tests[symbol](number, bound), numbers)
