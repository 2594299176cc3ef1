"""Recoding between character sets, under the names that iconv and the web have for them."""

from __future__ import annotations

import re
from functools import cache
from typing import Any

from .printing import ctpp_text
from .values import _bytes, _str

#: _CHARSETS
# Python's codec for each set, and its names.
_CHARSETS = {
    "ascii": "ansi_x3.4-1968 ascii us-ascii x-user-defined",
    "big5hkscs": "big5 big5-hkscs cn-big5 csbig5 x-x-big5",
    "cp1250": "cp1250 windows-1250 x-cp1250",
    "cp1251": "cp1251 windows-1251 x-cp1251",
    "cp1252": "cp1252 windows-1252 x-cp1252",
    "cp1253": "cp1253 windows-1253 x-cp1253",
    "cp1254": "cp1254 csisolatin5 iso-8859-9 iso-ir-148 iso8859-9 iso88599 iso_8859-9 iso_8859-9:1989 l5 latin5 "
    "windows-1254 x-cp1254",
    "cp1255": "cp1255 windows-1255 x-cp1255",
    "cp1256": "cp1256 windows-1256 x-cp1256",
    "cp1257": "cp1257 windows-1257 x-cp1257",
    "cp1258": "cp1258 windows-1258 x-cp1258",
    "cp866": "866 cp866 csibm866 ibm866",
    "cp874": "dos-874 iso-8859-11 iso8859-11 iso885911 tis-620 windows-874",
    "cp932": "csshiftjis ms932 ms_kanji shift-jis shift_jis sjis windows-31j x-sjis",
    "cp949": "cseuckr csksc56011987 euc-kr iso-ir-149 korean ks_c_5601-1987 ks_c_5601-1989 ksc5601 ksc_5601 "
    "windows-949",
    "euc_jp": "cseucpkdfmtjapanese euc-jp x-euc-jp",
    "gb18030": "gb18030",
    "gbk": "chinese csgb2312 csiso58gb231280 gb2312 gb_2312 gb_2312-80 gbk iso-ir-58 x-gbk",
    "iso2022_jp": "csiso2022jp iso-2022-jp",
    "iso8859_10": "csisolatin6 iso-8859-10 iso-ir-157 iso8859-10 iso885910 l6 latin6",
    "iso8859_13": "iso-8859-13 iso8859-13 iso885913",
    "iso8859_14": "iso-8859-14 iso8859-14 iso885914",
    "iso8859_15": "csisolatin9 iso-8859-15 iso8859-15 iso885915 iso_8859-15 l9",
    "iso8859_16": "iso-8859-16",
    "iso8859_2": "csisolatin2 iso-8859-2 iso-ir-101 iso8859-2 iso88592 iso_8859-2 iso_8859-2:1987 l2 latin2",
    "iso8859_3": "csisolatin3 iso-8859-3 iso-ir-109 iso8859-3 iso88593 iso_8859-3 iso_8859-3:1988 l3 latin3",
    "iso8859_4": "csisolatin4 iso-8859-4 iso-ir-110 iso8859-4 iso88594 iso_8859-4 iso_8859-4:1988 l4 latin4",
    "iso8859_5": "csisolatincyrillic cyrillic iso-8859-5 iso-ir-144 iso8859-5 iso88595 iso_8859-5 iso_8859-5:1988",
    "iso8859_6": "arabic asmo-708 csiso88596e csiso88596i csisolatinarabic ecma-114 iso-8859-6 iso-8859-6-e "
    "iso-8859-6-i iso-ir-127 iso8859-6 iso88596 iso_8859-6 iso_8859-6:1987",
    "iso8859_7": "csisolatingreek ecma-118 elot_928 greek greek8 iso-8859-7 iso-ir-126 iso8859-7 iso88597 "
    "iso_8859-7 iso_8859-7:1987 sun_eu_greek",
    "iso8859_8": "csiso88598e csiso88598i csisolatinhebrew hebrew iso-8859-8 iso-8859-8-e iso-8859-8-i iso-ir-138 "
    "iso8859-8 iso88598 iso_8859-8 iso_8859-8:1988 logical visual",
    "koi8_r": "cskoi8r koi koi8 koi8-r koi8_r",
    "koi8_u": "koi8-ru koi8-u",
    "latin_1": "cp819 csisolatin1 ibm819 iso-8859-1 iso-ir-100 iso8859-1 iso88591 iso_8859-1 iso_8859-1:1987 l1 latin1",
    "mac_cyrillic": "x-mac-cyrillic x-mac-ukrainian",
    "mac_roman": "csmacintosh mac macintosh x-mac-roman",
    "utf_16": "utf-16",
    "utf_16_be": "unicodefffe utf-16be",
    "utf_16_le": "csunicode iso-10646-ucs-2 ucs-2 unicode unicodefeff utf-16le",
    "utf_8": "unicode-1-1-utf-8 unicode11utf8 unicode20utf8 utf-8 utf8 x-unicode20utf8",
}


