"""Castor's counters and cycles. Each keeps its state under its name in a table, which these change."""

from __future__ import annotations

from typing import Any

from .arithmetic import php_add
from .arrays import array_values
from .conversion import _php_integer
from .printing import _php_bytes, php_text
from .values import _chars, _is_array, php_true


#: _sequence_name needs _chars, php_text, php_true
def _sequence_name(name: Any) -> str:
    return _chars(php_text(name)) if php_true(name) else "default"


#: _alphabet
def _alphabet(style: Any) -> range:
    """The codes of the letters that a counter of this style counts in, if any."""
    return range(ord(style[0]), ord(style[0]) + 26) if style in ("aa", "AA") else range(0)


#: counter_init needs _alphabet, _php_bytes, _sequence_name
def counter_init(state: Any, name: Any = None, style: Any = "0", start: Any = 1, step: Any = 1) -> str:
    if letters := _alphabet(style):
        start = next((code for code in _php_bytes(start)[:1] if code in letters), letters[0])
    state[_sequence_name(name)] = style, start, step
    return ""


#: counter needs _alphabet, _php_integer, _sequence_name, php_add, php_true
def counter(state: Any, name: Any = None, shown: Any = True) -> Any:
    style, value, step = state.get(_sequence_name(name), ("0", 1, 1))
    result, number, letters = value, _php_integer(value), _alphabet(style)
    if number in letters:
        result = chr(number)
    elif letters:
        style, value, result = "0", 1, 1
    elif style == "00" and abs(number) <= 9:
        result = f"{'-' if number < 0 else ''}0{abs(number)}"
    state[_sequence_name(name)] = style, php_add(value, step), step
    return result if php_true(shown) else ""


#: counter_reset needs _sequence_name
def counter_reset(state: Any, name: Any = None) -> str:
    state.pop(_sequence_name(name), None)
    return ""


#: counter_reset_all
def counter_reset_all(state: Any) -> str:
    state.clear()
    return ""


#: cycle_init needs _is_array, _sequence_name, array_values, php_text
def cycle_init(state: Any, *arguments: Any) -> str:
    """`([name,] values)`, where the values are an array, or text with commas."""
    name, values = (None, *arguments)[-2:]
    state[_sequence_name(name)] = array_values(values) if _is_array(values) else php_text(values).split(","), 0
    return ""


#: cycle needs _is_array, _sequence_name, cycle_init
def cycle(state: Any, name: Any = None) -> Any:
    # All cycles that are written with their values are one, under a name that no template would choose.
    if _is_array(name) and "\0" not in state:
        cycle_init(state, "\0", name)
    name = "\0" if _is_array(name) else _sequence_name(name)
    values, position = state[name]
    state[name] = values, position + 1
    return values[position % len(values)] if values else None


#: cycle_reset needs _sequence_name
def cycle_reset(state: Any, name: Any = None) -> str:
    state[_sequence_name(name)] = state[_sequence_name(name)][0], 0
    return ""
