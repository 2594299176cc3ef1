//! Spelling Twig's statements.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::Span;
use polyplate_core::ir::{Expr, ExprKind, Loop, Macro, Op, Role, Stmt, StmtKind};
use polyplate_migrate::emit::{self, Code, Emitter, Piece};
use polyplate_migrate::passes::{includes, macros};
use polyplate_migrate::{Analysis, Attempt, Task, tree};

use super::expr::text_of;
use super::literal::string;
use crate::helpers;
use crate::tags::{self, Layout};

const LAYOUT: Layout =
    Layout { trims_blocks: true, strips_indentation: false, drops_last_line_break: false, keeper: "~" };
const ROUND: &str = "#round";

pub(super) struct Output<'s, 'a> {
    pub(super) analysis: &'s Analysis<'a>,
    objects: Vec<BTreeSet<(&'static str, String)>>,
    outer_loops: Vec<BTreeSet<String>>,
    imports: BTreeMap<usize, BTreeMap<String, BTreeSet<String>>>,
    /// The item of each open loop. A `while` has none.
    loops: Vec<Option<String>>,
    is_in_macro: bool,
}

impl<'s, 'a> Output<'s, 'a> {
    pub(super) fn new(analysis: &'s Analysis<'a>) -> Self {
        let (objects, outer_loops) = (tags::page_objects(analysis), tags::outer_loops(analysis));
        let imports = macros::imports(analysis, false);
        Self { analysis, objects, outer_loops, imports, loops: Vec::new(), is_in_macro: false }
    }

    /// The `loop` of this item: in this file, or as an includer has passed it.
    pub(super) fn loop_state(&self, item: &str, span: Span) -> Attempt<Code> {
        match self.loops.iter().rev().position(|open| open.as_deref() == Some(item)) {
            Some(depth) => Ok(Code::atom(format!("loop{}", ".parent.loop".repeat(depth)))),
            None if self.is_in_macro => self.analysis.lacks(span, "way for a macro to ask about a loop around it"),
            None => Ok(Code::atom(self.loop_alias(item))),
        }
    }

    fn loop_alias(&self, item: &str) -> String {
        self.analysis.site_name(&format!("{item}_loop"))
    }

    fn libraries(&self) -> impl Iterator<Item = (String, &String, &BTreeSet<String>)> {
        let all = self.imports.get(&self.analysis.file()).into_iter().flatten().zip(1..);
        let alias = |number| if number == 1 { "macros".into() } else { format!("macros_{number}") };
        all.map(move |((file, names), number)| (self.analysis.site_name(&alias(number)), file, names))
    }

    /// A macro becomes a method, and PHP does not tell those apart by case.
    fn macro_name(&self, name: &str) -> String {
        let earlier = self.analysis.project.names.macros.iter().take_while(|other| *other != name);
        self.analysis.macro_name(name) + &"_".repeat(earlier.filter(|other| other.eq_ignore_ascii_case(name)).count())
    }

    pub(super) fn macro_path(&self, name: &str) -> String {
        let library = self.libraries().find(|(.., names)| names.contains(name));
        format!("{}.{}", library.map_or("_self".into(), |(alias, ..)| alias), self.macro_name(name))
    }

    /// The lines before a body that has been written already, and so is known to rely on the rules or not.
    fn header(&self, has_crlf: bool) -> Vec<Piece> {
        let (analysis, mut tags) = (self.analysis, Vec::new());
        if analysis.relies_on_setting() {
            let (name, printer) = helpers::printing(&analysis.project.rules);
            [printer, "rules"].into_iter().for_each(|helper| analysis.use_helper(helper));
            tags.push(format!("rules {}", string(name)));
        }
        if has_crlf {
            analysis.use_helper("line_ends");
            tags.push("line_ends 'crlf'".into());
        }
        for (helper, name) in &self.objects[analysis.file()] {
            tags.push(format!("set {name} = {}", self.helper(&Code::atom(name), helper, "")));
        }
        tags.extend(self.libraries().map(|(alias, file, _)| format!("import {} as {alias}", string(file))));
        tags.into_iter().flat_map(|tag| [Piece::Tag(tag), Piece::LineBreak(Vec::new())]).collect()
    }

    fn enclose(&mut self, opener: String, body: &[Stmt], closer: &str, out: &mut Vec<Piece>) {
        out.push(Piece::Tag(opener));
        self.block(body, out);
        out.push(Piece::Tag(closer.into()));
    }

    fn each(&mut self, each: &Loop, out: &mut Vec<Piece>) -> Attempt<()> {
        let names: Vec<String> = tree::loop_variables(each).map(|name| self.analysis.local_name(name)).collect();
        let mut over = self.expr(&each.over)?;
        if let Some((_, Task::Entries | Task::MapKeys | Task::ListIndexes)) = self.analysis.helper_of(&each.over) {
            over = self.helper(&over, "keyed", "");
        }
        self.loops.push(Some(each.item.clone()));
        self.enclose(format!("for {} in {over}", names.join(", ")), &each.body, "endfor", out);
        self.loops.pop();
        Ok(())
    }

