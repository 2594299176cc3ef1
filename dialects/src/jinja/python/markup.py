"""Text that holds HTML tags."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from .arrays import php_items
from .conversion import _php_integer
from .layout import squeeze
from .printing import php_text
from .text import strtolower
from .values import _chars, _is_array, php_true


#: nl2br needs php_text, php_true, re
def nl2br(value: Any, closed: Any = True) -> str:
    return re.sub("(\r\n|\n\r|\r|\n)", r"<br />\1" if php_true(closed) else r"<br>\1", php_text(value))


#: _IN_TAG needs re
# What counts inside a tag: quotes, which may hold brackets; a `<` before white space, which opens nothing; brackets.
_IN_TAG = re.compile(r""""[^"]*"?|'[^']*'?|<[ \t-\r]|[<>]""")


#: _tag_end needs _IN_TAG
def _tag_end(text: str, start: int) -> int:
    """Tags nest. One that is never closed has the end 0."""
    depth = 0
    for found in _IN_TAG.finditer(text, start):
        depth += {"<": 1, ">": -1}.get(found[0], 0)
        if depth == 0:
            return found.end()
    return 0


#: _MARKUP needs re
_MARKUP = re.compile(r"(<!(?=--).*?(?:-->|\Z)|<(?=\?).*?(?:\?>|\Z))|<(?![ \t-\r])", re.DOTALL)


#: _pieces needs collections.abc.Iterator, _MARKUP, _tag_end
def _pieces(text: str) -> Iterator[tuple[bool, str]]:
    """Each text and tag, with whether it is a tag. Comments are left out, and so is a tag that is never closed."""
    at = 0
    while found := _MARKUP.search(text, at):
        yield False, text[at : found.start()]
        at = found.end() if found[1] else _tag_end(text, found.start())
        if not at:
            return
        if text[found.start() + 1] not in "!?":
            yield True, text[found.start() : at]
    yield False, text[at:]


#: _tag_name needs re
def _tag_name(tag: str) -> str:
    return re.split("[ \t-\r/>]", tag[1:].removeprefix("/"), maxsplit=1)[0]


#: _without_inner_brackets needs _IN_TAG, re
def _without_inner_brackets(tag: str) -> str:
    """A tag that is kept cannot smuggle another in."""

    def kept(found: re.Match[str]) -> str:
        return found[0] if found[0].startswith("<") and found[0] != "<" else re.sub("[<>]", "", found[0])

    return f"<{_IN_TAG.sub(kept, tag[1:-1])}>"


#: strip_tags needs _chars, _is_array, _pieces, _tag_name, _without_inner_brackets, php_items, php_text, strtolower
def strip_tags(value: Any, kept: Any = "") -> str:
    listed = "".join(f"<{php_text(name)}>" for name in php_items(kept)) if _is_array(kept) else kept
    names = {_tag_name(piece) for is_tag, piece in _pieces(strtolower(listed)) if is_tag}
    result = []
    for is_tag, piece in _pieces(php_text(value)):
        if not is_tag:
            result.append(piece.replace("\0", ""))
        elif names and strtolower(_tag_name(tag := _without_inner_brackets(piece))) in names:
            result.append(tag)
    return _chars("".join(result))


#: truncatehtml needs _chars, _php_integer, _pieces, _tag_name, php_text, re, squeeze, strtolower
def truncatehtml(value: Any, count: Any = 200, tail: Any = "") -> str:
    bare = "".join(piece for is_tag, piece in _pieces(php_text(value)) if not (is_tag and piece.endswith("/>")))
    room = _php_integer(count)
    result: list[str] = []
    still_open: list[str] = []
    for is_tag, piece in _pieces(_chars(squeeze(bare))):
        if room <= 0:
            break
        # An entity counts as one character.
        kept = [piece] if is_tag else re.findall("(?s)&[A-Za-z0-9#]{1,32};|.", piece)[:room]
        result += kept
        if not is_tag:
            room -= len(kept)
        elif piece.startswith("</"):
            del still_open[-1:]
        elif strtolower(_tag_name(piece)) not in ("br", "hr", "img", "input", "link", "meta"):
            still_open.append(_tag_name(piece))
    return _chars("".join([*result, *(f"</{name}>" for name in reversed(still_open)), php_text(tail)]))