#: _ALIASES
# One name of a set, and those that iconv also has for it, without their punctuation.
_ALIASES = {
    "ascii": "us usascii ansix34 ansix341968 ansix341986 iso646us isoir6 csascii cp367",
    "big5": "cp950 bigfive big5hkscs",
    "cp437": "cspc8codepage437",
    "cp775": "cspc775baltic",
    "cp850": "cspc850multilingual",
    "cp852": "cspcp852",
    "cp862": "cspc862latinhebrew",
    "cp1250": "msee",
    "cp1251": "mscyrl ansi1251",
    "cp1252": "msansi",
    "cp1253": "msgreek",
    "cp1254": "msturk",
    "cp1255": "mshebr",
    "cp1256": "msarab",
    "cp1257": "winbaltrim",
    "euc-jp": "eucjp ujis eucjpms eucjpwin",
    "euc-kr": "euckr cp949 uhc",
    "gbk": "cp936 euccn cngb gb13000",
    "iso-2022-jp": "iso2022jp",
    "iso-8859-2": "cp912",
    "iso-8859-5": "cp915",
    "iso-8859-7": "cp813 iso885972003",
    "iso-8859-10": "iso8859101992",
    "iso-8859-13": "latin7 l7 isoir179 baltic",
    "iso-8859-14": "latin8 l8 isoir199 isoceltic iso8859141998",
    "iso-8859-15": "latin9 isoir203 iso8859151998",
    "iso-8859-16": "latin10 l10 isoir226 iso885916 iso8859162001",
    "koi8-r": "koi8r",
    "koi8-u": "koi8u koi8ru",
    "macintosh": "macroman",
    "shift_jis": "shiftjis cp932 sjiswin sjisopen cswindows31j",
    "utf16be": "ucs2be unicodebig",
    "utf16le": "ucs2 ucs2le unicodelittle",
    "utf32be": "ucs4 ucs4be csucs4",
    "utf32le": "ucs4le",
    "windows-874": "cp874 tis620 tis6200 isoir166",
    "x-mac-cyrillic": "maccyrillic macukrainian macuk",
}


#: _codec needs _ALIASES, _CHARSETS, ctpp_text, re
def _codec(name: Any) -> str | None:
    label = ctpp_text(name).partition("//")[0].strip(" \t\n\f\r").lower()
    plain = re.sub("[-_.: ]", "", label)
    if found := re.fullmatch("(?:ibm|csibm|windows|win|ms)?([0-9]+)", plain):
        plain = ("iso" if found[1].startswith("8859") else "cp") + found[1]
    plain = next((known for known, aliases in _ALIASES.items() if plain in aliases.split()), plain)
    if re.fullmatch("cp(437|720|737|775|85[02578]|86[01235])", plain):
        return plain
    if found := re.fullmatch("utf(16|32)(le|be)?", plain):
        return "_".join(filter(None, ("utf", found[1], found[2])))
    spellings = (plain, label, label.replace("_", "-"))
    return next((codec for each in spellings for codec, names in _CHARSETS.items() if each in names.split()), None)


#: _web_table needs functools.cache
@cache
def _web_table(codec: str) -> str | None:
    """The character of each byte, in the sets where the web departs from Python. U+FFFE stands for none."""
    if not codec.startswith(("cp125", "cp874", "koi8_u")):
        return None
    own = {"koi8_u": {0xAE: "\u045e", 0xBE: "\u040e"}, "cp1255": {0xCA: "\u05ba"}}.get(codec, {})
    unused = [chr(byte) if byte < 0xA0 else "\ufffe" for byte in range(256)]
    return "".join(own.get(byte) or bytes([byte]).decode(codec, "ignore") or unused[byte] for byte in range(256))


#: _decoded needs _web_table, re
def _decoded(data: bytes, codec: str) -> str:
    if table := _web_table(codec):
        return re.sub("[\x80-\x9f\ufffe]", "", data.decode("latin-1").translate(table))
    if codec == "utf_16":
        marks = {b"\xff\xfe": "utf_16_le", b"\xfe\xff": "utf_16_be", b"\xef\xbb\xbf": "utf_8"}
        mark = next(filter(data.startswith, marks), b"")
        data, codec = data[len(mark) :], marks.get(mark, "utf_16_le")
    if codec == "utf_32":
        codec = "utf_32_be" if data.startswith(b"\0\0\xfe\xff") else "utf_32_le"
        return data.decode(codec, "ignore").removeprefix("\ufeff")
    return data.decode(codec, "ignore")


#: _encoded needs _web_table
def _encoded(text: str, codec: str) -> bytes:
    if table := _web_table(codec):
        return bytes(table.index(character) for character in text if character in table and character != "\ufffe")
    return f"\ufeff{text}".encode(f"{codec}_le") if codec in ("utf_16", "utf_32") else text.encode(codec, "ignore")


#: iconv needs _bytes, _codec, _decoded, _encoded, _str, ctpp_text
def iconv(first: Any, second: Any, third: Any, _flags: Any = "") -> str:
    """`(from, to, text)`, or `(text, from, to)` unless the first names a set. What cannot be recoded is left out."""
    source, target, text = (first, second, third) if _codec(first) else (second, third, first)
    decoder, encoder = _codec(source), _codec(target)
    if not decoder or not encoder:
        raise ValueError(f"unknown character set {target if decoder else source!r}")
    return _str(_encoded(_decoded(_bytes(ctpp_text(text)), decoder), encoder))
