//! A project on its way to another language: what is known of its values, and what is assumed.

pub mod evaluator;
pub mod inference;
pub mod kinds;
pub mod samples;
pub mod sharing;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap, HashSet};

use polyplate_core::ir::{self, Arithmetic, Block, Expr, ExprKind, Role, Stmt, StmtKind};
use polyplate_core::rules::Rules;
use polyplate_core::wording::quoted;
use polyplate_core::writer::{Draft, Project};
use polyplate_core::{Span, Value};

use crate::evaluator::Evaluator;
use crate::inference::Assigned;
use crate::samples::Evidence;
use crate::{Kinds, tree};

/// Why something cannot be written.
pub struct Refusal(pub Span, pub String);

pub type Attempt<T> = Result<T, Refusal>;

/// What a comment starts with that stands for something unsupported.
const MARK: &str = " polyplate: unsupported: ";

/// A constant that takes more is left as it is written.
const STEPS_FOR_A_CONSTANT: u64 = 1_000_000;

pub struct Analysis<'a> {
    pub project: Project<'a>,
    pub rules: Rules,
    /// The name of the target language, for messages.
    pub target: &'static str,
    pub evidence: Evidence,
    pub assigned: Assigned,
    evaluator: Evaluator,
    notes: RefCell<Notes>,
    /// Where each statement of the source starts, in order.
    starts: Vec<usize>,
    /// What the variables that passes have made up are known to hold.
    pub declared: RefCell<HashMap<String, Kinds>>,
    source_names: BTreeSet<String>,
    taken_names: RefCell<BTreeSet<String>>,
}

#[derive(Default)]
struct Notes {
    draft: Draft,
    stated: HashSet<(usize, String)>,
    /// By file and subject.
    claims: HashMap<(usize, String), Claim>,
}

/// What a value is assumed to be.
struct Claim {
    /// Where it first matters.
    first: Span,
    possible: Kinds,
    ruled_out: Kinds,
}

impl<'a> Analysis<'a> {
    pub fn new(project: Project<'a>, target: &'static str) -> Self {
        let (mut starts, mut names) = (Vec::new(), BTreeSet::new());
        for file in &project.files {
            names.extend(tree::assigned(&file.body));
            ir::walk(&file.body, &mut |stmt| {
                starts.push(stmt.span.start);
                if let StmtKind::Macro(definition) = &stmt.kind {
                    names.extend(definition.parameters.iter().cloned().chain([definition.name.to_string()]));
                }
            });
            tree::walk_exprs(&file.body, |expr| names.extend(tree::variable(expr).map(String::from)));
        }
        starts.sort_unstable();
        let (rules, evidence, notes) = (project.rules, Evidence::default(), RefCell::default());
        let mut host = project.host.clone();
        host.limits.steps = host.limits.steps.min(STEPS_FOR_A_CONSTANT);
        Self {
            project,
            rules,
            target,
            evidence,
            assigned: Assigned::new(),
            evaluator: Evaluator::new(host),
            notes,
            starts,
            declared: RefCell::default(),
            source_names: names.clone(),
            taken_names: names.into(),
        }
    }

    /// Runs a pass over the body of each file.
    pub fn each_file(&mut self, mut pass: impl FnMut(&Self, &mut Block)) {
        for index in 0..self.project.files.len() {
            let mut body = self.project.files[index].body.clone();
            pass(self, &mut body);
            self.project.files[index].body = body;
        }
    }

