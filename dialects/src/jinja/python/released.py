"""What templates that polyplate has migrated need beyond stock Jinja. Call `install(environment)`."""

import base64
import datetime
import decimal
import hashlib
import hmac
import json
import math
import re
import time
from collections.abc import Iterable, Mapping
from typing import Any

from jinja2 import Undefined


#: _unset
def _unset(value: Any) -> bool:
    return value is None or type(value).__name__.endswith("Undefined")


#: _is_array needs collections.abc.Mapping
def _is_array(value: Any) -> bool:
    return isinstance(value, (list, tuple, Mapping))


#: _bytes
def _bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


#: _str
def _str(data: bytes) -> str:
    return data.decode("utf-8", "surrogateescape")


#: _narrow needs _bytes
def _narrow(text: str) -> str:
    """One character for each byte."""
    return _bytes(text).decode("latin-1")


#: _wide needs _str
def _wide(text: str) -> str:
    return _str(text.encode("latin-1"))


#: _low_bits
def _low_bits(number: float) -> int:
    return (int(number) + (1 << 63)) % (1 << 64) - (1 << 63)


#: _key needs _low_bits, _unset, re
def _key(key: Any) -> Any:
    if isinstance(key, str):
        return int(key) if re.fullmatch(r"0|-?[1-9][0-9]{0,17}", key) else key
    return "" if _unset(key) else _low_bits(key)


#: entries needs collections.abc.Mapping, _is_array, _key
def entries(array: Any) -> list[tuple[Any, Any]]:
    if isinstance(array, Mapping):
        return [(_key(key), item) for key, item in array.items()]
    return list(enumerate(array)) if _is_array(array) else []


#: sorted_entries needs collections.abc.Mapping, entries
def sorted_entries(array: Any) -> list[tuple[Any, Any]]:
    if isinstance(array, Mapping):
        return sorted(array.items(), key=lambda pair: str(pair[0]))
    return entries(array)


#: _array needs collections.abc.Iterable
def _array(pairs: Iterable[tuple[Any, Any]]) -> Any:
    """A list if the keys allow it. An item without a key gets the next integer."""
    result: dict[Any, Any] = {}
    highest = None
    for given, item in pairs:
        key = given if given is not None else 0 if highest is None else highest + 1
        if isinstance(key, int) and (highest is None or key > highest):
            highest = key
        result[key] = item
    if list(result) == list(range(len(result))):
        return list(result.values())
    return {str(key): item for key, item in result.items()}


#: _renumbered needs collections.abc.Iterable, _array
def _renumbered(pairs: Iterable[tuple[Any, Any]], keep: Any) -> Any:
    return _array((key if keep or isinstance(key, str) else None, item) for key, item in pairs)


#: with_item needs _array, _key, _unset, entries
def with_item(array: Any, key: Any, item: Any) -> Any:
    return _array([*entries(array), (None if _unset(key) else _key(key), item)])


#: coalesce needs _unset
def coalesce(value: Any, fallback: Any) -> Any:
    return fallback if _unset(value) else value


#: fail
def fail(message: str) -> None:
    raise ValueError(message)


#: now needs time
def now(pattern: str) -> str:
    return time.strftime(pattern, time.gmtime())


#: _TRANSLATIONS
# For each text: its translations, and which of them goes with each count from 0 to 199.
_TRANSLATIONS: dict[str, tuple[list[str], str]] = {}


#: gettext needs _TRANSLATIONS, plain_text
def gettext(message: Any) -> Any:
    return _TRANSLATIONS.get(plain_text(message), ([message], ""))[0][0]


#: ngettext needs _TRANSLATIONS, ctpp_number, plain_text
def ngettext(singular: Any, plural: Any, count: Any) -> Any:
    count = abs(int(ctpp_number(count)))
    forms, choices = _TRANSLATIONS.get(plain_text(singular), ([singular, plural], "00".ljust(200, "1")))
    return forms[int(choices[min(count, 100 + count % 100)] if choices else 0)]


#: dgettext needs gettext
def dgettext(domain: Any, message: Any) -> Any:
    return message if domain else gettext(message)


#: dngettext needs ngettext
def dngettext(domain: Any, singular: Any, plural: Any, count: Any) -> Any:
    return ngettext(singular, plural, count) if not domain else singular if count in (0, 1) else plural


#: _order
def _order(a: Any, b: Any) -> int:
    return 0 if a == b else -1 if a < b else 1


#: _escape
def _escape(text: str, apostrophe: str) -> str:
    for plain, entity in [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;"), ("'", apostrophe)]:
        text = text.replace(plain, entity)
    return text


#: _percent needs _narrow, re
def _percent(text: str, keep: str, space: str) -> str:
    pattern = f"[^A-Za-z0-9{re.escape(keep)}]"
    return re.sub(pattern, lambda found: space if found[0] == " " else f"%{ord(found[0]):02X}", _narrow(text))


#: _backslashed
def _backslashed(text: str, more: dict[str, str]) -> str:
    short = {"/": "/", "\\": "\\", '"': '"', "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t"} | more
    special = [c if c in short or c < " " or c in "\u2028\u2029" else None for c in text]
    return "".join(c if s is None else "\\" + short.get(c, f"u{ord(c):04x}") for c, s in zip(text, special))


#: _grouped needs re
def _grouped(number: str, point: str, separator: str) -> str:
    sign, whole, rest = re.split(r"([0-9]+)", number, maxsplit=1) if re.search("[0-9]", number) else (number, "", "")
    groups = [whole[max(end - 3, 0) : end] for end in range(len(whole), 0, -3)]
    return sign + separator.join(reversed(groups)) + rest.replace(".", point, 1)


#: _padded needs _bytes
def _padded(sign: str, body: str, width: int, filling: str, left: bool) -> str:
    gap = filling * (width - len(sign) - len(_bytes(body)))
    return sign + body + gap if left else sign + gap + body if filling == "0" else gap + sign + body


#: plain_text needs _unset, json
def plain_text(value: Any) -> str:
    return "" if _unset(value) else value if isinstance(value, str) else json.dumps(value)


#: first_bytes needs _bytes, _str, plain_text
def first_bytes(value: Any, count: int) -> str:
    return _str(_bytes(plain_text(value))[:count])


#: words needs plain_text
def words(value: Any) -> list[str]:
    return [word for word in plain_text(value).split(" ") if word]


#: constant_case needs _narrow, plain_text, re
def constant_case(value: Any) -> str:
    return re.sub("[^A-Za-z0-9]", "_", _narrow(plain_text(value))).upper()


#: _civil needs datetime, re
def _civil(text: str) -> Any:
    """`YYYY-MM-DD[ hh[:mm[:ss]]]`, where a day too many runs over; else None."""
    found = re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)(?: (\d\d)(?::(\d\d)(?::(\d\d).*)?)?)?", text, re.ASCII | re.DOTALL)
    year, month, day, hour, minute, second = map(int, found.groups("0")) if found else [0] * 6
    if not (year and 1 <= month <= 12 and 1 <= day <= 31 and hour < 24 and minute < 60 and second <= 60):
        return None
    rest = datetime.timedelta(days=day - 1, hours=hour, minutes=minute, seconds=second)
    return datetime.datetime(year, month, 1, tzinfo=datetime.timezone.utc) + rest


