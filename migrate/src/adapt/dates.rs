//! One way to format dates in terms of another.

use polyplate_core::Span;
use polyplate_core::ir::{Arithmetic, Expr, ExprKind, Op, Period, SystemFact, Unit};

use super::Adapter;
use crate::{Attempt, Kinds, tree};

impl Adapter<'_, '_> {
    pub(super) fn date(&self, op: Op, all: &[Expr], span: Span) -> Attempt<Expr> {
        let analysis = self.analysis;
        if let (Op::Strftime | Op::FormatDate | Op::ReformatDate, [date, format]) = (op, all)
            && let Some(marked) = tree::text(format).and_then(with_marks).filter(|_| self.has(Op::FormatByCodes))
        {
            let text = self.date(op, &[date.clone(), Expr::literal(marked, format.span)], span)?;
            return self.replace(self.replace(text, &format!("{MARK}0"), " ", span)?, MARK, "", span);
        }
        let literal = |text: &str| Expr::literal(text, span);
        let known = |format: &Expr| {
            let sampled = || {
                analysis.seen(format)?.only.as_ref()?.as_str().inspect(|text| {
                    analysis.add_assumption(
                        format.span,
                        format!("{} is always {}", analysis.subject(format), polyplate_core::wording::quoted(text)),
                    );
                })
            };
            tree::text(format).or_else(sampled).map(String::from)
        };
        let codes = |format: &Expr| {
            as_codes(&known(format)?).filter(|_| self.has(Op::FormatByCodes)).map(|codes| literal(&codes))
        };
        let assume_iso = |date: &Expr| {
            let date = analysis.subject(date);
            analysis.add_assumption(span, format!("{date} is a date like 2024-12-31, with or without a time, in UTC"));
        };
        match (op, all) {
            (Op::Strftime, [seconds, format])
                if let Some((op, all)) =
                    codes(format).map(|codes| (Op::FormatByCodes, [codes, seconds.clone()])).or_else(|| {
                        self.has(Op::FormatDate).then(|| (Op::FormatDate, [seconds.clone(), format.clone()]))
                    }) =>
            {
                analysis.add_assumption(span, "the time zone is UTC");
                analysis.assume_or_refuse(seconds, Kinds::INTEGER).and_then(|()| self.via(op, all, span))
            }
            (Op::ReformatDate, [date, format]) if self.has(Op::FormatDate) => {
                analysis.add_assumption(
                    span,
                    format!(
                        "{} is a date like 2024-12-31, in UTC, and {} is set",
                        analysis.subject(date),
                        analysis.subject(format)
                    ),
                );
                self.via(Op::FormatDate, all, span)
            }
            (Op::FormatDate | Op::ReformatDate, [date, format]) if let Some(codes) = codes(format) => {
                assume_iso(date);
                self.via(Op::ConvertDate, [date.clone(), codes], span)
            }
            (Op::ReformatDate, [date, format]) if self.has(Op::ConvertDate) && known(format).is_none() => {
                let known: Vec<_> = CODES.iter().map(|(conversion, _)| format!("%{conversion}")).collect();
                assume_iso(date);
                analysis.add_assumption(
                    span,
                    format!("{} is set, and uses only {}", analysis.subject(format), known.join(" ")),
                );
                let list = |texts: Vec<&str>| ExprKind::List(texts.into_iter().map(literal).collect()).at(span);
                let quoted = Op::RegexReplace
                    .apply([literal("/(?<!%)(?<!%-)[A-Za-z]/"), literal(r"\\$0"), self.text(format)?], span);
                let (old, new) =
                    (known.iter().map(String::as_str).collect(), CODES.iter().map(|(_, code)| *code).collect());
                Ok(Op::ConvertDate
                    .apply([self.text(date)?, Op::Replace.apply([list(old), list(new), quoted], span)], span))
            }
            (Op::ShiftDate(Period::Day), [date, days]) if self.has(Op::ConvertDate) => {
                let midnight = Op::ConvertDate.apply(
                    [
                        Op::Substring(Unit::Bytes)
                            .apply([self.text(date)?, Expr::literal(0, span), Expr::literal(10, span)], span),
                        literal("U"),
                    ],
                    span,
                );
                let seconds = self.number(days, true)?.arithmetic(Arithmetic::Multiply, Expr::literal(86_400, span));
                analysis.assume_or_refuse(days, Kinds::INTEGER)?;
                Ok(Op::FormatByCodes.apply([literal("Y-m-d"), midnight.arithmetic(Arithmetic::Add, seconds)], span))
            }
            (Op::System(SystemFact::Now(format)), _) if let Some(codes) = codes(&literal(format)) => {
                analysis.add_assumption(span, "the time zone is UTC");
                Ok(Op::FormatByCodes.apply([codes], span))
            }
            _ => analysis.no_counterpart(span),
        }
    }
}

/// Conversions of `strftime`, and the one-letter codes for them.
const CODES: [(&str, &str); 24] = [
    ("Y", "Y"),
    ("y", "y"),
    ("m", "m"),
    ("-m", "n"),
    ("d", "d"),
    ("-d", "j"),
    ("H", "H"),
    ("I", "h"),
    ("M", "i"),
    ("S", "s"),
    ("p", "A"),
    ("a", "D"),
    ("A", "l"),
    ("b", "M"),
    ("B", "F"),
    ("u", "N"),
    ("w", "w"),
    ("s", "U"),
    ("z", "O"),
    ("Z", "T"),
    ("F", "Y-m-d"),
    ("T", "H:i:s"),
    ("R", "H:i"),
    ("%", "%"),
];

/// More of them, which are too rare to be looked for in a format that is computed.
const RARE_CODES: [(&str, &str); 8] =
    [("-e", "j"), ("-H", "G"), ("-I", "g"), ("h", "M"), ("P", "a"), ("V", "W"), ("G", "o"), ("D", "m/d/y")];

/// Stands before a number whose leading zero is to become a space.
const MARK: &str = "~";

/// No code pads with a space. This gives the format with marked zeros in their place, if it has any.
fn with_marks(format: &str) -> Option<String> {
    let mark = |part: &str| {
        let pairs = [("%e", "%d"), ("%k", "%H"), ("%l", "%I")];
        pairs.iter().fold(part.to_owned(), |part, (old, new)| part.replace(old, &format!("{MARK}{new}")))
    };
    let marked = format.split("%%").map(mark).collect::<Vec<_>>().join("%%");
    (marked != format && !format.contains(MARK)).then_some(marked)
}

/// A `strftime` format in one-letter codes.
fn as_codes(format: &str) -> Option<String> {
    let (mut codes, mut rest) = (String::new(), format);
    while let Some(next) = rest.chars().next() {
        rest = &rest[next.len_utf8()..];
        if next == '%' {
            let (conversion, code) =
                CODES.iter().chain(&RARE_CODES).find(|(conversion, _)| rest.starts_with(conversion))?;
            rest = &rest[conversion.len()..];
            codes += code;
        } else {
            codes.extend((next.is_ascii_alphabetic() || next == '\\').then_some('\\').into_iter().chain([next]));
        }
    }
    Some(codes).filter(|codes| !codes.is_empty())
}