    /// The variables for a `with` tag.
    fn binding(&self, names: &[String], value: &Expr) -> Attempt<Code> {
        let (ExprKind::Call(.., arguments), Some((helper, Task::SetFields | Task::AllFields))) =
            (&value.kind, self.analysis.helper_of(value))
        else {
            return self.map([(Expr::literal(&names[0], value.span), self.expr(value)?)]);
        };
        let [item, Expr { kind: ExprKind::Array(fallbacks), .. }] = &arguments[..] else {
            return self.analysis.no_counterpart(value.span);
        };
        // A name needs saying only once if it is the field's, and falls back on the variable that it hides.
        let (mut simple, mut others) = (Vec::new(), Vec::new());
        for (name, (field, fallback)) in names.iter().zip(fallbacks) {
            let field = field.as_ref().and_then(tree::text).unwrap_or_default();
            if field == name && tree::variable(fallback) == Some(name) {
                simple.push(Ok(string(name)));
            } else {
                let pair = Code::atom(format!("[{}, {}]", string(field), self.expr(fallback)?));
                others.push((Expr::literal(name, value.span), pair));
            }
        }
        simple.extend((!others.is_empty()).then(|| self.map(others)));
        Ok(self.helper(&self.expr(item)?, helper, &Code::list(simple)?))
    }

    fn include(&self, stmt: &Stmt) -> Attempt<String> {
        let (analysis, span) = (self.analysis, stmt.span);
        let (name, files) = (self.expr(&includes::new_name(analysis, stmt)?)?, analysis.included(stmt));
        if self.is_in_macro && files.is_empty() {
            analysis.add_assumption(span, "this file reads only the variables that the macro around it names");
        }
        let asked: BTreeSet<&String> = files.iter().flat_map(|file| &self.outer_loops[*file]).collect();
        let state = |item: &String| {
            let state = self.helper(&self.loop_state(item, span)?, "loop_state", "");
            Ok((Expr::literal(self.loop_alias(item), span), state))
        };
        let open = asked.into_iter().filter(|item| self.loops.iter().flatten().any(|open| open == *item));
        Ok(match open.map(state).collect::<Attempt<Vec<_>>>()? {
            states if states.is_empty() => format!("include {name}"),
            states => format!("include {name} with {}", self.map(states)?),
        })
    }

    fn define(&mut self, Macro { name, parameters, body, .. }: &Macro, out: &mut Vec<Piece>) {
        let outer = (std::mem::take(&mut self.loops), std::mem::replace(&mut self.is_in_macro, true));
        let opener = format!("macro {}({})", self.macro_name(&name.to_string()), parameters.join(", "));
        self.enclose(opener, body, "endmacro", out);
        (self.loops, self.is_in_macro) = outer;
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.analysis
    }

    fn file(&mut self, body: &[Stmt]) -> Vec<Piece> {
        let mut pieces = Vec::new();
        self.block(body, &mut pieces);
        [self.header(tags::has_crlf(&pieces)), pieces].concat()
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let analysis = self.analysis;
        match &stmt.kind {
            StmtKind::Print(value @ Expr { kind: ExprKind::Apply(Op::Concat, _), .. }) => {
                self.block(&emit::as_statements(value).unwrap_or_default(), out);
            }
            StmtKind::Print(value) => out.push(Piece::Output(self.marked(value)?.text)),
            StmtKind::Eval(expr) => out.push(Piece::Tag(match tree::assignment(expr) {
                Some((name, value)) => format!("set {} = {}", analysis.local_name(name), self.expr(value)?),
                None => format!("do {}", self.expr(expr)?),
            })),
            StmtKind::If(branches, otherwise) => {
                tags::condition(self, "elseif", |this, test| Ok(this.expr(test)?.text), branches, otherwise, out)?;
            }
            StmtKind::Loop(each) => self.each(each, out)?,
            // The loop has the form that `loops::as_rounds` gives. Its final `break` is what the helper does by itself.
            StmtKind::Repeat(repeat) => {
                let opener =
                    format!("for {} in {}", analysis.local_name(ROUND), self.helper(&string("again"), "rounds", ""));
                self.loops.push(None);
                self.enclose(opener, &repeat.body[..repeat.body.len().saturating_sub(1)], "endfor", out);
                self.loops.pop();
            }
            StmtKind::Continue => out.push(Piece::Tag(format!("do {}.again()", analysis.local_name(ROUND)))),
            StmtKind::Bind(names, value) => out.push(Piece::Tag(format!("with {}", self.binding(names, value)?))),
            // After `scopes::export_from_bindings`, this only marks where the bindings in it end.
            StmtKind::With(_, _, body) => {
                self.block(body, out);
                let bindings = body.iter().filter(|inner| matches!(inner.kind, StmtKind::Bind(..)));
                out.extend(bindings.map(|_| Piece::Tag("endwith".into())));
            }
            // The captured text is an object, which is always true and never escaped, until it is joined to a string.
            StmtKind::Capture(place, body) if let Some(name) = tree::variable(place) => {
                let name = analysis.local_name(name);
                self.enclose(format!("set {name}"), body, "endset", out);
                out.push(Piece::Tag(format!("set {name} = {}", text_of(&Code::atom(&name)))));
            }
            StmtKind::HostBlock(name, arguments, body) => {
                analysis.use_helper("call");
                self.enclose(format!("call {}", self.call(Role::Block, name, arguments)?), body, "endcall", out);
            }
            StmtKind::Expose(name, value) => {
                let name = analysis.site_name(&format!("meta_{name}"));
                out.push(Piece::Tag(format!("set {name} = {}", self.expr(value)?)));
            }
            StmtKind::Include(_) => out.push(Piece::Tag(self.include(stmt)?)),
            StmtKind::Macro(definition) => self.define(definition, out),
            StmtKind::CallMacro(name, arguments, _) => {
                let path = self.macro_path(tree::text(name).unwrap_or_default());
                out.push(Piece::Output(format!("{path}({})", self.list(arguments)?)));
            }
            _ => return analysis.no_counterpart(stmt.span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        LAYOUT.join(pieces)
    }
}
