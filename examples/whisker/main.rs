//! Adds a small Mustache-like language from outside the library: `cargo run --example whisker`.

#![allow(missing_docs, reason = "pest derives a public `Rule` without any")]

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;
use polyplate::ir::{Block, Branch, Escape, Expr, ExprKind, Loop, LoopScope, Module, Op, Stmt, StmtKind};
use polyplate::migrate::{Draft, Project, Writer};
use polyplate::rules::Rules;
use polyplate::{Dialect, Engine, Error, Limits, MemoryLoader, Result, Source, Span, Value};

const HTML: Op = Op::Escape(Escape::Markup { quote: "&quot;", apostrophe: "&#39;", repairs: false });

#[derive(pest_derive::Parser)]
#[grammar = "examples/whisker/whisker.pest"]
struct Whisker;

impl Dialect for Whisker {
    fn name(&self) -> &str {
        "whisker"
    }

    fn extensions(&self) -> &[&str] {
        &["whisker"]
    }

    fn count_tags(&self, text: &str) -> usize {
        text.matches("{{#").count()
    }

    fn lower(&self, source: &Source, limits: &Limits) -> Result<Module> {
        let parsed = Self::parse(Rule::template, source.text()).map_err(|error| {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            Error::syntax(Span::new(at, at), "this tag is malformed, or never closed")
        })?;
        let body = block(parsed.flat_map(Pair::into_inner).next(), 0, limits)?;
        Ok(Module::new(source, Rules::DEFAULT, body))
    }

    fn writer(&self) -> Option<&dyn Writer> {
        Some(self)
    }
}

fn span_of(pair: &Pair<'_, Rule>) -> Span {
    Span::new(pair.as_span().start(), pair.as_span().end())
}

fn block(pair: Option<Pair<'_, Rule>>, depth: usize, limits: &Limits) -> Result<Block> {
    pair.into_iter().flat_map(Pair::into_inner).map(|pair| statement(pair, depth, limits)).collect()
}

fn statement(pair: Pair<'_, Rule>, depth: usize, limits: &Limits) -> Result<Stmt> {
    let (rule, text, span) = (pair.as_rule(), pair.as_str(), span_of(&pair));
    limits.check_nesting(depth).map_err(|error| error.at(span))?;
    let mut parts = pair.into_inner();
    let kind = match (rule, parts.next().map(|pair| path(pair, limits)).transpose()?) {
        (Rule::escaped, Some(value)) => StmtKind::Print(value.through(HTML)),
        (Rule::raw, Some(value)) => StmtKind::Print(value),
        (Rule::condition, Some(test)) => {
            let then = Branch::new(test, block(parts.next(), depth + 1, limits)?);
            StmtKind::If(vec![then], block(parts.next(), depth + 1, limits)?)
        }
        (Rule::each, Some(list)) => {
            let mut each = Loop::new(parts.next().map_or("", |name| name.as_str()), list, LoopScope::Item);
            each.body = block(parts.next(), depth + 1, limits)?;
            StmtKind::Loop(each)
        }
        (Rule::comment, _) => StmtKind::Comment(text[3..text.len() - 2].into()),
        (Rule::brace, _) => StmtKind::Text(text[1..].into()),
        _ => StmtKind::Text(text.into()),
    };
    Ok(kind.at(span))
}

fn path(pair: Pair<'_, Rule>, limits: &Limits) -> Result<Expr> {
    let span = span_of(&pair);
    let mut names = pair.into_inner();
    limits.check_nesting(names.len()).map_err(|error| error.at(span))?;
    let variable = Expr::variable(names.next().map_or("", |name| name.as_str()), span);
    Ok(names.fold(variable, |whole, name| whole.index(Expr::literal(name.as_str(), span_of(&name)))))
}

impl Writer for Whisker {
    fn file_name(&self, stem: &str) -> String {
        format!("{stem}.whisker")
    }

    fn write(&self, project: Project<'_>) -> Draft {
        let mut draft = Draft::default();
        if project.rules != Rules::DEFAULT {
            let assumption = "the values that are printed or tested are strings, and none is \"0\"";
            draft.assumptions.push((Span::default(), assumption.into()));
        }
        let text = write_block(&project.files[0].body, &project, &mut draft);
        draft.texts.insert(0, text.into());
        draft
    }
}

