//! CT++'s tags and white space.

pub(super) mod expr;
pub(crate) mod functions;
pub(super) mod literal;
pub(super) mod syntax;

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Binding, Block, Expr, Include, Linkage, Loop, LoopScope, Macro, StmtKind};
use polyplate_core::wording::quoted;
use polyplate_core::{Error, Result, Span};
use polyplate_grammar::ctpp::Rule;

use self::expr::Scope;
use self::syntax::unknown_tag;
use super::Ctpp;
use crate::lowering::{Blocks, Children, Construct, Reader, Spanned, Tags, parse, trim_end, trim_start};

/// Each name in a block is looked for among these.
const MOST_PARAMETERS: usize = 256;

const IF: Tags = Tags::new("<TMPL_if>", "</TMPL_if>");
const UNLESS: Tags = Tags::new("<TMPL_unless>", "</TMPL_unless>");
const FOREACH: Tags = Tags::new("<TMPL_foreach>", "</TMPL_foreach>");
const BLOCK: Tags = Tags::new("<TMPL_block>", "</TMPL_block>");
const COMMENT: Tags = Tags::new("<TMPL_comment>", "</TMPL_comment>");
const VERBOSE: Tags = Tags::new("<TMPL_verbose>", "</TMPL_verbose>");

const STRIPPED_BEFORE: &[u8] = b" \t\r\n";
const STRIPPED_AFTER: &[u8] = b" \t\r\n\x0b\x0c";

/// The blocks that leave no trace in the IR but their content.
pub(crate) enum Wrapper {
    Comment,
    Verbose,
}

pub(super) fn template(reader: &Reader<'_>) -> Result<Block> {
    let mut lowering = Lowering { reader, blocks: Blocks::new(reader.limits) };
    let mut text = Span::default();
    let mut strip_next = false;
    for pair in parse::<Ctpp>(reader.source)? {
        match pair.as_rule() {
            Rule::text => {
                let stripped = trim_start(reader, pair.span(), STRIPPED_AFTER);
                let ends_file = stripped.start == reader.source.bytes().len();
                text = if strip_next && !ends_file { stripped } else { pair.span() };
            }
            Rule::tag => strip_next = lowering.tag(pair, std::mem::take(&mut text))?,
            _ => lowering.blocks.extend(reader.text(text)),
        }
    }
    lowering.blocks.finish()
}

struct Lowering<'a> {
    reader: &'a Reader<'a>,
    blocks: Blocks<'a, Wrapper>,
}

