//! cTemplate's text and directives.

pub(super) mod directives;
pub(super) mod expr;
pub(crate) mod functions;
pub(super) mod layout;
pub(super) mod script;
pub(super) mod syntax;

use pest::iterators::Pair;
use polyplate_core::ir::{Block, Change, Comparison, Expr, Op, Relation, StmtKind};
use polyplate_core::{Error, Result, Span};
use polyplate_grammar::ctemplate::Rule;

use self::directives::{Head, directive_span, opens_capture};
use self::expr::{Expressions, arguments, assignable};
use self::layout::{Piece, pieces};
use super::Ctemplate;
use crate::lowering::{Blocks, CAPTURED, Children, Construct, Reader, Spanned, Tags, parse};
use crate::php;

enum Open {
    Head(Head),
    New(Expr),
    /// The place, and the separator.
    Append(Expr, Option<Expr>),
}

pub(super) fn template(reader: &Reader<'_>) -> Result<Block> {
    let mut lowering = Lowering { expressions: Expressions(reader), blocks: Blocks::new(reader.limits) };
    for piece in pieces(reader, parse::<Ctemplate>(reader.source)?) {
        match piece {
            Piece::Text(span) => lowering.blocks.extend(reader.text(span)),
            Piece::Tag(pair) => lowering.tag(pair)?,
        }
    }
    lowering.blocks.finish()
}

struct Lowering<'a> {
    expressions: Expressions<'a>,
    blocks: Blocks<'a, Open>,
}

impl Lowering<'_> {
    fn tag(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let (rule, text, expressions) = (pair.as_rule(), pair.as_str(), self.expressions);
        let span = if matches!(rule, Rule::variable | Rule::braced) { pair.span() } else { directive_span(&pair) };
        let name = text.split('(').next().unwrap_or_default();
        let kind = match rule {
            Rule::variable | Rule::braced | Rule::function | Rule::host_call => {
                StmtKind::Print(expressions.primary(pair)?)
            }
            Rule::line_comment | Rule::comment | Rule::plaintext | Rule::foreign_code => {
                return self.unparsed(pair, span);
            }
            Rule::script => return expressions.statements(pair).map(|body| self.blocks.extend(body)),
            Rule::else_tag => return self.blocks.branch("#ELSE", span, None),
            Rule::closer => return self.close(text, span),
            Rule::bare if text == "BREAK" => StmtKind::Break,
            Rule::bare => StmtKind::Return,
            _ => return self.directive(name, pair, span),
        };
        self.blocks.push(kind.at(span));
        Ok(())
    }

    /// What runs to its closer without being parsed.
    fn unparsed(&mut self, pair: Pair<'_, Rule>, span: Span) -> Result<()> {
        let (rule, reader) = (pair.as_rule(), self.expressions.0);
        let mut parts = pair.into_inner();
        let inside = parts.required().span();
        let opener = Span::new(span.start, inside.start);
        let name = &reader.source.text()[opener.range()];
        if parts.next().is_none() && rule != Rule::line_comment {
            return Err(Error::syntax(opener, format!("`{name}` opened here is never closed")));
        }
        let content = reader.bytes(inside);
        self.blocks.extend(match rule {
            Rule::plaintext => None,
            Rule::foreign_code => Some(
                StmtKind::Print(functions::host_call(&name[1..], vec![Expr::literal(content, inside)], span)).at(span),
            ),
            _ => Some(StmtKind::Comment(content.into()).at(span)),
        });
        Ok(())
    }

    fn directive(&mut self, name: &str, pair: Pair<'_, Rule>, span: Span) -> Result<()> {
        let (expressions, parts) = (self.expressions, pair.clone().into_inner());
        let construct = match name {
            "IF" => Construct::when(expressions.only(name, arguments(parts), span)?),
            "ELSEIF" => {
                return self.blocks.branch("#ELSEIF", span, Some(expressions.only(name, arguments(parts), span)?));
            }
            // With a well-formed head, these two have rules of their own.
            "FOREACH" | "FOR" if pair.as_rule() == Rule::tag => {
                let head = if name == "FOR" { "$i = 0; $i < 3; $i++" } else { "$items as $item" };
                return Err(Error::syntax(span, format!("this directive must have the form `#{name}({head})`")));
            }
            "FOREACH" | "FOR" | "WHILE" | "EACH" | "LIST" | "CONTEXT" => {
                Construct::Own(Open::Head(expressions.head(name, parts, span)?))
            }
            "NEW" | "APPEND" | "ASSIGN" if opens_capture(&pair) => {
                let mut all =
                    expressions.counted(name, arguments(parts), 1, 1 + usize::from(name == "APPEND"), span)?;
                let place = php::place(assignable(all.remove(0)))?;
                Construct::Own(if name == "APPEND" { Open::Append(place, all.pop()) } else { Open::New(place) })
            }
            _ => return expressions.simple(name, arguments(parts), span).map(|stmts| self.blocks.extend(stmts)),
        };
        self.blocks.open(Tags::spelt(["#", name].concat(), ["#END", name].concat()), span, construct)
    }

    fn close(&mut self, closer: &str, span: Span) -> Result<()> {
        let Some((open, span, body)) = self.blocks.close(&["#", closer].concat(), span)? else { return Ok(()) };
        match open {
            Open::Head(head) => self.blocks.push(head.with_body(body, span)),
            Open::New(place) => self.blocks.push(StmtKind::Capture(place, body).at(span)),
            Open::Append(place, separator) => {
                let (captured, empty) = (Expr::variable(CAPTURED, span), Expr::literal("", span));
                let old = place.clone().coalesce(empty.clone());
                let holds_text = old.clone().compare(Relation::NotEqual, Comparison::Text, empty.clone());
                let separator = separator.map(|separator| holds_text.choose(separator, empty));
                let parts: Vec<Expr> = [old].into_iter().chain(separator).chain([captured.clone()]).collect();
                self.blocks.push(StmtKind::Capture(captured, body).at(span));
                self.blocks.push(StmtKind::Eval(place.change(Change::Set, Op::Concat.apply(parts, span))).at(span));
            }
        }
        Ok(())
    }
}
