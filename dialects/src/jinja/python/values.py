"""Python's values, seen as the evaluator sees them.

Its strings are bytes, which `surrogateescape` keeps in a `str`. Its integers have 64 bits, and larger ones are floats.
Whatever joins texts gives the result to `_chars`, so that Jinja's own `==` and `length` see whole characters.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote_to_bytes

from jinja2 import Undefined

#: _MIN
_MIN = -(1 << 63)


#: _MAX
_MAX = (1 << 63) - 1


#: _SMALL
# Integers that are smaller than this can neither overflow nor lose digits as floats.
_SMALL = 1 << 30


#: _ABSENT
# Stands for a value that is not there, where None is a value.
_ABSENT = object()


#: _unset needs jinja2.Undefined
def _unset(value: Any) -> bool:
    return value is None or isinstance(value, Undefined)


#: _is_array needs collections.abc.Mapping
def _is_array(value: Any) -> bool:
    return isinstance(value, (list, dict, tuple, Mapping))


#: _plain needs jinja2.Undefined, _MAX, _MIN, _is_array
def _plain(value: Any) -> Any:
    """None if it is unset, and else an array, or just a bool, int, float or str. Other objects become their text."""
    kind = type(value)
    if kind is int:
        return value if _MIN <= value <= _MAX else float(value)
    if kind is str or kind is float or kind is bool:
        return value
    if value is None or isinstance(value, Undefined):
        return None
    if isinstance(value, (int, float)):
        return _plain(int(value)) if isinstance(value, int) else float(value)
    return value if _is_array(value) else str.__str__(value if isinstance(value, str) else str(value))


#: _Array
class _Array(dict[str, Any]):
    """A map that a template has made, which remembers the key that it would give to a new last item."""

    next_index: int | None = None


#: _is_object needs collections.abc.Mapping, _Array
def _is_object(value: Any) -> bool:
    """Whether it is an object to cTemplate."""
    return isinstance(value, Mapping) and not isinstance(value, _Array)


#: _bytes
def _bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


#: _str
def _str(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


#: _chars needs _bytes, _str
def _chars(text: str) -> str:
    """The text, with the characters made whole that were cut and joined again."""
    return text if text.isascii() else _str(_bytes(text))


#: _narrow needs _bytes
def _narrow(text: str) -> str:
    """One character for each byte."""
    return text if text.isascii() else _bytes(text).decode("latin-1")


#: _wide needs _str
def _wide(text: str) -> str:
    return text if text.isascii() else _str(text.encode("latin-1"))


#: percent_decoded needs _bytes, _str, urllib.parse.unquote_to_bytes
def percent_decoded(text: str) -> str:
    return _str(unquote_to_bytes(_bytes(text)))


#: coalesce needs jinja2.Undefined
def coalesce(value: Any, fallback: Any) -> Any:
    return fallback if value is None or isinstance(value, Undefined) else value


#: all_set needs _unset
def all_set(*values: Any) -> bool:
    return not any(map(_unset, values))


#: exists needs jinja2.Undefined
def exists(value: Any) -> bool:
    return not isinstance(value, Undefined)


#: plain_true needs _is_array, _unset
def plain_true(value: Any) -> bool:
    return bool(value) or not (isinstance(value, (str, int, float)) or _unset(value) or _is_array(value))


#: php_true needs plain_true
def php_true(value: Any) -> bool:
    kind = type(value)
    if kind is bool or kind is int:
        return bool(value)
    return value not in ("", "0") if isinstance(value, str) else plain_true(value)


#: ctemplate_true needs _is_object, php_true
def ctemplate_true(value: Any) -> bool:
    return php_true(value) or not isinstance(value, (int, str)) and _is_object(value)


#: is_bool
def is_bool(value: Any) -> bool:
    return isinstance(value, bool)


#: is_int needs _plain
def is_int(value: Any) -> bool:
    return type(_plain(value)) is int


#: is_float needs _plain
def is_float(value: Any) -> bool:
    return type(_plain(value)) is float


#: is_string
def is_string(value: Any) -> bool:
    return isinstance(value, str)


#: is_array needs _is_array
def is_array(value: Any) -> bool:
    return _is_array(value)


#: get_type needs collections.abc.Mapping, _plain
def get_type(value: Any) -> str:
    names = {type(None): "*UNDEF*", bool: "INTEGER", int: "INTEGER", float: "REAL", str: "STRING"}
    return names.get(type(_plain(value)), "HASH" if isinstance(value, Mapping) else "ARRAY")


#: gettype needs jinja2.Undefined, _is_object, _plain
def gettype(value: Any) -> str:
    if isinstance(value, Undefined):
        return "undefined"
    names = {type(None): "NULL", bool: "boolean", int: "integer", float: "double", str: "string"}
    return names.get(type(_plain(value)), "object" if _is_object(value) else "array")