/// What has no counterpart is reported, and its source stays in a comment.
fn write_block(block: &Block, project: &Project<'_>, draft: &mut Draft) -> String {
    let write = |stmt: &Stmt| {
        write_statement(stmt, project, draft).unwrap_or_else(|| {
            draft.unsupported.push((stmt.span, "Whisker has no counterpart of this".into()));
            comment(project.source_at(stmt.span))
        })
    };
    block.iter().map(write).collect()
}

fn write_statement(stmt: &Stmt, project: &Project<'_>, draft: &mut Draft) -> Option<String> {
    let mut inner = |block| write_block(block, project, draft);
    Some(match &stmt.kind {
        StmtKind::Text(text) => text.to_str()?.replace('\\', r"\\").replace('{', r"\{"),
        StmtKind::Comment(text) => comment(text),
        StmtKind::Print(value) => match &value.kind {
            ExprKind::Apply(op, arguments) if *op == HTML => ["{{", &write_path(&arguments[0])?, "}}"].concat(),
            _ => ["{{{", &write_path(value)?, "}}}"].concat(),
        },
        StmtKind::If(branches, otherwise) if let [only] = &branches[..] => {
            let divider = if otherwise.is_empty() { "" } else { "{{else}}" };
            ["{{#if ", &write_path(&only.test)?, "}}", &inner(&only.body), divider, &inner(otherwise), "{{/if}}"]
                .concat()
        }
        StmtKind::Loop(each) if each.scope == LoopScope::Item && each.key.is_none() => {
            ["{{#each ", &write_path(&each.over)?, " as ", &each.item, "}}", &inner(&each.body), "{{/each}}"].concat()
        }
        _ => return None,
    })
}

fn comment(text: &[u8]) -> String {
    ["{{!", &String::from_utf8_lossy(text).replace('}', "} "), "}}"].concat()
}

fn write_path(expr: &Expr) -> Option<String> {
    let is_name = |name: &&str| Whisker::parse(Rule::name, name).is_ok_and(|parsed| parsed.as_str() == *name);
    match &expr.kind {
        ExprKind::Variable(name) => Some(name.as_str()).filter(is_name).map(String::from),
        ExprKind::Index(whole, key, _) => {
            Some(format!("{}.{}", write_path(whole)?, key.as_literal()?.as_str().filter(is_name)?))
        }
        _ => None,
    }
}

/// Renders the new language, and migrates out of it and into it.
fn demonstrate() -> Result<[String; 3]> {
    let files = MemoryLoader::new()
        .with("menu.whisker", "{{#each dishes as dish}}<li>{{dish.name}}{{#if dish.hot}}!{{/if}}</li>{{/each}}")
        .with("tags.ctpl", "{for tag in tags}#{tag} {end}");
    let engine = Engine::new().with_dialect(Whisker).with_loader(files);
    let data = Value::from(serde_json::json!({"dishes": [{"name": "Fish & chips", "hot": true}]}));
    let migrated = |name: &str, target: &str| {
        let report = engine.migration(target)?.with_plain(true).run([name]);
        Ok::<_, Error>(String::from_utf8_lossy(report.files[0].text().unwrap_or_default()).into_owned())
    };
    Ok([
        engine.load("menu.whisker")?.render(&data)?,
        migrated("menu.whisker", "jinja")?,
        migrated("tags.ctpl", "whisker")?,
    ])
}

fn main() -> Result<()> {
    demonstrate().map(|lines| println!("{}", lines.join("\n")))
}

#[test]
fn it_renders_and_migrates_both_ways() {
    let [page, jinja, whisker] = demonstrate().unwrap();
    assert_eq!(page, "<li>Fish &amp; chips!</li>");
    assert!(jinja.starts_with("{% for dish in dishes %}<li>{{ dish.name|htmlescape }}"), "{jinja}");
    assert_eq!(whisker, "{{#each tags as tag}}#{{{tag}}} {{/each}}");
}
