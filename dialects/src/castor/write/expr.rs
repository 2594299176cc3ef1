//! Writing PHP's expressions, as far as Castor takes them in each kind of tag.

use std::cell::{Cell, RefCell};

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Cast, Change, Comparison, Escape, Expr, ExprKind, Notation, Op, Relation, Role};
use polyplate_core::stack::descend;
use polyplate_migrate::emit::{self, ATOM, Code};
use polyplate_migrate::{Analysis, Attempt, tree};

use crate::castor::read::{functions, modifiers};
use crate::lowering::{changer, spelling};
use crate::php;

/// Where an expression stands. Castor refuses some operators in each place.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Position {
    /// In an output tag or the head of a `foreach`: no equality, logic, `isset` or assignment.
    Output,
    /// In an `if`: no `+=` and its kin.
    Test,
    Argument,
    /// In a `for` or `while`, where nothing can be worked out beforehand.
    Repeated,
    Statement,
}

pub(super) struct Expressions<'s, 'a> {
    pub(super) analysis: &'s Analysis<'a>,
    /// The `set` tags that must come before the current one.
    preparations: RefCell<Vec<String>>,
    can_prepare: Cell<bool>,
}

fn string(bytes: &[u8]) -> String {
    // The engine cuts tags at these, even inside a string.
    let is_awkward =
        |text: &str| text.contains(['|', '}']) || ["{#", "{*", "<?", "?>"].iter().any(|it| text.contains(it));
    if let Some(text) = str::from_utf8(bytes)
        .ok()
        .filter(|text| !is_awkward(text) && !text.contains(|each: char| each.is_ascii_control()))
    {
        let mut quoted = String::from('\'');
        for (at, character) in text.char_indices() {
            let needs_guard = character == '\''
                || character == '\\' && matches!(text.as_bytes().get(at + 1), None | Some(b'\'' | b'\\'));
            quoted.extend(needs_guard.then_some('\\').into_iter().chain([character]));
        }
        return quoted + "'";
    }
    emit::double_quoted(bytes, "$", "|{}?")
}

fn symbol_of(operator: Arithmetic) -> &'static str {
    php::ARITHMETIC.iter().find(|(_, known)| *known == operator).map_or("/", |(symbol, _)| symbol)
}

fn operator(left: &Code, symbol: &str, right: &Code) -> Code {
    match php::level(symbol) {
        (level, crate::lowering::Grouping::Left) => left.binary(symbol, level, right),
        (level, crate::lowering::Grouping::Refused) => left.relation(symbol, level, right),
        (level, _) => Code::new(
            level,
            format!("{} {symbol} {}", left.with_parens_below(level + 1), right.with_parens_below(level)),
        ),
    }
}

/// Whether the engine refuses this node in an output tag.
fn is_refused_in_output(expr: &Expr) -> bool {
    use Arithmetic::{BitAnd, BitOr, ShiftLeft, ShiftRight};
    match &expr.kind {
        ExprKind::Compare(relation, ..) => !matches!(relation, Relation::Less | Relation::Greater),
        ExprKind::Coalesce(..) => !expr.is_implied(),
        ExprKind::Index(whole, _, Notation::Brackets) => {
            matches!(&whole.kind, ExprKind::Apply(Op::ParseJson, arguments) if arguments.len() == 1)
        }
        ExprKind::Arithmetic(operator, ..) => matches!(operator, BitAnd | BitOr | ShiftLeft | ShiftRight),
        ExprKind::Change(change, _) => matches!(change, Change::Set | Change::Combine(_) | Change::Append),
        ExprKind::Apply(op, _) => matches!(op, Op::IsSet | Op::OneTrue | Op::Complement | Op::RegexTest),
        kind => matches!(kind, ExprKind::And(..) | ExprKind::Or(..)),
    }
}

