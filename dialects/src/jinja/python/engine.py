"""Helpers that work on Jinja's own objects: the context, namespaces and loops."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from jinja2 import StrictUndefined, TemplateRuntimeError, Undefined, pass_context, pass_environment
from jinja2.runtime import LoopContext
from jinja2.utils import Namespace

from .values import _ABSENT


#: _check_settings needs jinja2.StrictUndefined
def _check_settings(environment: Any, wanted: list[str]) -> None:
    """Refuse an environment in which the templates would print something else."""
    for name in ("autoescape", "keep_trailing_newline", "trim_blocks", "lstrip_blocks"):
        value = getattr(environment, name)
        is_on = bool(value("page.jinja") if callable(value) else value)
        if is_on != (name in wanted):
            state, flag = ("off", "with") if is_on else ("on", "without")
            raise ValueError(f"these templates need `{name}` {state}, or to be migrated {flag} `--setting {name}`")
    fixed = {
        "block_start_string": "{%",
        "block_end_string": "%}",
        "variable_start_string": "{{",
        "variable_end_string": "}}",
        "comment_start_string": "{#",
        "comment_end_string": "#}",
        "line_statement_prefix": None,
        "line_comment_prefix": None,
        "newline_sequence": "\n",
    }
    for name, default in fixed.items():
        if getattr(environment, name) != default:
            raise ValueError(f"these templates need `{name}` to be {default!r}, and no `--setting` changes that")
    if StrictUndefined in environment.undefined.__mro__:
        raise ValueError("these templates need `undefined` not to be StrictUndefined, and no `--setting` changes that")


#: namespace needs jinja2.utils.Namespace, jinja2.pass_context
@pass_context
def namespace(_context: Any, value: Any) -> Any:
    return value if isinstance(value, Namespace) else Namespace()


#: rounds needs collections.abc.Iterator, jinja2.utils.Namespace, jinja2.pass_context
@pass_context
def rounds(_context: Any, flag: str) -> Iterator[Any]:
    """A namespace for each round of a `while`. Another follows only if the body has set the flag."""
    while True:
        current = Namespace()
        yield current
        if not getattr(current, flag, False):
            return


#: plugin needs jinja2.TemplateRuntimeError, jinja2.pass_context
@pass_context
def plugin(context: Any, name: str) -> Any:
    """A global of the environment, even if the data has the same name."""
    if name not in context.environment.globals:
        raise TemplateRuntimeError(f"the application has not supplied {name!r}")
    return context.environment.globals[name]


#: lookup needs jinja2.pass_context
@pass_context
def lookup(context: Any, name: str) -> Any:
    return context.resolve(name)


#: is_loop needs jinja2.runtime.LoopContext
def is_loop(value: Any) -> bool:
    return isinstance(value, LoopContext)


#: is_set needs jinja2.Undefined
def is_set(value: Any) -> bool:
    return value is not None and not isinstance(value, Undefined)


#: _PageData
class _PageData(dict[str, Any]):
    """What `page_data` gives, so that an included file can tell it from a variable of the same name."""


#: page_data needs _PageData, jinja2.pass_context
@pass_context
def page_data(context: Any, old: Any) -> Any:
    if isinstance(old, _PageData):
        return old
    data, shared = _PageData(context.parent), context.environment.globals
    for name in context.globals_keys:
        if name in data and shared.get(name, data[name]) is data[name]:
            del data[name]
    return data


#: _field needs collections.abc.Mapping, jinja2.Undefined, _ABSENT
def _field(environment: Any, item: Any, name: str) -> Any:
    """The item's field, or `_ABSENT`. An object of the application has its attributes as fields."""
    if item is None or isinstance(item, (str, int, float, list, tuple, Undefined)):
        return _ABSENT
    if isinstance(item, Mapping):
        return item.get(name, _ABSENT)
    value = environment.getattr(item, name)
    return _ABSENT if isinstance(value, Undefined) else value


#: all_fields needs _ABSENT, _field, jinja2.pass_environment
@pass_environment
def all_fields(environment: Any, item: Any, /, **values: Any) -> list[Any]:
    """For each name, the item's field if it has one, and else the value given."""
    if type(item) is dict:
        return list(map(item.get, values, values.values()))
    return [value if (own := _field(environment, item, name)) is _ABSENT else own for name, value in values.items()]


#: fields needs jinja2.Undefined, _ABSENT, _field, jinja2.pass_environment
@pass_environment
def fields(environment: Any, item: Any, /, **values: Any) -> list[Any]:
    """For each name, the item's field if that is set, and else the value given."""
    is_dict, result = type(item) is dict, []
    for name, value in values.items():
        own = item.get(name) if is_dict else _field(environment, item, name)
        result.append(value if own is None or own is _ABSENT or isinstance(own, Undefined) else own)
    return result


#: _Overlay needs collections.abc.Iterator, collections.abc.Mapping, jinja2.Undefined, _ABSENT, _field, is_set
class _Overlay(Mapping[str, Any]):
    """The fields of an item that are set, in front of another map. Nothing is copied."""

    __slots__ = ("_environment", "_item", "_rest")

    def __init__(self, environment: Any, item: Any, rest: Any) -> None:
        self._environment, self._item, self._rest = environment, item, rest

    def get(self, key: str, default: Any = None) -> Any:
        item = self._item
        own = item.get(key) if type(item) is dict else _field(self._environment, item, key)
        return self._rest.get(key, default) if own is None or own is _ABSENT or isinstance(own, Undefined) else own

    def __getitem__(self, key: str) -> Any:
        value = self.get(key, _ABSENT)
        if value is _ABSENT:
            raise KeyError(key)
        return value

    def __iter__(self) -> Iterator[str]:
        own = self._item.items() if isinstance(self._item, Mapping) else ()
        return iter(dict.fromkeys([*self._rest, *(key for key, value in own if is_set(value))]))

    def __len__(self) -> int:
        return sum(1 for _ in self)


#: over needs collections.abc.Mapping, _Overlay, jinja2.pass_environment
@pass_environment
def over(environment: Any, item: Any, rest: Any) -> Any:
    return _Overlay(environment, item, rest if isinstance(rest, (dict, Mapping)) else {})


#: _Table
class _Table(dict[str, Any]):
    """The state of counters or of cycles, by name."""


#: table needs _Table, jinja2.pass_context
@pass_context
def table(_context: Any, old: Any) -> Any:
    return old if isinstance(old, _Table) else _Table()
