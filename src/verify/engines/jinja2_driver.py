"""Render templates on Jinja2 for `polyplate verify`. `driver.rs` describes what goes in and out."""

from __future__ import annotations

import contextlib
import gc
import json
import logging
import math
import runpy
import signal
import sys
import time
import traceback
from collections.abc import Callable, Mapping
from decimal import Decimal
from itertools import islice
from typing import Any, BinaryIO, NoReturn, TypedDict

OUTPUT, CALLS, FAILURE, MISSING = b"+", b"*", b"-", b"?"

#: Answers are held back for this long at most, so that silence means a slow page.
FLUSH_SECONDS = 0.02
#: The size of the output is checked after this many pieces.
PIECES = 4096


def write(channel: BinaryIO, sign: bytes, content: bytes) -> None:
    channel.write(b"%b%d\n%b" % (sign, len(content), content))


def give_up(channel: BinaryIO, sign: bytes, content: bytes) -> NoReturn:
    write(channel, sign, content)
    channel.flush()
    sys.exit(1)


try:
    import jinja2
    from jinja2 import nodes
    from jinja2.visitor import NodeTransformer
except ImportError:
    give_up(sys.stdout.buffer, MISSING, b"")


class StandIns(TypedDict):
    results: dict[str, str]
    functions: list[str]
    filters: dict[str, str]
    constants: list[str]
    methods: list[str]
    has_includes: bool
    has_translations: bool


class Setup(TypedDict):
    root: str
    support: str | None
    pages: list[str]
    settings: list[str]
    stand_ins: StandIns
    hidden_facts: list[str]
    output_size: int
    memory: int
    lifeline: int


# The text of a call must be that of core/src/plugin/stub.rs.
LEVELS, ITEMS, BYTES = 3, 20, 4096


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")


def describe(name: str, arguments: tuple[object, ...]) -> str:
    texts, length = [], 0
    for argument in arguments:
        if length >= BYTES:
            break
        texts.append(shown(argument, LEVELS))
        length += len(texts[-1].encode())
    return f"[{name} {', '.join(texts)}]" if texts else f"[{name}]"


def shown(value: object, levels: int) -> str:
    if isinstance(value, str):
        data = encoded(value)
        return data[:BYTES].decode(errors="replace") + ("…" if len(data) > BYTES else "")
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value) if -(1 << 63) <= value < 1 << 63 else shown(float(value), levels)
    if isinstance(value, float):
        return "NaN" if math.isnan(value) else decimal(value) if math.isfinite(value) else str(value)
    if not isinstance(value, (list, tuple, range, Mapping)):
        return "null"
    kept = ITEMS if levels else 0
    if isinstance(value, Mapping) and any(str(key) != str(at) for at, key in enumerate(value)):
        entries = [f"{shown(key, 0)}: {shown(item, levels - 1)}" for key, item in islice(value.items(), kept)]
    else:
        entries = [
            shown(item, levels - 1) for item in islice(value.values() if isinstance(value, Mapping) else value, kept)
        ]
    return f"({', '.join(entries + ['…'] * (len(value) > kept))})"


def decimal(number: float) -> str:
    """The fewest digits that give the number back, without an exponent."""
    return format(Decimal(repr(number)), "f").removesuffix(".0")


class Application:
    """The stand-ins, which must answer as in stand_ins/calls.rs, and the calls of the current rendering."""

    def __init__(self, results: dict[str, str]) -> None:
        self.results, self.salt = results, 0
        self.calls: set[str] = set()

    def holds(self, call: str) -> bool:
        digest = 0x811C9DC5
        for byte in f"{call}{self.salt}".encode():
            digest = (digest ^ byte) * 0x01000193 & 0xFFFFFFFF
        return self.salt == 0 or digest >> 31 == 0

    def answer(self, name: str, arguments: tuple[object, ...], gives: str | None = None) -> object:
        call, gives = describe(name, arguments), gives or self.results.get(name, "text")
        if gives != "constant":
            self.calls.add(call)
        if gives == "flag":
            return self.holds(call)
        if gives == "nothing" or (gives.endswith("-or-nothing") and not self.holds(call)):
            return ""
        return [f"{call}1&", f"{call}2&"] if gives == "list-or-nothing" else f"{call}&"

    def plugin(self, name: str) -> Callable[..., object]:
        # Jinja2 would call a filter that needs no context while it compiles.
        @jinja2.pass_context
        def call(_context: Any, *arguments: object, caller: Callable[[], str] | None = None) -> object:
            if caller is None:
                return self.answer(name, arguments)
            return f"{self.answer(name, arguments, 'text')}{caller()}[/{name}]"

        return call

    @jinja2.pass_context
    def method(self, context: Any, receiver: Any, name: str, *arguments: object) -> object:
        """Data has no methods, so it gets a stand-in. Jinja's own objects, such as `loop`, keep theirs."""
        if receiver is None or isinstance(receiver, (jinja2.Undefined, str, int, float, list, Mapping)):
            return self.answer(f"->{name}", (receiver, *arguments))
        return context.call(getattr(receiver, name), *arguments)


def gettext(*domain_and_message: object) -> str:
    return f"{describe('gettext', domain_and_message)}&"


def ngettext(*arguments: object) -> object:
    *domain_and_singular, plural, count = arguments
    return gettext(*domain_and_singular) if count in (0, 1) else plural


class MethodCalls(NodeTransformer):
    """Sends the calls of these methods through the filter `method`."""

    def __init__(self, names: list[str]) -> None:
        self.names = names

    def visit_Call(self, call: nodes.Call) -> nodes.Node:
        self.generic_visit(call)
        if not isinstance(call.node, nodes.Getattr) or call.node.attr not in self.names or call.kwargs:
            return call
        arguments = [nodes.Const(call.node.attr), *call.args]
        return nodes.Filter(call.node.node, "polyplate.method", arguments, [], call.dyn_args, None, lineno=call.lineno)