impl<'s, 'a> Expressions<'s, 'a> {
    pub(super) fn new(analysis: &'s Analysis<'a>) -> Self {
        Self { analysis, preparations: RefCell::default(), can_prepare: true.into() }
    }

    pub(super) fn start_statement(&self, in_meta: bool) {
        self.preparations.take();
        self.can_prepare.set(!in_meta);
    }

    pub(super) fn has_preparations(&self) -> bool {
        !self.preparations.borrow().is_empty()
    }

    pub(super) fn take_preparations(&self) -> impl Iterator<Item = String> + use<> {
        self.preparations.take().into_iter()
    }

    pub(super) fn variable(&self, name: &str) -> String {
        format!("${}", self.analysis.local_name(name))
    }

    /// Works a value out in a `set` tag of its own.
    fn prepared(&self, expr: &Expr) -> Attempt<Code> {
        let value = self.code(expr)?;
        let name = self.variable(&format!("#value{}", "_".repeat(self.preparations.borrow().len())));
        self.preparations.borrow_mut().push(format!("set {name} = {}", value.with_parens_below(php::ASSIGNMENT)));
        Ok(Code::atom(name))
    }

    fn fitted(&self, expr: &Expr, position: Position) -> Attempt<Code> {
        let is_refused = |inner: &Expr| match position {
            Position::Output => is_refused_in_output(inner),
            Position::Argument => {
                matches!(inner.kind, ExprKind::Change(Change::Set | Change::Combine(_) | Change::Append, _))
            }
            _ => false,
        };
        let code = if self.can_prepare.get() && tree::any(expr, is_refused) {
            self.prepared(expr)?
        } else {
            self.emit_expr(expr, position)?
        };
        // Nor may an expression start with a sign.
        Ok(if code.text.starts_with(['-', '~']) && !code.text.starts_with("--") {
            Code::atom(format!("({code})"))
        } else {
            code
        })
    }

    pub(super) fn at(&self, expr: &Expr, position: Position) -> Attempt<String> {
        self.fitted(expr, position).map(|code| code.text)
    }

    pub(super) fn list(&self, all: &[Expr], position: Position) -> Attempt<String> {
        Code::list(all.iter().map(|expr| self.fitted(expr, position)))
    }

    /// The inside of an output tag: a value, and the modifiers on it.
    pub(super) fn output(&self, expr: &Expr) -> Attempt<String> {
        let Some((name, arguments)) = self.as_modifier(expr) else { return self.at(expr, Position::Output) };
        let value = descend(|| self.output(arguments[0]))?;
        let parameters = arguments[1..]
            .iter()
            .map(|it| self.fitted(it, Position::Output).map(|code| code.with_parens_below(php::TERNARY + 1)));
        let parameters = parameters.collect::<Attempt<Vec<_>>>()?.join(",");
        Ok(format!("{value}|{name}{}{parameters}", if parameters.is_empty() { "" } else { ":" }))
    }

