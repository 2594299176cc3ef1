//! What a migration assumes, needs and refuses.

use std::collections::{HashMap, HashSet};
use std::fmt::Display;

use polyplate_core::Span;
use polyplate_core::ir::{Arithmetic, Expr, ExprKind, Role, Stmt};
use polyplate_core::rules::Scalars;
use polyplate_core::wording::quoted;
use polyplate_core::writer::Draft;

use super::excerpts::Extent;
use super::{Analysis, Kinds};
use crate::tree;

/// Why something cannot be written.
#[derive(Debug)]
pub struct Refusal(pub(crate) Span, pub(crate) String);

/// The result of trying to write something.
pub type Attempt<T> = Result<T, Refusal>;

/// What a comment starts with that stands for something unsupported.
const MARK: &str = " polyplate: unsupported: ";

#[derive(Default)]
pub(super) struct Findings {
    pub(super) draft: Draft,
    /// By file and subject.
    claims: HashMap<(usize, String), Claim>,
}

/// What a value is assumed to be.
#[derive(Default)]
struct Claim {
    places: Vec<Span>,
    possible: Kinds,
    ruled_out: Kinds,
}

impl Claim {
    /// "is always …" or "is never …", whichever is shorter.
    fn words(&self, subject: &str) -> String {
        let (always, never) = ((self.possible - self.ruled_out).words(), self.ruled_out.words());
        if !always.is_empty() && always.len() <= never.len() {
            format!("{subject} is always {always}")
        } else {
            format!("{subject} is never {never}")
        }
    }
}

