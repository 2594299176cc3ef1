//! What a file does first: it names its rules, and gets what it shares with the other files of its page.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::ir::Stmt;
use polyplate_migrate::emit::{Code, Piece};
use polyplate_migrate::passes::macros;
use polyplate_migrate::{Analysis, DATA, tree};

use super::expr::string;
use super::statements::Output;
use crate::{helpers, tags};

pub(super) const NAMESPACE: &str = "ns";
/// The variables that files hand on to each other.
pub(super) const SHARED_NAMES: [&str; 4] = [DATA, NAMESPACE, "counters", "cycles"];

/// What each file needs from the others, with all that it includes.
pub(super) struct Needs {
    /// Each variable with the helper that makes it, unless an includer has. The data comes first.
    objects: Vec<BTreeSet<(&'static str, String)>>,
    imports: BTreeMap<usize, BTreeMap<String, BTreeSet<String>>>,
}

impl Needs {
    pub(super) fn of(analysis: &Analysis<'_>) -> Self {
        Self { objects: tags::page_objects(analysis), imports: macros::imports(analysis, true) }
    }
}

impl Output<'_, '_> {
    /// The lines before a body that has been written already, and so is known to rely on the rules or not.
    pub(super) fn header(&self, body: &[Stmt], has_crlf: bool) -> Vec<Piece> {
        let (analysis, file) = (self.analysis, self.analysis.file());
        let mut lines = Vec::new();
        if analysis.relies_on_setting() {
            let (name, printer) = helpers::printing(&analysis.project.rules);
            analysis.use_helper(printer);
            lines.push(Piece::Output(self.helper(&string(name), "rules").text));
        }
        lines.extend(has_crlf.then(|| Piece::Output(self.helper(&string("crlf"), "line_ends").text)));
        lines.extend(self.needs.objects[file].iter().map(|(helper, name)| self.kept_or_made(name, helper)));
        lines.extend(self.namespace(body));
        lines.extend(self.private_namespace(body));
        for (library, names) in self.needs.imports.get(&file).into_iter().flatten() {
            let names: Vec<String> = names.iter().map(|name| analysis.macro_name(name)).collect();
            let library = string(library);
            lines.push(Piece::Tag(format!("from {library} import {} with context", names.join(", "))));
        }
        lines.into_iter().flat_map(|line| [line, Piece::LineBreak(Vec::new())]).collect()
    }

    fn kept_or_made(&self, name: &str, helper: &'static str) -> Piece {
        Piece::Tag(format!("set {name} = {}", self.helper(&Code::atom(name), helper)))
    }

    /// The variables of the source that the current file keeps in the page's namespace.
    pub(super) fn kept_in_namespace(&self, body: &[Stmt]) -> BTreeSet<String> {
        let (file, mut names) = (self.analysis.file(), tree::variables(body));
        names.extend(tree::assigned(body).into_iter().chain(self.flow.inputs(file).cloned()));
        names.retain(|name| self.flow.shared(file).contains(name) && !self.analysis.is_private(name));
        names
    }

    fn namespace(&self, body: &[Stmt]) -> Vec<Piece> {
        let (analysis, file, namespace) = (self.analysis, self.analysis.file(), self.analysis.site_name(NAMESPACE));
        let inputs = self.flow.inputs(file).filter(|name| self.kept.contains(*name));
        let is_alone = || self.flow.exports(file).is_empty() && !tree::calls_out(body);
        if self.kept.is_empty() {
            Vec::new()
        } else if analysis.project.prefers_plain && is_alone() {
            let inputs: Vec<String> = inputs.map(|name| format!("{}={name}", self.attribute(name))).collect();
            vec![Piece::Tag(format!("set {namespace} = {}", self.stock_namespace(&inputs.join(", "), body)))]
        } else {
            let copies = inputs.map(|name| Piece::Tag(format!("set {namespace}.{} = {name}", self.attribute(name))));
            std::iter::once(self.kept_or_made(&namespace, "namespace")).chain(copies).collect()
        }
    }

    /// A namespace for the flags of one run of a file or a macro, which a recursive call leaves alone.
    pub(super) fn private_namespace(&self, body: &[Stmt]) -> Option<Piece> {
        let shared = self.flow.shared(self.analysis.file());
        let is_needed = tree::assigned(body).iter().any(|name| shared.contains(name) && self.analysis.is_private(name));
        is_needed.then(|| {
            let made = if self.analysis.project.prefers_plain {
                self.stock_namespace("", body)
            } else {
                self.helper(&Code::atom("none"), "namespace").text
            };
            Piece::Tag(format!("set {} = {made}", self.analysis.local_name(Self::PRIVATE_NAMESPACE)))
        })
    }

    fn stock_namespace(&self, arguments: &str, body: &[Stmt]) -> String {
        body.iter()
            .take(1)
            .for_each(|first| self.analysis.add_assumption(first.span, "the data has no key `namespace`"));
        format!("namespace({arguments})")
    }
}
