"""From Perl's regular expressions to Python's. `../caveats/pattern.rs` knows what cannot be translated."""

from __future__ import annotations

import re
from typing import Any

from .classes import (
    _class_source,
    _in_any_case,
    _inverted,
    _merged,
    _perl_class,
    _posix_class,
    _property,
    _Ranges,
    _ranges,
)


#: _Translator needs _Ranges, _class_source, _in_any_case, _inverted, _merged, _perl_class, _posix_class, _property
#: _Translator needs _ranges, re
class _Translator:
    """Reads a pattern and writes Python's. Group 1 is named `g1`, since each `\\K` adds a group of its own."""

    def __init__(self, body: str, flags: str) -> None:
        # Quoted text is respelt first, so that nothing else has to know about it.
        self.text, self.at = re.sub(r"(?s)\\Q(.*?)(?:\\E|\Z)|\\.", self.unquoted, body), 0
        self.flags, self.is_unicode = set(flags), "u" in flags
        # For each group, the name that the pattern gives it.
        self.names: list[str | None] = [None]
        self.keeps: list[str] = []

    @staticmethod
    def unquoted(found: re.Match[str]) -> str:
        return found[0] if found[1] is None else "".join(rf"\x{{{ord(character):x}}}" for character in found[1])

    def take(self, pattern: str) -> Any:
        found = re.compile(pattern, re.DOTALL).match(self.text, self.at)
        self.at = found.end() if found else self.at
        return found

    def skip_comments(self) -> None:
        self.take(r"(?:\(\?#[^)]*\)" + (r"|[ \t-\r\x85]|#[^\n]*)*" if "x" in self.flags else ")*"))

    def branches(self) -> list[str]:
        """The alternatives up to the end of the group."""
        branches = [""]
        while True:
            self.skip_comments()
            if self.take(r"\)|\Z"):
                return branches
            if self.take(r"\|"):
                branches.append("")
            else:
                branches[-1] += self.repeated(self.atom())

    def repeated(self, atom: str) -> str:
        self.skip_comments()
        counts = self.take(r"[?*+]|\{[0-9]+(?:,[0-9]*)?\}")
        if not counts:
            return atom
        self.skip_comments()
        if self.take(r"\+"):
            return f"(?>(?:{atom}){counts[0]})"
        is_lazy = bool(self.take(r"\?")) != ("U" in self.flags)
        return f"(?:{atom}){counts[0]}{'?' if is_lazy else ''}"

    def atom(self) -> str:
        if self.take(r"\("):
            return self.group()
        if self.take(r"\["):
            return _class_source(self.bracketed())
        if self.take(r"\^"):
            return r"(?:\A|(?<=\n)(?!\Z))" if "m" in self.flags else r"\A"
        if self.take(r"\$"):
            return r"(?![^\n])" if "m" in self.flags else r"\Z" if "D" in self.flags else r"(?=\n?\Z)"
        if found := self.take(r"\.|\\N"):
            return _class_source(_inverted([] if found[0] == "." and "s" in self.flags else _ranges("\n\n")))
        digits = re.match(r"\\([1-7][0-9]+)", self.text[self.at : self.at + 20])
        if digits and int(digits[1]) >= len(self.names):
            return _class_source(self.folded([(code := self.character(), code)]))
        if found := self.take(r"\\([1-9][0-9]*)|\\k<([^>]*)>|\\k'([^']*)'"):
            return self.reference(found[found.lastindex])
        if found := self.take(r"\\([AzZbBKR])"):
            return self.special(found[1])
        return _class_source(self.named_class() or self.folded([(code := self.character(), code)]))

    def reference(self, name: str) -> str:
        number = int(name) if name.isdigit() else self.names.index(name)
        return f"(?{'i' if 'i' in self.flags else ''}:(?P=g{number}))"

    def special(self, letter: str) -> str:
        if letter == "K":
            self.keeps.append(f"keep{len(self.keeps)}")
            return f"(?P<{self.keeps[-1]}>)"
        if letter == "R":
            return r"(?:\r\n|(?!\r\n)[\n-\r\x85" + (r"\u2028\u2029])" if self.is_unicode else "])")
        if letter in "bB":
            word = _class_source(_perl_class("w", self.is_unicode))
            boundary = f"(?:(?<={word})(?!{word})|(?<!{word})(?={word}))" if self.is_unicode else r"\b"
            return boundary if letter == "b" else f"(?!{boundary})"
        return {"A": r"\A", "z": r"\Z", "Z": r"(?=\n?\Z)"}[letter]

    def group(self) -> str:
        outer = self.flags
        if found := self.take(r"\?P=([^)]*)\)"):
            return self.reference(found[1])
        if found := self.take(r"\?([imsxU]*)(?:-([imsxU]+))?([:)])"):
            self.flags = (outer | set(found[1])) - set(found[2] or "")
            if found[3] == ")":
                return ""
            opener = "?:"
        elif found := self.take(r"\?(?:<?[=!]|>)"):
            opener = found[0]
        elif found := self.take(r"\?P?<([^>]*)>|\?'([^']*)'|(?![?*])"):
            opener = f"?P<g{len(self.names)}>"
            self.names.append(found[1] or found[2])
        else:
            raise ValueError(f"Python has no group like the one in {self.text!r}")
        branches = self.branches()
        self.flags = outer
        if opener in ("?<=", "?<!"):
            # In Python all alternatives of one look-behind must have the same length.
            return "(?:" + ("|" if opener == "?<=" else "").join(f"({opener}{each})" for each in branches) + ")"
        return f"({opener}{'|'.join(branches)})"

    def bracketed(self) -> _Ranges:
        is_inverted, start = self.take(r"\^"), self.at
        # Ignoring letter case adds to the listed characters, but not to named classes.
        listed: _Ranges = []
        ranges: _Ranges = []
        while self.at == start or not self.take(r"\]"):
            if found := self.take(r"\[:(\^?)([a-z]+):\]"):
                has_no_case = "i" in self.flags and not self.is_unicode and found[2] in ("upper", "lower")
                posix = _posix_class("alpha" if has_no_case else found[2], self.is_unicode)
                ranges += _inverted(posix) if found[1] else posix
            elif named := self.named_class():
                ranges += named
            else:
                first = self.character()
                listed.append((first, self.character() if self.take(r"-(?!\]|\\[dDsSwWhHvVpP])") else first))
        ranges = _merged(ranges + self.folded(_merged(listed)))
        return _inverted(ranges) if is_inverted else ranges

    def named_class(self) -> _Ranges | None:
        if found := self.take(r"\\([dDsSwWhHvV])"):
            ranges = _perl_class(found[1].lower(), self.is_unicode)
            return _inverted(ranges) if found[1].isupper() else ranges
        if found := self.take(r"\\([pP])(?:\{(\^?)([^}]*)\}|(.))"):
            ranges = _property(found[3] or found[4])
            return _inverted(ranges) if (found[1] == "P") != bool(found[2]) else ranges
        return None

    def folded(self, ranges: _Ranges) -> _Ranges:
        return _in_any_case(ranges, self.is_unicode) if "i" in self.flags else ranges

    def character(self) -> int:
        if found := self.take(r"\\x(?:\{([0-9a-fA-F]+)\}|([0-9a-fA-F]{0,2}))"):
            return int(found[1] or found[2] or "0", 16)
        if found := self.take(r"\\([0-7]{1,3})"):
            return int(found[1], 8)
        if found := self.take(r"\\([abefnrt])"):
            return ord("\a\b\x1b\f\n\r\t"["abefnrt".index(found[1])])
        if found := self.take(r"\\([^0-9A-Za-z])|([^\\])"):
            return ord(found[1] or found[2])
        raise ValueError(f"Python cannot read the regular expression {self.text!r}")
