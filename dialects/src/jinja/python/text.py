"""Measuring, cutting, searching and joining strings, and changing their case."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from .arrays import _array, entries, php_items
from .conversion import _lenient_integer, _php_integer, _strict_integer
from .printing import _php_bytes, ctpp_text, php_text, plain_text
from .reshaping import _stretch
from .values import _ABSENT, _MAX, _bytes, _chars, _is_array, _narrow, _str, _wide, php_true


#: _sliced needs _lenient_integer
def _sliced(text: str, start: Any, count: Any, new: str | None = None) -> str:
    """CT++'s stretch of a text, or the text with `new` in its place. A negative count runs to the end."""
    start, count = _lenient_integer(start), _lenient_integer(count)
    if not 0 <= start <= len(text):
        return ""
    end = len(text) if count < 0 else start + count
    return text[start:end] if new is None else text[:start] + new + text[end:]


#: ctpp_substr needs _narrow, _sliced, _wide, ctpp_text
def ctpp_substr(value: Any, start: Any, count: Any = -1) -> str:
    return _wide(_sliced(_narrow(ctpp_text(value)), start, count))


#: ctpp_mb_substr needs _chars, _sliced, ctpp_text
def ctpp_mb_substr(value: Any, start: Any, count: Any = -1) -> str:
    return _sliced(_chars(ctpp_text(value)), start, count)


#: splice needs _narrow, _sliced, _wide, ctpp_text
def splice(value: Any, start: Any, count: Any, new: Any) -> str:
    return _wide(_sliced(_narrow(ctpp_text(value)), start, count, _narrow(ctpp_text(new))))


#: mb_splice needs _chars, _sliced, ctpp_text
def mb_splice(value: Any, start: Any, count: Any, new: Any) -> str:
    return _chars(_sliced(_chars(ctpp_text(value)), start, count, ctpp_text(new)))


#: _truncated needs _bytes, _chars, _str
def _truncated(text: str, count: int, tail: str) -> str:
    data = _bytes(text)
    return _chars(_str(data[:count]) + tail if 0 <= count < len(data) else text)


#: ctpp_truncate needs _lenient_integer, _truncated, ctpp_text
def ctpp_truncate(value: Any, count: Any, tail: Any = "") -> str:
    return _truncated(ctpp_text(value), _lenient_integer(count), ctpp_text(tail))


#: first_bytes needs _strict_integer, _truncated, plain_text
def first_bytes(value: Any, count: Any, tail: Any = "") -> str:
    return _truncated(plain_text(value), _strict_integer(count), plain_text(tail))


#: mb_truncate needs _chars, _lenient_integer, ctpp_text
def mb_truncate(value: Any, count: Any, tail: Any = "") -> str:
    text, count = _chars(ctpp_text(value)), _lenient_integer(count)
    return _chars(text[:count] + ctpp_text(tail) if 0 <= count <= len(text) else text)


#: truncate_words needs _chars, _php_integer, php_text, php_true
def truncate_words(value: Any, count: Any = 80, tail: Any = "...", anywhere: Any = False) -> str:
    text, most, tail = _chars(php_text(value)), _php_integer(count), _chars(php_text(tail))
    if most == 0 or len(text) <= most:
        return text if most else ""
    room = max(most - len(tail), 0)
    # One character more shows whether the last word fits whole, but a line feed there does not save it.
    kept = text[: room + 1].removesuffix("\n")
    space = max(map(kept.rfind, " \t\n\v\f\r"))
    if space >= 0 and not php_true(anywhere):
        kept = kept[:space].rstrip(" \t\n\v\f\r")
    return _chars(kept[:room] + php_text(tail))


#: strlen needs _php_bytes
def strlen(value: Any) -> int:
    return len(_php_bytes(value))


#: mb_strlen needs _chars, php_text
def mb_strlen(value: Any, _encoding: Any = None) -> int:
    return len(_chars(php_text(value)))


#: substr needs _php_bytes, _str, _stretch
def substr(value: Any, start: Any, count: Any = None) -> str:
    return _str(_stretch(_php_bytes(value), start, count))


#: mb_substr needs _chars, _stretch, php_text
def mb_substr(value: Any, start: Any, count: Any = None, _encoding: Any = None) -> Any:
    return _stretch(_chars(php_text(value)), start, count)


