//! Castor's statements and plugins.

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{
    Binding, Change, Expr, ExprKind, Include, Linkage, Loop, LoopScope, Macro, Op, Repeat, Role, Sequence, Stmt,
    StmtKind,
};
use polyplate_core::wording::quoted;
use polyplate_core::{Error, Result, Span, Value};
use polyplate_grammar::castor::Rule;

use super::Lowering;
use super::functions;
use super::layout::Effect;
use crate::castor::Version;
use crate::lowering::{CAPTURED, Children, Construct, Function, Operators, Spanned, Tags};
use crate::php;

pub(crate) const COUNTERS: &str = "#counters";
pub(crate) const CYCLES: &str = "#cycles";
const ITEM: &str = "#item";
const KEY: &str = "#key";
const PATTERN_DEPTH: usize = 4;

const CONTROL: [&str; 25] = [
    "if",
    "elseif",
    "else",
    "foreach",
    "for",
    "while",
    "break",
    "continue",
    "set",
    "assign",
    "eval",
    "include",
    "macro",
    "usemacro",
    "ifdefinedmacro",
    "ifundefinedmacro",
    "meta",
    "const",
    "repeat_string",
    "stripws",
    "jscompress",
    "literal",
    "verbatim",
    "ldelim",
    "rdelim",
];

/// The tags that work counters and cycles. Their first argument is the table.
pub(crate) static SEQUENCES: &[Function] = &[
    Function::change("counter", 1, 3, Change::Counter(Sequence::Next)),
    Function::change("counter_init", 1, 5, Change::Counter(Sequence::Start)),
    Function::change("counter_reset", 1, 2, Change::Counter(Sequence::Reset)),
    Function::change("counter_reset_all", 1, 1, Change::Counter(Sequence::ResetAll)),
    Function::change("cycle", 1, 2, Change::Cycle(Sequence::Next)),
    Function::change("cycle_init", 2, 3, Change::Cycle(Sequence::Start)),
    Function::change("cycle_reset", 1, 2, Change::Cycle(Sequence::Reset)),
];

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    CONTROL.into_iter().chain(SEQUENCES.iter().map(|tag| tag.name))
}

/// The blocks that are built once their body is known.
pub(crate) enum Wrapper {
    Filter(Op),
    Plugin(String, Vec<Expr>),
}

