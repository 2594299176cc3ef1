"""Whole values as text: JSON, and CT++'s layout for debugging."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Mapping
from typing import Any

from .arrays import entries, php_items, sorted_entries
from .conversion import _numeric, _php_integer
from .escaping import _BACKSLASHES, jsonescape
from .printing import _php_bytes, _shortest, ctpp_text
from .values import _bytes, _chars, _is_array, _plain

#: _SCRIPT_SAFE needs _BACKSLASHES
_SCRIPT_SAFE = _BACKSLASHES | {ord("<"): "\\u003c", ord(">"): "\\u003e"}


#: ctpp_json needs collections.abc.Mapping, _SCRIPT_SAFE, _chars, _is_array, _plain, ctpp_text, sorted_entries
def ctpp_json(value: Any) -> str:
    value = _plain(value)
    if type(value) is str:
        return f'"{_chars(value).translate(_SCRIPT_SAFE)}"'
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{ctpp_json(str(key))}:{ctpp_json(item)}" for key, item in sorted_entries(value)) + "}"
    if _is_array(value):
        return "[" + ",".join(map(ctpp_json, value)) + "]"
    return "null" if value is None else ctpp_text(value)


#: _json_string needs _bytes, json, re
def _json_string(value: str, flags: int) -> str:
    by_number = "".join(listed for flag, listed in ((1, "<>"), (2, "&"), (4, "'"), (8, '"')) if flags & flag)

    def escaped(found: re.Match[str]) -> str:
        character = found[0]
        if character in by_number:
            return f"\\u{ord(character):04X}"
        if character == "/":
            return "/" if flags & 64 else "\\/"
        is_plain = flags & 256 and (flags & 2048 or character not in "\u2028\u2029")
        return json.dumps(character, ensure_ascii=not is_plain)[1:-1]

    return '"' + re.sub(r"""[<>&'"/\\]|[^ -\x7f]""", escaped, _bytes(value).decode()) + '"'


#: _flagged_json needs _is_array, _json_string, _numeric, _plain, _shortest, entries, json, math
def _flagged_json(value: Any, flags: int, depth: int) -> str:
    """The flags are those of PHP."""
    value = _plain(value)
    if type(value) is str:
        number = _numeric(value) if flags & 32 else None
        if number is None or not math.isfinite(number):
            return _json_string(value, flags)
        value = number
    if type(value) is float and math.isfinite(value):
        text = _shortest(value, range(-4, 17), True)
        return text + ".0" if flags & 1024 and "." not in text else text
    if not _is_array(value):
        return json.dumps(value, allow_nan=False)
    pairs = entries(value)
    is_list = not flags & 16 and all(key == index for index, (key, _) in enumerate(pairs))
    items = [_flagged_json(item, flags, depth + 1) for _, item in pairs]
    if not is_list:
        colon = ": " if flags & 128 else ":"
        items = [_json_string(str(key), flags) + colon + item for (key, _), item in zip(pairs, items)]
    inner, outer = ("\n" + "    " * level if flags & 128 and items else "" for level in (depth + 1, depth))
    return "{["[is_list] + inner + f",{inner}".join(items) + outer + "}]"[is_list]


#: json_encode needs _flagged_json, _php_integer
def json_encode(value: Any, flags: Any = 0) -> Any:
    """False if a string is not UTF-8 or a float not finite."""
    try:
        return _flagged_json(value, _php_integer(flags), 0)
    except ValueError:
        return False


#: _json_number needs _plain, math
def _json_number(text: str) -> Any:
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(f"{text} is no number of JSON")
    return _plain(int(text)) if text.lstrip("-").isdigit() and text != "-0" else number


#: _nesting needs php_items
def _nesting(value: Any) -> int:
    return 1 + max(map(_nesting, php_items(value)), default=0) if isinstance(value, (list, dict)) else 0


#: json_decode needs _json_number, _nesting, _php_bytes, json
def json_decode(value: Any, _as_array: Any = True) -> Any:
    """None if it is malformed, nests too deeply, or has half of a surrogate pair."""
    try:
        text = _php_bytes(value).decode()
        result = json.loads(text, parse_int=_json_number, parse_float=_json_number, parse_constant=_json_number)
        json.dumps(result, ensure_ascii=False).encode()
        return result if _nesting(result) < 128 else None
    except (ValueError, RecursionError):
        return None


#: _dumped needs collections.abc.Mapping, _bytes, _is_array, ctpp_text, jsonescape, sorted_entries
def _dumped(value: Any, column: int) -> str:
    """A value that starts in this column."""
    if not _is_array(value):
        return f'"{jsonescape(value)}"' if isinstance(value, str) else ctpp_text(value)
    is_map, lines = isinstance(value, Mapping), []
    for key, item in sorted_entries(value):
        lead = " " * (column + 2) + (f"'{key}' : " if is_map else "")
        lines.append(f"\n{lead}{_dumped(item, len(_bytes(lead)))}")
    return "[{"[is_map] + (",".join(lines) + "\n" + " " * column if lines else " ") + "]}"[is_map]


#: obj_dump needs _dumped
def obj_dump(*values: Any) -> str:
    return "".join(f"Argument {number}:\n{_dumped(value, 0)}" for number, value in enumerate(values, 1))


#: dump_variables needs collections.abc.Mapping, _bytes, _dumped, sorted_entries
def dump_variables(data: Any) -> str:
    leads = [(f"   {key} = ", item) for key, item in sorted_entries(data)] if isinstance(data, Mapping) else []
    lines = [f"\n{lead}{_dumped(item, len(_bytes(lead)))}" for lead, item in leads]
    return "Global data object:\n" + ";".join(lines) + ("\n " if lines else "")