#: _find needs _bytes, _php_integer, _str
def _find(text: bytes, part: bytes, start: Any, *, last: bool = False, in_chars: bool = False) -> Any:
    """The position of a part, or False. A negative start is the last at which a `last` part may begin."""
    start = _php_integer(start)
    offset = len(_bytes(_str(text)[:start]) if in_chars else text[:start])
    if last:
        at = text.rfind(part, 0, offset + len(part)) if start < 0 else text.rfind(part, offset)
    else:
        at = text.find(part, offset)
    return False if at < 0 else len(_str(text[:at])) if in_chars else at


#: strpos needs _find, _php_bytes
def strpos(value: Any, part: Any, start: Any = 0) -> Any:
    return _find(_php_bytes(value), _php_bytes(part), start)


#: stripos needs _find, _php_bytes
def stripos(value: Any, part: Any, start: Any = 0) -> Any:
    return _find(_php_bytes(value).lower(), _php_bytes(part).lower(), start)


#: strrpos needs _find, _php_bytes
def strrpos(value: Any, part: Any, start: Any = 0) -> Any:
    return _find(_php_bytes(value), _php_bytes(part), start, last=True)


#: mb_strpos needs _find, _php_bytes
def mb_strpos(value: Any, part: Any, start: Any = 0) -> Any:
    return _find(_php_bytes(value), _php_bytes(part), start, in_chars=True)


#: mb_strrpos needs _find, _php_bytes
def mb_strrpos(value: Any, part: Any, start: Any = 0) -> Any:
    return _find(_php_bytes(value), _php_bytes(part), start, last=True, in_chars=True)


#: strstr needs _php_bytes, _str, php_true
def strstr(value: Any, part: Any, before: Any = False) -> Any:
    text = _php_bytes(value)
    at = text.find(_php_bytes(part))
    return False if at < 0 else _str(text[:at] if php_true(before) else text[at:])


#: str_contains needs _php_bytes
def str_contains(value: Any, part: Any) -> bool:
    return _php_bytes(part) in _php_bytes(value)


#: str_starts_with needs _php_bytes
def str_starts_with(value: Any, part: Any) -> bool:
    return _php_bytes(value).startswith(_php_bytes(part))


#: str_ends_with needs _php_bytes
def str_ends_with(value: Any, part: Any) -> bool:
    return _php_bytes(value).endswith(_php_bytes(part))


#: strtoupper needs _php_bytes, _str
def strtoupper(value: Any) -> str:
    return _str(_php_bytes(value).upper())


#: strtolower needs _php_bytes, _str
def strtolower(value: Any) -> str:
    return _str(_php_bytes(value).lower())


#: _with_question_marks needs _php_bytes
def _with_question_marks(value: Any) -> str:
    """With `?` for each stretch that is not UTF-8."""
    pieces = _php_bytes(value).split("\ufffd".encode())
    return "\ufffd".join(piece.decode("utf-8", "replace").replace("\ufffd", "?") for piece in pieces)


#: mb_strtoupper needs _with_question_marks
def mb_strtoupper(value: Any, _encoding: Any = None) -> str:
    return _with_question_marks(value).upper()


#: mb_strtolower needs _with_question_marks
def mb_strtolower(value: Any, _encoding: Any = None) -> str:
    # Python would give a capital sigma another form at the end of a word.
    return _with_question_marks(value).replace("\u03a3", "\u03c3").lower()


#: ucfirst needs _php_bytes, _str
def ucfirst(value: Any) -> str:
    text = _php_bytes(value)
    return _str(text[:1].upper() + text[1:])


#: _byte_set needs _php_bytes
def _byte_set(listed: Any) -> bytes:
    """The bytes of a list in which `a..c` is a range."""
    rest, found = _php_bytes(listed), bytearray()
    while rest:
        length = 4 if len(rest) >= 4 and rest[1:3] == b".." and rest[0] <= rest[3] else 1
        found.extend(range(rest[0], rest[length - 1] + 1))
        rest = rest[length:]
    return bytes(found)


#: ucwords needs _byte_set, _php_bytes, _str
def ucwords(value: Any, separators: Any = " \t\n\v\f\r") -> str:
    text, listed = bytearray(_php_bytes(value)), _byte_set(separators)
    for at in range(len(text)):
        if at == 0 or text[at - 1] in listed:
            text[at : at + 1] = text[at : at + 1].upper()
    return _str(bytes(text))


