//! Writing Jinja's statements.

use std::collections::BTreeMap;

use polyplate_core::ir::{Change, Expr, ExprKind, Loop, LoopFact, LoopScope, Op, Role, Stmt, StmtKind};
use polyplate_core::rules::{Iteration, KeyOrder};
use polyplate_core::wording::quoted;

use super::expr::{Expressions, FILTER, OR, string};
use super::{Imports, Jinja, is_range, layout, names};
use polyplate_migrate::{self as writing, Analysis, Attempt, Code, Emitter, Kinds, Piece, includes, loops, tree};

pub(super) struct Output<'s, 'a> {
    expressions: Expressions<'s, 'a>,
    imports: Imports,
    /// Macros and variables share one set of names here.
    macro_names: BTreeMap<String, String>,
}

impl<'s, 'a> Output<'s, 'a> {
    pub(super) fn new(analysis: &'s Analysis<'a>, imports: Imports) -> Self {
        Self { expressions: Expressions::new(analysis), imports, macro_names: BTreeMap::new() }
    }

    fn macro_name(&mut self, name: &str) -> String {
        let analysis = self.expressions.analysis;
        let is_free = || {
            let is_variable = |body: &Vec<Stmt>| tree::any_expr(body, |expr| tree::variable(expr) == Some(name));
            names::is_free(name) && !name.starts_with('_') && !analysis.bodies().any(is_variable)
        };
        self.macro_names
            .entry(name.into())
            .or_insert_with(|| if is_free() { name.into() } else { analysis.fresh_name(&format!("{name}_macro")) })
            .clone()
    }

    fn enclose(&mut self, opener: String, body: &[Stmt], out: &mut Vec<Piece>) {
        let closer = format!("end{}", opener.split(' ').next().unwrap_or_default());
        out.push(Piece::Tag(opener));
        self.block(body, out);
        out.push(Piece::Tag(closer));
    }

    fn each(&mut self, each: &Loop, out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, over) = (self.expressions.analysis, &each.over);
        let is_sorted = analysis.rules.key_order == KeyOrder::Sorted;
        let has_keys = loops::asks(&each.body, &each.item, |fact| fact == LoopFact::MapKey);
        let key = each.key.clone().or_else(|| has_keys.then(|| analysis.fresh_name(&format!("{}_key", each.item))));
        let idle = if analysis.rules.iteration == Iteration::ListsOnly { Kinds::MAP } else { Kinds::NONE };
        let whole = self.expressions.value(over)?;
        let is_list = is_range(over) || !has_keys && analysis.try_assume(over, Kinds::LIST | Kinds::UNDEFINED | idle);
        let (whole, is_pairs) = match &key {
            None if is_list => (whole, false),
            Some(_) if analysis.is(over, Kinds::LIST) && !has_keys => (whole, false),
            Some(_) if is_sorted && analysis.seen(over).is_some() && analysis.try_assume(over, Kinds::MAP) => {
                (Code::new(FILTER, format!("{}|dictsort(case_sensitive=true)", whole.with_parens_below(FILTER))), true)
            }
            _ => (self.expressions.helper(if is_sorted { "sorted_entries" } else { "entries" }, &whole, &[]), true),
        };
        let is_map = is_pairs && (has_keys || analysis.likely(over).intersects(Kinds::MAP));
        if is_pairs
            && loops::asks(&each.body, &each.item, |fact| matches!(fact, LoopFact::MapKey | LoopFact::ListIndex))
        {
            analysis.assume_or_refuse(over, if is_map { !Kinds::LIST } else { !Kinds::MAP })?;
        }
        let (item_name, key_name) =
            (self.expressions.names.local(&each.item), key.as_ref().map(|key| self.expressions.names.local(key)));
        let targets = if is_pairs {
            format!("{}, {item_name}", key_name.as_deref().unwrap_or("_key"))
        } else {
            item_name.clone()
        };
        out.push(Piece::Tag(format!("for {targets} in {}", whole.with_parens_below(OR))));
        let mut assignments = vec![(each.item.clone(), item_name)];
        assignments.extend(
            each.key.clone().zip(key_name.clone().map(|name| if is_pairs { name } else { "loop.index0".into() })),
        );
        for (name, value) in assignments.into_iter().filter(|_| each.scope == LoopScope::Assigned) {
            let place = self.expressions.names.variable(&name, over.span)?;
            out.extend((place != value).then(|| Piece::Tag(format!("set {place} = {value}"))));
        }
        let is_asked_inside = tree::any_stmt(&each.body, |kind| {
            matches!(kind, StmtKind::Loop(_) | StmtKind::Macro(_))
                && kind.blocks().into_iter().any(|body| loops::asks(body, &each.item, |fact| fact != LoopFact::MapKey))
        });
        let alias = if is_asked_inside { analysis.fresh_name(&format!("{}_loop", each.item)) } else { "loop".into() };
        out.extend(is_asked_inside.then(|| Piece::Tag(format!("set {alias} = loop"))));
        self.expressions.names.enter_loop(each, alias, is_map.then(|| key_name.unwrap_or_default()));
        self.block(&each.body, out);
        self.expressions.names.leave_loop();
        out.push(Piece::Tag("endfor".into()));
        Ok(())
    }

    /// Values cannot be changed in place, so the variable gets a changed copy.
    fn assign(&self, place: &Expr, value: Code) -> Attempt<String> {
        let expressions = &self.expressions;
        let (whole, key) = match &place.kind {
            ExprKind::Variable(name) => {
                return Ok(format!("set {} = {value}", expressions.names.variable(name, place.span)?));
            }
            ExprKind::Index(whole, key, _) if tree::is_repeatable(key) => (whole, expressions.key(key)?),
            ExprKind::NewItem(whole) => (whole, Code::atom("none")),
            _ => return expressions.analysis.no_counterpart(place.span),
        };
        let old =
            if matches!(whole.kind, ExprKind::NewItem(_)) { Code::atom("[]") } else { expressions.lenient(whole)? };
        self.assign(whole, expressions.helper("with_item", &old, &[key, value]))
    }
}

