"""Lists and maps seen as one thing: arrays, whose keys are integers or strings. Their parts, and loops over them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Mapping
from typing import Any

from jinja2 import Undefined, pass_environment

from .conversion import _lenient_integer, _strict_integer, _wrapped
from .values import _ABSENT, _MAX, _MIN, _Array, _bytes, _chars, _is_array, _narrow, _plain, _unset, _wide

#: _INTEGER_KEY needs re
_INTEGER_KEY = re.compile("0|-?[1-9][0-9]{0,18}")


#: _key needs _INTEGER_KEY, _MAX, _MIN, _chars, _plain, _wrapped
def _key(value: Any) -> Any:
    """The key that a scalar stands for. Text that spells an integer in the usual way is that integer."""
    value = _plain(value)
    if type(value) is str:
        return int(value) if _INTEGER_KEY.fullmatch(value) and _MIN <= int(value) <= _MAX else _chars(value)
    return "" if value is None else _wrapped(value)


#: _get needs collections.abc.Mapping, _ABSENT
def _get(array: Any, key: Any) -> Any:
    """The item under a key, or `_ABSENT`."""
    if isinstance(array, (list, tuple)):
        return array[key] if type(key) is int and 0 <= key < len(array) else _ABSENT
    return array.get(str(key), array.get(key, _ABSENT)) if isinstance(array, Mapping) else _ABSENT


#: php_items needs collections.abc.Iterable, collections.abc.Mapping, jinja2.Undefined
def php_items(whole: Any) -> Any:
    if type(whole) is list:
        return whole
    if isinstance(whole, Mapping):
        return list(whole.values())
    return whole if isinstance(whole, Iterable) and not isinstance(whole, (str, Undefined)) else []


#: entries needs collections.abc.Mapping, _key, php_items
def entries(whole: Any) -> list[tuple[Any, Any]]:
    if type(whole) is not list and isinstance(whole, Mapping):
        return [(_key(key), item) for key, item in whole.items()]
    return list(enumerate(php_items(whole)))


#: hash_keys needs _bytes
def hash_keys(mapping: Any) -> list[Any]:
    return sorted(mapping, key=lambda key: _bytes(str(key)))


#: sorted_entries needs collections.abc.Mapping, entries, hash_keys
def sorted_entries(whole: Any) -> list[tuple[Any, Any]]:
    return [(key, whole[key]) for key in hash_keys(whole)] if isinstance(whole, Mapping) else entries(whole)


#: ctpp_items needs collections.abc.Mapping, hash_keys, php_items
def ctpp_items(whole: Any) -> Any:
    if type(whole) is list:
        return whole
    return [whole[key] for key in hash_keys(whole)] if isinstance(whole, Mapping) else php_items(whole)


#: with_keys needs collections.abc.Mapping, itertools, jinja2.pass_environment, php_items, sorted_entries
@pass_environment
def with_keys(environment: Any, whole: Any) -> list[tuple[Any, Any]]:
    if isinstance(whole, Mapping):
        return sorted_entries(whole)
    return list(zip(itertools.repeat(environment.undefined()), php_items(whole)))


#: with_indexes needs collections.abc.Mapping, ctpp_items, itertools, jinja2.pass_environment, php_items
@pass_environment
def with_indexes(environment: Any, whole: Any) -> list[tuple[Any, Any]]:
    if type(whole) is not list and isinstance(whole, Mapping):
        return list(zip(itertools.repeat(environment.undefined()), ctpp_items(whole)))
    return list(enumerate(php_items(whole)))


#: _or_else needs _ABSENT, _is_array, _unset
def _or_else(environment: Any, item: Any, whole: Any, key: Any) -> Any:
    """The item if it was found. Otherwise an object of the application is asked as Jinja would ask it."""
    if item is not _ABSENT:
        return item
    is_data = isinstance(whole, (str, int, float)) or _unset(whole) or _is_array(whole)
    return environment.undefined() if is_data else environment.getitem(whole, key)


#: ctpp_item needs collections.abc.Mapping, _ABSENT, _chars, _get, _lenient_integer, _or_else, jinja2.pass_environment
@pass_environment
def ctpp_item(environment: Any, whole: Any, key: Any) -> Any:
    if isinstance(key, str):
        item = whole.get(_chars(key), _ABSENT) if isinstance(whole, (dict, Mapping)) else _ABSENT
    else:
        item = _get(whole, _lenient_integer(key)) if isinstance(key, (int, float)) else _ABSENT
    return item if item is not _ABSENT else _or_else(environment, item, whole, key)


#: plain_item needs ctpp_item
plain_item = ctpp_item


#: ctpl_item needs _strict_integer
def ctpl_item(items: Any, index: Any) -> Any:
    return items[index if type(index) is int else _strict_integer(index)]


#: ctemplate_item needs _chars, _get, _is_array, _key, _or_else, _plain, jinja2.pass_environment
@pass_environment
def ctemplate_item(environment: Any, whole: Any, key: Any) -> Any:
    if type(whole) is dict and type(key) is str and key in whole:
        return whole[key]
    if type(whole) is list and type(key) is int and 0 <= key < len(whole):
        return whole[key]
    key = None if _is_array(key) else _key(key)
    if not isinstance(whole, str):
        return _or_else(environment, _get(whole, key), whole, key)
    text = _chars(_plain(whole))
    return text[key] if type(key) is int and -len(text) <= key < len(text) else environment.undefined()


#: php_item needs _narrow, _wide, ctemplate_item, jinja2.pass_environment
@pass_environment
def php_item(environment: Any, whole: Any, key: Any) -> Any:
    if type(whole) is dict and type(key) is str and key in whole:
        return whole[key]
    if not isinstance(whole, str):
        return ctemplate_item(environment, whole, key)
    byte = ctemplate_item(environment, _narrow(whole), key)
    return _wide(byte) if isinstance(byte, str) else byte


#: _next_index needs _Array, _MAX, _key
def _next_index(mapping: Any) -> int | None:
    if isinstance(mapping, _Array):
        return mapping.next_index
    return max((min(key + 1, _MAX) for key in map(_key, mapping) if type(key) is int), default=None)


#: _as_map needs collections.abc.Iterable, _Array
def _as_map(pairs: Iterable[tuple[Any, Any]], next_index: int | None) -> _Array:
    result = _Array((str(key), item) for key, item in pairs)
    result.next_index = next_index
    return result


#: _put needs _MAX, _as_map
def _put(array: Any, key: Any, item: Any) -> Any:
    """Set an item in a list or an `_Array`, at the end if the key is None. A list that cannot take it is replaced."""
    if type(array) is list:
        at = len(array) if key is None else key
        if type(at) is int and 0 <= at <= len(array):
            array[at : at + 1] = [item]
            return array
        array = _as_map(enumerate(array), len(array) or None)
    key = (array.next_index or 0) if key is None else key
    if type(key) is int and str(key) not in array and (array.next_index is None or key >= array.next_index):
        array.next_index = min(key + 1, _MAX)
    array[str(key)] = item
    return array


#: _array needs collections.abc.Iterable, _put
def _array(pairs: Iterable[tuple[Any, Any]]) -> Any:
    """A list if the keys allow it. An item without a key gets the next integer."""
    array: Any = []
    for key, item in pairs:
        array = _put(array, key, item)
    return array


#: with_item needs collections.abc.Mapping, _Array, _is_array, _key, _next_index, _put, _unset
def with_item(array: Any, key: Any, item: Any) -> Any:
    if key is None and type(array) is list:
        return [*array, item]
    key = None if _unset(key) else _key(key)
    if not isinstance(array, Mapping):
        return _put(list(array) if _is_array(array) else [], key, item)
    if not isinstance(array, _Array):
        return {**array, str((_next_index(array) or 0) if key is None else key): item}
    copy = _Array(array)
    copy.next_index = array.next_index
    return _put(copy, key, item)


#: to_array needs _is_array, _unset
def to_array(value: Any) -> Any:
    return [] if _unset(value) else value if _is_array(value) else [value]


#: mb_size needs _chars, _is_array
def mb_size(value: Any) -> int:
    return len(_chars(value)) if isinstance(value, str) else len(value) if _is_array(value) else 0


#: size needs _bytes, _is_array
def size(value: Any) -> int:
    return len(_bytes(value)) if isinstance(value, str) else len(value) if _is_array(value) else 0


#: sizeof
def sizeof(array: Any) -> int:
    return len(array)


#: has_key needs _ABSENT, _get, _key
def has_key(array: Any, key: Any) -> bool:
    return _get(array, _key(key)) is not _ABSENT


#: property_exists needs has_key
def property_exists(array: Any, key: Any) -> bool:
    return has_key(array, key)


#: array_keys needs entries
def array_keys(array: Any) -> list[Any]:
    return [key for key, _ in entries(array)]


#: array_values needs php_items
def array_values(array: Any) -> list[Any]:
    return list(php_items(array))


#: array_key_last needs array_keys
def array_key_last(array: Any) -> Any:
    keys = array_keys(array)
    return keys[-1] if keys else None


#: first_item needs php_items
def first_item(array: Any) -> Any:
    return next(iter(php_items(array)), False)


#: last_item needs array_values
def last_item(array: Any) -> Any:
    items = array if type(array) is list else array_values(array)
    return items[-1] if items else False
