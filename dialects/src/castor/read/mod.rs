//! Castor's text, output tags and pragmas.

mod entities;
pub(super) mod expr;
pub(crate) mod functions;
pub(super) mod layout;
pub(super) mod literal;
pub(crate) mod modifiers;
pub(crate) mod statements;
pub(super) mod syntax;

use std::cell::OnceCell;
use std::collections::HashSet;
use std::convert::Infallible;

use pest::iterators::{Pair, Pairs};
use polyplate_core::ir::{Block, StmtKind};
use polyplate_core::{Error, ErrorKind, Result, Span, Str};
use polyplate_grammar::castor::Rule;

use self::expr::Expressions;
use self::functions::HTML;
use self::layout::{Effect, Layout};
use self::statements::Wrapper;
use super::Version;
use crate::lowering::{Blocks, Children, Operators, Reader, Spanned};

pub(super) fn template(reader: &Reader<'_>, version: Version) -> Result<Block> {
    let text = syntax::readable(reader.source, version);
    let pairs = syntax::parse(&text, version)?;
    let mut lowering = Lowering {
        expressions: Expressions(reader),
        version,
        blocks: Blocks::new(reader.limits),
        meta: Blocks::new(reader.limits),
        layout: Layout::new(version),
        pragmas: Pragmas { autoescape: false, is_markup: true, is_trusted: true },
        pairs: pairs.clone(),
        closed: OnceCell::new(),
    };
    if version == Version::Two && text.contains("{!") {
        pairs
            .clone()
            .filter(|pair| pair.as_rule() == Rule::pragma)
            .try_for_each(|pragma| lowering.pragmas.set(pragma))?;
    }
    pairs.into_iter().try_for_each(|pair| lowering.piece(pair))?;
    lowering.meta.finish()?;
    lowering.blocks.finish()
}

/// Castor drops PHP code, and prints all else that starts with `<?`.
fn is_php(code: &[u8]) -> bool {
    let inside = &code[2..];
    inside.starts_with(b"php") || inside.first().is_some_and(|first| b"= \t\r\n\x0b\x0c".contains(first))
}

/// The names that some tag closes. That is all that shows one of the application's to be a block.
fn closed_tags<'i>(pairs: &Pairs<'i, Rule>) -> HashSet<&'i str> {
    let tags = pairs.clone().filter(|pair| matches!(pair.as_rule(), Rule::tag | Rule::tag1));
    let closers = tags.filter_map(|tag| tag.into_inner().optional(Rule::closer));
    closers.map(|closer| closer.into_inner().required().as_str()).collect()
}

pub(crate) struct Lowering<'a> {
    pub(super) expressions: Expressions<'a>,
    pub(super) version: Version,
    pub(super) blocks: Blocks<'a, Wrapper>,
    /// The conditions among meta tags, which pay no heed to the other blocks.
    pub(super) meta: Blocks<'a, Infallible>,
    pub(super) layout: Layout,
    pub(super) pragmas: Pragmas,
    pairs: Pairs<'a, Rule>,
    closed: OnceCell<HashSet<&'a str>>,
}

pub(crate) struct Pragmas {
    autoescape: bool,
    is_markup: bool,
    pub(super) is_trusted: bool,
}

impl Pragmas {
    fn set(&mut self, pragma: Pair<'_, Rule>) -> Result<()> {
        let mut parts = pragma.into_inner();
        let (name, value) = (parts.required(), parts.optional(Rule::pragma_word).map(|word| word.as_str()));
        let is_yes = value.is_none_or(|word| ["true", "on", "1"].contains(&word));
        match name.as_str() {
            "autoescape" => self.autoescape = is_yes,
            "trusted" => self.is_trusted = is_yes,
            "output-type" => self.is_markup = value.is_none_or(|word| ["html", "xml"].contains(&word)),
            other => {
                let error = Error::unknown("pragma", other, ["autoescape", "trusted", "output-type"]);
                return Err(error.with_kind(ErrorKind::Syntax).at(name.span()));
            }
        }
        Ok(())
    }
}

impl Lowering<'_> {
    pub(super) fn is_closed(&self, name: &str) -> bool {
        self.closed.get_or_init(|| closed_tags(&self.pairs)).contains(name)
    }

    fn piece(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let span = pair.span();
        let bytes = self.expressions.0.bytes(span);
        match pair.as_rule() {
            Rule::text | Rule::text1 => {
                let text = self.layout.text(bytes);
                self.text(text, span);
            }
            Rule::literal_text | Rule::literal1_text => {
                let text = self.layout.literal(bytes);
                self.text(text, span);
            }
            Rule::code if !is_php(bytes) => {
                self.text(bytes.into(), span);
                self.layout.processing_instruction();
            }
            Rule::comment => self.blocks.push(StmtKind::Comment(bytes[2..bytes.len() - 2].into()).at(span)),
            Rule::code => self.blocks.push(StmtKind::Comment(bytes.into()).at(span)),
            Rule::literal | Rule::literal1 => self.literal(pair)?,
            Rule::output | Rule::output1 => self.output(pair)?,
            Rule::tag | Rule::tag1 => self.statement(pair.into_inner().required(), span)?,
            Rule::pragma if self.version == Version::One => {
                self.layout.tag(Effect::Vanishes);
                self.pragmas.set(pair)?;
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn text(&mut self, text: Str, span: Span) {
        self.blocks.extend((!text.is_empty()).then(|| StmtKind::Text(text).at(span)));
    }

    fn literal(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let (start, opener) = (pair.span().start, pair.as_str().split_inclusive('}').next().unwrap_or_default());
        let parts = pair.into_inner();
        if !parts
            .clone()
            .next_back()
            .is_some_and(|last| matches!(last.as_rule(), Rule::literal_end | Rule::literal1_end))
        {
            return Err(Error::syntax(
                Span::new(start, start + opener.len()),
                format!("`{opener}` opened here is never closed"),
            ));
        }
        parts.into_iter().try_for_each(|part| self.piece(part))?;
        self.layout.tag(Effect::Vanishes);
        Ok(())
    }

    fn output(&mut self, pair: Pair<'_, Rule>) -> Result<()> {
        let span = pair.span();
        let mut parts = pair.into_inner();
        let mut value = self.expressions.expression(parts.required())?;
        let mut escapes = self.pragmas.autoescape && self.pragmas.is_markup;
        while let Some(modifier) = parts.optional(Rule::modifier) {
            let mut parameters = modifier.into_inner();
            let (name, mut arguments) = (parameters.required(), vec![value]);
            escapes &= !modifiers::ESCAPING.contains(&name.as_str());
            for parameter in parameters {
                arguments.push(self.expressions.expression(parameter)?);
            }
            value = self.expressions.0.checked(modifiers::apply(name.as_str(), arguments, name.span())?)?;
        }
        self.blocks.push(StmtKind::Print(if escapes { value.through(HTML) } else { value }).at(span));
        self.layout.tag(Effect::Output);
        Ok(())
    }
}
