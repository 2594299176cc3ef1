"""Named and numeric character references. The flags are those of PHP's `htmlentities`."""

from __future__ import annotations

import re
from html.entities import codepoint2name, html5, name2codepoint
from typing import Any

from .charsets import _codec, _encoded, _web_table
from .conversion import _php_integer
from .printing import _php_bytes, php_text
from .values import _str, php_true

#: _REFERENCE
_REFERENCE = r"&(?=[#0-9A-Za-z]{1,40};)(?:#([0-9]+)|#[xX]([0-9A-Fa-f]+)|([0-9A-Za-z]+));"


#: _referent needs html.entities.html5, html.entities.name2codepoint, re
def _referent(found: re.Match[str], flags: int) -> str | None:
    """The text that a reference stands for. Flags 16, 32 and 48 are XML, XHTML and HTML 5."""
    name, document = found[3], flags & 48
    if not name:
        code = int(found[1]) if found[1] else int(found[2], 16)
        return chr(code) if code <= 0x10FFFF else None
    if document == 48 or name in ("amp", "lt", "gt", "quot") or name == "apos" and document:
        return html5.get(f"{name};")
    return chr(name2codepoint[name]) if document != 16 and name in name2codepoint else None


#: _with_references needs _REFERENCE, _codec, _encoded, _php_bytes, _referent, _str, _web_table
#: _with_references needs html.entities.codepoint2name, php_text, php_true, re
def _with_references(value: Any, flags: int, charset: Any, again: Any, uses_names: bool) -> str:
    data, codec = _php_bytes(value), _codec(php_text(charset)) or "utf_8"
    table, keeps_references = _web_table(codec), not php_true(again)
    try:
        errors = "ignore" if flags & 4 else "replace" if flags & 8 else "strict"
        text = data.decode("latin-1").translate(table) if table else data.decode(codec, errors)
    except UnicodeDecodeError:
        return ""
    names = dict(codepoint2name) if uses_names else {38: "amp", 60: "lt", 62: "gt"}
    names |= {34: "quot" * bool(flags & 2), 39: ("apos" if flags & 48 and not uses_names else "#039") * (flags & 1)}

    def encode(found: re.Match[str]) -> str:
        if keeps_references and len(found[0]) > 1 and _referent(found, flags) is not None:
            return found[0]
        name = names.get(ord(found[0][0]))
        return f"&{name};{found[0][1:]}" if name else found[0]

    return _str(_encoded(re.sub(rf"""{_REFERENCE}|[&<>"'\x80-\uffff]""", encode, text), codec))


#: encode_special needs _php_integer, _with_references
def encode_special(value: Any, flags: Any = 11, charset: Any = "", again: Any = True) -> str:
    return _with_references(value, _php_integer(flags), charset, again, False)


#: htmlentities needs _php_integer, _with_references
def htmlentities(value: Any, flags: Any = 11, charset: Any = "", again: Any = True) -> str:
    return _with_references(value, _php_integer(flags), charset, again, _php_integer(flags) & 48 != 16)


#: _may_be_numbered
def _may_be_numbered(code: int, document: int) -> bool:
    if code < 32:
        return code in (9, 10, 12 if document == 48 else 13)
    if 0xD800 <= code < 0xE000:
        return False
    if document in (16, 32):
        return code not in (0xFFFE, 0xFFFF)
    return not 0x7F <= code < 0xA0 and not (document and (0xFDD0 <= code < 0xFDF0 or code & 0xFFFF >= 0xFFFE))


#: _without_references needs _REFERENCE, _codec, _encoded, _may_be_numbered, _php_bytes, _referent, _str, php_text, re
def _without_references(value: Any, flags: int, charset: Any, takes_all: bool) -> str:
    codec = _codec(php_text(charset)) or "utf_8"

    def decode(found: re.Match[str]) -> str:
        text = _referent(found, flags)
        if text is None or not found[3] and not _may_be_numbered(ord(text), flags & 48):
            return found[0]
        is_basic = text in ("&", "<", ">", '"', "'") and (not found[3] or found[3].islower())
        is_wanted = (takes_all or is_basic) and {"'": flags & 1, '"': flags & 2}.get(text, 1)
        parts = [_encoded(character, codec) for character in text]
        return b"".join(parts).decode("latin-1") if is_wanted and all(parts) else found[0]

    return _str(re.sub(_REFERENCE, decode, _php_bytes(value).decode("latin-1")).encode("latin-1"))


#: htmlspecialchars_decode needs _php_integer, _without_references
def htmlspecialchars_decode(value: Any, flags: Any = 11) -> str:
    return _without_references(value, _php_integer(flags), "", False)


#: html_entity_decode needs _php_integer, _without_references
def html_entity_decode(value: Any, flags: Any = 11, charset: Any = "") -> str:
    return _without_references(value, _php_integer(flags), charset, True)