impl Lowering<'_> {
    pub(crate) fn statement(&mut self, statement: Pair<'_, Rule>, span: Span) -> Result<()> {
        let (rule, text) = (statement.as_rule(), statement.as_str());
        let mut parts = statement.into_inner();
        let effect = match rule {
            Rule::meta => self.meta_tag(parts, span).map(|()| Effect::Vanishes)?,
            Rule::named => {
                let (name, arguments) = (parts.required().as_str(), self.expressions.all(parts.required())?);
                match (name, self.version) {
                    ("ldelim" | "rdelim", Version::One) => {
                        self.text(if name == "ldelim" { "{" } else { "}" }.into(), span);
                        Effect::Text
                    }
                    ("meta_if" | "meta_elseif" | "meta_else" | "meta_endif", _) => {
                        self.meta_condition(name, arguments, span).map(|()| Effect::Vanishes)?
                    }
                    _ => self.named(name, arguments, span).map(|()| Effect::Statement)?,
                }
            }
            Rule::closer if text == "/meta_if" => {
                self.meta_condition("meta_endif", Vec::new(), span).map(|()| Effect::Vanishes)?
            }
            Rule::closer => self.close(parts.required().as_str(), span).map(|()| Effect::Statement)?,
            Rule::else_tag => self.branch("else", None, span).map(|()| Effect::Statement)?,
            Rule::foreach => self.foreach(parts, span).map(|()| Effect::Statement)?,
            _ => {
                let mut lists =
                    parts.filter(|part| part.as_rule() == Rule::arguments).map(|list| self.expressions.all(list));
                let mut list = || lists.next().unwrap_or(Ok(Vec::new()));
                let repeat = Repeat::new(list()?, php::last_of(list()?, span), list()?);
                self.open("for", span, Construct::Repeat(repeat)).map(|()| Effect::Statement)?
            }
        };
        self.layout.tag(effect);
        Ok(())
    }

    fn opener(&self, name: &str) -> String {
        if self.version == Version::One { ["{", name, "}"] } else { ["{% ", name, " %}"] }.concat()
    }

    fn closer(&self, name: &str) -> String {
        if self.version == Version::One { ["{/", name, "}"] } else { ["{% end", name, " %}"] }.concat()
    }

    fn tags(&self, name: &str) -> Tags {
        Tags::spelt(self.opener(name), self.closer(name))
    }

    fn open(&mut self, name: &str, span: Span, construct: Construct<Wrapper>) -> Result<()> {
        self.blocks.open(self.tags(name), span, construct)
    }

    fn branch(&mut self, name: &str, test: Option<Expr>, span: Span) -> Result<()> {
        // Only now does it show that the application's block is a condition.
        if let Some((open, at)) = self.blocks.innermost_mut()
            && let Construct::Own(Wrapper::Plugin(name, arguments)) = open
        {
            *open = Construct::when(
                ExprKind::Call(Role::Condition, std::mem::take(name), std::mem::take(arguments)).at(at),
            );
        }
        self.blocks.branch(&self.opener(name), span, test)
    }

    fn close(&mut self, name: &str, span: Span) -> Result<()> {
        match self.blocks.close(&self.closer(name), span)? {
            Some((Wrapper::Filter(op), span, body)) => {
                let captured = Expr::variable(CAPTURED, span);
                self.blocks.push(StmtKind::Capture(captured.clone(), body).at(span));
                self.blocks.push(StmtKind::Print(captured.through(op)).at(span));
            }
            Some((Wrapper::Plugin(name, arguments), span, body)) => {
                self.blocks.push(StmtKind::HostBlock(name, arguments, body).at(span));
            }
            None => {}
        }
        Ok(())
    }

    fn named(&mut self, name: &str, mut arguments: Vec<Expr>, span: Span) -> Result<()> {
        let is_bare = arguments.is_empty();
        let mut only = || only(name, std::mem::take(&mut arguments), span);
        let has_macro = |name: Expr| ExprKind::HasMacro(name.into()).at(span);
        let kind = match name {
            "if" => return self.open(name, span, Construct::when(only()?)),
            "elseif" => return self.branch(name, Some(only()?), span),
            "ifdefinedmacro" => return self.open(name, span, Construct::when(has_macro(only()?))),
            "ifundefinedmacro" => return self.open(name, span, Construct::when(has_macro(only()?).negated())),
            "while" => return self.open(name, span, Construct::Repeat(Repeat::new(Vec::new(), only()?, Vec::new()))),
            "stripws" => return self.open(name, span, Construct::Own(Wrapper::Filter(Op::JoinLines))),
            "jscompress" => return self.open(name, span, Construct::Own(Wrapper::Filter(Op::CompressScript))),
            "macro" => return self.open(name, span, Construct::Macro(definition(arguments, span)?)),
            "break" => StmtKind::Break,
            "continue" => StmtKind::Continue,
            "set" | "assign" | "eval" => StmtKind::Eval(only()?),
            "include" | "const" if !self.pragmas.is_trusted => {
                return Err(Error::syntax(span, format!("`{name}` is not allowed in a template that is not trusted")));
            }
            "include" => StmtKind::Include(Include::new(only()?, Linkage::Called)),
            "const" => {
                let constant = only()?;
                let name = constant.as_literal().and_then(Value::as_str);
                let name =
                    name.ok_or_else(|| Error::syntax(constant.span, "the constant's name must be literal text"))?;
                StmtKind::Print(functions::constant(name, constant.span))
            }
            "usemacro" | "repeat_string" if is_bare => return only().map(drop),
            "usemacro" => StmtKind::CallMacro(arguments.remove(0), arguments, Binding::Declared),
            "repeat_string" if arguments.len() == 1 => StmtKind::Print(arguments.remove(0)),
            "repeat_string" => StmtKind::Print(Op::Repeat.apply(arguments, span)),
            "foreach" | "for" | "meta" | "literal" | "verbatim" => return Err(malformed(name, span)),
            _ if let Some(tag) = SEQUENCES.iter().find(|tag| tag.name == name) => {
                arguments.insert(0, Expr::variable(if name.starts_with("counter") { COUNTERS } else { CYCLES }, span));
                if !tag.takes(arguments.len()) {
                    return Err(Error::syntax(span, format!("`{name}` cannot take {} arguments", arguments.len() - 1)));
                }
                StmtKind::Print(tag.call(arguments, span))
            }
            _ if !self.is_closed(name) => StmtKind::Print(ExprKind::Call(Role::Tag, name.into(), arguments).at(span)),
            _ if name.starts_with("if") => {
                return self.open(
                    name,
                    span,
                    Construct::when(ExprKind::Call(Role::Condition, name.into(), arguments).at(span)),
                );
            }
            _ => return self.open(name, span, Construct::Own(Wrapper::Plugin(name.into(), arguments))),
        };
        self.blocks.push(kind.at(span));
        Ok(())
    }

    fn foreach(&mut self, mut parts: Pairs<'_, Rule>, span: Span) -> Result<()> {
        let over = self.expressions.expression(parts.required())?;
        let targets = parts.filter(|part| part.as_rule() == Rule::target);
        let mut targets: Vec<Expr> =
            targets.map(|target| self.expressions.expression(target)).collect::<Result<_>>()?;
        // A target that is more than a variable is assigned at the start of the body.
        let mut assignments = Vec::new();
        let mut variable = |target: Expr, own: &str| match target.kind {
            ExprKind::Variable(name) => Ok(name),
            _ => assign(target, Expr::variable(own, span), &mut assignments).map(|()| own.to_owned()),
        };
        let mut each = Loop::new(variable(targets.remove(targets.len() - 1), ITEM)?, over, LoopScope::Assigned);
        each.key = targets.pop().map(|key| variable(key, KEY)).transpose()?;
        self.open("foreach", span, Construct::Loop(each))?;
        self.blocks.extend(assignments);
        Ok(())
    }

    fn meta_tag(&mut self, mut parts: Pairs<'_, Rule>, span: Span) -> Result<()> {
        let (name, word) = (parts.required().as_str(), parts.required());
        let mut arguments = self.expressions.all(parts.required())?;
        let kind = match name.strip_prefix("meta_") {
            Some(plugin) => {
                arguments.insert(0, Expr::literal(word.as_str(), word.span()));
                StmtKind::Eval(ExprKind::Call(Role::Meta, plugin.into(), arguments).at(span))
            }
            None => StmtKind::Expose(word.as_str().into(), only(name, arguments, span)?),
        };
        self.meta.push(kind.at(span));
        self.place_meta(span);
        Ok(())
    }

    fn meta_condition(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Result<()> {
        let tags = Tags::new("meta_if", "meta_endif");
        match name {
            "meta_if" => self.meta.open(tags, span, Construct::when(only(name, arguments, span)?))?,
            "meta_elseif" => self.meta.branch(name, span, Some(only(name, arguments, span)?))?,
            "meta_else" => self.meta.branch(name, span, None)?,
            _ => drop(self.meta.close(tags.closer(), span)?),
        }
        self.place_meta(span);
        Ok(())
    }

    fn place_meta(&mut self, span: Span) {
        self.blocks.extend(self.meta.take_finished().map(|meta| StmtKind::Meta(meta).at(span)));
    }
}

