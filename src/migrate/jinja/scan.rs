//! The names that a Jinja template uses. MiniJinja must be given filters and functions before it
//! renders, and has no stable way to list those that a template calls. Nor does it bound its
//! recursion over a long chain of operators or of `elif`, so those are measured here too.

use std::collections::BTreeSet;
use std::mem::take;

use super::bounds;
use crate::{Error, Limits, Result, Source, Span};

/// A token takes up as many bytes of the `source_size` limit, beyond the free ones, as in the other languages.
const TOKEN_WEIGHT: usize = 16;
const FREE_TOKENS: usize = 1 << 16;
/// The names that Jinja itself binds, or that stand before a parenthesis without being called.
const KEYWORDS: [&str; 14] =
    ["caller", "loop", "super", "call", "if", "elif", "else", "and", "or", "not", "in", "for", "set", "include"];

#[derive(Debug, Default, PartialEq)]
pub(super) struct Uses {
    pub(super) filters: BTreeSet<String>,
    pub(super) functions: BTreeSet<String>,
    /// The globals that are only read, as in `"NAME"|plugin`.
    pub(super) constants: BTreeSet<String>,
    /// The macros that come from other files, and so are no plugins.
    pub(super) imports: BTreeSet<String>,
    pub(super) includes: BTreeSet<String>,
    pub(super) computes_includes: bool,
    /// At least as many levels as parsing recurses over chains.
    pub(super) longest_chain: usize,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Token<'s> {
    Word(&'s str),
    Text(&'s str),
    Mark(char),
}

impl Uses {
    /// Adds what this file uses. Malformed tags are left for MiniJinja to report.
    pub(super) fn add(&mut self, source: &Source, limits: &Limits) -> Result<()> {
        let (mut rest, mut count) = (source.text(), 0_usize);
        let mut branches = Branches::default();
        while let Some((_, after)) = rest.split_once('{') {
            rest = match after.as_bytes().first() {
                Some(b'#') => after[1..].split_once("#}").map_or("", |(_, rest)| rest),
                Some(opener @ (b'{' | b'%')) => {
                    let start = source.text().len() - after.len() - 1;
                    let mut tag = Tag { rest: &after[1..], end: if *opener == b'{' { "}}" } else { "%}" }, braces: 0 };
                    let counted = tag.by_ref().map(|token| {
                        count += 1;
                        limits.check_source_size(count.saturating_sub(FREE_TOKENS) * TOKEN_WEIGHT).map(|()| token)
                    });
                    let tokens = counted.collect::<Result<Vec<_>>>();
                    let placed = |error: Error| error.at(Span::new(start, start + 2)).in_source(source);
                    let tokens = tokens.map_err(placed)?;
                    let is_block = *opener == b'%';
                    if is_block {
                        branches.follow(trimmed(&tokens));
                    }
                    let chain = branches.open + chain(&tokens);
                    bounds::check_chain(chain, limits).map_err(placed)?;
                    self.longest_chain = self.longest_chain.max(chain);
                    match trimmed(&tokens) {
                        [Token::Word("raw")] if is_block => tag.rest.split_once("endraw").map_or("", |(_, rest)| rest),
                        tokens => {
                            self.add_tag(tokens, is_block);
                            tag.rest
                        }
                    }
                }
                _ => after,
            };
        }
        Ok(())
    }

    fn add_tag(&mut self, tokens: &[Token<'_>], is_block: bool) {
        use Token::{Mark, Text, Word};
        if let [Word("include" | "extends" | "import" | "from"), name @ ..] = tokens
            && is_block
        {
            self.computes_includes |= !matches!(name, [Text(_)] | [Text(_), Word(_), ..]);
            self.includes
                .extend(name.iter().filter_map(|it| if let Text(it) = it { Some(it.to_string()) } else { None }));
        }
        if let ([Word("from"), rest @ ..], true) = (tokens, is_block) {
            let names = rest.iter().skip_while(|token| **token != Word("import"));
            self.imports.extend(names.filter_map(|it| if let Word(it) = it { Some(it.to_string()) } else { None }));
        }
        for at in 0..tokens.len() {
            let (names, name) = match tokens.split_at(at) {
                (_, [Text(name), Mark('|'), Word("plugin"), Mark(')'), Mark('('), ..]) => (&mut self.functions, name),
                (_, [Text(name), Mark('|'), Word("plugin"), ..]) => (&mut self.constants, name),
                ([.., Mark('|')], [Word(name), ..]) => (&mut self.filters, name),
                ([Word("filter")], [Word(name), ..]) if is_block => (&mut self.filters, name),
                ([.., Mark('.') | Word("is")] | [.., Word("is"), Word("not")] | [Word("macro")], _) => continue,
                (_, [Word(name), Mark('('), ..]) if !KEYWORDS.contains(name) => (&mut self.functions, name),
                _ => continue,
            };
            names.insert(name.to_string());
        }
    }
}

/// The `elif` tags of the conditions that have not ended. Each lies inside the one before.
#[derive(Default)]
struct Branches {
    open: usize,
    open_before_each_if: Vec<usize>,
}

impl Branches {
    fn follow(&mut self, tag: &[Token<'_>]) {
        match tag.first() {
            Some(Token::Word("if")) => self.open_before_each_if.push(self.open),
            Some(Token::Word("elif")) => self.open += 1,
            Some(Token::Word("endif")) => self.open = self.open_before_each_if.pop().unwrap_or(0),
            _ => {}
        }
    }
}

/// The tokens of an expression, where only the longest item of each list counts.
fn chain(tokens: &[Token<'_>]) -> usize {
    let (mut item, mut longest, mut outer) = (0, 0, Vec::new());
    for token in tokens {
        match token {
            Token::Mark(',') => (item, longest) = (0, longest.max(item)),
            Token::Mark('(' | '[' | '{') => outer.push((take(&mut item), take(&mut longest))),
            Token::Mark(')' | ']' | '}') if let Some((before, earlier)) = outer.pop() => {
                (item, longest) = (before + longest.max(item) + 1, earlier);
            }
            _ => item += 1,
        }
    }
    outer.into_iter().chain([(item, longest)]).map(|(item, longest)| item.max(longest)).sum()
}

/// Without the marks that control white space.
fn trimmed<'t, 's>(mut tokens: &'t [Token<'s>]) -> &'t [Token<'s>] {
    while let [Token::Mark('-' | '+'), inner @ ..] | [inner @ .., Token::Mark('-' | '+')] = tokens {
        tokens = inner;
    }
    tokens
}

/// The tokens of one tag, up to its end.
struct Tag<'s> {
    rest: &'s str,
    end: &'static str,
    /// How many maps are open. Their closing braces do not end the tag.
    braces: usize,
}

impl<'s> Iterator for Tag<'s> {
    type Item = Token<'s>;

    fn next(&mut self) -> Option<Token<'s>> {
        let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
        let text = self.rest.trim_start();
        if let Some(rest) = text.strip_prefix(self.end).filter(|_| self.braces == 0) {
            self.rest = rest;
            return None;
        }
        let (token, length) = match text.chars().next()? {
            quote @ ('"' | '\'') => {
                let end = closing_quote(text, quote).unwrap_or(text.len());
                (Token::Text(&text[1..end]), text.len().min(end + 1))
            }
            first if is_in_word(first) => {
                let end = text.find(|next| !is_in_word(next)).unwrap_or(text.len());
                (Token::Word(&text[..end]), end)
            }
            mark => {
                self.braces = (self.braces + usize::from(mark == '{')).saturating_sub(usize::from(mark == '}'));
                (Token::Mark(mark), mark.len_utf8())
            }
        };
        self.rest = &text[length..];
        Some(token)
    }
}

fn closing_quote(text: &str, quote: char) -> Option<usize> {
    let mut characters = text.char_indices().skip(1);
    loop {
        match characters.next()? {
            (at, next) if next == quote => return Some(at),
            (_, '\\') => _ = characters.next(),
            _ => {}
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uses(text: &str) -> Uses {
        let mut uses = Uses::default();
        uses.add(&Source::new("a", text), &Limits::default()).unwrap();
        uses
    }

    #[test]
    fn only_code_calls_functions() {
        let text = r#"a() {# {{ b() }} #}{% raw %}{{ c(" {% endraw %}{{ {1: {2: "\"}} d()"}} ~ e() }} f()
            {%- if not (x.g() is h(1)) and ("I::j"|plugin)() %}"#;
        assert_eq!(Vec::from_iter(uses(text).functions), ["I::j", "e"]);
    }

    #[test]
    fn filters_constants_and_includes_are_told_apart() {
        let found = uses(r#"{% filter a %}{{ "B"|plugin|c(1) }}{%- include "d.jinja" ignore missing -%}"#);
        assert_eq!(Vec::from_iter(found.filters), ["a", "c", "plugin"]);
        assert_eq!(Vec::from_iter(found.constants), ["B"]);
        assert_eq!(Vec::from_iter(found.includes), ["d.jinja"]);
        assert!(!found.computes_includes && uses(r#"{% include "a/" ~ b %}"#).computes_includes);
    }
}
