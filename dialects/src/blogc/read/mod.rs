//! blogc's tags and white space.

pub(super) mod blocks;
pub(super) mod names;
pub(super) mod syntax;

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Block, Comparison, Expr, Loop, LoopScope, Op, Relation, StmtKind};
use polyplate_core::{Error, ErrorKind, Result, Span};
use polyplate_grammar::blogc::Rule;

use self::blocks::Kind;
use self::names::{ITEM, Place};
use super::Blogc;
use crate::lowering::{Blocks, Children, Construct, Reader, Spanned, Tags, parse, trim_end, trim_start};

const BLOCK: Tags = Tags::new("{% block %}", "{% endblock %}");
const IF: Tags = Tags::new("{% if %}", "{% endif %}");
const IFDEF: Tags = Tags::new("{% ifdef %}", "{% endif %}");
const IFNDEF: Tags = Tags::new("{% ifndef %}", "{% endif %}");
const FOREACH: Tags = Tags::new("{% foreach %}", "{% endforeach %}");

const WHITE_SPACE: &[u8] = b" \t\r\n\x0b\x0c";

pub(super) fn template(reader: &Reader<'_>) -> Result<Block> {
    if let Some(byte) = reader.source.first_invalid_byte() {
        return Err(Error::new(ErrorKind::Encoding, "a blogc template must be UTF-8, and this byte is not").at(byte));
    }
    let pairs = parse::<Blogc>(reader.source)?;
    let mut lowering = Lowering::new(reader, &pairs);
    let mut text = Span::default();
    // `-%}` strips the next stretch of text, however many tags come first.
    let mut strip_next = false;
    for pair in pairs {
        let (rule, span) = (pair.as_rule(), pair.span());
        if rule == Rule::text {
            text = if std::mem::take(&mut strip_next) { trim_start(reader, span, WHITE_SPACE) } else { span };
            continue;
        }
        let mut parts = pair.into_inner();
        if parts.optional(Rule::dash).is_some() {
            text = trim_end(reader, text, WHITE_SPACE);
        }
        lowering.blocks.extend(reader.text(std::mem::take(&mut text)));
        if rule == Rule::output {
            let value = lowering.value(&parts.required());
            lowering.blocks.push(StmtKind::Print(value).at(span));
        } else if rule == Rule::tag {
            lowering.statement(parts.required(), span)?;
            strip_next |= parts.required().as_str().starts_with('-');
        }
    }
    lowering.blocks.finish()
}

struct Lowering<'a> {
    reader: &'a Reader<'a>,
    blocks: Blocks<'a, Kind>,
    /// The lists of the open `foreach` loops.
    lists: Vec<String>,
    has_blocks: bool,
    is_past_a_block: bool,
}

impl<'a> Lowering<'a> {
    fn new(reader: &'a Reader<'a>, pairs: &Pairs<'_, Rule>) -> Self {
        let has_blocks = pairs.clone().flatten().any(|pair| pair.as_rule() == Rule::block);
        let mut blocks = Blocks::new(reader.limits);
        if has_blocks {
            blocks.extend(blocks::prologue());
        }
        Self { reader, blocks, lists: Vec::new(), has_blocks, is_past_a_block: false }
    }

    fn enclosing_block(&self) -> Option<(Kind, Span)> {
        self.blocks.enclosing().find_map(|(open, span)| match open {
            Construct::Own(kind) => Some((*kind, span)),
            _ => None,
        })
    }

    fn place(&self, span: Span) -> Place<'_> {
        // In a loop, a block further down may have run in an earlier round.
        let may_follow_a_block = self.is_past_a_block || self.has_blocks && !self.lists.is_empty();
        let entry = match self.enclosing_block() {
            Some((kind, _)) => Some(kind.entry_variable()),
            None => may_follow_a_block.then_some(blocks::VISIBLE),
        };
        Place { entry, list: self.lists.last().map(String::as_str), span }
    }

    fn value(&self, operand: &Pair<'_, Rule>) -> Expr {
        match operand.as_rule() {
            Rule::string => Expr::literal(self.reader.bytes(operand.inside()), operand.span()),
            _ => self.place(operand.span()).value(operand.as_str()),
        }
    }

    fn statement(&mut self, statement: Pair<'_, Rule>, span: Span) -> Result<()> {
        let (rule, text) = (statement.as_rule(), statement.as_str());
        let mut parts = statement.into_inner();
        let mut is_defined = || self.value(&parts.required()).through(Op::IsSet);
        let (tags, construct) = match rule {
            Rule::ifdef => (IFDEF, Construct::when(is_defined())),
            Rule::ifndef => (IFNDEF, Construct::when(is_defined().negated())),
            Rule::if_tag => {
                let (left, relation, right) = (parts.required(), parts.required(), parts.required());
                let relation = Relation::from_symbol(relation.as_str()).expect("the grammar has no other");
                let test = self.value(&left).compare(relation, Comparison::TextIfSet, self.value(&right));
                (IF, Construct::when(test))
            }
            Rule::foreach => {
                let list = parts.required();
                let items = self.place(list.span()).real(list.as_str()).through(Op::SplitAtSpaces);
                self.lists.push(list.as_str().to_owned());
                (FOREACH, Construct::Loop(Loop::new(ITEM, items, LoopScope::Item)))
            }
            Rule::block => {
                if let Some((_, outer)) = self.enclosing_block() {
                    return Err(Error::syntax(span, "a `{% block %}` cannot be inside another")
                        .with_label(outer, "the outer block starts here"));
                }
                let kind = parts.required();
                (BLOCK, Construct::Own(Kind::named(kind.as_str(), kind.span())?))
            }
            Rule::else_tag => return self.blocks.branch("{% else %}", span, None),
            _ => return self.close(text, span),
        };
        self.blocks.open(tags, span, construct)
    }

    fn close(&mut self, word: &str, span: Span) -> Result<()> {
        if let Some((kind, opener, body)) = self.blocks.close(&["{% ", word, " %}"].concat(), span)? {
            self.blocks.extend(kind.lower(body, opener));
            self.is_past_a_block = true;
        }
        if word == "endforeach" {
            self.lists.pop();
        }
        Ok(())
    }
}
