//! Writing CTPL.

use polyplate_core::Value;
use polyplate_core::ir::{Arithmetic, Comparison, Expr, ExprKind, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;
use polyplate_core::writer::{Draft, Project, Writer};
use polyplate_migrate::emit::{self, ATOM, Code, Emitter, Piece};
use polyplate_migrate::passes::{self, includes, jumps, loops, macros, names, propagate};
use polyplate_migrate::{Analysis, Attempt, Target, tree};

use super::{Ctpl, PROFILE};

const TARGET: Target = {
    let mut target = Target::new("CTPL", PROFILE.rules);
    target.own_dialects = &["ctpl"];
    target.passes = &[
        passes::simplify,
        includes::inline_all,
        macros::inline,
        jumps::remove_returns,
        jumps::remove_continues,
        propagate::all_variables,
        loops::bind_variables,
        passes::adapt,
        names::respell,
    ];
    (target.numbers, target.texts) = (Comparison::LeftOperandDecides, Comparison::LeftOperandDecides);
    target
};

const SUM: u8 = 1;
const PRODUCT: u8 = 2;
/// Comparisons and logic bind tightest in CTPL. Nobody expects that, so they get parentheses.
const TEST: u8 = 0;

impl Writer for Ctpl {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.ctpl")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let analysis = TARGET.prepare(project);
        let texts = emit::files(&analysis, Output(&analysis));
        analysis.into_draft(texts)
    }
}

struct Output<'s, 'a>(&'s Analysis<'a>);

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.0
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        match &stmt.kind {
            StmtKind::Print(value) if let Some(stmts) = emit::as_statements(value) => self.block(&stmts, out),
            StmtKind::Print(value) => {
                let code = self.expr(value)?.text;
                let is_keyword = ["if", "for", "else", "end"]
                    .iter()
                    .any(|word| code.split(|each: char| !each.is_alphanumeric() && each != '_').next() == Some(word));
                out.push(Piece::Tag(if is_keyword { format!("({code})") } else { code }));
            }
            StmtKind::If(branches, otherwise) => {
                for (index, branch) in branches.iter().enumerate() {
                    out.extend((index > 0).then(|| Piece::Tag("else".into())));
                    out.push(Piece::Tag(format!("if {}", self.expr(&branch.test)?)));
                    self.block(&branch.body, out);
                }
                out.extend((!otherwise.is_empty()).then(|| Piece::Tag("else".into())));
                self.block(otherwise, out);
                out.extend(branches.iter().map(|_| Piece::Tag("end".into())));
            }
            StmtKind::Loop(each) if each.key.is_none() && !tree::is_own(&each.item) && each.item.is_ascii() => {
                out.push(Piece::Tag(format!("for {} in {}", each.item, self.expr(&each.over)?)));
                self.block(&each.body, out);
                out.push(Piece::Tag("end".into()));
            }
            _ => return self.0.no_counterpart(stmt.span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        let guarded = |text: &[u8]| {
            text.iter()
                .flat_map(|byte| b"{}\\".contains(byte).then_some(b'\\').into_iter().chain([*byte]))
                .collect::<Vec<_>>()
        };
        let spelt = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => guarded(text),
            Piece::Comment(text) => [b"{if 0}", &*guarded(text), b"{end}"].concat(),
            Piece::LineBreak(_) => Vec::new(),
            Piece::Tag(tag) | Piece::Output(tag) => format!("{{{tag}}}").into(),
        });
        spelt.flatten().collect()
    }
}

impl Output<'_, '_> {
    fn expr(&self, expr: &Expr) -> Attempt<Code> {
        let of = |expr: &Expr| descend(|| self.expr(expr));
        let test = |a: &Expr, symbol: &str, b: &Expr| {
            Ok(Code::new(
                TEST,
                format!("{} {symbol} {}", of(a)?.with_parens_below(ATOM), of(b)?.with_parens_below(ATOM)),
            ))
        };
        let truth = |a: &Expr| Ok(Code::new(TEST, format!("({} || 0) == 0", of(a)?.with_parens_below(ATOM))));
        Ok(match &expr.kind {
            ExprKind::Literal(Value::Bool(flag)) => Code::atom(u8::from(*flag).to_string()),
            ExprKind::Literal(Value::Int(number)) => Code::atom(number.to_string()),
            ExprKind::Literal(Value::Float(number)) if let Some(text) = emit::float(*number) => Code::atom(text),
            ExprKind::Literal(_) if let Some(text) = tree::text(expr) => {
                Code::atom(format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")))
            }
            ExprKind::Variable(name) if tree::is_identifier(name) => Code::atom(name),
            ExprKind::Index(whole, key, _) => {
                Code::atom(format!("{}[{}]", of(whole)?.with_parens_below(ATOM), of(key)?))
            }
            ExprKind::Not(inner) => return truth(inner),
            ExprKind::And(a, b) | ExprKind::Or(a, b) => {
                if tree::any(b, |inner| matches!(inner.kind, ExprKind::Index(..) | ExprKind::Arithmetic(..))) {
                    self.0.add_assumption(
                        b.span,
                        format!("{} can be worked out even where the test before it decides", self.0.subject(b)),
                    );
                }
                return test(a, if matches!(expr.kind, ExprKind::And(..)) { "&&" } else { "||" }, b);
            }
            ExprKind::Apply(Op::AllTrue, pair) => return test(&pair[0], "&&", &pair[1]),
            ExprKind::Apply(Op::AnyTrue, pair) => return test(&pair[0], "||", &pair[1]),
            ExprKind::Compare(relation, _, a, b) => return test(a, relation.symbol(), b),
            // The original takes a sign only before digits.
            ExprKind::Apply(Op::Negate, only) => {
                Code::new(PRODUCT, format!("-1 * {}", of(&only[0])?.with_parens_below(ATOM)))
            }
            ExprKind::Apply(Op::Concat, parts) => {
                let starts_with_text = parts.first().and_then(tree::text).is_some();
                let all = (!starts_with_text).then(|| Ok(Code::atom("\"\""))).into_iter().chain(parts.iter().map(of));
                let all: Vec<String> =
                    all.map(|part| part.map(|part| part.with_parens_below(ATOM))).collect::<Attempt<_>>()?;
                Code::new(SUM, all.join(" + "))
            }
            ExprKind::Arithmetic(Arithmetic::Quotient, a, b) if tree::is_repeatable(expr) => {
                let (a, b) = (of(a)?.with_parens_below(ATOM), of(b)?.with_parens_below(ATOM));
                // Adding 0 turns the float -0 into 0.
                Code::new(SUM, format!("({a} - {a} % {b}) / {b} + 0"))
            }
            ExprKind::Arithmetic(operator, a, b) => {
                let (symbol, level) = match operator {
                    Arithmetic::Add => ("+", SUM),
                    Arithmetic::Subtract => ("-", SUM),
                    Arithmetic::Multiply => ("*", PRODUCT),
                    Arithmetic::Divide => ("/", PRODUCT),
                    Arithmetic::Remainder => ("%", PRODUCT),
                    _ => return self.0.no_counterpart(expr.span),
                };
                // A tighter operator on the right would take all that follows it, too.
                let (left, right) = (of(a)?, of(b)?);
                Code::new(
                    level,
                    format!("{} {symbol} {}", left.with_parens_below(level), right.with_parens_below(ATOM)),
                )
            }
            _ => return self.0.no_counterpart(expr.span),
        })
    }
}
