"""New arrays from the entries of others."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from .arrays import _array, _as_map, _get, _key, _next_index, array_values, entries, php_items
from .comparison import is_php_gt
from .conversion import _php_integer, is_numeric, php_number
from .printing import _php_bytes
from .values import _ABSENT, _MAX, _bytes, _is_array, _str, _unset, php_true


#: _renumbered needs collections.abc.Iterable, _array
def _renumbered(pairs: Iterable[tuple[Any, Any]], keeps_keys: bool = False) -> Any:
    return _array((key if keeps_keys or type(key) is str else None, item) for key, item in pairs)


#: _stretch needs _php_integer, _unset
def _stretch(whole: Any, start: Any, count: Any) -> Any:
    """A part of a sequence. Negative numbers count from the end."""
    rest = whole[_php_integer(start) :]
    return rest if _unset(count) else rest[: _php_integer(count)]


#: array_merge needs _renumbered, entries
def array_merge(*arrays: Any) -> Any:
    return _renumbered(pair for array in arrays for pair in entries(array))


#: array_slice needs _renumbered, _stretch, entries, php_true
def array_slice(array: Any, start: Any, count: Any = None, keep: Any = False) -> Any:
    return _renumbered(_stretch(entries(array), start, count), php_true(keep))


#: array_reverse needs _renumbered, entries, php_true
def array_reverse(array: Any, keep: Any = False) -> Any:
    return _renumbered(reversed(entries(array)), php_true(keep))


#: array_filter needs _array, entries, php_true
def array_filter(array: Any) -> Any:
    return _array((key, item) for key, item in entries(array) if php_true(item))


#: array_unique needs _array, _php_bytes, entries
def array_unique(array: Any) -> Any:
    first: dict[bytes, tuple[Any, Any]] = {}
    for key, item in entries(array):
        first.setdefault(_php_bytes(item), (key, item))
    return _array(first.values())


#: array_column needs _ABSENT, _array, _get, _is_array, _key, _unset, php_items
def array_column(rows: Any, name: Any, index: Any = None) -> Any:
    def key_of(row: Any) -> Any:
        field = _ABSENT if _unset(index) else _get(row, _key(index))
        return None if field is _ABSENT or _is_array(field) else _key(field)

    pairs = ((key_of(row), row if _unset(name) else _get(row, _key(name))) for row in php_items(rows))
    return _array((key, item) for key, item in pairs if item is not _ABSENT)


#: array_chunk needs _array, _php_integer, entries, php_true
def array_chunk(array: Any, count: Any, keep: Any = False) -> list[Any]:
    pairs, length = [(key if php_true(keep) else None, item) for key, item in entries(array)], _php_integer(count)
    return [_array(pairs[start : start + length]) for start in range(0, len(pairs), length)]


#: without_last needs collections.abc.Mapping, _as_map, _next_index, entries
def without_last(array: Any) -> Any:
    if not isinstance(array, Mapping):
        return list(array[:-1])
    pairs, next_index = entries(array), _next_index(array)
    was_highest = pairs and next_index is not None and pairs[-1][0] == next_index - 1
    return _as_map(pairs[:-1], pairs[-1][0] if was_highest else next_index)


#: without_first needs _renumbered, entries
def without_first(array: Any) -> Any:
    return _renumbered(entries(array)[1:]) if array else array


#: _merge_sort needs collections.abc.Callable
def _merge_sort(items: list[Any], is_after: Callable[[Any, Any], bool]) -> list[Any]:
    """The loose order is not total, so the result depends on sorting just as the evaluator does."""
    if len(items) < 2:
        return items
    half = len(items) // 2
    right, taken, merged = _merge_sort(items[half:], is_after), 0, []
    for item in _merge_sort(items[:half], is_after):
        while taken < len(right) and is_after(item, right[taken]):
            merged.append(right[taken])
            taken += 1
        merged.append(item)
    return merged + right[taken:]


#: php_sort needs _merge_sort, array_values, is_php_gt
def php_sort(array: Any) -> list[Any]:
    return _merge_sort(array_values(array), is_php_gt)


#: ksort needs _array, _merge_sort, entries, is_php_gt
def ksort(array: Any) -> Any:
    return _array(_merge_sort(entries(array), lambda a, b: is_php_gt(a[0], b[0])))


#: php_range needs _MAX, _bytes, _str, is_numeric, math, php_number
def php_range(first: Any, last: Any, step: Any = 1) -> list[Any]:
    step = abs(php_number(step))
    if type(step) is int and all(isinstance(end, str) and end and not is_numeric(end) for end in (first, last)):
        return [_str(bytes([code])) for code in php_range(_bytes(first)[0], _bytes(last)[0], min(step, _MAX))]
    first, last = php_number(first), php_number(last)
    if type(first) is type(last) is type(step) is int:
        direction = 1 if first < last else -1
        return [first] if first == last else list(range(first, last + direction, step * direction))
    distance = float(last) - float(first)
    # Without the allowance, `0.3 / 0.1` would lose the last item.
    steps = int(abs(distance) / step * (1 + 2**-52)) if distance else 0
    return [first + math.copysign(index * float(step), distance) for index in range(steps + 1)]