impl Emitter for Output<'_, '_> {
    fn analysis(&self) -> &Analysis<'_> {
        self.expressions.analysis
    }

    fn needs_utf8(&self) -> bool {
        true
    }

    fn start_file(&mut self, index: usize, out: &mut Vec<Piece>) {
        let files = &self.expressions.analysis.project.files;
        let namespace = self.expressions.names.namespace_declaration().filter(|_| index == 0);
        out.extend(namespace.into_iter().flat_map(|tag| [Piece::Tag(tag), Piece::LineBreak(Vec::new())]));
        for (library, names) in self.imports.remove(&index).unwrap_or_default() {
            let names: Vec<String> = names.iter().map(|name| self.macro_name(name)).collect();
            out.extend([
                Piece::Tag(format!("from {} import {} with context", string(&files[library].name), names.join(", "))),
                Piece::LineBreak(Vec::new()),
            ]);
        }
    }

    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()> {
        let (analysis, expressions, span) = (self.expressions.analysis, &self.expressions, stmt.span);
        let comment = |what: &str| {
            analysis.add_assumption(span, format!("nothing needs {what}, which are kept as comments"));
            Piece::Comment([b" ", analysis.project.source_at(span), b" "].concat())
        };
        match &stmt.kind {
            StmtKind::Print(value) if matches!(value.kind, ExprKind::Apply(Op::Concat, _)) => {
                self.block(&writing::as_statements(value).unwrap_or_default(), out);
            }
            StmtKind::Print(value) => out.push(Piece::Output(expressions.text(value)?.text)),
            StmtKind::Eval(expr) => out.push(match &expr.kind {
                ExprKind::Change(Change::Set, pair) => Piece::Tag(self.assign(&pair[0], expressions.value(&pair[1])?)?),
                ExprKind::Apply(Op::Log, _) => comment("the messages for the log"),
                _ => Piece::Tag(format!("set _ = {}", expressions.value(expr)?)),
            }),
            StmtKind::If(branches, otherwise) => {
                for (index, branch) in branches.iter().enumerate() {
                    out.push(Piece::Tag(format!(
                        "{} {}",
                        if index == 0 { "if" } else { "elif" },
                        self.expressions.test(&branch.test)?.with_parens_below(OR)
                    )));
                    self.block(&branch.body, out);
                }
                out.extend((!otherwise.is_empty()).then(|| Piece::Tag("else".into())));
                self.block(otherwise, out);
                out.push(Piece::Tag("endif".into()));
            }
            StmtKind::Loop(each) => self.each(each, out)?,
            StmtKind::Capture(place, body) => {
                let direct = tree::variable(place)
                    .map(|name| expressions.names.variable(name, span))
                    .transpose()?
                    .filter(|name| !name.contains('.'));
                let name = direct.clone().unwrap_or_else(|| expressions.names.local("#text"));
                self.enclose(format!("set {name}"), body, out);
                out.extend(direct.is_none().then(|| self.assign(place, Code::atom(name))).transpose()?.map(Piece::Tag));
            }
            StmtKind::HostBlock(name, arguments, body) => {
                let opener = format!("call {}", expressions.call(Role::Block, name, arguments, span)?);
                self.enclose(opener, body, out);
            }
            StmtKind::Meta(body) => {
                if tree::any_expr(body, |expr| matches!(expr.kind, ExprKind::Call(Role::Meta, ..))) {
                    analysis
                        .add_assumption(span, "meta plugins may run when they are reached, and not before rendering");
                }
                self.block(body, out);
            }
            StmtKind::Expose(..) => out.push(comment("the values of `meta` tags")),
            StmtKind::Include(include) => {
                out.push(Piece::Tag(format!(
                    "include {}",
                    expressions.text(&includes::new_name(analysis, &Jinja, include, span)?)?.with_parens_below(OR)
                )));
            }
            StmtKind::Macro(definition) => {
                if let Some(name) = definition.parameters.iter().find(|name| expressions.names.is_shared(name)) {
                    return analysis.lacks(
                        span,
                        format_args!("way to share the parameter {} with code outside its macro", quoted(name)),
                    );
                }
                let parameters: Vec<String> =
                    definition.parameters.iter().map(|name| expressions.names.local(name)).collect();
                let opener =
                    format!("macro {}({})", self.macro_name(&definition.name.to_string()), parameters.join(", "));
                self.enclose(opener, &definition.body, out);
            }
            StmtKind::CallMacro(name, arguments, _) => {
                let arguments = Code::list(arguments.iter().map(|argument| expressions.value(argument)))?;
                out.push(Piece::Output(format!(
                    "{}({arguments})",
                    self.macro_name(tree::text(name).unwrap_or_default())
                )));
            }
            _ => return analysis.no_counterpart(span),
        }
        Ok(())
    }

    fn join(&self, pieces: &[Piece]) -> Vec<u8> {
        layout::join(pieces)
    }
}
