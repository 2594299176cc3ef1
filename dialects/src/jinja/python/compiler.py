"""The lines `{{ "ctpp"|rules }}` and `{{ "crlf"|line_ends }}`, which change how their own file is compiled."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from jinja2 import Undefined, nodes, pass_environment
from jinja2.runtime import LoopContext
from jinja2.utils import Namespace
from jinja2.visitor import NodeTransformer

from .values import _ABSENT, _chars


#: _on_directive needs collections.abc.Callable, jinja2.nodes
def _on_directive(environment: Any, name: str, rewrite: Callable[[Any, nodes.Template, str], None]) -> None:
    """Have `rewrite` called on the tree of each template that says `{{ "argument"|name }}`."""
    base = environment.code_generator_class
    known = getattr(base, "polyplate_directives", ())
    if name in known:
        return

    def is_directive(node: Any) -> bool:
        return isinstance(node, nodes.Filter) and node.name == name and isinstance(node.node, nodes.Const)

    def visit_template(generator: Any, template: Any, frame: Any = None) -> None:
        for output in template.body:
            children: list[Any] = output.nodes if isinstance(output, nodes.Output) else []
            if directive := next(filter(is_directive, children), None):
                output.nodes = [node for node in output.nodes if node is not directive] or [nodes.TemplateData("")]
                rewrite(generator, template, directive.node.value)
                template.set_lineno(1).set_environment(generator.environment)
                break
        base.visit_Template(generator, template, frame)

    members = {"visit_Template": visit_template, "polyplate_directives": (*known, name)}
    environment.code_generator_class = type(base.__name__, (base,), members)


#: line_ends
def line_ends(_style: str) -> str:
    return ""


#: _restore_line_ends needs jinja2.nodes
def _restore_line_ends(_generator: Any, template: nodes.Template, style: str) -> None:
    """Jinja2 has turned each line break of the text into a line feed."""
    line_end = {"lf": "\n", "crlf": "\r\n", "cr": "\r"}[style]
    for text in template.find_all(nodes.TemplateData):
        text.data = text.data.replace("\n", line_end)


#: _install_line_ends needs _on_directive, _restore_line_ends
def _install_line_ends(environment: Any) -> None:
    _on_directive(environment, "line_ends", _restore_line_ends)


#: rules
def rules(_name: str) -> str:
    return ""


#: _part needs collections.abc.Mapping, jinja2.Undefined, _ABSENT
def _part(environment: Any, whole: Any, key: Any, look_up: Any) -> Any:
    """Data has only keys and indexes. Any other object is left to Jinja's own `look_up`."""
    try:
        if isinstance(whole, (list, tuple, str)):
            return whole[key]
        if whole is None or isinstance(whole, (Undefined, int, float)):
            return environment.undefined(name=key)
        if not isinstance(whole, Mapping):
            return look_up(whole, key)
        value = whole.get(key, _ABSENT)
    except (IndexError, TypeError):
        value = _ABSENT
    return environment.undefined(obj=whole, name=key) if value is _ABSENT else value


#: _attribute needs jinja2.runtime.LoopContext, jinja2.utils.Namespace, _part, jinja2.pass_environment
@pass_environment
def _attribute(environment: Any, whole: Any, name: str) -> Any:
    kind = type(whole)
    if kind is dict:
        return whole[name] if name in whole else environment.undefined(obj=whole, name=name)
    if kind is Namespace or kind is LoopContext:
        return environment.getattr(whole, name)
    return _part(environment, whole, name, environment.getattr)


#: _subscript needs _part, jinja2.pass_environment
@pass_environment
def _subscript(environment: Any, whole: Any, key: Any) -> Any:
    if type(whole) is dict and type(key) is str and key in whole:
        return whole[key]
    return _part(environment, whole, key, environment.getitem)


#: _callee needs jinja2.Undefined, jinja2.pass_environment
@pass_environment
def _callee(environment: Any, value: Any, name: str) -> Any:
    """What a called name holds, unless that is data which hides a global."""
    return value if callable(value) and not isinstance(value, Undefined) else environment.globals.get(name, value)


#: _text_or_markup needs jinja2.pass_environment
@pass_environment
def _text_or_markup(environment: Any, value: Any, printer: str) -> Any:
    return value if hasattr(value, "__html__") else environment.filters[printer](value)


#: _rejoined needs _chars
def _rejoined(text: str) -> str:
    """Python does not see that joined bytes make up a character. Text that is marked as safe stays so."""
    return text if text.isascii() else type(text)(_chars(text))


#: _ByRules needs jinja2.visitor.NodeTransformer, jinja2.nodes
class _ByRules(NodeTransformer):
    """Sends what a template prints, joins, reads and calls through filters."""

    def __init__(self, printer: str, may_escape: bool) -> None:
        self.printer, self.may_escape = printer, may_escape

    @staticmethod
    def through(name: str, subject: Any, *arguments: Any) -> nodes.Filter:
        return nodes.Filter(subject, name, list(arguments), [], None, None, lineno=subject.lineno)

    def printed(self, node: Any) -> Any:
        if isinstance(node, nodes.TemplateData) or isinstance(node, nodes.Filter) and node.name == "line_ends":
            return node
        if self.may_escape:
            return self.through("polyplate.text", self.visit(node), nodes.Const(self.printer))
        return self.through(self.printer, self.visit(node))

    def visit_Output(self, node: nodes.Output) -> Any:
        node.nodes = [self.printed(child) for child in node.nodes]
        return node

    def visit_Concat(self, node: nodes.Concat) -> Any:
        return self.through("polyplate.rejoined", self.generic_visit(node))

    def visit_AssignBlock(self, node: nodes.AssignBlock) -> Any:
        self.generic_visit(node)
        node.filter = node.filter or nodes.Filter(None, "polyplate.rejoined", [], [], None, None, lineno=node.lineno)
        return node

    def visit_Getattr(self, node: nodes.Getattr) -> Any:
        return self.through("polyplate.attribute", self.visit(node.node), nodes.Const(node.attr))

    def visit_Getitem(self, node: nodes.Getitem) -> Any:
        if isinstance(node.arg, nodes.Slice):
            return self.generic_visit(node)
        return self.through("polyplate.subscript", self.visit(node.node), self.visit(node.arg))

    def visit_Call(self, node: Any) -> Any:
        # The arguments are rewritten apart from the callee, whose last step must find methods.
        callee, node.node = node.node, nodes.Const(None)
        self.generic_visit(node)
        if isinstance(callee, nodes.Name):
            node.node = self.through("polyplate.callee", callee, nodes.Const(callee.name))
        else:
            node.node = self.generic_visit(callee) if isinstance(callee, nodes.Getattr) else self.visit(callee)
        return node


#: _apply_rules needs _ByRules, jinja2.nodes
def _apply_rules(generator: Any, template: nodes.Template, name: str) -> None:
    escapes = nodes.EvalContext(generator.environment, generator.name).autoescape
    _ByRules(f"{name}_text", escapes or template.find(nodes.EvalContextModifier) is not None).visit(template)
    # It would write a folded infinity as `inf`, which is no Python.
    generator.optimizer = None


#: _install_rules needs _apply_rules, _attribute, _callee, _on_directive, _rejoined, _subscript, _text_or_markup
def _install_rules(environment: Any) -> None:
    environment.filters["polyplate.attribute"] = _attribute
    environment.filters["polyplate.subscript"] = _subscript
    environment.filters["polyplate.callee"] = _callee
    environment.filters["polyplate.rejoined"] = _rejoined
    environment.filters["polyplate.text"] = _text_or_markup
    _on_directive(environment, "rules", _apply_rules)
