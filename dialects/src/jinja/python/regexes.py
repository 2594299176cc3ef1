"""Perl-style regular expressions, written `/pattern/flags`. They work on bytes unless they have the flag `u`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from .arrays import _array
from .conversion import _php_integer
from .patterns import _Translator
from .printing import php_text
from .text import _replace_each
from .values import _chars, _narrow, _wide


#: _Pattern needs collections.abc.Iterator, _Translator, _chars, _narrow, _wide, itertools, re
class _Pattern:
    def __init__(self, written: str) -> None:
        written = _narrow(written).lstrip(" \t\n\f\r")
        closer = {"(": ")", "[": "]", "{": "}", "<": ">"}.get(written[0], written[0])
        body, _, self.flags = written[1:].rpartition(closer)
        # From a string to the text that the pattern sees, and back.
        self.seen, self.shown = (_chars, _chars) if "u" in self.flags else (_narrow, _wide)
        translator = _Translator(self.seen(_wide(body)), self.flags)
        self.regex = regex = re.compile("|".join(translator.branches()), re.UNICODE if "u" in self.flags else re.ASCII)
        self.search = regex.match if "A" in self.flags else regex.search
        self.names, self.keeps = translator.names, translator.keeps

    def can_search(self, text: str) -> bool:
        """As in PHP, a pattern with `u` finds nothing in text that is not UTF-8."""
        return "u" not in self.flags or text.isascii() or not re.search(r"[\ud800-\udfff]", text)

    def first(self, text: str) -> re.Match[str] | None:
        return self.search(text) if self.can_search(text) else None

    def start(self, found: re.Match[str]) -> int:
        return max(found.start(), *map(found.start, self.keeps)) if self.keeps else found.start()

    def group(self, found: re.Match[str], number: int) -> str | None:
        if number == 0:
            return found.string[self.start(found) : found.end()]
        return found[f"g{number}"] if number < len(self.names) else None

    def matches(self, text: str) -> Iterator[re.Match[str]]:
        if not self.can_search(text):
            return
        end, was_empty = 0, False
        for found in self.regex.finditer(text):
            if "A" in self.flags and found.start() > end + was_empty:
                return
            # To Python, a match that `\K` has emptied is not an empty one.
            if not (was_empty and found.end() == end):
                yield found
                end, was_empty = found.end(), self.start(found) == found.end()

    def replace(self, text: str, new: str, limit: int | None) -> str:
        """In `new`, `$1`, `${1}` and `\\1` are a group."""
        text, result, copied = self.seen(text), [], 0
        if not self.can_search(text):
            return ""
        pieces = re.findall(r"(?s)[$\\]([0-9]{1,2})|\$\{([0-9]{1,2})\}|\\([$\\])|(.[^$\\]*)", self.seen(new))
        for found in itertools.islice(self.matches(text), limit):
            result.append(text[copied : self.start(found)])
            for bare, braced, escaped, plain in pieces:
                result.append(escaped or plain or self.group(found, int(bare or braced)) or "")
            copied = found.end()
        return self.shown("".join(result) + text[copied:])


#: _pattern needs _Pattern, functools.lru_cache
@lru_cache(maxsize=256)
def _pattern(written: str) -> _Pattern:
    return _Pattern(written)


#: preg_test needs _pattern, php_text
def preg_test(value: Any, written: Any) -> bool:
    pattern = _pattern(php_text(written))
    return pattern.first(pattern.seen(php_text(value))) is not None


#: preg_select needs _pattern, php_text
def preg_select(value: Any, written: Any) -> Any:
    pattern = _pattern(php_text(written))
    texts = (pattern.shown(pattern.group(found, 0) or "") for found in pattern.matches(pattern.seen(php_text(value))))
    return list(texts) if "g" in pattern.flags else next(texts, "")


#: preg_replace needs _pattern, _php_integer, _replace_each
def preg_replace(value: Any, written: Any, new: Any, limit: Any = -1) -> Any:
    most = _php_integer(limit) if _php_integer(limit) >= 0 else None
    return _replace_each(value, written, new, lambda text, old, each: _pattern(old).replace(text, each, most))


#: preg_groups needs _array, _pattern, php_text
def preg_groups(_old: Any, written: Any, value: Any) -> Any:
    """The groups of the first match by number and by name, up to the last one that took part."""
    pattern = _pattern(php_text(written))
    found = pattern.first(pattern.seen(php_text(value)))
    groups = [pattern.group(found, number) for number in range(len(pattern.names))] if found else []
    while groups and groups[-1] is None:
        groups.pop()
    pairs: list[tuple[str | None, str]] = []
    for name, group in zip(pattern.names, groups):
        text = pattern.shown(group or "")
        pairs += [(pattern.shown(name), text), (None, text)] if name else [(None, text)]
    return _array(pairs)
