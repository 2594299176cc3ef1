"""Translations, and what templates tell the application."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any, NoReturn

from jinja2 import pass_context

from .conversion import _lenient_integer
from .printing import ctpp_text, php_text
from .values import _chars, coalesce

#: _TRANSLATIONS
# For each id: its translations, and for each count from 0 to 199 and for a million which of them it takes, as a
# character from `0` on. A migration writes the host's catalogs here.
_TRANSLATIONS: dict[str, tuple[list[str], str]] = {}


#: _translated needs collections.abc.Mapping, _chars
def _translated(catalog: Mapping[str, tuple[list[str], str]], message: str, count: int | None) -> str | None:
    if _chars(message) not in catalog:
        return None
    forms, choices = catalog[_chars(message)]
    if count is None or not choices:
        return forms[0]
    # Counts are unsigned in gettext. Plural rules repeat with each hundred, but some set the millions apart.
    count %= 1 << 64
    sample = count if count < 200 else 100 + count % 100 if count % 1_000_000 else 200
    return forms[ord(choices[sample]) - ord("0")]


#: _plural needs collections.abc.Mapping, _translated
def _plural(catalog: Mapping[str, tuple[list[str], str]], singular: str, plural: str, count: int) -> str:
    translation = _translated(catalog, singular, count)
    return translation if translation is not None else singular if count in (0, 1) else plural


#: _install_translations needs _TRANSLATIONS
def _install_translations(environment: Any) -> None:
    """The environment keeps them, since a second support module replaces the filters of the first."""
    environment.polyplate_translations = getattr(environment, "polyplate_translations", {}) | _TRANSLATIONS


#: trans needs _translated, coalesce, ctpp_text, jinja2.pass_context
@pass_context
def trans(context: Any, message: Any, domain: Any = "") -> Any:
    environment, message, domain = context.environment, ctpp_text(message), ctpp_text(domain)
    if own := environment.globals.get("dgettext" if domain else "gettext"):
        return context.call(own, domain, message) if domain else context.call(own, message)
    return message if domain else coalesce(_translated(environment.polyplate_translations, message, None), message)


#: php_trans needs jinja2.pass_context, php_text, trans
@pass_context
def php_trans(context: Any, message: Any) -> Any:
    return trans(context, php_text(message))


#: trans_plural needs _lenient_integer, _plural, ctpp_text, jinja2.pass_context
@pass_context
def trans_plural(context: Any, singular: Any, plural: Any, count: Any, domain: Any = "") -> Any:
    environment, domain = context.environment, ctpp_text(domain)
    arguments = ctpp_text(singular), ctpp_text(plural), _lenient_integer(count)
    if own := environment.globals.get("dngettext" if domain else "ngettext"):
        return context.call(own, domain, *arguments) if domain else context.call(own, *arguments)
    return _plural({} if domain else environment.polyplate_translations, *arguments)


#: dgettext needs _TRANSLATIONS, _translated, coalesce, ctpp_text
def dgettext(domain: Any, message: Any) -> Any:
    text = ctpp_text(message)
    return text if ctpp_text(domain) else coalesce(_translated(_TRANSLATIONS, text, None), text)


#: gettext needs dgettext
def gettext(message: Any) -> Any:
    return dgettext("", message)


#: dngettext needs _TRANSLATIONS, _lenient_integer, _plural, ctpp_text
def dngettext(domain: Any, singular: Any, plural: Any, count: Any) -> str:
    catalog = {} if ctpp_text(domain) else _TRANSLATIONS
    return _plural(catalog, ctpp_text(singular), ctpp_text(plural), _lenient_integer(count))


#: ngettext needs dngettext
def ngettext(singular: Any, plural: Any, count: Any) -> str:
    return dngettext("", singular, plural, count)


#: log needs ctpp_text, logging, jinja2.pass_context
@pass_context
def log(_context: Any, message: Any) -> str:
    logging.getLogger("polyplate").warning("%s", ctpp_text(message))
    return ""


#: fail needs typing.NoReturn, ctpp_text, jinja2.pass_context
@pass_context
def fail(_context: Any, message: Any, *_others: Any) -> NoReturn:
    raise ValueError(ctpp_text(message))