def install_methods(environment: jinja2.Environment, names: list[str], application: Application) -> None:
    base = environment.code_generator_class

    def visit_template(generator: Any, template: nodes.Template, frame: Any = None) -> None:
        MethodCalls(names).visit(template).set_lineno(1).set_environment(environment)
        base.visit_Template(generator, template, frame)

    environment.code_generator_class = type(base.__name__, (base,), {"visit_Template": visit_template})
    environment.filters["polyplate.method"] = application.method


def hide_facts(environment: jinja2.Environment, hidden: list[str]) -> None:
    """The old side is not told these either, since they differ between two processes."""
    ask: Any = environment.filters["system"]

    @jinja2.pass_context
    def system(context: Any, fact: str) -> object:
        return environment.undefined() if fact in hidden else ask(context, fact)

    environment.filters["system"] = system


def missing_include(name: str) -> str:
    return f"{{{{ {describe('include', (name,))!a}|safe }}}}"


def environment_for(setup: Setup, application: Application) -> jinja2.Environment:
    stand_ins = setup["stand_ins"]
    loaders: list[jinja2.BaseLoader] = [jinja2.FileSystemLoader(setup["root"])]
    if stand_ins["has_includes"]:
        loaders.append(jinja2.FunctionLoader(missing_include))
    settings: dict[str, Any] = dict.fromkeys(setup["settings"], True)
    environment = jinja2.Environment(loader=jinja2.ChoiceLoader(loaders), auto_reload=False, **settings)
    if setup["support"]:
        runpy.run_path(setup["support"])["install"](environment)
    if "system" in environment.filters:
        hide_facts(environment, setup["hidden_facts"])
    environment.globals.update({name: application.answer(name, ()) for name in stand_ins["constants"]})
    environment.globals.update({name: application.plugin(name) for name in stand_ins["functions"]})
    environment.filters.update({called: application.plugin(name) for called, name in stand_ins["filters"].items()})
    if stand_ins["has_translations"]:
        environment.globals.update(gettext=gettext, dgettext=gettext, ngettext=ngettext, dngettext=ngettext)
    if stand_ins["methods"]:
        install_methods(environment, stand_ins["methods"], application)
    return environment


def limit_memory(size: int) -> None:
    if sys.platform != "win32":
        import resource

        # A lower limit may be set already, and some systems have none of this kind.
        with contextlib.suppress(ValueError, OSError, OverflowError):
            resource.setrlimit(resource.RLIMIT_AS, (size, size))


def flush(channel: BinaryIO, lifeline: int) -> float:
    """Send the answers so far, and return when to do so next. The process may live for `lifeline`, unless that is 0."""
    set_alarm(0)
    channel.flush()
    set_alarm(lifeline)
    return time.monotonic() + FLUSH_SECONDS


def set_alarm(seconds: int) -> None:
    if sys.platform != "win32":
        signal.alarm(seconds)


def render(template: jinja2.Template, data: dict[str, object], most: int) -> bytes:
    pieces, parts, size = template.generate(data), [], 0
    while True:
        some = [*islice(pieces, PIECES)]
        parts.append(part := "".join(some).encode("utf-8", "surrogateescape"))
        if (size := size + len(part)) > most:
            raise OverflowError(f"the output is too large: the `output_size` limit is {most}")
        if len(some) < PIECES:
            return b"".join(parts)


def failure(error: Exception) -> bytes:
    message, path, line = str(error), None, None
    if isinstance(error, jinja2.TemplateSyntaxError):
        message = error.message or ""
    for frame, number in traceback.walk_tb(error.__traceback__):
        # This marks the frames that Jinja2 makes up for the lines of templates.
        if "__jinja_exception__" in frame.f_globals:
            path, line = frame.f_code.co_filename, number
    text = f"{type(error).__name__}: {message}".removesuffix(": ").encode(errors="replace").decode()
    return json.dumps({"message": text, "path": path, "line": line}).encode()


def serve(requests: BinaryIO, channel: BinaryIO) -> None:
    setup: Setup = json.loads(requests.readline())
    application = Application(setup["stand_ins"]["results"])
    try:
        environment = environment_for(setup, application)
    except Exception as error:  # noqa: BLE001 - any failure of the support module is an answer
        give_up(channel, FAILURE, failure(error))
    limit_memory(setup["memory"])
    # Reading a batch makes many objects and no garbage, which the usual threshold takes for a reason to collect.
    gc.set_threshold(50_000)
    write(channel, OUTPUT, b"")
    channel.flush()

    templates: dict[int, jinja2.Template] = {}
    most = setup["output_size"]
    for request in requests:
        due = flush(channel, setup["lifeline"])
        for page, data, application.salt in json.loads(request):
            application.calls.clear()
            try:
                if page not in templates:
                    templates[page] = environment.get_template(setup["pages"][page])
                output = b"" if data is None else render(templates[page], data, most)
                if application.calls:
                    write(channel, CALLS, json.dumps([*application.calls]).encode())
                write(channel, OUTPUT, output)
            except Exception as error:  # noqa: BLE001 - any failure of a template is an answer
                write(channel, FAILURE, failure(error))
            if time.monotonic() > due:
                due = flush(channel, setup["lifeline"])
        flush(channel, 0)


if __name__ == "__main__":
    logging.disable()
    # Whatever a support module prints must not get among the answers.
    with open(sys.stdout.fileno(), "wb", 1 << 16, closefd=False) as answers, contextlib.redirect_stdout(sys.stderr):
        serve(sys.stdin.buffer, answers)
