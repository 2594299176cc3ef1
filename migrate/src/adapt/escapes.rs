//! One escaping in terms of another.

use polyplate_core::Span;
use polyplate_core::ir::{Escape, Expr, ExprKind, JsonStyle, Op, Unit};

use super::Adapter;
use crate::{Attempt, tree};

const MARKUP: [Escape; 2] = [
    Escape::Markup { quote: "&quot;", apostrophe: "&#039;", repairs: true },
    Escape::Markup { quote: "&quot;", apostrophe: "&#39;", repairs: false },
];
const PERCENT: [Escape; 4] = [
    Escape::Percent { keep: "-_.", space_as_plus: true },
    Escape::Percent { keep: "-_.~", space_as_plus: false },
    Escape::Percent { keep: "/.-_", space_as_plus: true },
    Escape::Percent { keep: "/.-_", space_as_plus: false },
];

impl Adapter<'_, '_> {
    /// Replaces literal text in a value that has been adapted.
    pub(super) fn replace(&self, text: Expr, old: &str, new: &str, span: Span) -> Attempt<Expr> {
        if self.has(Op::Replace) {
            return Ok(Op::Replace.apply([Expr::literal(old, span), Expr::literal(new, span), text], span));
        }
        let quoted = |text: &str, special: &str| {
            text.chars()
                .flat_map(|each| special.contains(each).then_some('\\').into_iter().chain([each]))
                .collect::<String>()
        };
        let (pattern, new) = (format!("/{}/", quoted(old, r"\/.+*?()|[]{}^$")), quoted(new, r"\$"));
        let replaced = Op::RegexReplace.apply([Expr::literal(pattern, span), Expr::literal(new, span), text], span);
        if self.has(Op::RegexReplace) { Ok(replaced) } else { self.analysis.no_counterpart(span) }
    }

    pub(super) fn escape(&self, wanted: Escape, text: &Expr, span: Span) -> Attempt<Expr> {
        let analysis = self.analysis;
        let by = |escape: Escape| self.via(Op::Escape(escape), [text.clone()], span);
        // Each mend is a character, what the available escape makes of it, and what it should.
        let corrected = |escaped: Expr, mends: Vec<(char, String, String)>| {
            mends.into_iter().filter(|(_, is, should)| is != should).try_fold(
                escaped,
                |escaped, (plain, is, should)| {
                    if self.has(Op::RegexReplace) {
                        return self.replace(escaped, &is, &should, span);
                    }
                    analysis.add_assumption(span, format!("{} has no `{plain}`", analysis.subject(text)));
                    Ok(escaped)
                },
            )
        };
        match (
            wanted,
            MARKUP
                .into_iter()
                .chain(PERCENT)
                .filter(|own| self.has(Op::Escape(*own)))
                .find(|own| same_family(*own, wanted)),
        ) {
            (Escape::Markup { quote, apostrophe, repairs }, own) => {
                if repairs && tree::any(text, |inner| matches!(inner.kind, ExprKind::Apply(..)))
                    || !repairs && own == Some(MARKUP[0]) && tree::root(text).is_none()
                {
                    analysis.add_assumption(span, "text that is escaped is valid UTF-8");
                }
                let Some(own @ Escape::Markup { quote: its_quote, apostrophe: its_apostrophe, .. }) = own else {
                    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", quote), ("'", apostrophe)];
                    return entities
                        .into_iter()
                        .try_fold(self.text(text)?, |text, (old, new)| self.replace(text, old, new, span));
                };
                corrected(
                    by(own)?,
                    vec![('"', its_quote.into(), quote.into()), ('\'', its_apostrophe.into(), apostrophe.into())],
                )
            }
            (Escape::Percent { keep, .. }, Some(own @ Escape::Percent { keep: its_keep, .. })) => {
                let spelt = |plain: char, keep: &str| {
                    if keep.contains(plain) { plain.into() } else { format!("%{:02X}", plain as u8) }
                };
                corrected(by(own)?, ['/', '~'].map(|plain| (plain, spelt(plain, its_keep), spelt(plain, keep))).into())
            }
            (Escape::JavaScript, _) if self.has(Op::Json(JsonStyle::Flagged)) => {
                analysis.add_assumption(span, format!("{} has no vertical tab or zero byte", analysis.subject(text)));
                let json = Op::Json(JsonStyle::Flagged)
                    .apply([Op::Concat.apply([self.text(text)?], span), Expr::literal(256, span)], span);
                self.replace(
                    Op::Substring(Unit::Bytes).apply([json, Expr::literal(1, span), Expr::literal(-1, span)], span),
                    "'",
                    "\\'",
                    span,
                )
            }
            _ => analysis.no_counterpart(span),
        }
    }
}

fn same_family(a: Escape, b: Escape) -> bool {
    match (a, b) {
        (Escape::Percent { space_as_plus: a, .. }, Escape::Percent { space_as_plus: b, .. }) => a == b,
        _ => matches!((a, b), (Escape::Markup { .. }, Escape::Markup { .. })),
    }
}
