"""Check generated support modules on Jinja2.

`MODULES` names a folder with `all.py`, which has every helper, and with a module for each helper in `alone/`.
"""

import asyncio
import builtins
import importlib
import os
import runpy
import symtable
import sys
import unittest
from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment

MODULES = Path(os.environ.get("MODULES", "."))
RULES = '{{ "php"|rules }}'


def installed(environment: jinja2.Environment, module: str = "all.py") -> jinja2.Environment:
    runpy.run_path(str(MODULES / module))["install"](environment)
    return environment


def render(source: str, environment: Any = None, /, **data: Any) -> str:
    return (environment or installed(jinja2.Environment())).from_string(source).render(data)


def globals_read(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (symbol.get_name() for symbol in table.get_symbols() if symbol.is_referenced() and symbol.is_global())
    for child in table.get_children():
        yield from globals_read(child)


class Declarations(unittest.TestCase):
    def test_each_helper_has_what_it_needs_and_no_more(self) -> None:
        for path in (MODULES / "alone").iterdir():
            with self.subTest(path.stem):
                text = path.read_text(encoding="utf-8")
                # Annotations count as uses only where they are evaluated.
                table = symtable.symtable(text.replace("from __future__ import annotations", ""), path.name, "exec")
                defined = {each.get_name() for each in table.get_symbols() if each.is_assigned() or each.is_imported()}
                read = set(globals_read(table)) - set(dir(builtins))
                self.assertEqual(read | {"install"}, defined)
                installed(jinja2.Environment(), f"alone/{path.name}")

    def test_nothing_of_jinja_is_replaced(self) -> None:
        stock, ours = jinja2.Environment(), installed(jinja2.Environment())
        for kind in ("filters", "tests", "globals"):
            self.assertLessEqual(getattr(stock, kind).items(), getattr(ours, kind).items())


class Environments(unittest.TestCase):
    def test_rules_hold_in_any_environment(self) -> None:
        for environment in [
            installed(SandboxedEnvironment()),
            installed(jinja2.Environment()).overlay(trim_blocks=True),
            installed(installed(jinja2.Environment())),
            installed(installed(jinja2.Environment(), "alone/rules.py"), "alone/php_text.py"),
            installed(installed(installed(jinja2.Environment(), "alone/php_text.py"), "alone/line_ends.py")),
        ]:
            self.assertEqual(render(RULES + "{{ x }}{{ map.items }}{{ no.such }}", environment, x=2.0, map={}), "2")

    def test_rules_hold_when_rendering_is_asynchronous(self) -> None:
        template = installed(jinja2.Environment(enable_async=True)).from_string(RULES + "{{ map.x }}")
        self.assertEqual(asyncio.run(template.render_async(map={"x": True})), "1")

    def test_other_templates_print_and_fail_as_before(self) -> None:
        self.assertEqual(render("{{ x }} {{ none }} {{ map.items is callable }}", x=2.0, map={}), "2.0 None True")
        self.assertRaises(jinja2.UndefinedError, render, "{{ no.such }}")
        self.assertRaises(TypeError, render, "{{ range(2) }}", range=1)

    def test_finalize_gets_the_text(self) -> None:
        environment = installed(jinja2.Environment(finalize=lambda value: f"[{value}]"))
        self.assertEqual(render(RULES + "a{{ x }}", environment, x=2.0), "a[2]")

    def test_a_block_may_turn_escaping_on(self) -> None:
        self.assertEqual(render(RULES + "{% autoescape true %}{{ x }}{{ x|safe }}{% endautoescape %}", x="<"), "&lt;<")

    def test_the_sandbox_still_guards_objects(self) -> None:
        secret = SimpleNamespace(_key="secret")
        page = RULES + '{{ it._key }}{{ it["_key"] }}{{ it|php_item("_key") }}{{ (it|fields(_key=""))[0] }}'
        self.assertEqual(render(page, installed(SandboxedEnvironment()), it=secret), "")

    def test_data_does_not_hide_a_called_global(self) -> None:
        environment = installed(jinja2.Environment())
        environment.globals["box"] = lambda caller: f"({caller()})"
        page = RULES + "{{ range(2)|join }}{% call box() %}{{ box }}{% endcall %}"
        self.assertEqual(render(page, environment, range=1, box=True), "01(1)")

    def test_objects_of_the_application(self) -> None:
        page = RULES + "{{ it.name.upper() }} {{ path }} {{ path|php_true }} {{ rows|php_items|join }}"
        data = {"it": SimpleNamespace(name="ada"), "path": Path("a"), "rows": iter("xy")}
        self.assertEqual(render(page, **data), "ADA a 1 xy")

    def test_a_folded_infinity_compiles(self) -> None:
        self.assertEqual(render(RULES + '{{ "inf"|ctpp_float|php_add(x) }}', x=1), "INF")

    def test_nothing_impure_is_folded(self) -> None:
        template = installed(jinja2.Environment()).from_string("{{ 1000000000000|ctpp_random }}")
        self.assertNotEqual(template.render(), template.render())

    def test_the_applications_translators_come_first(self) -> None:
        environment = installed(jinja2.Environment())
        environment.globals.update(gettext=str.upper, dngettext=lambda *arguments: arguments)
        page = '{{ "a"|trans }} {{ "b"|trans_plural("bs", "2", "shop")|join }}'
        self.assertEqual(render(page, environment), "A shopbbs2")

    def test_messages_and_usage(self) -> None:
        with self.assertLogs("polyplate") as logs:
            self.assertEqual(render('{{ "100%"|log }}'), "")
        self.assertEqual(logs.records[0].getMessage(), "100%")
        self.assertRaisesRegex(ValueError, "stop", render, '{{ "stop"|fail }}')
        self.assertRegex(render('{{ "cpu_time"|system }} {{ "peak_memory"|system }}'), r"^[\d.]+[um]?s [\d.]+[KMG]B$")

    def test_a_map_remembers_its_next_key(self) -> None:
        page = '{{ {"0": 1, "7": 2}|without_last|with_item(none, 3)|array_keys }}'
        self.assertEqual(render(page), "[0, 7]")


class Settings(unittest.TestCase):
    def check(self, wanted: list[str], **settings: Any) -> None:
        sys.path.insert(0, str(Path(__file__).parents[2] / "dialects" / "src" / "jinja"))
        self.addCleanup(sys.path.pop, 0)
        importlib.import_module("python.engine")._check_settings(jinja2.Environment(**settings), wanted)

    def test_those_of_the_migration_pass(self) -> None:
        self.check([], autoescape=jinja2.select_autoescape(), undefined=jinja2.ChainableUndefined)
        self.check(["autoescape", "trim_blocks"], autoescape=True, trim_blocks=True)

    def test_others_are_refused(self) -> None:
        self.assertRaisesRegex(ValueError, "with `--setting autoescape`", self.check, [], autoescape=lambda _: True)
        self.assertRaisesRegex(ValueError, "without `--setting lstrip_blocks`", self.check, ["lstrip_blocks"])
        fixed = {"variable_start_string": "${", "line_statement_prefix": "#", "undefined": jinja2.StrictUndefined}
        for name, value in fixed.items():
            self.assertRaisesRegex(ValueError, name, self.check, [], **{name: value})


if __name__ == "__main__":
    unittest.main()
