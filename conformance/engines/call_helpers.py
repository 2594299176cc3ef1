"""Use the helpers of a support module on Jinja2.

The argument is the module. Standard input has a JSON list of jobs, and standard output gets the outcome of each:
`{"ok": ...}` or `{"error": "..."}`. A job is a page to render, or an expression whose value is wanted.
"""

import json
import logging
import random
import runpy
import struct
import sys
from collections.abc import Mapping
from functools import cache
from types import MappingProxyType
from typing import Any

import jinja2

DICE = random.Random(0)


class Missing(jinja2.Undefined):
    """Shows whether a helper takes its undefined value from the environment."""


def text(digits: str) -> str:
    return bytes.fromhex(digits).decode("utf-8", "surrogateescape")


def hexadecimal(value: str) -> str:
    return value.encode("utf-8", "surrogateescape").hex()


def decode(value: Any) -> Any:
    """A value from its tagged form, now and then in another of the shapes that it can have in Python."""
    is_unusual = DICE.random() < 0.2
    if isinstance(value, list):
        return (tuple if is_unusual else list)(map(decode, value))
    if not isinstance(value, dict):
        return value
    if "map" in value:
        entries = {text(key): decode(item) for key, item in value["map"]}
        return MappingProxyType(entries) if is_unusual else entries
    if "text" in value:
        # Two strings that were cut inside a character, and joined again.
        cut = 2 * DICE.randint(0, len(value["text"]) // 2) if is_unusual else 0
        return text(value["text"][:cut]) + text(value["text"][cut:])
    if "float" in value:
        (number,) = struct.unpack(">d", bytes.fromhex(value["float"]))
        return int(number) if 2**63 <= number < 1e300 and DICE.random() < 0.5 else number
    return {} if "table" in value else Missing()


def encode(value: Any) -> Any:
    if value is None or type(value) is bool or type(value) is int and -(2**63) <= value < 2**63:
        return value
    if type(value) in (int, float):
        return {"float": struct.pack(">d", value).hex()}
    if type(value) is str:
        return {"text": hexadecimal(value)}
    if type(value) is Missing:
        return {"undefined": True}
    if isinstance(value, Mapping):
        return {"map": [[hexadecimal(key), encode(item)] for key, item in value.items()]}
    if isinstance(value, jinja2.Undefined):
        raise TypeError("this is not the environment's undefined value")
    return [encode(item) for item in value]


def is_whole(value: Any) -> bool:
    """Whether no text in it holds a character as separate bytes."""
    if isinstance(value, Mapping):
        return is_whole(list(value.items()))
    if isinstance(value, (list, tuple)):
        return all(map(is_whole, value))
    return not isinstance(value, str) or value == text(hexadecimal(value))


@cache
def support() -> dict[str, Any]:
    return runpy.run_path(sys.argv[1])


def environment(**settings: Any) -> jinja2.Environment:
    result = jinja2.Environment(undefined=Missing, **settings)
    support()["install"](result)
    return result


@cache
def expression(source: str) -> Any:
    return shared_environment().compile_expression(source, undefined_to_none=False)


@cache
def shared_environment() -> jinja2.Environment:
    return environment()


def run(job: dict[str, Any]) -> Any:
    if "expression" in job:
        values = {name: decode(value) for name, value in job["values"].items()}
        result = expression(job["expression"])(values)
        if is_whole(values) and not is_whole(result):
            raise ValueError(f"Jinja's own operators would not see the characters of {result!r}")
        return encode(result)
    pages = environment(loader=jinja2.DictLoader(job["files"]), autoescape=jinja2.select_autoescape())
    pages.globals.update(greet=lambda name: f"hello {name}")
    return pages.get_template(next(iter(job["files"]))).render(job["data"])


def outcome(job: dict[str, Any]) -> dict[str, Any]:
    try:
        return {"ok": run(job)}
    except Exception as error:  # noqa: BLE001 - any failure of a template is a result
        return {"error": repr(error)}


if __name__ == "__main__":
    logging.disable()
    json.dump([outcome(job) for job in json.load(sys.stdin.buffer)], sys.stdout)