#: constant_case needs _narrow, plain_text, re
def constant_case(value: Any) -> str:
    return re.sub("[^A-Za-z0-9]", "_", _narrow(plain_text(value))).upper()


#: ctpp_constant_case needs constant_case, ctpp_text
def ctpp_constant_case(value: Any) -> str:
    return constant_case(ctpp_text(value))


#: _trimmed_bytes needs _ABSENT, _byte_set
def _trimmed_bytes(listed: Any) -> bytes:
    return b" \t\n\r\v\0" if listed is _ABSENT else _byte_set(listed)


#: php_trim needs _ABSENT, _php_bytes, _str, _trimmed_bytes
def php_trim(value: Any, listed: Any = _ABSENT) -> str:
    return _str(_php_bytes(value).strip(_trimmed_bytes(listed)))


#: ltrim needs _ABSENT, _php_bytes, _str, _trimmed_bytes
def ltrim(value: Any, listed: Any = _ABSENT) -> str:
    return _str(_php_bytes(value).lstrip(_trimmed_bytes(listed)))


#: rtrim needs _ABSENT, _php_bytes, _str, _trimmed_bytes
def rtrim(value: Any, listed: Any = _ABSENT) -> str:
    return _str(_php_bytes(value).rstrip(_trimmed_bytes(listed)))


#: _replace_each needs collections.abc.Callable, _array, _is_array, entries, php_items, php_text
def _replace_each(value: Any, old: Any, new: Any, replace: Callable[[str, str, str], str]) -> Any:
    """Call `replace(text, old, new)` for each text in the value, and each old. All three may be arrays."""

    def in_one(subject: Any) -> str:
        text, news = php_text(subject), iter(php_items(new)) if _is_array(old) and _is_array(new) else None
        for each in php_items(old) if _is_array(old) else [old]:
            text = replace(text, php_text(each), php_text(next(news, "") if news else new))
        return text

    return _array((key, in_one(item)) for key, item in entries(value)) if _is_array(value) else in_one(value)


#: str_replace needs _bytes, _replace_each, _str
def str_replace(value: Any, old: Any, new: Any) -> Any:
    def replace(text: str, a: str, b: str) -> str:
        return _str(_bytes(text).replace(_bytes(a), _bytes(b))) if a else text

    return _replace_each(value, old, new, replace)


#: str_repeat needs _chars, _php_integer, php_text
def str_repeat(value: Any, count: Any) -> str:
    return _chars(php_text(value) * _php_integer(count))


#: implode needs _chars, php_items, php_text
def implode(array: Any, glue: Any = "") -> str:
    return _chars(php_text(glue).join(map(php_text, php_items(array))))


#: explode needs _MAX, _php_bytes, _php_integer, _str
def explode(value: Any, separator: Any, limit: Any = _MAX) -> list[str]:
    limit = _php_integer(limit)
    pieces = _php_bytes(value).split(_php_bytes(separator), -1 if limit < 0 else max(limit - 1, 0))
    return list(map(_str, pieces[:limit] if limit < 0 else pieces))


#: words needs plain_text
def words(value: Any) -> list[str]:
    return list(filter(None, plain_text(value).split(" ")))


#: count_characters needs _php_bytes, mb_strlen, php_true
def count_characters(value: Any, with_spaces: Any = False) -> int:
    if php_true(with_spaces):
        return mb_strlen(value)
    try:
        text = _php_bytes(value).decode()
    except UnicodeDecodeError:
        return 0
    # Python also takes the four separators among the control characters for white space.
    return sum(not character.isspace() or "\x1c" <= character <= "\x1f" for character in text)


#: count_words needs _php_bytes, re
def count_words(value: Any) -> int:
    return sum(bool(re.search(rb"\w", piece)) for piece in _php_bytes(value).split())


#: count_sentences needs _php_bytes, re
def count_sentences(value: Any) -> int:
    return len(re.findall(rb"\S\.(?!\w)", _php_bytes(value)))


#: count_paragraphs needs php_text, re
def count_paragraphs(value: Any) -> int:
    return len(re.split("[\r\n]+", php_text(value)))