    fn as_modifier<'e>(&self, expr: &'e Expr) -> Option<(&'e str, Vec<&'e Expr>)> {
        match &expr.kind {
            ExprKind::Call(Role::Modifier, name, arguments) => {
                self.analysis.need(Role::Modifier, name);
                Some((name, arguments.iter().collect()))
            }
            ExprKind::Apply(Op::Join, pair) if pair.len() == 2 => Some(("implode", vec![&pair[1], &pair[0]])),
            ExprKind::Apply(Op::Concat, parts) if parts.len() == 2 && self.needs_modifier(&parts[0]) => {
                Some(("cat", parts.iter().collect()))
            }
            // In a chain the value is evaluated first, which must make no difference.
            ExprKind::Apply(op, arguments)
                if *op != Op::Count
                    && (arguments.len() == 1
                        || arguments.iter().all(tree::is_pure)
                        || tree::is_pure(&arguments[1])) =>
            {
                spelling(modifiers::MODIFIERS, *op, arguments)
            }
            _ => None,
        }
    }

    pub(super) fn needs_modifier(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Apply(op, arguments) => {
                self.as_modifier(expr).is_some() && spelling(functions::FUNCTIONS, *op, arguments).is_none()
            }
            kind => matches!(kind, ExprKind::Call(Role::Modifier, ..)),
        }
    }

    fn code(&self, expr: &Expr) -> Attempt<Code> {
        self.emit_expr(expr, Position::Statement)
    }

    fn call<'e>(&self, name: &str, arguments: impl IntoIterator<Item = &'e Expr>, position: Position) -> Attempt<Code> {
        Ok(Code::atom(format!(
            "{name}({})",
            Code::list(arguments.into_iter().map(|it| descend(|| self.emit_expr(it, position))))?
        )))
    }

    fn emit_expr(&self, expr: &Expr, position: Position) -> Attempt<Code> {
        let of = |expr: &Expr| descend(|| self.emit_expr(expr, position));
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Str(text)) => Code::atom(string(text)),
            ExprKind::Literal(Value::Bool(flag)) => Code::atom(flag.to_string()),
            ExprKind::Literal(Value::Int(i64::MIN)) => Code::atom("PHP_INT_MIN"),
            ExprKind::Literal(Value::Int(number)) => Code::number(number, php::SIGN),
            ExprKind::Literal(Value::Float(number)) => {
                let text = emit::float(*number).unwrap_or_else(|| number.to_string().to_ascii_uppercase());
                Code::number(text, php::SIGN)
            }
            ExprKind::Literal(Value::Undefined | Value::Null) => Code::atom("null"),
            ExprKind::Variable(name) => Code::atom(self.variable(name)),
            ExprKind::NewItem(whole) => Code::atom(format!("{}[]", of(whole)?)),
            // Without `true`, PHP decodes to objects, which take no index. Nor does a string, but `??` forgives that.
            ExprKind::Index(whole, key, Notation::Brackets)
                if let ExprKind::Apply(Op::ParseJson, arguments) = &whole.kind
                    && let [text] = &arguments[..] =>
            {
                let part = Code::atom(format!("json_decode({}, true)[{}]", of(text)?, of(key)?));
                operator(&part, "??", &Code::atom("null"))
            }
            ExprKind::Index(whole, key, notation) => {
                let (whole, arrow) =
                    (self.whole(whole, position)?, if *notation == Notation::OptionalMember { "?->" } else { "->" });
                Code::atom(match (notation, tree::text(key)) {
                    (Notation::Brackets, _) => format!("{whole}[{}]", of(key)?),
                    (_, Some(name)) if tree::is_identifier(name) => format!("{whole}{arrow}{name}"),
                    _ if tree::variable(key).is_some() => format!("{whole}{arrow}{}", of(key)?),
                    _ => format!("{whole}{arrow}{{{} }}", of(key)?),
                })
            }
            ExprKind::Method(object, name, arguments, notation) => {
                self.analysis.need(Role::Method, name);
                let arrow = if *notation == Notation::OptionalMember { "?->" } else { "->" };
                self.call(&format!("{}{arrow}{name}", self.whole(object, position)?), arguments, position)?
            }
            ExprKind::List(items) => self.call("array", items, position)?,
            ExprKind::Array(entries) => {
                let entry = |(key, item): &(Option<Expr>, Expr)| match key {
                    Some(key) => Ok(Code::atom(format!("{} => {}", of(key)?, of(item)?))),
                    None => of(item),
                };
                Code::atom(format!("array({})", Code::list(entries.iter().map(entry))?))
            }
            // Only `empty` is quiet about a missing variable.
            ExprKind::Not(inner) if expr.is_implied() && position != Position::Output => {
                self.call("empty", [&**inner], position)?
            }
            ExprKind::Not(inner) => Code::new(php::NOT, format!("!{}", of(inner)?.with_parens_below(php::NOT))),
            ExprKind::And(a, b) => operator(&of(a)?, "&&", &of(b)?),
            ExprKind::Or(a, b) => operator(&of(a)?, "||", &of(b)?),
            ExprKind::Coalesce(preset, _) if expr.is_implied() => of(preset)?,
            ExprKind::Coalesce(a, b) => operator(&of(a)?, "??", &of(b)?),
            ExprKind::OrElse(a, b) => of(a)?.relation("?:", php::TERNARY, &of(b)?),
            ExprKind::Choice(test, a, b) => {
                let [test, a, b] = [of(test)?, of(a)?, of(b)?].map(|part| part.with_parens_below(php::TERNARY + 1));
                Code::new(php::TERNARY, format!("{test} ? {a} : {b}"))
            }
            ExprKind::Compare(relation, how, a, b) => operator(
                &of(a)?,
                &[relation.symbol(), if *how == Comparison::Identity { "=" } else { "" }].concat(),
                &of(b)?,
            ),
            ExprKind::Arithmetic(Arithmetic::Quotient, a, b) => self.call("intdiv", [&**a, b], position)?,
            ExprKind::Arithmetic(Arithmetic::Power, a, b) => self.call("pow", [&**a, b], position)?,
            // The engine refuses `&`.
            ExprKind::Arithmetic(Arithmetic::BitAnd, a, b) => {
                Code::new(php::SIGN, format!("~(~{} | ~{})", self.integer(a)?, self.integer(b)?))
            }
            ExprKind::Arithmetic(arithmetic, a, b) => operator(&of(a)?, symbol_of(*arithmetic), &of(b)?),
            ExprKind::Change(change, operands) => self.change(*change, operands, position, expr)?,
            ExprKind::Apply(op, arguments) => self.operation(*op, arguments, position, expr)?,
            ExprKind::Call(Role::Constant, name, _) => {
                self.analysis.need(Role::Constant, name);
                Code::atom(name)
            }
            ExprKind::Call(role @ (Role::Function | Role::Directive(_)), name, arguments) => {
                self.analysis.need(*role, name);
                self.call(name, arguments, position)?
            }
            _ => return self.analysis.no_counterpart(expr.span),
        })
    }

    /// What can stand before `[` or `->`.
    fn whole(&self, expr: &Expr, position: Position) -> Attempt<String> {
        let code = descend(|| self.emit_expr(expr, position))?;
        Ok(if expr.as_literal().is_some_and(|value| value.as_str().is_none()) {
            format!("({code})")
        } else {
            code.with_parens_below(ATOM)
        })
    }

    fn integer(&self, expr: &Expr) -> Attempt<String> {
        let code = self.code(expr)?;
        Ok(if tree::integer(expr).is_some() { code.with_parens_below(ATOM) } else { format!("intval({code})") })
    }

    fn change(&self, change: Change, operands: &[Expr], position: Position, whole: &Expr) -> Attempt<Code> {
        let of = |expr: &Expr| descend(|| self.emit_expr(expr, position));
        let place = of(&operands[0])?;
        let symbol = match change {
            Change::Step { up, gives_old } => {
                let symbol = if up { "++" } else { "--" };
                return Ok(Code::new(
                    php::SIGN,
                    if gives_old { format!("{place}{symbol}") } else { format!("{symbol}{place}") },
                ));
            }
            Change::MatchGroups => {
                return self.call("preg_match", [&operands[1], &operands[2], &operands[0]], position);
            }
            Change::Set => return Ok(operator(&place, "=", &of(&operands[1])?)),
            Change::Append => ".",
            Change::Combine(arithmetic) if arithmetic != Arithmetic::Quotient => symbol_of(arithmetic),
            _ => {
                let name = changer(functions::FUNCTIONS, change);
                return name.map_or_else(
                    || self.analysis.no_counterpart(whole.span),
                    |name| self.call(name, operands, position),
                );
            }
        };
        let value = of(&operands[1])?;
        Ok(match position {
            Position::Statement => operator(&place, &format!("{symbol}="), &value),
            _ => operator(&place, "=", &operator(&place, symbol, &value)),
        })
    }

    fn operation(&self, op: Op, arguments: &[Expr], position: Position, whole: &Expr) -> Attempt<Code> {
        let of = |expr: &Expr| descend(|| self.emit_expr(expr, position));
        let call = |name: &str| self.call(name, arguments, position);
        Ok(match (op, arguments) {
            (Op::Verbatim, [only]) => of(only)?,
            (Op::Negate, [only]) => Code::new(php::SIGN, format!("-{}", of(only)?.with_parens_below(php::SIGN + 1))),
            (Op::Complement, [only]) => Code::new(php::SIGN, format!("~{}", of(only)?.with_parens_below(php::SIGN))),
            (Op::OneTrue, [a, b]) => operator(&of(a)?, "xor", &of(b)?),
            (Op::IsSet, [only]) if tree::root(only).is_none() => operator(&of(only)?, "!==", &Code::atom("null")),
            (Op::Order(_), [a, b]) if tree::is_repeatable(a) && tree::is_repeatable(b) => {
                let (a, b) = (of(a)?, of(b)?);
                operator(&operator(&a, ">", &b), "-", &operator(&a, "<", &b))
            }
            (Op::Order(_), _) => {
                return self.analysis.lacks(whole.span, "`<=>`, and these operands cannot be written twice");
            }
            (Op::Cast(Cast::Boolean), [only]) => {
                Code::new(php::NOT, format!("!!{}", of(only)?.with_parens_below(php::NOT)))
            }
            (Op::Cast(Cast::Array), [only]) if tree::is_repeatable(only) => {
                let only = of(only)?;
                Code::new(
                    php::TERNARY,
                    format!("is_array({only}) ? {only} : (is_null({only}) ? array() : array({only}))"),
                )
            }
            (Op::Cast(Cast::LeadingInteger), [test]) if let ExprKind::Apply(Op::RegexTest, pair) = &test.kind => {
                self.call("preg_match", pair, position)?
            }
            (Op::RegexTest, _) => operator(&call("preg_match")?, "===", &Code::atom("1")),
            (Op::Concat, []) => Code::atom("''"),
            (Op::Concat, [only]) => self.call("strval", [only], position)?,
            (Op::Concat, [first, rest @ ..]) => {
                rest.iter().try_fold(of(first)?, |left, part| Ok(operator(&left, ".", &of(part)?)))?
            }
            (Op::Translate, [key]) => self.locale(key)?,
            (Op::Escape(Escape::Markup { quote, apostrophe, .. }), [only]) => {
                let flags = match (quote, apostrophe) {
                    ("\"", _) => ", ENT_NOQUOTES",
                    (_, "'") => ", ENT_COMPAT",
                    (_, "&apos;") => ", ENT_QUOTES + ENT_HTML5",
                    _ => "",
                };
                Code::atom(format!("htmlspecialchars({}{flags})", of(only)?))
            }
            _ if let Some((name, arguments)) = spelling(functions::FUNCTIONS, op, arguments) => {
                self.call(name, arguments, position)?
            }
            _ => {
                return self
                    .analysis
                    .lacks(whole.span, "function for this, only a modifier, which must come last in an output tag");
            }
        })
    }

    fn locale(&self, key: &Expr) -> Attempt<Code> {
        let parts = match &key.kind {
            ExprKind::Apply(Op::Concat, parts) => parts,
            _ => std::slice::from_ref(key),
        };
        let spelt = parts
            .iter()
            .map(|part| tree::text(part).map(String::from).or(tree::variable(part).map(|name| self.variable(name))));
        let spelt: Option<String> = spelt.collect();
        spelt.map_or_else(|| self.analysis.no_counterpart(key.span), |key| Ok(Code::atom(format!("@{key}@"))))
    }
}
