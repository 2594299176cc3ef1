//! Spelling Jinja's statements, and its variables.

use std::cell::RefCell;
use std::collections::BTreeSet;

use polyplate_core::ir::{self, Expr, ExprKind, Loop, LoopScope, Macro, Op, Repeat, Role, Stmt, StmtKind};
use polyplate_migrate::emit::{self, Code, Emitter, Piece};
use polyplate_migrate::passes::{includes, loops};
use polyplate_migrate::{Analysis, Attempt, Flow, tree};

use super::expr::{OR, filter, string, test};
use super::header::{NAMESPACE, Needs};
use super::{AUTOESCAPE, KEEP_TRAILING_NEWLINE, LSTRIP_BLOCKS, TRIM_BLOCKS};
use crate::tags::{self, Layout};

/// Python, which Jinja2 compiles to, nests at most 20 loops and 100 blocks of any kind.
const MOST_LOOPS: usize = 18;
const MOST_BLOCKS: usize = 90;

/// Jinja2's namespace answers for these attributes itself, whatever has been stored under them.
const OWN_ATTRIBUTES: [&str; 2] = ["__class__", "_Namespace__attrs"];

pub(super) struct Output<'s, 'a> {
    pub(super) analysis: &'s Analysis<'a>,
    pub(super) flow: Flow,
    pub(super) needs: Needs,
    /// For each file, the loops of its includers that it asks about.
    asked: Vec<BTreeSet<String>>,
    /// The variables that the current file keeps in the page's namespace.
    pub(super) kept: BTreeSet<String>,
    /// The variables that an open block has made, and that hide any in a namespace.
    bound: Vec<String>,
    /// The item of each open loop. A `while` has none, and a macro hides the `loop` around it too.
    loops: Vec<Option<String>>,
    /// The namespaces that the innermost macro or `call` block has read so far.
    read: RefCell<BTreeSet<String>>,
    depth: usize,
}

impl<'s, 'a> Output<'s, 'a> {
    pub(super) const PRIVATE_NAMESPACE: &'static str = "#state";
    const ROUND: &'static str = "#round";

    pub(super) fn new(analysis: &'s Analysis<'a>) -> Self {
        let asked = tags::outer_loops(analysis);
        let (kept, bound, loops, read) = Default::default();
        Self { analysis, flow: analysis.flow(), needs: Needs::of(analysis), asked, kept, bound, loops, read, depth: 0 }
    }

    /// How a variable is read and assigned.
    pub(super) fn variable(&self, name: &str) -> String {
        let (analysis, local) = (self.analysis, self.analysis.local_name(name));
        if !self.flow.shared(analysis.file()).contains(name) || self.bound.iter().any(|bound| bound == name) {
            local
        } else if analysis.is_private(name) {
            format!("{}.{local}", analysis.local_name(Self::PRIVATE_NAMESPACE))
        } else {
            format!("{}.{}", analysis.site_name(NAMESPACE), self.attribute(&local))
        }
    }

    pub(super) fn read_variable(&self, name: &str) -> Code {
        let place = self.variable(name);
        self.read.borrow_mut().extend(place.split_once('.').map(|(namespace, _)| namespace.into()));
        Code::atom(place)
    }

    /// What the page's namespace calls a variable.
    pub(super) fn attribute(&self, name: &str) -> String {
        if OWN_ATTRIBUTES.contains(&name) { self.analysis.site_name(name) } else { name.into() }
    }

    /// A tag that only works a value out.
    fn discard(&self, value: &Code) -> String {
        let is_taken = self.analysis.project.names.variables.contains("_");
        format!("set {} = {value}", if is_taken { self.analysis.site_name("unused") } else { "_".into() })
    }

    /// The name under which inner loops and included files find the `loop` of this item.
    pub(super) fn loop_alias(&self, item: &str) -> String {
        self.analysis.site_name(&format!("{item}_loop"))
    }

    pub(super) fn loop_object(&self, item: &str) -> String {
        if self.loops.last().is_some_and(|last| last.as_deref() == Some(item)) {
            "loop".into()
        } else {
            self.loop_alias(item)
        }
    }

    /// The pieces of a character that was cut into bytes may meet here, and the rules make it whole again.
    pub(super) fn rejoin_characters(&self) {
        if !self.analysis.project.prefers_plain {
            self.analysis.rely_on_setting();
        }
    }

    fn has_setting(&self, name: &str) -> bool {
        self.analysis.project.settings.contains(&name)
    }