fn only(tag: &str, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let complaint =
        |all: Vec<Expr>| Error::syntax(span, format!("`{tag}` takes one expression, but got {}", all.len()));
    <[Expr; 1]>::try_from(arguments).map(|[only]| only).map_err(complaint)
}

fn malformed(tag: &str, span: Span) -> Error {
    let form = match tag {
        "foreach" => "foreach $items as $item",
        "for" => "for $i = 0; $i < 3; $i++",
        "meta" => "meta name value",
        _ => tag,
    };
    Error::syntax(span, format!("this tag must have the form `{form}`"))
}

/// Assigns to a place, or to each place in a pattern like `[$a, 'k' => $b]`.
fn assign(target: Expr, value: Expr, out: &mut Vec<Stmt>) -> Result<()> {
    let span = target.span;
    let entries = match target.kind {
        ExprKind::List(items) => items.into_iter().map(|item| (None, item)).collect(),
        ExprKind::Array(entries) => entries,
        _ => {
            return php::place(target).map(|place| out.push(StmtKind::Eval(place.change(Change::Set, value)).at(span)));
        }
    };
    // Each place gets its own copy of the path to its value, so that must stay small.
    if value.depth() > PATTERN_DEPTH {
        return Err(Error::syntax(span, format!("patterns nest at most {PATTERN_DEPTH} deep")));
    }
    entries.into_iter().enumerate().try_for_each(|(position, (key, target))| {
        if let Some(key) = key.as_ref().filter(|key| key.as_literal().is_none() && !target.is_place()) {
            return Err(Error::syntax(key.span, "the key of a nested pattern must be a literal"));
        }
        assign(target, value.clone().index(key.unwrap_or(Expr::literal(position, span))), out)
    })
}

fn definition(arguments: Vec<Expr>, span: Span) -> Result<Macro> {
    let name = arguments.first().and_then(Expr::as_literal).and_then(Value::as_str);
    let is_name =
        |name: &&str| !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let name = name
        .filter(is_name)
        .ok_or_else(|| Error::syntax(span, "a macro's name is letters, digits and `_`, in quotes"))?;
    let parameters = arguments[1..].iter().map(|parameter| match &parameter.kind {
        ExprKind::Variable(name) => Ok(name.clone()),
        _ => Err(Error::syntax(parameter.span, format!("a parameter of {} must be a variable", quoted(name)))),
    });
    Ok(Macro::new(name, parameters.collect::<Result<_>>()?, Binding::Declared))
}
