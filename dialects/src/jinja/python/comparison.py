"""Putting values in order. An order is -1, 0 or 1, or NaN for none, so that only `!=` holds between it and 0."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from jinja2 import Undefined

from .arrays import _get, entries
from .conversion import _lenient_float, _numeric, _spelt, _strict_number
from .printing import ctemplate_text, ctpl_text, ctpp_text, php_text, plain_text
from .values import _ABSENT, _SMALL, _bytes, _is_array, _is_object, _plain, _unset, ctemplate_true, php_true


#: _order needs math
def _order(a: Any, b: Any) -> float:
    return 0 if a == b else -1 if a < b else 1 if a > b else math.nan


#: _text_order needs _bytes, _order
def _text_order(a: str, b: str) -> float:
    """By their bytes."""
    if a.isascii() and b.isascii():
        return 0 if a == b else -1 if a < b else 1
    return _order(_bytes(a), _bytes(b))


#: _number_order needs _order
def _number_order(a: Any, b: Any) -> float:
    """Python would compare an integer with a float exactly."""
    return _order(a, b) if type(a) is type(b) else _order(float(a), float(b))


#: _or_greater needs math
def _or_greater(order: float) -> int:
    return 1 if math.isnan(order) else int(order)


#: _relation needs collections.abc.Callable, _SMALL, operator
def _relation(holds: Callable[[Any, Any], bool], order: Callable[[Any, Any], float]) -> Callable[[Any, Any], bool]:
    """A test by an order that takes numbers as numbers, and a word as equal to nothing but the same word."""
    is_equality = holds in (operator.eq, operator.ne)

    def test(a: Any, b: Any) -> bool:
        kind, other = type(a), type(b)
        if kind is str:
            # No number starts with a letter.
            if other is str and is_equality and a >= "A" and b >= "A" and b.isascii():
                return holds(a, b)
        elif (kind is int or kind is float) and (other is int or other is float) and abs(b) < _SMALL:
            return holds(a, b)
        return holds(order(a, b), 0)

    return test


#: _ctpp_numeric_order needs _lenient_float, _order
def _ctpp_numeric_order(a: Any, b: Any) -> float:
    return _order(_lenient_float(a), _lenient_float(b))


#: _ctpp_order needs _ctpp_numeric_order, _spelt, _text_order
def _ctpp_order(a: Any, b: Any) -> float:
    if isinstance(a, str) and isinstance(b, str) and _spelt(a) is None and _spelt(b) is None:
        return _text_order(a, b)
    return _ctpp_numeric_order(a, b)


#: ctpp_compare needs _ctpp_order, _or_greater
def ctpp_compare(a: Any, b: Any) -> int:
    return _or_greater(_ctpp_order(a, b))


#: is_ctpp_eq needs _ctpp_order, _relation, operator
is_ctpp_eq = _relation(operator.eq, _ctpp_order)


#: is_ctpp_ne needs _ctpp_order, _relation, operator
is_ctpp_ne = _relation(operator.ne, _ctpp_order)


#: is_ctpp_lt needs _ctpp_numeric_order, _relation, operator
is_ctpp_lt = _relation(operator.lt, _ctpp_numeric_order)


#: is_ctpp_le needs _ctpp_numeric_order, _relation, operator
is_ctpp_le = _relation(operator.le, _ctpp_numeric_order)


#: is_ctpp_gt needs _ctpp_numeric_order, _relation, operator
is_ctpp_gt = _relation(operator.gt, _ctpp_numeric_order)


#: is_ctpp_ge needs _ctpp_numeric_order, _relation, operator
is_ctpp_ge = _relation(operator.ge, _ctpp_numeric_order)


#: _text_relation needs collections.abc.Callable, _text_order
def _text_relation(holds: Callable[[Any, Any], bool], text: Callable[[Any], str]) -> Callable[[Any, Any], bool]:
    def test(a: Any, b: Any) -> bool:
        if type(a) is str and type(b) is str and b.isascii():
            return holds(a, b)
        return holds(_text_order(text(a), text(b)), 0)

    return test


#: is_text_eq needs _text_relation, ctpp_text, operator
is_text_eq = _text_relation(operator.eq, ctpp_text)


#: is_text_ne needs _text_relation, ctpp_text, operator
is_text_ne = _text_relation(operator.ne, ctpp_text)


#: is_text_lt needs _text_relation, ctpp_text, operator
is_text_lt = _text_relation(operator.lt, ctpp_text)


#: is_text_le needs _text_relation, ctpp_text, operator
is_text_le = _text_relation(operator.le, ctpp_text)


#: is_text_gt needs _text_relation, ctpp_text, operator
is_text_gt = _text_relation(operator.gt, ctpp_text)


#: is_text_ge needs _text_relation, ctpp_text, operator
is_text_ge = _text_relation(operator.ge, ctpp_text)


#: is_ctemplate_text_eq needs _text_relation, ctemplate_text, operator
is_ctemplate_text_eq = _text_relation(operator.eq, ctemplate_text)


#: is_ctemplate_text_ne needs _text_relation, ctemplate_text, operator
is_ctemplate_text_ne = _text_relation(operator.ne, ctemplate_text)


#: _relation_if_set needs collections.abc.Callable, _text_order, _unset
def _relation_if_set(holds: Callable[[Any, Any], bool], text: Callable[[Any], str]) -> Callable[[Any, Any], bool]:
    def test(a: Any, b: Any) -> bool:
        if type(a) is str and type(b) is str and b.isascii():
            return holds(a, b)
        return not _unset(a) and not _unset(b) and holds(_text_order(text(a), text(b)), 0)

    return test


#: is_blogc_eq needs _relation_if_set, operator, plain_text
is_blogc_eq = _relation_if_set(operator.eq, plain_text)


#: is_blogc_ne needs _relation_if_set, operator, plain_text
is_blogc_ne = _relation_if_set(operator.ne, plain_text)


#: is_blogc_lt needs _relation_if_set, operator, plain_text
is_blogc_lt = _relation_if_set(operator.lt, plain_text)


#: is_blogc_le needs _relation_if_set, operator, plain_text
is_blogc_le = _relation_if_set(operator.le, plain_text)


#: is_blogc_gt needs _relation_if_set, operator, plain_text
is_blogc_gt = _relation_if_set(operator.gt, plain_text)


#: is_blogc_ge needs _relation_if_set, operator, plain_text
is_blogc_ge = _relation_if_set(operator.ge, plain_text)


#: _ctpl_order needs _number_order, _order, _strict_number, _text_order, ctpl_text
def _ctpl_order(a: Any, b: Any) -> float:
    if isinstance(a, (list, tuple)):
        return next(filter(None, map(_ctpl_order, a, b)), _order(len(a), len(b)))
    if isinstance(a, str):
        return _text_order(a, ctpl_text(b))
    return _number_order(_strict_number(a), _strict_number(b))


#: ctpl_compare needs _ctpl_order, _or_greater
def ctpl_compare(a: Any, b: Any) -> int:
    return _or_greater(_ctpl_order(a, b))


#: is_ctpl_eq needs _ctpl_order, _relation, operator
is_ctpl_eq = _relation(operator.eq, _ctpl_order)


#: is_ctpl_ne needs _ctpl_order, _relation, operator
is_ctpl_ne = _relation(operator.ne, _ctpl_order)


#: is_ctpl_lt needs _ctpl_order, _relation, operator
is_ctpl_lt = _relation(operator.lt, _ctpl_order)


#: is_ctpl_le needs _ctpl_order, _relation, operator
is_ctpl_le = _relation(operator.le, _ctpl_order)


#: is_ctpl_gt needs _ctpl_order, _relation, operator
is_ctpl_gt = _relation(operator.gt, _ctpl_order)


#: is_ctpl_ge needs _ctpl_order, _relation, operator
is_ctpl_ge = _relation(operator.ge, _ctpl_order)


#: _loose_order needs collections.abc.Callable, _ABSENT, _get, _is_array, _number_order, _numeric, _order, _plain
#: _loose_order needs _text_order, entries, math, php_text, php_true
def _loose_order(a: Any, b: Any, is_true: Callable[[Any], bool] = php_true) -> float:
    a, b = _plain(a), _plain(b)
    x = _numeric(a)
    if x is not None and (y := _numeric(b)) is not None:
        return _number_order(x, y)
    has_text = type(a) is str or type(b) is str
    if type(a) is bool or type(b) is bool or not has_text and (a is None or b is None):
        return _order(is_true(a), is_true(b))
    if not _is_array(a) or not _is_array(b):
        return _order(_is_array(a), _is_array(b)) or _text_order(php_text(a), php_text(b))
    pairs = ((item, _get(b, key)) for key, item in entries(a))
    orders = (math.nan if other is _ABSENT else _loose_order(item, other, is_true) for item, other in pairs)
    return _order(len(a), len(b)) or next(filter(None, orders), 0)


#: php_compare needs _loose_order, _or_greater
def php_compare(a: Any, b: Any) -> int:
    return _or_greater(_loose_order(a, b))


#: is_php_eq needs _loose_order, _relation, operator
is_php_eq = _relation(operator.eq, _loose_order)


#: is_php_ne needs _loose_order, _relation, operator
is_php_ne = _relation(operator.ne, _loose_order)


#: is_php_lt needs _loose_order, _relation, operator
is_php_lt = _relation(operator.lt, _loose_order)


#: is_php_le needs _loose_order, _relation, operator
is_php_le = _relation(operator.le, _loose_order)


#: is_php_gt needs _loose_order, _relation, operator
is_php_gt = _relation(operator.gt, _loose_order)


#: is_php_ge needs _loose_order, _relation, operator
is_php_ge = _relation(operator.ge, _loose_order)


#: _ctemplate_order needs _loose_order, ctemplate_true
def _ctemplate_order(a: Any, b: Any) -> float:
    return _loose_order(a, b, ctemplate_true)


#: ctemplate_compare needs _ctemplate_order, _or_greater
def ctemplate_compare(a: Any, b: Any) -> int:
    return _or_greater(_ctemplate_order(a, b))


#: is_ctemplate_eq needs _ctemplate_order, _relation, operator
is_ctemplate_eq = _relation(operator.eq, _ctemplate_order)


#: is_ctemplate_ne needs _ctemplate_order, _relation, operator
is_ctemplate_ne = _relation(operator.ne, _ctemplate_order)


#: is_ctemplate_lt needs _ctemplate_order, _relation, operator
is_ctemplate_lt = _relation(operator.lt, _ctemplate_order)


#: is_ctemplate_le needs _ctemplate_order, _relation, operator
is_ctemplate_le = _relation(operator.le, _ctemplate_order)


#: is_ctemplate_gt needs _ctemplate_order, _relation, operator
is_ctemplate_gt = _relation(operator.gt, _ctemplate_order)


#: is_ctemplate_ge needs _ctemplate_order, _relation, operator
is_ctemplate_ge = _relation(operator.ge, _ctemplate_order)


#: _identical needs collections.abc.Callable, _is_array, _plain, _text_order, entries
def _identical(a: Any, b: Any, are_identical: Callable[[Any, Any], bool]) -> bool:
    a, b = _plain(a), _plain(b)
    if type(a) is str and type(b) is str:
        return _text_order(a, b) == 0
    if isinstance(a, (int, float)) or not _is_array(a) or not _is_array(b):
        return type(a) is type(b) and bool(a == b)
    return len(a) == len(b) and all(x[0] == y[0] and are_identical(x[1], y[1]) for x, y in zip(entries(a), entries(b)))


#: identical needs _identical
def identical(a: Any, b: Any) -> bool:
    return _identical(a, b, identical)


#: is_identical needs identical
is_identical = identical


#: is_not_identical needs identical
def is_not_identical(a: Any, b: Any) -> bool:
    return not identical(a, b)


#: is_ctemplate_identical needs jinja2.Undefined, _identical, _is_object
def is_ctemplate_identical(a: Any, b: Any) -> bool:
    if isinstance(a, Undefined) or isinstance(b, Undefined):
        return isinstance(a, Undefined) and isinstance(b, Undefined)
    return a is b if _is_object(a) or _is_object(b) else _identical(a, b, is_ctemplate_identical)


#: is_ctemplate_not_identical needs is_ctemplate_identical
def is_ctemplate_not_identical(a: Any, b: Any) -> bool:
    return not is_ctemplate_identical(a, b)
