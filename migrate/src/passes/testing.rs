//! Runs passes on small sources, and shows the trees that they leave.

use polyplate_core::ir::{self, Change, Expr, ExprKind, Stmt, StmtKind};
use polyplate_core::rules::{Iteration, Rules};
use polyplate_core::writer::Project;
use polyplate_core::{Dialect, Host, Source, Value};
use polyplate_dialects::Builtin;

use crate::{Helper, Pass, Target, Task, Typed, tree};

/// The page after these passes.
pub(crate) fn after(passes: &[Pass], dialect: &str, page: &str) -> String {
    after_all(passes, dialect, &[("page", page)]).remove(0)
}

/// The files that are still reached after these passes, the first one first.
pub(crate) fn after_all(passes: &[Pass], dialect: &str, files: &[(&str, &str)]) -> Vec<String> {
    run(passes, dialect, files, false).0
}

/// The page and the assumptions, where the plain form is preferred.
pub(crate) fn after_plain(passes: &[Pass], dialect: &str, page: &str) -> (String, Vec<String>) {
    let (mut texts, assumptions) = run(passes, dialect, &[("page", page)], true);
    (texts.remove(0), assumptions)
}

/// The name of a variant, without what it holds.
fn variant(value: impl std::fmt::Debug) -> String {
    format!("{value:?}").split(['(', ' ']).next().unwrap().into()
}

/// A typed language with a helper for everything, named after its task.
fn target() -> Target {
    let mut target = Target::new("the target", Rules::DEFAULT);
    target.rules.iteration = Iteration::ListsOnly;
    target.typed = Some(Typed { chains_by_setting: |_| true, ..Typed::BARE });
    target.helper = |task, _, _| {
        let name = if let Task::Change(change) = task { variant(change) } else { variant(task) };
        Some(Helper::new(name.leak()))
    };
    target.is_name = |name| tree::is_identifier(name) && name != "loop";
    target.has_one_namespace = true;
    target
}

fn run(passes: &[Pass], dialect: &str, files: &[(&str, &str)], is_plain: bool) -> (Vec<String>, Vec<String>) {
    let (host, dialect) = (Host::default(), Builtin::ALL.iter().find(|it| it.name() == dialect).unwrap());
    let modules: Vec<_> =
        files.iter().map(|(name, text)| host.lower(dialect, &Source::new(name, *text)).unwrap()).collect();
    let mut project = Project::new(modules[0].rules, &[], &host);
    project.prefers_plain = is_plain;
    modules.iter().for_each(|module| project.add(module.clone()));
    for (index, module) in modules.iter().enumerate() {
        project.files[index].name = files[index].0.replace(".old", ".new");
        ir::walk(&module.body, &mut |stmt| {
            let StmtKind::Include(include) = &stmt.kind else { return };
            match files.iter().position(|(name, _)| tree::text(&include.name) == Some(name)) {
                Some(to) => project.link(index, stmt.span, to),
                None => {
                    let others = files.iter().zip(0..).skip(1).map(|((name, _), to)| ((*name).into(), to));
                    project.candidates.insert(project.span_in(index, stmt.span), others.collect());
                }
            }
        });
    }
    let target = Target { passes: &[], ..target() };
    let mut analysis = target.prepare(project);
    passes.iter().for_each(|pass| pass(&mut analysis));
    let mut reached = analysis.reached();
    reached.sort_unstable();
    let texts = reached.into_iter().map(|index| block(&analysis.project.files[index].body)).collect();
    (texts, analysis.into_draft([]).assumptions.into_iter().map(|(_, words)| words).collect())
}

fn block(block: &[Stmt]) -> String {
    block.iter().map(|stmt| statement(&stmt.kind)).collect()
}

fn statement(kind: &StmtKind) -> String {
    match kind {
        StmtKind::Text(text) => text.to_string(),
        StmtKind::Comment(text) => format!("{{#{text}#}}"),
        StmtKind::Print(value) | StmtKind::Eval(value) => format!("{{{}}}", expr(value)),
        StmtKind::If(branches, otherwise) => {
            let branches: Vec<_> =
                branches.iter().map(|it| format!("if {}}}{}", expr(&it.test), block(&it.body))).collect();
            let otherwise = if otherwise.is_empty() { String::new() } else { format!("{{else}}{}", block(otherwise)) };
            format!("{{{}{otherwise}{{end}}", branches.join("{else "))
        }
        StmtKind::Loop(each) => {
            let names: Vec<_> = tree::loop_variables(each).cloned().collect();
            format!("{{for {} in {}}}{}{{end}}", names.join(", "), expr(&each.over), block(&each.body))
        }
        StmtKind::Repeat(repeat) => format!("{{while {}}}{}{{end}}", expr(&repeat.test), block(&repeat.body)),
        StmtKind::With(_, _, body) => format!("{{with}}{}{{end}}", block(body)),
        StmtKind::Bind(names, value) => format!("{{let {} = {}}}", names.join(", "), expr(value)),
        StmtKind::Include(include) => format!("{{include {}}}", expr(&include.name)),
        StmtKind::Macro(it) => format!("{{macro {}({})}}{}{{end}}", it.name, it.parameters.join(", "), block(&it.body)),
        StmtKind::CallMacro(name, arguments, _) => format!("{{call {}({})}}", expr(name), list(arguments)),
        other => format!("{{{}}}", variant(other).to_lowercase()),
    }
}

fn list(all: &[Expr]) -> String {
    all.iter().map(expr).collect::<Vec<_>>().join(", ")
}

fn expr(value: &Expr) -> String {
    match &value.kind {
        ExprKind::Literal(Value::Str(text)) => format!("'{text}'"),
        ExprKind::Literal(Value::Int(number)) => number.to_string(),
        ExprKind::Literal(Value::Bool(flag)) => flag.to_string(),
        ExprKind::Variable(name) | ExprKind::Parameter(name) => name.clone(),
        ExprKind::Literal(other) => variant(other).to_lowercase(),
        ExprKind::Round(name, fact) => format!("{fact:?}({name})"),
        ExprKind::Index(whole, key, _) => format!("{}[{}]", expr(whole), expr(key)),
        ExprKind::List(items) => format!("[{}]", list(items)),
        ExprKind::Array(entries) => {
            let entry = |(key, item): &(Option<Expr>, Expr)| format!("{}: {}", list(key.as_slice()), expr(item));
            format!("[{}]", entries.iter().map(entry).collect::<Vec<_>>().join(", "))
        }
        ExprKind::Not(inner) => format!("!{}", expr(inner)),
        ExprKind::Coalesce(a, b) => format!("({} ?? {})", expr(a), expr(b)),
        ExprKind::Arithmetic(operator, a, b) => format!("({} {operator:?} {})", expr(a), expr(b)),
        ExprKind::Compare(relation, _, a, b) => format!("({} {} {})", expr(a), relation.symbol(), expr(b)),
        ExprKind::Apply(op, all) => format!("{}({})", variant(op), list(all)),
        ExprKind::Call(_, name, all) => format!("{name}({})", list(all)),
        ExprKind::Change(Change::Set, pair) => format!("{} = {}", expr(&pair[0]), expr(&pair[1])),
        ExprKind::Change(change, all) => format!("{}({})", variant(change), list(all)),
        other => variant(other).to_lowercase(),
    }
}