#: reformat_date needs _civil, plain_text, time
def reformat_date(value: Any, pattern: Any) -> Any:
    civil = _civil(value) if isinstance(value, str) and plain_text(pattern) else None
    if civil is None or civil.year < 1900:
        return value
    return time.strftime(plain_text(pattern), time.localtime(civil.replace(tzinfo=None).timestamp()))


#: ctpl_text
def ctpl_text(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return "[" + ", ".join(map(ctpl_text, value)) + "]"
    return f"{value:.15g}" if isinstance(value, float) else str(int(value) if isinstance(value, bool) else value)


#: ctpl_number
def ctpl_number(value: Any) -> Any:
    if isinstance(value, str):
        return float.fromhex(value) if "x" in value.lower() else float(value)
    return value + 0


#: ctpl_compare needs _is_array, _order, ctpl_number, ctpl_text
def ctpl_compare(a: Any, b: Any) -> int:
    if _is_array(a):
        return next((order for order in map(ctpl_compare, a, b) if order), _order(len(a), len(b)))
    return _order(a, ctpl_text(b)) if isinstance(a, str) else _order(ctpl_number(a), ctpl_number(b))


#: ctpl_item
def ctpl_item(items: Any, index: Any) -> Any:
    return items[int(index, 0) if isinstance(index, str) else int(index)]


#: ctpp_text needs collections.abc.Mapping, _is_array, _unset, ctpl_text
def ctpp_text(value: Any) -> str:
    if _is_array(value):
        return "HASH" if isinstance(value, Mapping) else "ARRAY"
    return "" if _unset(value) else f"{value:.12G}" if isinstance(value, float) else ctpl_text(value)


#: _spelt needs re
def _spelt(text: str) -> Any:
    if re.fullmatch("[-+]?[0-9]*", text):
        return int(text) if text.strip("+-") else 0
    return float(text) if re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?(?<!\.)", text) else None


#: ctpp_number needs _is_array, _spelt, _unset, coalesce
def ctpp_number(value: Any) -> Any:
    if isinstance(value, str):
        return coalesce(_spelt(value), 0.0)
    return 0 if _unset(value) else len(value) if _is_array(value) else value + 0


#: _scalar needs _is_array, ctpp_number
def _scalar(value: Any) -> Any:
    return 0 if _is_array(value) else ctpp_number(value)


#: ctpp_compare needs _order, _scalar, _spelt
def ctpp_compare(a: Any, b: Any) -> int:
    if all(isinstance(side, str) and _spelt(side) is None for side in (a, b)):
        return _order(a, b)
    return _order(_scalar(a), _scalar(b))


#: intdiv
def intdiv(a: Any, b: Any) -> int:
    return abs(int(a)) // abs(int(b)) * (-1 if (a < 0) != (b < 0) else 1)


#: remainder needs intdiv
def remainder(a: Any, b: Any) -> int:
    return int(a) - int(b) * intdiv(a, b)


#: ctpp_divide needs intdiv, math
def ctpp_divide(a: Any, b: Any) -> Any:
    if isinstance(a, int) and isinstance(b, int):
        return intdiv(a, b)
    return a / b if b else a * math.inf


#: php_divide
def php_divide(a: Any, b: Any) -> Any:
    return a // b if isinstance(a, int) and isinstance(b, int) and a % b == 0 else a / b


#: htmlescape needs _escape, ctpp_text
def htmlescape(value: Any) -> str:
    return _escape(ctpp_text(value), "&#39;")


#: xmlescape needs _escape, ctpp_text
def xmlescape(value: Any) -> str:
    return _escape(ctpp_text(value), "&apos;")


#: wmlescape needs re, xmlescape
def wmlescape(value: Any) -> str:
    return re.sub("[\0-\x1f]", "", xmlescape(value).replace("$", "$$"))


#: uriescape needs _percent, ctpp_text
def uriescape(value: Any) -> str:
    return _percent(ctpp_text(value), "/._-", "%20")


#: urlescape needs _percent, ctpp_text
def urlescape(value: Any) -> str:
    return _percent(ctpp_text(value), "/._-", "+")


#: jsonescape needs _backslashed, ctpp_text
def jsonescape(value: Any) -> str:
    return _backslashed(ctpp_text(value), {"'": "'", "\v": "v", "\0": "0"})


#: ctpp_json needs collections.abc.Mapping, _backslashed, _is_array, _unset, ctpp_text, sorted_entries
def ctpp_json(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{" + ",".join(f"{ctpp_json(str(key))}:{ctpp_json(item)}" for key, item in sorted_entries(value)) + "}"
    if _is_array(value):
        return "[" + ",".join(map(ctpp_json, value)) + "]"
    if isinstance(value, str):
        return '"' + _backslashed(value, {"<": "u003c", ">": "u003e"}) + '"'
    return "null" if _unset(value) else ctpp_text(value)


#: ctpp_base64 needs _bytes, base64, ctpp_text
def ctpp_base64(value: Any) -> str:
    return base64.b64encode(_bytes(ctpp_text(value))).decode()


#: base64_decode needs _str, base64, ctpp_text
def base64_decode(value: Any) -> str:
    return _str(base64.b64decode(ctpp_text(value) + "=="))


#: ctpp_md5 needs _bytes, ctpp_text, hashlib
def ctpp_md5(value: Any) -> str:
    return hashlib.md5(_bytes(ctpp_text(value))).hexdigest()


#: hmac_md5 needs _bytes, ctpp_text, hmac
def hmac_md5(value: Any, key: Any) -> str:
    return hmac.new(_bytes(ctpp_text(key)), _bytes(ctpp_text(value)), "md5").hexdigest()


#: mb_size needs _is_array
def mb_size(value: Any) -> int:
    return len(value) if isinstance(value, str) or _is_array(value) else 0


#: size needs _narrow, mb_size
def size(value: Any) -> int:
    return mb_size(_narrow(value) if isinstance(value, str) else value)


#: ctpp_mb_substr needs _scalar, ctpp_text
def ctpp_mb_substr(value: Any, start: Any, count: Any = -1) -> str:
    start, count = int(_scalar(start)), int(_scalar(count))
    return "" if start < 0 else ctpp_text(value)[start : None if count < 0 else start + count]


#: ctpp_substr needs _narrow, _wide, ctpp_mb_substr, ctpp_text
def ctpp_substr(value: Any, start: Any, count: Any = -1) -> str:
    return _wide(ctpp_mb_substr(_narrow(ctpp_text(value)), start, count))


#: ctpp_truncate needs _bytes, _scalar, _str, ctpp_text
def ctpp_truncate(value: Any, count: Any, tail: Any = "") -> str:
    text, count = _bytes(ctpp_text(value)), int(_scalar(count))
    return _str(text[:count]) + ctpp_text(tail) if 0 <= count < len(text) else _str(text)


#: mb_truncate needs _scalar, ctpp_text
def mb_truncate(value: Any, count: Any, tail: Any = "") -> str:
    text, count = ctpp_text(value), int(_scalar(count))
    return text[:count] + ctpp_text(tail) if 0 <= count <= len(text) else text


#: hash_keys needs sorted_entries
def hash_keys(mapping: Any) -> list[Any]:
    return [key for key, _ in sorted_entries(mapping)]


#: in_set needs _is_array, ctpp_number, ctpp_text, entries
def in_set(value: Any, items: Any) -> bool:
    def same(item: Any) -> bool:
        convert = ctpp_text if isinstance(value, str) or isinstance(item, str) else ctpp_number
        return not _is_array(value) and not _is_array(item) and convert(value) == convert(item)

    return any(same(item) for _, item in entries(items))


#: ctpp_min needs _scalar
def ctpp_min(*values: Any) -> Any:
    return min(reversed(values), key=_scalar)


#: ctpp_max needs _scalar
def ctpp_max(*values: Any) -> Any:
    return max(reversed(values), key=_scalar)


#: num_format needs _bytes, _grouped, _str, ctpp_number, ctpp_text
def num_format(value: Any, separator: Any) -> str:
    return _grouped(ctpp_text(ctpp_number(value)), ".", _str(_bytes(ctpp_text(separator))[:1]))


#: date_format needs _scalar, ctpp_text, time
def date_format(seconds: Any, pattern: Any) -> str:
    return time.strftime(ctpp_text(pattern), time.localtime(int(_scalar(seconds))))


#: ctpp_sprintf needs _bytes, _padded, _scalar, _str, _unset, ctpp_text, math, re
def ctpp_sprintf(pattern: Any, *values: Any) -> str:
    rest = iter(values)

    def convert(found: re.Match[str]) -> str:
        if found[0] == "%%":
            return "%"
        flags, letter = found[1], found[5]
        width, precision = (
            int(_scalar(next(rest) if n == "*" else n)) if n is not None else -1 for n in found.group(2, 3)
        )
        value, filling = next(rest), "0" if "0" in flags and "-" not in flags else " "
        sign = "+" if "+" in flags else " " if " " in flags else ""
        if letter == "s":
            sign, body = "", _str(_bytes(ctpp_text(value))[: None if precision < 0 else precision])
        elif letter == "c":
            code = _bytes(value + "\0")[0] if isinstance(value, str) else 32 if _unset(value) else int(_scalar(value))
            sign, body = "", _str(bytes([code % 256]))
        elif letter in "fFeEgG":
            number = float(_scalar(value))
            body, filling = format(abs(number), f".{6 if precision < 0 else precision}{letter}"), " "
            sign = "-" if math.copysign(1, number) < 0 else sign
        else:
            modulus = 1 << {"ll": 64, "h": 16}.get(found[4], 32)
            whole = int(_scalar(value)) % modulus
            if letter in "di" and whole >= modulus // 2:
                sign, whole = "-", modulus - whole
            body = format(whole, letter if letter in "oxX" else "d").zfill(precision)
            sign += {"o": "0", "x": "0x", "X": "0X"}.get(letter, "") if "#" in flags else ""
        return _padded(sign, body, width, filling, "-" in flags)

    return re.sub(r"%%|%([-+ #0]*)(\*|[0-9]*)(?:\.(\*|[0-9]*))?(ll|l|L|h|)(.)", convert, ctpp_text(pattern))


#: _bare_exponent needs re
def _bare_exponent(text: str, point: bool) -> str:
    found = re.fullmatch(r"(.*[0-9])([eE][-+])0*([0-9]+)", text)
    return found[1] + (".0" if point and "." not in text else "") + found[2] + found[3] if found else text


#: php_text needs _bare_exponent, _is_array, _unset
def php_text(value: Any) -> str:
    if isinstance(value, float):
        return _bare_exponent(f"{value:.14G}", True)
    return (
        "" if _unset(value) or value is False else "1" if value is True else "Array" if _is_array(value) else str(value)
    )


#: ctemplate_text needs php_text
def ctemplate_text(value: Any) -> str:
    return str(value).lower() if isinstance(value, bool) else php_text(value)


#: php_true
def php_true(value: Any) -> bool:
    return bool(value) and value != "0"


#: _leading needs re
def _leading(text: str, rest: str) -> Any:
    found = re.fullmatch(rf"[ \t-\r]*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?){rest}", text, re.DOTALL)
    if not found:
        return None
    return int(found[1]) if re.fullmatch("[-+]?[0-9]+", found[1]) and abs(int(found[1])) < 1 << 63 else float(found[1])


#: _numeric needs _leading
def _numeric(value: Any) -> Any:
    if isinstance(value, str):
        return _leading(value, r"[ \t-\r]*")
    return value if isinstance(value, (int, float)) and not isinstance(value, bool) else None


#: php_number needs _is_array, _leading, _unset, coalesce
def php_number(value: Any) -> Any:
    if isinstance(value, str):
        return coalesce(_leading(value, ".*"), 0)
    return int(bool(value)) if _unset(value) or _is_array(value) else value + 0


#: _int needs php_number
def _int(value: Any) -> int:
    return int(php_number(value))


#: php_compare needs _is_array, _numeric, _order, _unset, entries, php_text, php_true
def php_compare(a: Any, b: Any) -> int:
    if _numeric(a) is not None and _numeric(b) is not None:
        return _order(_numeric(a), _numeric(b))
    has_text = isinstance(a, str) or isinstance(b, str)
    if any(isinstance(side, bool) or _unset(side) and not has_text for side in (a, b)):
        return _order(php_true(a), php_true(b))
    if _is_array(a) and _is_array(b):
        other = dict(entries(b))
        orders = (php_compare(item, other[key]) if key in other else 1 for key, item in entries(a))
        return _order(len(a), len(b)) or next((order for order in orders if order), 0)
    return _order(_is_array(a), _is_array(b)) or _order(php_text(a), php_text(b))


#: identical needs _is_array, _unset, entries
def identical(a: Any, b: Any) -> bool:
    if _is_array(a) and _is_array(b):
        return len(a) == len(b) and all(x[0] == y[0] and identical(x[1], y[1]) for x, y in zip(entries(a), entries(b)))
    return _unset(a) and _unset(b) or type(a) is type(b) and a == b


#: ctemplate_item needs jinja2.Undefined, _key, entries
def ctemplate_item(whole: Any, key: Any) -> Any:
    key = _key(key)
    if isinstance(whole, str):
        return whole[key] if isinstance(key, int) and -len(whole) <= key < len(whole) else Undefined()
    return dict(entries(whole)).get(key, Undefined())


#: php_item needs _narrow, _wide, ctemplate_item
def php_item(whole: Any, key: Any) -> Any:
    if not isinstance(whole, str):
        return ctemplate_item(whole, key)
    byte = ctemplate_item(_narrow(whole), key)
    return _wide(byte) if isinstance(byte, str) else byte


#: eschtml needs _bytes, _escape, php_text
def eschtml(value: Any) -> str:
    return _escape(_bytes(php_text(value)).decode("utf-8", "replace"), "&#039;")


#: rawurlencode needs _percent, php_text
def rawurlencode(value: Any) -> str:
    return _percent(php_text(value), "_.~-", "%20")


#: php_urlencode needs _percent, php_text
def php_urlencode(value: Any) -> str:
    return _percent(php_text(value), "_.-", "+")


#: addslashes needs php_text, re
def addslashes(value: Any) -> str:
    return re.sub(r"""(['"\\])""", r"\\\1", php_text(value)).replace("\0", "\\0")


#: stripslashes needs php_text, re
def stripslashes(value: Any) -> str:
    return re.sub(r"(?s)\\(.?)", lambda found: found[1].replace("0", "\0"), php_text(value))


#: strlen needs _bytes, php_text
def strlen(value: Any) -> int:
    return len(_bytes(php_text(value)))


#: mb_strlen needs php_text
def mb_strlen(value: Any, _encoding: Any = None) -> int:
    return len(php_text(value))


#: _stretch needs _int, _unset
def _stretch(whole: Any, start: Any, count: Any) -> Any:
    rest = whole[_int(start) :]
    return rest if _unset(count) else rest[: _int(count)]


#: mb_substr needs _stretch, php_text
def mb_substr(value: Any, start: Any, count: Any = None, _encoding: Any = None) -> Any:
    return _stretch(php_text(value), start, count)


#: substr needs _narrow, _stretch, _wide, php_text
def substr(value: Any, start: Any, count: Any = None) -> str:
    return _wide(_stretch(_narrow(php_text(value)), start, count))


#: mb_strpos needs _int, php_text
def mb_strpos(value: Any, part: Any, start: Any = 0) -> Any:
    at = php_text(value).find(php_text(part), _int(start))
    return False if at < 0 else at


#: strpos needs _narrow, mb_strpos, php_text
def strpos(value: Any, part: Any, start: Any = 0) -> Any:
    return mb_strpos(_narrow(php_text(value)), _narrow(php_text(part)), start)


#: strstr needs mb_strpos, php_text, php_true
def strstr(value: Any, part: Any, before: Any = False) -> Any:
    text, at = php_text(value), mb_strpos(value, part)
    return False if at is False else text[:at] if php_true(before) else text[at:]


#: str_contains needs php_text
def str_contains(value: Any, part: Any) -> bool:
    return php_text(part) in php_text(value)


#: str_starts_with needs php_text
def str_starts_with(value: Any, part: Any) -> bool:
    return php_text(value).startswith(php_text(part))


#: str_ends_with needs php_text
def str_ends_with(value: Any, part: Any) -> bool:
    return php_text(value).endswith(php_text(part))


#: strtoupper needs _bytes, _str, php_text
def strtoupper(value: Any) -> str:
    return _str(_bytes(php_text(value)).upper())


#: strtolower needs _bytes, _str, php_text
def strtolower(value: Any) -> str:
    return _str(_bytes(php_text(value)).lower())


#: mb_strtoupper needs php_text
def mb_strtoupper(value: Any, _encoding: Any = None) -> str:
    return php_text(value).upper()


#: mb_strtolower needs php_text
def mb_strtolower(value: Any, _encoding: Any = None) -> str:
    return "".join(character.lower() for character in php_text(value))


#: ucfirst needs php_text, strtoupper
def ucfirst(value: Any) -> str:
    return strtoupper(php_text(value)[:1]) + php_text(value)[1:]


#: _listed needs _narrow, php_text, re
def _listed(characters: Any) -> str:
    def expand(found: re.Match[str]) -> str:
        return "".join(map(chr, range(ord(found[1]), ord(found[2]) + 1))) or found[0]

    return re.sub(r"(?s)(.)\.\.(.)", expand, _narrow(php_text(characters)))


#: ucwords needs _listed, _narrow, _wide, php_text, strtoupper
def ucwords(value: Any, separators: Any = " \t\r\n\f\v") -> str:
    text, listed = _narrow(php_text(value)), _listed(separators)
    return _wide("".join(strtoupper(c) if at == 0 or text[at - 1] in listed else c for at, c in enumerate(text)))


#: ltrim needs _listed, _narrow, _wide, php_text
def ltrim(value: Any, characters: Any = " \t\n\r\v\0") -> str:
    return _wide(_narrow(php_text(value)).lstrip(_listed(characters)))


#: rtrim needs _listed, _narrow, _wide, php_text
def rtrim(value: Any, characters: Any = " \t\n\r\v\0") -> str:
    return _wide(_narrow(php_text(value)).rstrip(_listed(characters)))


#: php_trim needs ltrim, rtrim
def php_trim(value: Any, characters: Any = " \t\n\r\v\0") -> str:
    return ltrim(rtrim(value, characters), characters)


#: _replace_each needs _array, _is_array, array_values, entries, php_text
def _replace_each(value: Any, old: Any, new: Any, replace: Any) -> Any:
    if _is_array(value):
        return _array((key, _replace_each(item, old, new, replace)) for key, item in entries(value))
    text, news = php_text(value), iter(array_values(new))
    for each in array_values(old) if _is_array(old) else [old]:
        text = replace(text, php_text(each), php_text(next(news, "") if _is_array(new) else new))
    return text


#: str_replace needs _replace_each
def str_replace(value: Any, old: Any, new: Any) -> Any:
    return _replace_each(value, old, new, lambda text, a, b: text.replace(a, b) if a else text)


#: str_repeat needs _int, php_text
def str_repeat(value: Any, count: Any) -> str:
    return php_text(value) * _int(count)


#: str_pad needs _bytes, _int, _str, php_text, strlen
def str_pad(value: Any, width: Any, filling: Any = " ", side: Any = 1) -> str:
    gap = max(_int(width) - strlen(value), 0)
    before, fill = [gap, 0, gap // 2][_int(side)], _bytes(php_text(filling)) * gap
    return _str(fill[:before]) + php_text(value) + _str(fill[: gap - before])


#: implode needs array_values, php_text
def implode(array: Any, glue: Any = "") -> str:
    return php_text(glue).join(map(php_text, array_values(array)))


#: explode needs _int, _unset, php_text
def explode(value: Any, separator: Any, limit: Any = None) -> list[str]:
    count = -1 if _unset(limit) or _int(limit) < 0 else max(_int(limit) - 1, 0)
    return php_text(value).split(php_text(separator), count)[: min(_int(limit), 0) or None]


#: sprintf needs _bare_exponent, _bytes, _low_bits, _padded, _str, coalesce, php_number, php_text, re
def sprintf(pattern: Any, *values: Any) -> str:
    rest = iter(values)

    def convert(found: re.Match[str]) -> str:
        if found[0] == "%%":
            return "%"
        value, letter = values[int(found[1]) - 1] if found[1] else next(rest), found[5]
        flags = re.findall("'.|.", found[2])
        filling, left = ([" "] + [flag[-1] for flag in flags if flag not in "-+"])[-1], "-" in flags
        precision, number = None if found[4] is None else int(found[4] or 0), php_number(value)
        if letter in "cdubxXo":
            number = _low_bits(number) if isinstance(value, float) else max(-(1 << 63), min(int(number), (1 << 63) - 1))
        sign = "-" if number < 0 else "+" if "+" in flags else ""
        if letter == "c":
            return _str(bytes([number % 256]))
        if letter == "s":
            sign, body = "", _str(_bytes(php_text(value))[:precision])
        elif letter in "fFeEgG":
            body = _bare_exponent(format(abs(number), f".{coalesce(precision, 6)}{letter}"), letter in "gG")
        elif letter == "d":
            body = str(abs(number))
        else:
            sign, body = "", format(number % (1 << 64), letter.replace("u", "d"))
        return _padded(
            sign, body, int(found[3] or 0), " " if left and filling == "0" and letter in "du" else filling, left
        )

    return re.sub(r"%%|%(?:([0-9]+)\$)?((?:[-+ 0]|'.)*)([0-9]*)(?:\.([0-9]*))?l?(.)", convert, php_text(pattern))


#: php_wordwrap needs _int, _narrow, _wide, php_text, php_true
def php_wordwrap(value: Any, width: Any = 75, line_end: Any = "\n", cut: Any = False) -> str:
    text, end = _narrow(php_text(value)), _narrow(php_text(line_end))
    lines, start, space, at = [], 0, 0, 0
    while at < len(text):
        full = at - start >= _int(width)
        if text.startswith(end, at) and (at + len(end) < len(text) or len(end) == 1 and not php_true(cut)):
            stop, following = at, at + len(end)
        elif full and (text[at] == " " or space > start):
            stop = at if text[at] == " " else space
            following = stop + 1
        elif full and php_true(cut):
            stop = following = at
        else:
            space, at = at if text[at] == " " else space, at + 1
            continue
        lines.append(text[start:stop])
        start, at = following, max(following, at + 1)
    return _wide(end.join([*lines, text[start:]]))


#: indent_lines needs php_text, re, str_repeat
def indent_lines(value: Any, count: Any = 4, filling: Any = " ") -> str:
    return "".join(str_repeat(filling, count) + line for line in re.findall("[^\n]*\n|[^\n]+", php_text(value)) or [""])


#: squeeze needs php_text, re
def squeeze(value: Any, filling: Any = " ") -> str:
    return php_text(filling).join(re.split("[ \t-\r]+", php_text(value)))


#: stripws needs php_text, re
def stripws(value: Any) -> str:
    return re.sub("[ \t]*[\r\n]+[ \t]*", "", php_text(value))


#: nl2br needs php_text, php_true, re
def nl2br(value: Any, closed: Any = True) -> str:
    return re.sub("(\r\n|\n\r|\r|\n)", r"<br />\1" if php_true(closed) else r"<br>\1", php_text(value))


#: _tag_at needs re
def _tag_at(text: str, start: int) -> tuple[str, int]:
    """The tag without the brackets inside it, and its end. Tags nest, and one that is never closed is empty."""
    inside, depth = "", 0
    pieces = re.compile(r""" "[^"]*"? | '[^']*'? | <[ \t-\r] | [<>] | [^<>"']+ """, re.VERBOSE)
    for found in pieces.finditer(text, start):
        if found[0] in "<>":
            depth += 1 if found[0] == "<" else -1
        else:
            inside += re.sub("[<>]", "", found[0]) if found[0][0] in "\"'" else found[0]
        if depth == 0:
            return f"<{inside}>", found.end()
    return "", len(text)


#: strip_tags needs _tag_at, php_text, re
def strip_tags(value: Any, kept: Any = "") -> str:
    text, result, at = php_text(value), "", 0
    markup = re.compile(r"(?s)<!(?=--).*?(?:-->|\Z)|<(?=\?).*?(?:\?>|\Z)|\0|(<)(?![ \t-\r])")
    while found := markup.search(text, at):
        result += text[at : found.start()]
        tag, at = _tag_at(text, found.start()) if found[1] else ("", found.end())
        name = re.split("[ \t-\r/>]", tag[1:].removeprefix("/"))[0].lower()
        result += tag if name and f"<{name}>" in php_text(kept).lower() else ""
    return result + text[at:]


#: truncate_words needs _int, php_text, php_true, re
def truncate_words(value: Any, count: Any = 80, tail: Any = "...", anywhere: Any = False) -> str:
    text, room = php_text(value), max(_int(count) - len(php_text(tail)), 0)
    if _int(count) == 0 or len(text) <= _int(count):
        return text if _int(count) else ""
    kept = text[: room + 1].removesuffix("\n")
    kept = kept if php_true(anywhere) else re.sub(r"[ \t-\r]+[^ \t-\r]*\Z", "", kept)
    return kept[:room] + php_text(tail)


#: count_words needs php_text, re
def count_words(value: Any) -> int:
    return sum(bool(re.search("[A-Za-z0-9_]", word)) for word in re.split("[ \t-\r]", php_text(value)))


#: _regex needs _narrow, _wide, php_text, re
def _regex(written: Any, value: Any) -> tuple[re.Pattern[str], str, Any]:
    """The pattern, the text as it sees it, and the way back from that."""
    pattern = php_text(written)
    body, _, flags = pattern[1:].rpartition({"(": ")", "[": "]", "{": "}", "<": ">"}.get(pattern[0], pattern[0]))
    inline = "".join(flag for flag in flags if flag in "imsx") + ("u" if "u" in flags else "a")
    body = re.sub(r"\(\?<(?=[A-Za-z_])", "(?P<", body)
    if "u" in flags:
        return re.compile(f"(?{inline}){body}"), php_text(value), str
    return re.compile(f"(?{inline}){_narrow(body)}"), _narrow(php_text(value)), _wide


#: preg_test needs _regex
def preg_test(value: Any, pattern: Any) -> bool:
    regex, text, _ = _regex(pattern, value)
    return bool(regex.search(text))


#: preg_select needs _regex, php_text
def preg_select(value: Any, pattern: Any) -> Any:
    regex, text, back = _regex(pattern, value)
    found = [back(each[0]) for each in regex.finditer(text)]
    return found if "g" in php_text(pattern).rpartition("/")[2] else [*found, ""][0]


#: preg_replace needs _int, _narrow, _regex, _replace_each, _wide, re
def preg_replace(value: Any, pattern: Any, new: Any, limit: Any = -1) -> Any:
    def replace(subject: str, written: str, template: str) -> Any:
        regex, text, back = _regex(written, subject)

        def expand(found: re.Match[str]) -> str:
            def piece(reference: re.Match[str]) -> str:
                group = int(reference[1] or reference[2] or 0)
                return reference[3] or (found[group] or "" if group <= regex.groups else "")

            return re.sub(
                r"[$\\]([0-9]{1,2})|\$\{([0-9]{1,2})\}|\\([$\\])",
                piece,
                _narrow(template) if back is _wide else template,
            )

        return back(regex.sub(expand, text, count=max(_int(limit), 0)) if _int(limit) else text)

    return _replace_each(value, pattern, new, replace)


#: json_encode needs _bare_exponent, _is_array, _unset, decimal, entries, json
def json_encode(value: Any, flags: Any = 0, depth: int = 0) -> str:
    if isinstance(value, str):
        text = json.dumps(value, ensure_ascii=not flags & 256).replace("\\u007f", "\x7f")
        text = text.replace("\u2028", "\\u2028").replace("\u2029", "\\u2029")
        return text if flags & 64 else text.replace("/", "\\/")
    if isinstance(value, float):
        digits = decimal.Decimal(repr(value)).normalize()
        return format(digits, "f") if -5 < digits.adjusted() < 17 else _bare_exponent(format(digits, "e"), True)
    if not _is_array(value):
        return "null" if _unset(value) else json.dumps(value)
    pairs, colon = entries(value), ": " if flags & 128 else ":"
    is_list = [key for key, _ in pairs] == list(range(len(pairs)))
    items = [
        ("" if is_list else json_encode(str(key), flags) + colon) + json_encode(item, flags, depth + 1)
        for key, item in pairs
    ]
    inner, outer = ("\n" + "    " * level if flags & 128 and items else "" for level in (depth + 1, depth))
    return "{["[is_list] + inner + f",{inner}".join(items) + outer + "}]"[is_list]


#: json_decode needs fail, json, php_text
def json_decode(value: Any, _as_array: Any = True) -> Any:
    try:
        return json.loads(php_text(value), parse_constant=fail)
    except ValueError:
        return None


#: md5 needs _bytes, hashlib, php_text
def md5(value: Any) -> str:
    return hashlib.md5(_bytes(php_text(value))).hexdigest()


#: ceil needs math, php_number
def ceil(value: Any) -> float:
    return math.copysign(math.ceil(php_number(value)), php_number(value))


#: floor needs math, php_number
def floor(value: Any) -> float:
    return math.copysign(math.floor(php_number(value)), php_number(value))


#: php_round needs _int, decimal, php_number
def php_round(value: Any, decimals: Any = 0, _mode: Any = None) -> float:
    number = float(php_number(value))
    digits = decimal.Decimal(f"{number:.14e}")
    if digits.adjusted() + 1 + _int(decimals) > 15:
        return number
    return float(digits.quantize(decimal.Decimal(1).scaleb(-_int(decimals)), decimal.ROUND_HALF_UP))


#: number_format needs _grouped, _int, coalesce, php_round, php_text
def number_format(value: Any, decimals: Any = 0, point: Any = None, separator: Any = None) -> str:
    count = max(_int(decimals), 0)
    digits = f"{php_round(value, count) + 0.0:.{count}f}"
    return _grouped(digits, php_text(coalesce(point, ".")), php_text(coalesce(separator, ",")))


#: _extreme needs array_values, php_compare
def _extreme(values: Any, beats: int) -> Any:
    best, *rest = array_values(values[0]) if len(values) == 1 else values
    for value in rest:
        best = value if php_compare(value, best) == beats else best
    return best


#: php_min needs _extreme
def php_min(*values: Any) -> Any:
    return _extreme(values, -1)


#: php_max needs _extreme
def php_max(*values: Any) -> Any:
    return _extreme(values, 1)


#: intval needs _int
def intval(value: Any, base: Any = 10) -> int:
    return int(value, base) if isinstance(value, str) and base != 10 else _int(value)


#: floatval needs php_number
def floatval(value: Any) -> float:
    return float(php_number(value))


#: is_array needs _is_array
def is_array(value: Any) -> bool:
    return _is_array(value)


#: is_string
def is_string(value: Any) -> bool:
    return isinstance(value, str)


#: is_numeric needs _numeric
def is_numeric(value: Any) -> bool:
    return _numeric(value) is not None


#: has_key needs _key, array_keys
def has_key(array: Any, key: Any) -> bool:
    return _key(key) in array_keys(array)


#: property_exists needs has_key
def property_exists(array: Any, key: Any) -> bool:
    return has_key(array, key)


#: in_array needs array_values, identical, php_compare, php_true
def in_array(value: Any, array: Any, strict: Any = False) -> bool:
    return any(
        identical(value, item) if php_true(strict) else php_compare(value, item) == 0 for item in array_values(array)
    )


#: array_keys needs entries
def array_keys(array: Any) -> list[Any]:
    return [key for key, _ in entries(array)]


#: array_values needs entries
def array_values(array: Any) -> list[Any]:
    return [item for _, item in entries(array)]


#: first_item needs array_values
def first_item(array: Any) -> Any:
    return [*array_values(array), False][0]


#: last_item needs array_values
def last_item(array: Any) -> Any:
    return [False, *array_values(array)][-1]


#: array_merge needs _renumbered, entries
def array_merge(*arrays: Any) -> Any:
    return _renumbered((pair for array in arrays for pair in entries(array)), False)


#: array_slice needs _renumbered, _stretch, entries, php_true
def array_slice(array: Any, start: Any, count: Any = None, keep: Any = False) -> Any:
    return _renumbered(_stretch(entries(array), start, count), php_true(keep))


#: array_reverse needs _renumbered, entries, php_true
def array_reverse(array: Any, keep: Any = False) -> Any:
    return _renumbered(reversed(entries(array)), php_true(keep))


#: array_sum needs _is_array, array_values, php_number
def array_sum(array: Any) -> Any:
    total = 0
    for item in array_values(array):
        total += 0 if _is_array(item) else php_number(item)
    return total


#: array_column needs _array, _key, _unset, array_values, has_key, php_item
def array_column(rows: Any, name: Any, index: Any = None) -> Any:
    def key_of(row: Any) -> Any:
        return _key(php_item(row, index)) if not _unset(index) and has_key(row, index) else None

    kept = [row for row in array_values(rows) if _unset(name) or has_key(row, name)]
    return _array((key_of(row), row if _unset(name) else php_item(row, name)) for row in kept)


#: array_unique needs _array, entries, php_text
def array_unique(array: Any) -> Any:
    first: dict[str, Any] = {}
    return _array((key, item) for key, item in entries(array) if first.setdefault(php_text(item), key) == key)


#: array_filter needs _array, entries, php_true
def array_filter(array: Any) -> Any:
    return _array((key, item) for key, item in entries(array) if php_true(item))


#: array_chunk needs _array, _int, entries, php_true
def array_chunk(array: Any, count: Any, keep: Any = False) -> list[Any]:
    pairs = [(key if php_true(keep) else None, item) for key, item in entries(array)]
    return [_array(pairs[start : start + _int(count)]) for start in range(0, len(pairs), _int(count))]


#: php_range needs is_numeric, php_number
def php_range(first: Any, last: Any, step: Any = 1) -> list[Any]:
    if all(isinstance(end, str) and end and not is_numeric(end) for end in (first, last)):
        return [chr(code) for code in php_range(ord(first[0]), ord(last[0]), step)]
    first, last, step = php_number(first), php_number(last), abs(php_number(step))
    count = int(abs(last - first) / step * (1 + 2**-52))
    return [first + index * step * (1 if first < last else -1) + (last - last) for index in range(count + 1)]


#: _conversions
def _conversions() -> dict[str, str]:
    spelt = "%d %-d %a %A %u %w %m %-m %b %B %Y %y %G %V %H %-H %I %-I %M %S %p %P %z %f"
    return dict(zip("djDlNwmnMFYyoWHGhgisAaOu", spelt.split()))


#: _by_codes needs _conversions, datetime, math, re
def _by_codes(moment: Any, codes: str) -> str:
    offset = moment.strftime("%z")[:3] + ":" + moment.strftime("%z")[3:]
    first = moment.replace(day=1)
    special = {
        "S": {1: "st", 2: "nd", 3: "rd"}.get(moment.day % 10 * (moment.day // 10 != 1), "th"),
        "z": moment.timetuple().tm_yday - 1,
        "t": ((first + datetime.timedelta(days=31)).replace(day=1) - first).days,
        "L": moment.replace(month=12, day=31).timetuple().tm_yday - 365,
        "v": f"{moment.microsecond // 1000:03}",
        "U": math.floor(moment.timestamp()),
        "Z": int(moment.utcoffset().total_seconds()),
        "P": offset,
        "c": moment.strftime("%Y-%m-%dT%H:%M:%S") + offset,
        "r": moment.strftime("%a, %d %b %Y %H:%M:%S %z"),
        "e": offset if moment.utcoffset() else "UTC",
        "T": moment.strftime("GMT%z") if moment.utcoffset() else "UTC",
        "p": offset if moment.utcoffset() else "Z",
        "I": 0,
    }

    def convert(found: re.Match[str]) -> str:
        code = found[0]
        return moment.strftime(_conversions()[code]) if code in _conversions() else str(special.get(code, code[-1]))

    return re.sub(r"(?s)\\?.", convert, codes)


#: php_date needs _by_codes, _int, datetime, php_text, time
def php_date(seconds: Any, codes: Any = None) -> str:
    seconds, codes = (time.time(), seconds) if codes is None else (seconds, codes)
    return _by_codes(datetime.datetime.fromtimestamp(_int(seconds), datetime.timezone.utc), php_text(codes))


#: php_datetime needs _by_codes, _civil, _conversions, datetime, php_date, php_text
def php_datetime(value: Any, codes: Any = "Y-m-d", given: Any = "") -> str:
    text = php_text(value)
    if text in ("", "0000/00/00"):
        return ""
    if given == "U" or text.startswith("@"):
        return php_date(text.lstrip("@"), codes)
    if not given and _civil(text):
        return _by_codes(_civil(text), php_text(codes))
    pattern = "".join(_conversions().get(code, code).replace("%-", "%") for code in given.replace("P", "O"))
    dates = ["%Y-%m-%dT", "%Y/%m/%d ", "%m/%d/%Y ", "%d %B %Y ", "%d %b %Y ", "%a, %d %b %Y "]
    times = ["", "%H:%M", "%H:%M:%S", "%H:%M:%S%z", "%H:%M:%S %z", "%H:%M:%S.%f%z"]
    usual = [(date + clock).strip() for date in dates for clock in times]
    for each in [pattern, pattern.replace("%b", "%B"), pattern.replace("%B", "%b")] if given else usual:
        try:
            moment = datetime.datetime.strptime(text, each)
        except ValueError:
            continue
        # The last century is to start at 70, and Python starts it at 69.
        year = 2069 if moment.year == 1969 and "%y" in each else moment.year
        return _by_codes(moment.replace(year, tzinfo=moment.tzinfo or datetime.timezone.utc), php_text(codes))
    if not given:
        raise ValueError(f"cannot read {text!r} as a date")
    return ""


#: format_date needs _civil, datetime, php_text
def format_date(value: Any, pattern: Any) -> Any:
    moment = datetime.datetime.fromtimestamp(value, datetime.timezone.utc) if isinstance(value, int) else _civil(value)
    return moment.strftime(php_text(pattern))


#: _shifted needs datetime
def _shifted(value: str, months: int, days: int) -> str:
    year, month = divmod(int(value[:4]) * 12 + int(value[5:7]) - 1 + months, 12)
    return (datetime.date(year, month + 1, 1) + datetime.timedelta(days=int(value[8:10]) - 1 + days)).isoformat()


#: add_days needs _int, _shifted
def add_days(value: str, count: Any) -> str:
    return _shifted(value, 0, _int(count))


#: add_months needs _int, _shifted
def add_months(value: str, count: Any) -> str:
    return _shifted(value, _int(count), 0)


#: add_years needs _int, _shifted
def add_years(value: str, count: Any) -> str:
    return _shifted(value, 12 * _int(count), 0)


#: is_identical needs identical
def is_identical(a: Any, b: Any) -> bool:
    return identical(a, b)
