"""cTemplate's helpers. They are PHP's, but for undefined values, which spread, and booleans, which print as words."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

from jinja2 import Undefined, pass_environment

from .arithmetic import (
    _quickly,
    php_add,
    php_bitand,
    php_bitor,
    php_bitxor,
    php_dec,
    php_divide,
    php_inc,
    php_mod,
    php_mul,
    php_neg,
    php_pow,
    php_shl,
    php_shr,
    php_sub,
)
from .arrays import _array, entries, php_items
from .dates import format_date
from .printing import ctemplate_text
from .regexes import _pattern, preg_replace, preg_select, preg_test
from .text import (
    explode,
    ltrim,
    mb_strlen,
    mb_strpos,
    mb_strrpos,
    mb_strtolower,
    mb_strtoupper,
    mb_substr,
    php_trim,
    rtrim,
    strstr,
)
from .values import _chars, _is_array, ctemplate_true


#: _spreading needs collections.abc.Callable, jinja2.Undefined
def _spreading(helper: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def spread(a: Any, b: Any) -> Any:
        return a if isinstance(a, Undefined) else b if isinstance(b, Undefined) else helper(a, b)

    return spread


#: ctemplate_add needs jinja2.Undefined, _chars, _quickly, ctemplate_text, operator, php_add
@_quickly(operator.add)
def ctemplate_add(a: Any, b: Any) -> Any:
    if isinstance(a, str) or isinstance(b, str):
        return _chars(ctemplate_text(a) + ctemplate_text(b))
    return a if isinstance(a, Undefined) else b if isinstance(b, Undefined) else php_add(a, b)


#: ctemplate_sub needs _quickly, _spreading, operator, php_sub
ctemplate_sub = _quickly(operator.sub)(_spreading(php_sub))


#: ctemplate_mul needs _quickly, _spreading, operator, php_mul
ctemplate_mul = _quickly(operator.mul)(_spreading(php_mul))


#: ctemplate_pow needs _spreading, php_pow
ctemplate_pow = _spreading(php_pow)


#: ctemplate_bitand needs _spreading, php_bitand
ctemplate_bitand = _spreading(php_bitand)


#: ctemplate_bitor needs _spreading, php_bitor
ctemplate_bitor = _spreading(php_bitor)


#: ctemplate_bitxor needs _spreading, php_bitxor
ctemplate_bitxor = _spreading(php_bitxor)


#: ctemplate_shl needs _spreading, php_shl
ctemplate_shl = _spreading(php_shl)


#: ctemplate_shr needs _spreading, php_shr
ctemplate_shr = _spreading(php_shr)


#: _dividing needs collections.abc.Callable, _spreading, jinja2.pass_environment
def _dividing(helper: Callable[[Any, Any], Any]) -> Callable[[Any, Any, Any], Any]:
    """Division by zero gives the undefined value too."""
    spread = _spreading(helper)

    @pass_environment
    def divide(environment: Any, a: Any, b: Any) -> Any:
        try:
            return spread(a, b)
        except ZeroDivisionError:
            return environment.undefined()

    return divide


#: ctemplate_divide needs _dividing, php_divide
ctemplate_divide = _dividing(php_divide)


#: ctemplate_mod needs _dividing, php_mod
ctemplate_mod = _dividing(php_mod)


#: ctemplate_neg needs jinja2.Undefined, php_neg
def ctemplate_neg(value: Any) -> Any:
    return value if isinstance(value, Undefined) else php_neg(value)


#: ctemplate_inc needs jinja2.Undefined, php_inc
def ctemplate_inc(value: Any) -> Any:
    return value if isinstance(value, Undefined) else php_inc(value)


#: ctemplate_dec needs jinja2.Undefined, php_dec
def ctemplate_dec(value: Any) -> Any:
    return value if isinstance(value, Undefined) else php_dec(value)


#: _on_texts needs collections.abc.Callable, ctemplate_text
def _on_texts(helper: Callable[..., Any], count: int) -> Callable[..., Any]:
    """The helper, with its first so many arguments printed by cTemplate's rules."""

    def call(*arguments: Any) -> Any:
        return helper(*map(ctemplate_text, arguments[:count]), *arguments[count:])

    return call


#: ctemplate_explode needs _on_texts, explode
ctemplate_explode = _on_texts(explode, 2)


#: ctemplate_upper needs _on_texts, mb_strtoupper
ctemplate_upper = _on_texts(mb_strtoupper, 1)


#: ctemplate_lower needs _on_texts, mb_strtolower
ctemplate_lower = _on_texts(mb_strtolower, 1)


#: ctemplate_strlen needs _on_texts, mb_strlen
ctemplate_strlen = _on_texts(mb_strlen, 1)


#: ctemplate_substr needs _on_texts, mb_substr
ctemplate_substr = _on_texts(mb_substr, 1)


#: ctemplate_strpos needs _on_texts, mb_strpos
ctemplate_strpos = _on_texts(mb_strpos, 2)


#: ctemplate_strrpos needs _on_texts, mb_strrpos
ctemplate_strrpos = _on_texts(mb_strrpos, 2)


#: ctemplate_trim needs _on_texts, php_trim
ctemplate_trim = _on_texts(php_trim, 2)


#: ctemplate_ltrim needs _on_texts, ltrim
ctemplate_ltrim = _on_texts(ltrim, 2)


#: ctemplate_rtrim needs _on_texts, rtrim
ctemplate_rtrim = _on_texts(rtrim, 2)


#: regex_match needs _on_texts, preg_test
regex_match = _on_texts(preg_test, 2)


#: regex_select needs _on_texts, preg_select
regex_select = _on_texts(preg_select, 2)


#: ctemplate_strstr needs ctemplate_text, ctemplate_true, strstr
def ctemplate_strstr(value: Any, part: Any, before: Any = False) -> Any:
    return strstr(ctemplate_text(value), ctemplate_text(part), ctemplate_true(before))


#: ctemplate_implode needs _chars, ctemplate_text, php_items
def ctemplate_implode(array: Any, glue: Any = "") -> str:
    return _chars(ctemplate_text(glue).join(map(ctemplate_text, php_items(array))))


#: ctemplate_format needs ctemplate_text, format_date
def ctemplate_format(value: Any, pattern: Any) -> str:
    return format_date(value, ctemplate_text(pattern))


#: _texts needs _array, _is_array, ctemplate_text, entries
def _texts(value: Any) -> Any:
    """The text of a scalar, or of each item of an array."""
    if _is_array(value):
        return _array((key, ctemplate_text(item)) for key, item in entries(value))
    return ctemplate_text(value)


#: regex_replace needs _texts, preg_replace
def regex_replace(value: Any, written: Any, new: Any) -> Any:
    return preg_replace(_texts(value), _texts(written), _texts(new))


#: substitute needs _pattern, ctemplate_text
def substitute(value: Any, written: Any, new: Any) -> str:
    return _pattern(ctemplate_text(written)).replace(ctemplate_text(value), ctemplate_text(new), None)


#: count_matches needs _pattern, ctemplate_text
def count_matches(value: Any, written: Any) -> int:
    pattern = _pattern(ctemplate_text(written))
    return sum(1 for _ in pattern.matches(pattern.seen(ctemplate_text(value))))