    /// Writes a body in which these names are variables of their own, and the tag that ends it.
    fn enclose<'n>(
        &mut self,
        bound: impl IntoIterator<Item = &'n String>,
        body: &[Stmt],
        closer: &str,
        out: &mut Vec<Piece>,
    ) {
        let count = self.bound.len();
        self.bound.extend(bound.into_iter().cloned());
        self.block(body, out);
        self.bound.truncate(count);
        out.push(Piece::Tag(closer.into()));
    }

    /// Encloses the body of a macro or a `call` block. MiniJinja gives it only the outer variables that it
    /// reads, so it starts by reading each namespace that it would only assign to.
    fn closure(&mut self, parameters: &[String], body: &[Stmt], closer: &str, out: &mut Vec<Piece>) {
        let (outer, start) = (self.read.take(), out.len());
        self.enclose(parameters, body, closer, out);
        let assigned = out[start..].iter().filter_map(|piece| match piece {
            Piece::Tag(tag) => Some(tag.strip_prefix("set ")?.split(' ').next()?.split_once('.')?.0),
            _ => None,
        });
        let unread: Vec<Piece> = assigned
            .filter(|namespace| self.read.borrow_mut().insert(namespace.to_string()))
            .map(|namespace| Piece::Tag(self.discard(&Code::atom(namespace))))
            .collect();
        out.splice(start..start, unread);
        self.read.get_mut().extend(outer);
    }

    fn print(&mut self, value: &Expr, out: &mut Vec<Piece>) -> Attempt<()> {
        if let ExprKind::Apply(Op::Concat, _) = value.kind {
            self.block(&emit::as_statements(value).unwrap_or_default(), out);
            return Ok(());
        }
        let code = self.printed(value)?;
        out.push(Piece::Output(if self.has_setting(AUTOESCAPE) { filter(&code, "safe", "") } else { code }.text));
        Ok(())
    }

    fn each(&mut self, each: &Loop, out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, item) = (self.analysis, &each.item);
        let names: Vec<String> = tree::loop_variables(each).map(|name| analysis.local_name(name)).collect();
        out.push(Piece::Tag(format!("for {} in {}", names.join(", "), self.expr(&each.over)?.with_parens_below(OR))));
        let is_assigned = each.scope == LoopScope::Assigned;
        for (name, local) in tree::loop_variables(each).zip(&names).filter(|_| is_assigned) {
            let place = self.variable(name);
            out.extend((place != *local).then(|| Piece::Tag(format!("set {place} = {local}"))));
        }
        let mut is_asked_inside = false;
        ir::walk(&each.body, &mut |stmt| {
            let hides_loop = matches!(stmt.kind, StmtKind::Loop(_) | StmtKind::Repeat(_) | StmtKind::Macro(_));
            is_asked_inside = is_asked_inside
                || hides_loop && stmt.kind.blocks().into_iter().any(|body| loops::asks(body, item, |_| true))
                || analysis.included(stmt).iter().any(|file| self.asked[*file].contains(item));
        });
        out.extend(is_asked_inside.then(|| Piece::Tag(format!("set {} = loop", self.loop_alias(item)))));
        self.loops.push(Some(item.clone()));
        self.enclose(tree::loop_variables(each).filter(|_| !is_assigned), &each.body, "endfor", out);
        self.loops.pop();
        Ok(())
    }

    /// The loop has the form that [`loops::as_rounds`] gives: its final `break` is what the helper does by itself.
    fn rounds(&mut self, Repeat { body, .. }: &Repeat, out: &mut Vec<Piece>) {
        let rounds = self.helper(&string("again"), "rounds");
        out.push(Piece::Tag(format!("for {} in {rounds}", self.analysis.local_name(Self::ROUND))));
        self.loops.push(None);
        self.enclose([], &body[..body.len().saturating_sub(1)], "endfor", out);
        self.loops.pop();
    }

    fn capture(&mut self, name: &str, body: &[Stmt], out: &mut Vec<Piece>) {
        let (place, local) = (self.variable(name), self.analysis.local_name(name));
        self.rejoin_characters();
        out.push(Piece::Tag(format!("set {local}")));
        self.enclose([], body, "endset", out);
        // Under `autoescape` the text is marked as safe, and would escape whatever it is joined to.
        let value =
            if self.has_setting(AUTOESCAPE) { self.helper(&Code::atom(local), "plain_text").text } else { local };
        out.extend((place != value).then(|| Piece::Tag(format!("set {place} = {value}"))));
    }

    /// An included file starts from ordinary variables, so those in the namespace are copied out.
    fn include(&self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let (name, files) = (self.expr(&includes::new_name(self.analysis, stmt)?)?, self.analysis.included(stmt));
        let inputs: BTreeSet<&String> = match &files[..] {
            [] => self.kept.iter().collect(),
            files => files.iter().flat_map(|file| self.flow.inputs(*file)).collect(),
        };
        let copies =
            inputs.into_iter().map(|input| (input, self.variable(input))).filter(|(input, place)| *input != place);
        out.extend(copies.map(|(input, place)| Piece::Tag(format!("set {input} = {place}"))));
        out.push(Piece::Tag(format!("include {}", name.with_parens_below(OR))));
        Ok(())
    }

    fn define(&mut self, Macro { name, parameters, body, .. }: &Macro, out: &mut Vec<Piece>) {
        out.push(Piece::Tag(format!(
            "macro {}({})",
            self.analysis.macro_name(&name.to_string()),
            parameters.join(", ")
        )));
        out.extend(self.private_namespace(body));
        self.loops.push(None);
        self.closure(parameters, body, "endmacro", out);
        self.loops.pop();
    }

    fn nested(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        match &stmt.kind {
            StmtKind::If(branches, otherwise) => {
                let test = |this: &Self, test: &Expr| Ok(this.expr(test)?.with_parens_below(OR));
                tags::condition(self, "elif", test, branches, otherwise, out)?;
            }
            StmtKind::Loop(each) => self.each(each, out)?,
            StmtKind::Repeat(repeat) => self.rounds(repeat, out),
            StmtKind::With(name, value, body) => {
                self.analysis.use_helper("set");
                out.push(Piece::Tag(format!("with {name} = {}", self.expr(value)?)));
                out.push(Piece::Tag(format!("if {}", test(&Code::atom(name), "set", ""))));
                self.enclose([name], body, "endif", out);
                out.push(Piece::Tag("endwith".into()));
            }
            StmtKind::Capture(place, body) if let Some(name) = tree::variable(place) => self.capture(name, body, out),
            StmtKind::HostBlock(name, arguments, body) => {
                out.push(Piece::Tag(format!("call {}", self.call(Role::Block, name, arguments)?)));
                self.closure(&[], body, "endcall", out);
            }
            StmtKind::Macro(definition) => self.define(definition, out),
            _ => return self.analysis.no_counterpart(stmt.span),
        }
        Ok(())
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.analysis
    }

    fn needs_utf8(&self) -> bool {
        true
    }

    fn file(&mut self, body: &[Stmt]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.kept = self.kept_in_namespace(body);
        self.block(body, &mut pieces);
        [self.header(body, tags::has_crlf(&pieces)), pieces].concat()
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let analysis = self.analysis;
        let tag = match &stmt.kind {
            StmtKind::Print(value) => return self.print(value, out),
            StmtKind::Include(_) => return self.include(stmt, out),
            StmtKind::CallMacro(name, arguments, _) => {
                let name = analysis.macro_name(tree::text(name).unwrap_or_default());
                return self.list(arguments).map(|arguments| out.push(Piece::Output(format!("{name}({arguments})"))));
            }
            StmtKind::Eval(expr) => match tree::assignment(expr) {
                Some((name, value)) => format!("set {} = {}", self.variable(name), self.expr(value)?),
                None => self.discard(&self.expr(expr)?),
            },
            StmtKind::Bind(names, value) => {
                let tag = format!("set {} = {}", names.join(", "), self.expr(value)?);
                self.bound.extend(names.iter().cloned());
                tag
            }
            StmtKind::Expose(name, value) => {
                format!("set {} = {}", analysis.site_name(&format!("meta_{name}")), self.expr(value)?)
            }
            StmtKind::Continue => format!("set {}.again = true", analysis.local_name(Self::ROUND)),
            _ if self.depth >= MOST_BLOCKS || self.loops.len() > MOST_LOOPS => {
                return analysis.lacks(stmt.span, "way to nest blocks this deeply");
            }
            _ => {
                self.depth += 1;
                let result = self.nested(stmt, out);
                self.depth -= 1;
                return result;
            }
        };
        out.push(Piece::Tag(tag));
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        let layout = Layout {
            trims_blocks: self.has_setting(TRIM_BLOCKS),
            strips_indentation: self.has_setting(LSTRIP_BLOCKS),
            drops_last_line_break: !self.has_setting(KEEP_TRAILING_NEWLINE),
            keeper: "+",
        };
        layout.join(pieces)
    }
}
