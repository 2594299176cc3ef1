"""Padding, wrapping and spacing text."""

from __future__ import annotations

import re
from typing import Any

from .conversion import _php_integer
from .printing import _php_bytes, php_text
from .values import _chars, _narrow, _str, _wide, php_true


#: str_pad needs _php_bytes, _php_integer, _str
def str_pad(value: Any, width: Any, filling: Any = " ", side: Any = 1) -> str:
    text = _php_bytes(value)
    gap = max(_php_integer(width) - len(text), 0)
    before, fill = (gap, 0, gap // 2)[_php_integer(side)], _php_bytes(filling) * gap
    return _str(fill[:before] + text + fill[: gap - before])


#: php_wordwrap needs _php_bytes, _php_integer, _str, php_true
def php_wordwrap(value: Any, width: Any = 75, line_end: Any = "\n", cut: Any = False) -> str:
    text, width, end, cuts = _php_bytes(value), _php_integer(width), _php_bytes(line_end), php_true(cut)
    # `space` is the last one of the current line. One at its very start is no place to break.
    lines, start, space, at = [], 0, 0, 0
    while at < len(text):
        is_full, is_space = at - start >= width, text[at] == ord(" ")
        if text.startswith(end, at) and (at + len(end) < len(text) or len(end) == 1 and not cuts):
            stop, following = at, at + len(end)
        elif is_full and (is_space or space > start):
            stop = at if is_space else space
            following = stop + 1
        elif is_full and cuts:
            stop = following = at
        else:
            space, at = at if is_space else space, at + 1
            continue
        lines.append(text[start:stop])
        start, at = following, max(following, at + 1)
    return _str(end.join([*lines, text[start:]]))


#: indent_lines needs _chars, _php_integer, php_text, re
def indent_lines(value: Any, count: Any = 4, filling: Any = " ") -> str:
    indentation = php_text(filling) * _php_integer(count)
    return _chars("".join(indentation + line for line in re.findall("[^\n]*\n|[^\n]+", php_text(value)) or [""]))


#: spacify needs _narrow, _wide, php_text
def spacify(value: Any, filling: Any = " ") -> str:
    return _wide(_narrow(php_text(filling)).join(_narrow(php_text(value))))


#: squeeze needs _chars, php_text, re
def squeeze(value: Any, filling: Any = " ") -> str:
    return _chars(php_text(filling).join(re.split("[ \t-\r]+", php_text(value))))


#: stripws needs _chars, php_text, re
def stripws(value: Any) -> str:
    return _chars(re.sub("[ \t]*[\r\n]+[ \t]*", "", php_text(value)))


#: jscompress needs php_text, re
def jscompress(value: Any) -> str:
    text = php_text(value)
    for pattern in ("//.*\n", "[\t\n]+", r"/\*.*?\*/"):
        text = re.sub(pattern, " ", text)
    return text + "\n"