impl Analysis<'_> {
    /// States an assumption.
    pub fn add_assumption(&self, span: Span, assumption: impl Into<String>) {
        self.findings.borrow_mut().draft.assumptions.push((span, assumption.into()));
    }

    /// Notes something that the application must supply.
    pub fn need(&self, role: Role, name: &str) {
        self.findings.borrow_mut().draft.needs.insert((role, name.into()));
    }

    /// Notes that the text calls a helper.
    pub fn use_helper(&self, name: &'static str) {
        self.findings.borrow_mut().draft.helpers.insert(name);
    }

    /// Refuses with the words "TARGET has no `what`".
    ///
    /// # Errors
    ///
    /// Always.
    pub fn lacks<T>(&self, span: Span, what: impl Display) -> Attempt<T> {
        Err(Refusal(span, format!("{} has no {what}", self.target.name)))
    }

    /// Refuses the source at a span.
    ///
    /// # Errors
    ///
    /// Always.
    pub fn no_counterpart<T>(&self, span: Span) -> Attempt<T> {
        self.lacks(span, format_args!("counterpart of {}", quoted(self.project.source_at(span))))
    }

    /// Records a refusal, and returns a comment with the source of the statement that covers `extent`.
    pub(crate) fn give_up(&self, extent: Extent, Refusal(span, reason): Refusal) -> Stmt {
        self.findings.borrow_mut().draft.unsupported.push((span, reason));
        self.as_comment(MARK, extent)
    }

    /// Whether the value can be taken to be of these kinds: it must be, or nothing speaks against
    /// it. In the second case that is stated as an assumption.
    pub fn try_assume(&self, expr: &Expr, allowed: Kinds) -> bool {
        let is_plausible = self.is_plausible(expr, allowed);
        if is_plausible {
            self.assume_kinds(expr, allowed);
        }
        is_plausible
    }

    /// Like [`try_assume`](Self::try_assume), where there is no other way to write it.
    ///
    /// # Errors
    ///
    /// If there is reason to expect another kind of value.
    pub fn assume_or_refuse(&self, expr: &Expr, allowed: Kinds) -> Attempt<()> {
        if self.try_assume(expr, allowed) {
            return Ok(());
        }
        let likely = self.likely(expr) - allowed;
        let against = if likely.is_empty() { self.possible(expr) - allowed } else { likely };
        let (subject, against, target) = (self.subject(expr), against.words(), self.target.name);
        Err(Refusal(expr.span, format!("{subject} may be {against}, which {target} treats differently")))
    }

    /// Whether [`try_assume`](Self::try_assume) would succeed.
    pub(crate) fn is_plausible(&self, expr: &Expr, allowed: Kinds) -> bool {
        self.is(expr, allowed) || self.likely(expr).is_within(allowed) && self.may_be(expr, allowed)
    }

    /// Whether it can be of these kinds, after all that has been assumed so far.
    pub(crate) fn may_be(&self, expr: &Expr, kinds: Kinds) -> bool {
        let claimed = || self.findings.borrow().claims.get(&self.claim_key(expr)).map(|claim| claim.ruled_out);
        let ruled_out = tree::root(expr).and_then(|_| claimed()).unwrap_or_default();
        (self.possible(expr) - ruled_out).intersects(kinds)
    }

    fn claim_key(&self, expr: &Expr) -> (usize, String) {
        (self.project.locate(expr.span).0, self.subject(expr))
    }

    /// States what a value is, as near to the data as that can be done.
    pub fn assume_kinds(&self, expr: &Expr, allowed: Kinds) {
        // Where all values are strings, collections only hold them, and nothing takes one for text.
        let is_text =
            self.project.prefers_plain && self.rules.scalars == Scalars::Text && allowed.contains(Kinds::STRING);
        let allowed = allowed | Kinds::COLLECTION.when(is_text);
        match &expr.kind {
            _ if self.is(expr, allowed) => {}
            ExprKind::Coalesce(first, second) => {
                self.assume_kinds(first, allowed | Kinds::UNSET);
                // What the second is matters only where the first is not set.
                if self.is(second, !Kinds::UNSET) || allowed.intersects(Kinds::UNDEFINED) {
                    return self.assume_kinds(second, allowed);
                }
                self.assume_kinds(second, allowed | Kinds::UNSET);
                let mut subjects = vec![self.subject(first), self.subject(second)];
                subjects.dedup();
                self.add_assumption(expr.span, format!("{} is set", subjects.join(" or ")));
            }
            ExprKind::Choice(_, a, b) => [a, b].into_iter().for_each(|branch| self.assume_kinds(branch, allowed)),
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply, a, b)
                if allowed.contains(Kinds::INTEGER)
                    && self.is(expr, Kinds::NUMBER)
                    && !self.likely(expr).intersects(Kinds::FLOAT) =>
            {
                let whole = Kinds::INTEGER | Kinds::UNSET | Kinds::BOOLEAN;
                [a, b].into_iter().for_each(|operand| self.assume_kinds(operand, whole));
            }
            _ => {
                let (key, possible) = (self.claim_key(expr), self.possible(expr));
                let claims = &mut self.findings.borrow_mut().claims;
                let claim = claims.entry(key).or_default();
                claim.possible |= possible;
                claim.ruled_out |= possible - allowed;
                claim.places.push(expr.span);
            }
        }
    }

    /// The draft with these texts. It has each assumption once for a file, or, where the plain form
    /// is preferred, once for each place, so that the places can be counted.
    pub fn into_draft(self, texts: impl IntoIterator<Item = (usize, Vec<u8>)>) -> Draft {
        let (Findings { mut draft, claims }, project) = (self.findings.into_inner(), self.project);
        for ((_, subject), claim) in claims {
            let words = claim.words(&subject);
            draft.assumptions.extend(claim.places.into_iter().map(|span| (span, words.clone())));
        }
        draft.assumptions.sort_by(|a, b| (a.0.start, &a.1).cmp(&(b.0.start, &b.1)));
        let place = |span: Span| if project.prefers_plain { span.start } else { project.locate(span).0 };
        let mut stated = HashSet::new();
        draft.assumptions.retain(|(span, words)| stated.insert((place(*span), words.clone())));
        draft.texts.extend(texts);
        draft
    }
}