    /// Replaces each statement by any number, inner ones first. One that is refused becomes a comment.
    pub fn each_stmt(&mut self, mut pass: impl FnMut(&Self, Stmt) -> Attempt<Block>) {
        self.each_file(|analysis, body| {
            tree::expand(body, &mut |stmt| {
                let extent = extent(&stmt);
                pass(analysis, stmt).unwrap_or_else(|refusal| vec![analysis.give_up(extent, refusal)])
            });
        });
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Block> {
        self.project.files.iter().map(|file| &file.body)
    }

    /// Visits every statement of every file.
    pub fn walk<'s>(&'s self, mut visit: impl FnMut(&'s Stmt)) {
        self.bodies().for_each(|body| ir::walk(body, &mut visit));
    }

    /// Visits every expression of every file, and all inside it.
    pub fn walk_exprs<'s>(&'s self, mut visit: impl FnMut(&'s Expr)) {
        self.bodies().for_each(|body| tree::walk_exprs(body, &mut visit));
    }

    /// A name like this one that nothing in the project has.
    pub fn fresh_name(&self, wanted: &str) -> String {
        let wanted: String = wanted.chars().filter(|each| each.is_ascii_alphanumeric() || *each == '_').collect();
        let wanted = if wanted.starts_with(char::is_alphabetic) { wanted } else { format!("v{wanted}") };
        let mut taken = self.taken_names.borrow_mut();
        let numbered = (2..10).chain(taken.len() + 10..).map(|number| format!("{wanted}{number}"));
        let name = std::iter::once(wanted.clone()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or(wanted);
        taken.insert(name.clone());
        name
    }

    /// The same, for a variable that will hold only these kinds.
    pub fn fresh_variable(&self, wanted: &str, kinds: Kinds) -> String {
        let name = self.fresh_name(wanted);
        self.declared.borrow_mut().insert(name.clone(), kinds);
        name
    }

    /// Whether a pass has made this name up, so that the data cannot have it.
    pub fn is_made_up(&self, name: &str) -> bool {
        !self.source_names.contains(name)
    }

    /// States an assumption, once for each file.
    pub fn add_assumption(&self, span: Span, assumption: impl Into<String>) {
        let (notes, assumption) = (&mut *self.notes.borrow_mut(), assumption.into());
        if notes.stated.insert((self.project.locate(span).0, assumption.clone())) {
            notes.draft.assumptions.push((span, assumption));
        }
    }

    pub fn need(&self, role: Role, name: &str) {
        self.notes.borrow_mut().draft.needs.insert((role, name.into()));
    }

    pub fn use_helper(&self, name: &'static str) {
        self.notes.borrow_mut().draft.helpers.insert(name);
    }

    /// Notes that the data's key is to be spelt anew, unless another key has that spelling.
    pub fn rename_key(&self, old: &str, new: &str, span: Span) -> Attempt<()> {
        let renames = &mut self.notes.borrow_mut().draft.renames;
        if renames.iter().any(|(other, taken)| taken == new && other != old) || self.source_names.contains(new) {
            return Err(Refusal(span, format!("{} and another name would both be {}", quoted(old), quoted(new))));
        }
        renames.insert(old.into(), new.into());
        Ok(())
    }

    /// "blogc has no `what`".
    pub fn lacks<T>(&self, span: Span, what: impl std::fmt::Display) -> Attempt<T> {
        Err(Refusal(span, format!("{} has no {what}", self.target)))
    }

    pub fn no_counterpart<T>(&self, span: Span) -> Attempt<T> {
        self.lacks(span, format_args!("counterpart of {}", quoted(self.project.source_at(span))))
    }

    /// Records a refusal, and returns a comment with the source of the statement that covers `extent`.
    pub fn give_up(&self, extent: Extent, Refusal(span, reason): Refusal) -> Stmt {
        let comment = [MARK.as_bytes(), self.source_of(extent), b" "].concat();
        self.notes.borrow_mut().draft.unsupported.push((span, reason));
        StmtKind::Comment(comment.into()).at(extent.span)
    }

    /// A block's closing tag is not in the tree, so its source runs up to the next statement.
    pub fn source_of(&self, Extent { span, is_block }: Extent) -> &[u8] {
        let next = self.starts.get(self.starts.partition_point(|&start| start < span.end)).copied();
        self.project.source_at(Span::new(span.start, if is_block { next.unwrap_or(usize::MAX) } else { span.end }))
    }

    /// The blanks before a statement that stands first on its line in the source. Text counts only
    /// if it has lost the line break before it.
    pub fn indentation(&self, stmt: &Stmt) -> Option<&[u8]> {
        let (index, span) = self.project.locate(stmt.span);
        let source = self.project.files[index].source.bytes();
        let (before, own) = source.split_at(span.start);
        let is_break = |text: &[u8]| text.starts_with(b"\n") || text.starts_with(b"\r\n");
        match &stmt.kind {
            StmtKind::Text(text) if is_break(text) => None,
            StmtKind::Text(_) if is_break(own) => Some(b""),
            _ => {
                let last = before.iter().rposition(|byte| !b" \t".contains(byte))?;
                (before[last] == b'\n').then(|| &before[last + 1..])
            }
        }
    }

    /// How the user would call a value.
    pub fn subject(&self, expr: &Expr) -> String {
        fn path(expr: &Expr) -> Option<String> {
            match &expr.kind {
                ExprKind::Variable(name) | ExprKind::Parameter(name) => Some(name.trim_start_matches(ir::OWN).into()),
                ExprKind::Index(whole, key, _) => Some(match (tree::text(key), tree::integer(key)) {
                    (Some(key), _) => format!("{}.{key}", path(whole)?),
                    (_, Some(index)) => format!("{}[{index}]", path(whole)?),
                    _ => format!("{}[{}]", path(whole)?, path(key).unwrap_or("…".into())),
                }),
                _ => None,
            }
        }
        path(expr).map_or_else(|| quoted(self.project.source_at(expr.span)), quoted)
    }

    /// Whether the value can be taken to be of these kinds: it must be, or nothing speaks against
    /// it. In that case it is stated as an assumption.
    pub fn try_assume(&self, expr: &Expr, allowed: Kinds) -> bool {
        let is_plausible = self.is_plausible(expr, allowed);
        if is_plausible {
            self.assume_kinds(expr, allowed);
        }
        is_plausible
    }

    /// The same for several values. Nothing is stated unless it is plausible for each.
    pub fn try_assume_all(&self, all: &[&Expr], allowed: Kinds) -> bool {
        all.iter().all(|expr| self.is_plausible(expr, allowed)) && all.iter().all(|expr| self.try_assume(expr, allowed))
    }

    pub fn is_plausible(&self, expr: &Expr, allowed: Kinds) -> bool {
        self.is(expr, allowed) || self.likely(expr).is_within(allowed) && self.may_be(expr, allowed)
    }

    /// Whether it can be of these kinds, after all that has been assumed so far.
    pub fn may_be(&self, expr: &Expr, kinds: Kinds) -> bool {
        let claimed = || self.notes.borrow().claims.get(&self.key(expr)).map(|claim| claim.ruled_out);
        let ruled_out = tree::root(expr).and_then(|_| claimed()).unwrap_or(Kinds::NONE);
        (self.possible(expr) & !ruled_out).intersects(kinds)
    }

    /// The same, where there is no other way to write it.
    pub fn assume_or_refuse(&self, expr: &Expr, allowed: Kinds) -> Attempt<()> {
        if self.try_assume(expr, allowed) {
            return Ok(());
        }
        let against = Some(self.likely(expr) & !allowed)
            .filter(|kinds| *kinds != Kinds::NONE)
            .unwrap_or(self.possible(expr) & !allowed);
        Err(Refusal(
            expr.span,
            format!("{} may be {}, which {} treats differently", self.subject(expr), against.words(), self.target),
        ))
    }

    pub fn is(&self, expr: &Expr, kinds: Kinds) -> bool {
        self.possible(expr).is_within(kinds)
    }

    fn key(&self, expr: &Expr) -> (usize, String) {
        (self.project.locate(expr.span).0, self.subject(expr))
    }

    /// States what a value is, as near to the data as that can be done.
    pub fn assume_kinds(&self, expr: &Expr, allowed: Kinds) {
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
                if Kinds::INTEGER.is_within(allowed)
                    && self.is(expr, Kinds::NUMBER)
                    && !self.likely(expr).intersects(Kinds::FLOAT) =>
            {
                let whole = Kinds::INTEGER | Kinds::UNSET | Kinds::BOOLEAN;
                [a, b].into_iter().for_each(|operand| self.assume_kinds(operand, whole));
            }
            _ => {
                let (claims, possible) = (&mut self.notes.borrow_mut().claims, self.possible(expr));
                let unclaimed = Claim { first: expr.span, possible, ruled_out: Kinds::NONE };
                let claim = claims.entry(self.key(expr)).or_insert(unclaimed);
                claim.possible = claim.possible | possible;
                claim.ruled_out = claim.ruled_out | possible & !allowed;
                claim.first = std::cmp::min_by_key(claim.first, expr.span, |span| span.start);
            }
        }
    }

    /// The value of an expression that reads nothing, by the source's rules.
    pub fn evaluate(&self, expr: &Expr) -> Option<Value> {
        self.evaluator.evaluate(expr.clone(), self.rules).ok()
    }

    pub fn into_draft(self, texts: impl IntoIterator<Item = (usize, Vec<u8>)>) -> Draft {
        let Notes { mut draft, claims, .. } = self.notes.into_inner();
        let claims = claims.into_iter().map(|((_, subject), claim)| (claim.first, claim.words(&subject)));
        draft.assumptions.extend(claims);
        draft.texts.extend(texts);
        draft
    }
}

impl Claim {
    /// "is always …" or "is never …", whichever is shorter.
    fn words(&self, subject: &str) -> String {
        let (always, never) = ((self.possible & !self.ruled_out).words(), self.ruled_out.words());
        if !always.is_empty() && always.len() <= never.len() {
            format!("{subject} is always {always}")
        } else {
            format!("{subject} is never {never}")
        }
    }
}

/// The source that a statement covers.
#[derive(Clone, Copy)]
pub struct Extent {
    span: Span,
    is_block: bool,
}

pub fn extent(stmt: &Stmt) -> Extent {
    let mut span = stmt.span;
    let mut last = Some(stmt);
    while let Some(stmt) = last {
        span.end = span.end.max(stmt.span.end);
        last = stmt.kind.blocks().into_iter().rev().find_map(|block| block.iter().max_by_key(|inner| inner.span.end));
    }
    Extent { span, is_block: !stmt.kind.blocks().is_empty() }
}
