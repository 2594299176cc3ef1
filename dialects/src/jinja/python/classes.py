"""The character classes of regular expressions, as sorted ranges of code points with both ends included.

Python's own classes and its case folding are not quite the evaluator's, so every class is spelt out.
"""

from __future__ import annotations

import bisect
import itertools
import sys
import unicodedata
from functools import cache

#: _Ranges
_Ranges = list[tuple[int, int]]


#: _ranges needs _Ranges, _merged
def _ranges(ends: str) -> _Ranges:
    """From the two ends of each: `azAZ`."""
    return _merged(list(zip(map(ord, ends[::2]), map(ord, ends[1::2]))))


#: _merged needs _Ranges
def _merged(ranges: _Ranges) -> _Ranges:
    result: _Ranges = []
    for first, last in sorted(ranges):
        if result and first <= result[-1][1] + 1:
            result[-1] = (result[-1][0], max(result[-1][1], last))
        else:
            result.append((first, last))
    return result


#: _inverted needs _Ranges, sys
def _inverted(ranges: _Ranges) -> _Ranges:
    gaps = zip([0, *(last + 1 for _, last in ranges)], [*(first - 1 for first, _ in ranges), sys.maxunicode])
    return [(first, last) for first, last in gaps if first <= last]


#: _same_but_for_case needs functools.cache
@cache
def _same_but_for_case(is_unicode: bool) -> list[list[int]]:
    """The groups of characters that simple case folding makes equal."""
    groups: dict[str, list[int]] = {}
    for code in range(0x1F000 if is_unicode else 0x80):
        folded = next(form for form in (chr(code).casefold(), chr(code).lower(), chr(code)) if len(form) == 1)
        if folded != chr(code):
            groups.setdefault(folded, [ord(folded)]).append(code)
    return list(groups.values())


#: _in_any_case needs _Ranges, _merged, _same_but_for_case, bisect, sys
def _in_any_case(ranges: _Ranges, is_unicode: bool) -> _Ranges:
    def has(code: int) -> bool:
        at = bisect.bisect(ranges, (code, sys.maxunicode))
        return at > 0 and code <= ranges[at - 1][1]

    groups = (group for group in _same_but_for_case(is_unicode) if any(map(has, group)))
    return _merged([*ranges, *((code, code) for group in groups for code in group)])


#: _categories needs _Ranges, functools.cache, itertools, sys, unicodedata
@cache
def _categories() -> dict[str, _Ranges]:
    found: dict[str, _Ranges] = {}
    first = 0
    for name, run in itertools.groupby(map(unicodedata.category, map(chr, range(sys.maxunicode + 1)))):
        length = len(list(run))
        found.setdefault(name, []).append((first, first + length - 1))
        first += length
    return found


#: _property needs _Ranges, _categories, _merged
def _property(name: str) -> _Ranges:
    """A general category such as `L` or `Lu`, or `Any`."""
    chosen = [ranges for known, ranges in _categories().items() if name in ("Any", known, known[0])]
    if not chosen:
        raise ValueError(f"Python does not know the Unicode property {name!r}")
    return _merged([each for ranges in chosen for each in ranges])


#: _POSIX_CLASSES
_POSIX_CLASSES = {
    "alnum": "09AZaz",
    "alpha": "AZaz",
    "ascii": "\0\x7f",
    "blank": "\t\t  ",
    "cntrl": "\0\x1f\x7f\x7f",
    "digit": "09",
    "graph": "!~",
    "lower": "az",
    "print": " ~",
    "punct": "!/:@[`{~",
    "space": "\t\r  ",
    "upper": "AZ",
    "word": "09AZ__az",
    "xdigit": "09AFaf",
}


#: _posix_class needs _POSIX_CLASSES, _Ranges, _inverted, _merged, _property, _ranges
def _posix_class(name: str, is_unicode: bool) -> _Ranges:
    """With Unicode, a class has the characters of some categories too, but for a few that cannot be seen."""
    categories = {
        "alnum": "L N",
        "alpha": "L",
        "blank": "Zs",
        "cntrl": "Cc",
        "digit": "Nd",
        "lower": "Ll",
        "punct": "P",
    }
    categories |= {"space": "Z", "upper": "Lu", "word": "L N", "graph": "L M N P S Cf", "print": "L M N P S Cf Zs"}
    ranges = _ranges(_POSIX_CLASSES[name])
    if not is_unicode:
        return ranges
    ranges += _ranges({"blank": "\u180e\u180e", "space": "\x85\x85\u180e\u180e"}.get(name, ""))
    ranges += [each for category in categories.get(name, "").split() for each in _property(category)]
    hidden = {"graph": "\u061c\u061c\u180e\u180e\u2066\u2069", "print": "\u061c\u061c\u2066\u2069"}.get(name, "")
    return _inverted(_merged(_inverted(_merged(ranges)) + _ranges(hidden)))


#: _perl_class needs _Ranges, _posix_class, _ranges
def _perl_class(letter: str, is_unicode: bool) -> _Ranges:
    """What one of the letters `d`, `s`, `w`, `h` and `v` stands for after a backslash."""
    if letter == "h":
        wide = "\u1680\u1680\u180e\u180e\u2000\u200a\u202f\u202f\u205f\u205f\u3000\u3000"
        return _ranges("\t\t  \xa0\xa0" + wide * is_unicode)
    if letter == "v":
        return _ranges("\n\r\x85\x85" + "\u2028\u2029" * is_unicode)
    return _posix_class({"d": "digit", "s": "space", "w": "word"}[letter], is_unicode)


#: _class_source needs _Ranges, _inverted, _merged, sys
def _class_source(ranges: _Ranges) -> str:
    """In Python's notation. It never matches a surrogate, which stands for a byte that is no UTF-8."""
    outside = _merged([*_inverted(ranges), (0xD800, 0xDFFF)])
    inside = _inverted(outside)
    if not inside:
        return r"[^\s\S]"
    # Python is slow to compile a class that covers most of Unicode.
    mark, listed = ("^", outside) if inside[-1][1] == sys.maxunicode else ("", inside)
    spelt = (rf"\U{first:08x}" + (rf"-\U{last:08x}" if last > first else "") for first, last in listed)
    return f"[{mark}{''.join(spelt)}]"