impl Lowering<'_> {
    fn scope(&self) -> Scope<'_> {
        Scope { reader: self.reader, blocks: &self.blocks }
    }

    fn is_verbose(&self) -> bool {
        self.blocks.enclosing().any(|(open, _)| matches!(open, Construct::Own(Wrapper::Verbose)))
    }

    /// Lowers a tag and the text before it. Returns whether the tag strips the text after it.
    fn tag(&mut self, tag: Pair<'_, Rule>, text: Span) -> Result<bool> {
        let start = tag.span().start;
        let mut parts = tag.into_inner();
        let strips_before = parts.optional(Rule::dash).is_some() || self.is_verbose();
        let (statement, end) = (parts.required(), parts.required());
        let text = if strips_before { trim_end(self.reader, text, STRIPPED_BEFORE) } else { text };
        self.blocks.extend(self.reader.text(text));

        let ends_verbose = statement.as_rule() == Rule::closer && statement.as_str().eq_ignore_ascii_case("verbose");
        self.statement(statement, Span::new(start, end.span().end))?;
        if let Some(comment) = parts.optional(Rule::comment_text) {
            let span = comment.span();
            self.blocks.push(StmtKind::Comment(self.reader.bytes(span).into()).at(span));
        }
        Ok(end.as_str().starts_with('-') || self.is_verbose() && !ends_verbose)
    }

    fn statement(&mut self, statement: Pair<'_, Rule>, span: Span) -> Result<()> {
        let rule = statement.as_rule();
        if rule == Rule::closer {
            return self.close(&statement, span);
        }
        let mut parts = statement.into_inner();
        let mut test = || self.scope().operand(parts.required()).map(expr::as_test);
        let kind = match rule {
            Rule::if_tag => return test().and_then(|test| self.blocks.open(IF, span, Construct::when(test))),
            Rule::unless => {
                let test = test()?.negated();
                return self.blocks.open(UNLESS, span, Construct::when(test));
            }
            Rule::elsif => return test().and_then(|test| self.blocks.branch("<TMPL_elsif>", span, Some(test))),
            Rule::else_tag => return self.blocks.branch("<TMPL_else>", span, None),
            Rule::foreach => return self.foreach(parts, span),
            Rule::block => return self.block(parts, span),
            Rule::comment => return self.blocks.open(COMMENT, span, Construct::Own(Wrapper::Comment)),
            Rule::verbose => return self.blocks.open(VERBOSE, span, Construct::Own(Wrapper::Verbose)),
            Rule::break_tag => StmtKind::Break,
            Rule::include => StmtKind::Include(Include::new(self.scope().operand(parts.required())?, Linkage::Inline)),
            Rule::call_tag => {
                let name: Expr = self.scope().operand(parts.required())?;
                let arguments = parts.next().map(|list| self.scope().arguments(list)).transpose()?;
                StmtKind::CallMacro(name, arguments.unwrap_or_default(), Binding::Hoisted)
            }
            _ => StmtKind::Print(self.scope().operand(parts.required())?),
        };
        self.blocks.push(kind.at(span));
        Ok(())
    }

    fn foreach(&mut self, mut parts: Pairs<'_, Rule>, span: Span) -> Result<()> {
        let over = self.scope().operand(parts.required())?;
        parts.optional(Rule::as_word);
        let each = Loop::new(parts.required().as_str(), over, LoopScope::ItemAndFields);
        self.blocks.open(FOREACH, span, Construct::Loop(each))
    }

    fn block(&mut self, mut parts: Pairs<'_, Rule>, span: Span) -> Result<()> {
        if let Some((_, outer)) = self.blocks.enclosing().find(|(open, _)| matches!(open, Construct::Macro(_))) {
            return Err(Error::syntax(span, "a `<TMPL_block>` cannot be inside another")
                .with_label(outer, "the outer block starts here"));
        }
        let name = literal::string(self.reader, parts.required().inside())?;
        let mut parameters: Vec<String> = Vec::new();
        for parameter in parts.flat_map(Pair::into_inner).filter(|pair| pair.as_rule() == Rule::name) {
            if parameters.len() == MOST_PARAMETERS {
                return Err(Error::syntax(
                    parameter.span(),
                    format!("a block takes at most {MOST_PARAMETERS} arguments"),
                ));
            }
            if parameters.iter().any(|earlier| earlier == parameter.as_str()) {
                let message = format!("the argument {} is named twice", quoted(parameter.as_str()));
                return Err(Error::syntax(parameter.span(), message));
            }
            parameters.push(parameter.as_str().to_owned());
        }
        self.blocks.open(BLOCK, span, Construct::Macro(Macro::new(name, parameters, Binding::Hoisted)))
    }

    fn close(&mut self, name: &Pair<'_, Rule>, span: Span) -> Result<()> {
        let tags = match &*name.as_str().to_ascii_lowercase() {
            "if" => IF,
            "unless" => UNLESS,
            "foreach" => FOREACH,
            "block" => BLOCK,
            "comment" => COMMENT,
            "verbose" => VERBOSE,
            single @ ("var" | "udf" | "elsif" | "else" | "break" | "include" | "call") => {
                return Err(Error::syntax(span, format!("`<TMPL_{single}>` has no closing tag")));
            }
            _ => return Err(unknown_tag(name.as_str(), name.span())),
        };
        if let Some((_, _, content)) = self.blocks.close(tags.closer(), span)? {
            self.blocks.extend(content);
        }
        Ok(())
    }
}
