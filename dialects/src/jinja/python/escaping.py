"""Escaping text for markup, addresses and scripts; Base64 and hashes."""

from __future__ import annotations

import base64
import hashlib
import hmac
import re
from typing import Any
from urllib.parse import quote_from_bytes

from .printing import _php_bytes, ctpp_text, php_text
from .values import _bytes, _chars, _str


#: _entities
def _entities(text: str, quote: str, apostrophe: str) -> str:
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text.replace('"', quote).replace("'", apostrophe)


#: htmlescape needs _entities, ctpp_text
def htmlescape(value: Any) -> str:
    return _entities(value if type(value) is str else ctpp_text(value), "&quot;", "&#39;")


#: xmlescape needs _entities, ctpp_text
def xmlescape(value: Any) -> str:
    return _entities(ctpp_text(value), "&quot;", "&apos;")


#: wmlescape needs _chars, re, xmlescape
def wmlescape(value: Any) -> str:
    return _chars(re.sub("[\0-\x1f]", "", xmlescape(value).replace("$", "$$")))


#: _repaired needs _bytes
def _repaired(text: str) -> str:
    """With U+FFFD for what is not UTF-8."""
    return _bytes(text).decode("utf-8", "replace")


#: eschtml needs _entities, _repaired, php_text
def eschtml(value: Any) -> str:
    text = value if type(value) is str else php_text(value)
    return _entities(text if text.isascii() else _repaired(text), "&quot;", "&#039;")


#: htmlspecialchars needs _entities, _repaired, php_text
def htmlspecialchars(value: Any, flags: int) -> str:
    """Bit 1 of the flags escapes `"`, bit 0 `'`, and bits 4 and 5 make that `&apos;`."""
    apostrophe = "'" if not flags & 1 else "&apos;" if flags & 48 else "&#039;"
    return _entities(_repaired(php_text(value)), "&quot;" if flags & 2 else '"', apostrophe)


#: uriescape needs _bytes, ctpp_text, urllib.parse.quote_from_bytes
def uriescape(value: Any) -> str:
    return quote_from_bytes(_bytes(ctpp_text(value)), "/").replace("~", "%7E")


#: urlescape needs uriescape
def urlescape(value: Any) -> str:
    return uriescape(value).replace("%20", "+")


#: rawurlencode needs _php_bytes, urllib.parse.quote_from_bytes
def rawurlencode(value: Any) -> str:
    return quote_from_bytes(_php_bytes(value), "")


#: php_urlencode needs rawurlencode
def php_urlencode(value: Any) -> str:
    return rawurlencode(value).replace("~", "%7E").replace("%20", "+")


#: addslashes needs php_text, re
def addslashes(value: Any) -> str:
    return re.sub(r"""(['"\\])""", r"\\\1", php_text(value)).replace("\0", "\\0")


#: stripslashes needs _chars, php_text, re
def stripslashes(value: Any) -> str:
    return _chars(re.sub(r"(?s)\\(.?)", lambda found: found[1].replace("0", "\0"), php_text(value)))


#: _BACKSLASHES
# For `str.translate`: what the strings of JSON and of JavaScript both escape.
_BACKSLASHES = {code: f"\\u{code:04x}" for code in [*range(32), 0x2028, 0x2029]} | {
    ord(plain): "\\" + letter for plain, letter in zip('"\\/\b\f\n\r\t', '"\\/bfnrt')
}


#: _JAVASCRIPT needs _BACKSLASHES
_JAVASCRIPT = _BACKSLASHES | {ord("'"): "\\'", ord("\v"): "\\v", 0: "\\0"}


#: jsonescape needs _JAVASCRIPT, _chars, ctpp_text
def jsonescape(value: Any) -> str:
    return _chars(ctpp_text(value)).translate(_JAVASCRIPT)


#: ctpp_base64 needs _bytes, base64, ctpp_text
def ctpp_base64(value: Any) -> str:
    return base64.b64encode(_bytes(ctpp_text(value))).decode()


#: base64_encode needs _php_bytes, base64
def base64_encode(value: Any) -> str:
    return base64.b64encode(_php_bytes(value)).decode()


#: base64_decode needs _str, base64, ctpp_text
def base64_decode(value: Any) -> str:
    return _str(base64.b64decode(ctpp_text(value).replace("=", "") + "=="))


#: ctpp_md5 needs _bytes, ctpp_text, hashlib
def ctpp_md5(value: Any) -> str:
    return hashlib.md5(_bytes(ctpp_text(value)), usedforsecurity=False).hexdigest()


#: md5 needs _php_bytes, hashlib
def md5(value: Any) -> str:
    return hashlib.md5(_php_bytes(value), usedforsecurity=False).hexdigest()


#: hmac_md5 needs _bytes, ctpp_text, hmac
def hmac_md5(value: Any, key: Any) -> str:
    return hmac.new(_bytes(ctpp_text(key)), _bytes(ctpp_text(value)), "md5").hexdigest()
