//! Writing cScript.

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Change, Comparison, Expr, ExprKind, Op, Role, SystemFact};
use polyplate_core::stack::descend;
use polyplate_core::wording::quoted;
use polyplate_migrate::emit::{self, ATOM, Code};
use polyplate_migrate::{Attempt, tree};

use crate::ctemplate::read::expr::{CLOCK, PERIODS};
use crate::ctemplate::read::functions;
use crate::lowering::spelling;
use crate::php;

use super::Output;

fn string(text: &str) -> String {
    let mut quoted = String::from('\'');
    for character in text.chars() {
        match character {
            '\'' | '\\' | '\n' | '\r' | '\t' => quoted.extend(character.escape_default()),
            '$' => quoted += "\\$",
            _ if character.is_ascii_control() => quoted += &format!("\\u{:04x}", character as u8),
            _ => quoted.push(character),
        }
    }
    quoted + "'"
}

fn level(symbol: &str) -> u8 {
    php::level(symbol).0
}

impl Output<'_, '_> {
    pub(super) fn expr(&self, expr: &Expr) -> Attempt<Code> {
        let (analysis, of) = (self.analysis, |expr: &Expr| descend(|| self.expr(expr)));
        let operator = |a: &Expr, symbol: &str, b: &Expr| {
            let (level, grouping) = php::level(symbol);
            Ok(if grouping == crate::lowering::Grouping::Left {
                of(a)?.binary(symbol, level, &of(b)?)
            } else {
                of(a)?.relation(symbol, level, &of(b)?)
            })
        };
        let symbol = |operator: &Arithmetic| {
            php::ARITHMETIC[..5].iter().find(|(_, known)| known == operator).map(|(symbol, _)| *symbol)
        };
        let call = |name: &str, arguments: Vec<&Expr>| {
            Ok(Code::atom(format!("{name}({})", Code::list(arguments.into_iter().map(of))?)))
        };
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Undefined) => Code::atom("undefined"),
            ExprKind::Literal(Value::Null) => Code::atom("null"),
            ExprKind::Literal(Value::Bool(flag)) => Code::atom(flag.to_string()),
            ExprKind::Literal(Value::Int(number)) if *number > i64::MIN => Code::number(number, php::SIGN),
            ExprKind::Literal(Value::Float(number)) if let Some(text) = emit::float(*number) => {
                Code::number(text, php::SIGN)
            }
            ExprKind::Literal(_) if let Some(text) = tree::text(expr) => Code::atom(string(text)),
            ExprKind::Variable(name) => Code::atom(self.variable(name)),
            ExprKind::Index(whole, key, _) => {
                Code::atom(match tree::text(key).filter(|name| tree::is_identifier(name) && !name.starts_with('_')) {
                    Some(name) => format!("{}.{name}", of(whole)?.with_parens_below(ATOM)),
                    None => format!("{}[{}]", of(whole)?.with_parens_below(ATOM), of(key)?),
                })
            }
            ExprKind::List(items) => Code::atom(format!("[{}]", Code::list(items.iter().map(of))?)),
            ExprKind::Array(entries) => {
                let entry = |(key, item): &(Option<Expr>, Expr)| match key {
                    Some(key) => {
                        Ok(Code::atom(format!("{}: {}", of(key)?.with_parens_below(php::TERNARY + 1), of(item)?)))
                    }
                    None => of(item),
                };
                Code::atom(format!("[{}]", Code::list(entries.iter().map(entry))?))
            }
            ExprKind::Not(inner) => Code::new(php::SIGN, format!("!{}", of(inner)?.with_parens_below(php::SIGN))),
            ExprKind::And(a, b) => operator(a, "&&", b)?,
            ExprKind::Or(a, b) => operator(a, "||", b)?,
            ExprKind::Coalesce(clock, _) if expr.is_implied() => of(clock)?,
            ExprKind::Apply(Op::System(SystemFact::Now(format)), _)
                if let Some((name, ..)) = CLOCK.iter().find(|(_, known, is_number)| known == format && !is_number) =>
            {
                analysis.add_assumption(expr.span, format!("the data never has {}", quoted(name)));
                Code::atom(format!("${name}"))
            }
            ExprKind::Coalesce(a, b) => operator(a, "??", b)?,
            ExprKind::OrElse(a, b) if tree::is_repeatable(a) => of(&a.clone().choose((**a).clone(), (**b).clone()))?,
            ExprKind::Choice(test, a, b) => {
                let [test, a, b] = [of(test)?, of(a)?, of(b)?].map(|part| part.with_parens_below(php::TERNARY + 1));
                Code::new(php::TERNARY, format!("{test} ? {a} : {b}"))
            }
            // `#APPEND` asks this.
            ExprKind::Compare(relation, Comparison::Text, a, b) => {
                operator(&Op::Concat.apply([(**a).clone()], a.span), &format!("{}=", relation.symbol()), b)?
            }
            ExprKind::Compare(relation, how, a, b) => {
                operator(a, &[relation.symbol(), if *how == Comparison::Identity { "=" } else { "" }].concat(), b)?
            }
            ExprKind::Arithmetic(Arithmetic::Quotient, a, b) if tree::is_repeatable(expr) => {
                let rest = a.clone().arithmetic(Arithmetic::Remainder, (**b).clone());
                operator(&a.clone().arithmetic(Arithmetic::Subtract, rest), "/", b)?
            }
            ExprKind::Arithmetic(arithmetic, a, b) if let Some(symbol) = symbol(arithmetic) => operator(a, symbol, b)?,
            ExprKind::Change(change, operands) => match (change, &operands[..]) {
                (Change::Set, [Expr { kind: ExprKind::NewItem(list), .. }, value]) => operator(list, "[]=", value)?,
                (Change::Set, [place, value]) => operator(place, "=", value)?,
                (Change::Append, [place, value]) => {
                    operator(place, "+=", &Op::Concat.apply([value.clone()], value.span))?
                }
                (Change::Combine(arithmetic), [place, value]) if let Some(symbol) = symbol(arithmetic) => {
                    operator(place, &format!("{symbol}="), value)?
                }
                (Change::Step { up, gives_old }, [place]) => {
                    let (place, symbol) = (of(place)?, if *up { "++" } else { "--" });
                    Code::new(
                        php::SIGN,
                        if *gives_old { format!("{place}{symbol}") } else { format!("{symbol}{place}") },
                    )
                }
                (Change::Substitute, [place, pattern, new])
                    if let (Some(pattern), Some(new)) = (tree::text(pattern), tree::text(new)) =>
                {
                    let (body, flags) = pattern.rsplit_once('/').unwrap_or_default();
                    Code::new(php::ASSIGNMENT, format!("{} =~ s{body}/{}/{flags}", of(place)?, new.replace('/', "\\/")))
                }
                _ => return analysis.no_counterpart(expr.span),
            },
            ExprKind::Apply(op, arguments) => match (op, &arguments[..]) {
                (Op::Negate, [only]) => Code::new(php::SIGN, format!("-{}", of(only)?.with_parens_below(ATOM))),
                (Op::Replace, [old, new, text]) if let Some((old, new)) = tree::text(old).zip(tree::text(new)) => {
                    Code::atom(format!("implode({}, explode({}, {}))", string(new), string(old), of(text)?))
                }
                (Op::NewObject, _) => Code::atom("{}"),
                (Op::Order(_), [a, b]) => operator(a, "<=>", b)?,
                (Op::IsSet, [first, rest @ ..]) => {
                    let is_set = |it: &Expr| {
                        Ok(Code::new(
                            level("!=="),
                            format!("({} ?? null) !== null", of(it)?.with_parens_below(level("??") + 1)),
                        ))
                    };
                    rest.iter()
                        .try_fold(is_set(first)?, |all, next| Ok(all.binary("&&", level("&&"), &is_set(next)?)))?
                }
                (Op::Concat, parts) => {
                    let skipped = usize::from(parts.first().and_then(tree::text).is_some());
                    let first = parts[..skipped].first().map_or(Ok(Code::atom("''")), of)?;
                    parts[skipped..]
                        .iter()
                        .try_fold(first, |left, part| Ok(left.binary("+", level("+"), &of(part)?)))?
                }
                (Op::LastItem, [Expr { kind: ExprKind::List(items), .. }]) => {
                    Code::atom(format!("{}[{}]", of(&arguments[0])?, items.len().saturating_sub(1)))
                }
                (Op::ShiftDate(period), [date, count]) => {
                    let unit = PERIODS.iter().find(|(_, known)| known == period).map_or("DAY", |(name, _)| name);
                    Code::atom(format!("adjustdate({}, {unit}, {})", of(date)?, of(count)?))
                }
                _ if let Some((name, arguments)) = spelling(functions::FUNCTIONS, *op, arguments) => {
                    call(name, arguments)?
                }
                _ => return analysis.no_counterpart(expr.span),
            },
            ExprKind::Call(role @ Role::Directive(_), name, arguments) => {
                analysis.need(*role, name);
                let raw = |argument: &Expr| tree::text(argument).filter(|_| argument.is_implied()).map(Code::atom);
                match (&**name, arguments.first().and_then(tree::text)) {
                    ("QUERY", Some(query)) => Code::atom(format!("${{{query}}}")),
                    ("PHP" | "PERL", Some(code)) => Code::atom(format!("#{name}{code}#END{name}")),
                    _ => Code::atom(format!(
                        "#{name}({})",
                        Code::list(arguments.iter().map(|argument| raw(argument).map_or_else(|| of(argument), Ok)))?
                    )),
                }
            }
            ExprKind::Call(role, name, arguments) if *role != Role::Meta && tree::is_identifier(name) => {
                analysis.need(*role, name);
                call(name, arguments.iter().collect())?
            }
            _ => return analysis.no_counterpart(expr.span),
        })
    }
}
