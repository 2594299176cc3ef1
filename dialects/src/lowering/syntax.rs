//! Runs a grammar, and puts its failures into a template author's words.

use pest::error::{ErrorVariant, InputLocation};
use pest::iterators::Pairs;
use pest::{Parser, RuleType};
use polyplate_core::wording::{listed, quoted};
use polyplate_core::{Error, ErrorKind, Result, Source, Span};

/// A grammar, and the words for its errors.
pub(crate) trait Syntax {
    type Rule: RuleType;
    type Parser: Parser<Self::Rule>;

    /// The rule for a whole file.
    const FILE: Self::Rule;
    /// The characters that open a string.
    const QUOTES: &'static [char];

    /// What to call a rule that was expected. `None` keeps an optional extra out of the message.
    fn describe(rule: Self::Rule) -> Option<&'static str>;

    /// The opening delimiter of the last tag that starts in `before`.
    fn last_opener(before: &str) -> Option<Span>;

    /// A better error than "expected this, found that", where there is one.
    fn explain(_failure: &Failure<'_, Self::Rule>) -> Option<Error> {
        None
    }
}

pub(crate) fn parse<S: Syntax>(source: &Source) -> Result<Pairs<'_, S::Rule>> {
    parse_from::<S>(S::FILE, source.text())
}

pub(crate) fn parse_from<S: Syntax>(file: S::Rule, text: &str) -> Result<Pairs<'_, S::Rule>> {
    S::Parser::parse(file, text).map_err(|error| {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let ErrorVariant::ParsingError { positives, .. } = error.variant else {
            // The only other failure is pest's refusal to overflow the stack.
            return Error::new(ErrorKind::Limit, "this is nested too deeply: the `nesting` limit is passed")
                .with_help("if that is intended, raise `--max-nesting`, or `Limits::nesting`, up to 10,000")
                .at(Span::new(at, text.ceil_char_boundary(at + 1)));
        };
        let (before, rest) = text.split_at(at);
        let mut wanted = Vec::new();
        for words in positives.iter().filter_map(|rule| S::describe(*rule)) {
            if !wanted.contains(&words) {
                wanted.push(words);
            }
        }
        let failure = Failure { before, rest, expected: positives, wanted };
        let error = S::explain(&failure).unwrap_or_else(|| failure.plain());
        failure.left_open::<S>(&error).unwrap_or(error)
    })
}

/// Where a parse stopped, and what would have let it go on.
pub(crate) struct Failure<'a, R> {
    pub(crate) before: &'a str,
    pub(crate) rest: &'a str,
    expected: Vec<R>,
    /// The same in words.
    wanted: Vec<&'static str>,
}

impl<'a, R: RuleType> Failure<'a, R> {
    pub(crate) fn expects(&self, rule: R) -> bool {
        self.expected.contains(&rule)
    }

    /// The word, or else the one character, that parsing stopped at.
    pub(crate) fn found(&self) -> &'a str {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let length = match self.rest.find(|character| !is_word(character)) {
            Some(0) => self.rest.ceil_char_boundary(1),
            Some(length) => length,
            None => self.rest.len(),
        };
        &self.rest[..length]
    }

    pub(crate) fn span(&self) -> Span {
        Span::new(self.before.len(), self.before.len() + self.found().len())
    }

    /// "expected this, found that", from the rules that were expected.
    pub(crate) fn plain(&self) -> Error {
        self.wanting(&listed(&self.wanted, "or"))
    }

    /// The same, in other words than the rules give.
    pub(crate) fn wanting(&self, wanted: &str) -> Error {
        let found = match self.found() {
            "" => "the end of the file".to_owned(),
            found => quoted(found),
        };
        let message = match wanted {
            "" => format!("{found} is not expected here"),
            _ => format!("expected {wanted}, found {found}"),
        };
        Error::syntax(self.span(), message)
    }

    /// "unknown tag `x`; did you mean `y`?" for the word that parsing stopped at.
    pub(crate) fn unknown(&self, what: &str, known: &[&str]) -> Error {
        Error::unknown(what, self.found(), known).with_kind(ErrorKind::Syntax).at(self.span())
    }

    /// A string or tag that runs to the end of the file is best shown where it starts.
    fn left_open<S: Syntax>(&self, error: &Error) -> Option<Error> {
        let quote = self.rest.chars().next().filter(|first| S::QUOTES.contains(first));
        if let Some(quote) = quote.filter(|&quote| !closes(&self.rest[1..], quote)) {
            let error = Error::syntax(self.span(), "this string is never closed");
            return Some(error.with_help(format!("close it with `{quote}`")));
        }
        let opener = S::last_opener(self.before).filter(|_| self.rest.trim().is_empty())?;
        Some(Error::syntax(opener, "the file ends inside this tag").with_help(error.message()))
    }
}

/// Whether `text` has this quote without a backslash before it.
fn closes(text: &str, quote: char) -> bool {
    let mut escaped = false;
    text.chars().any(|character| {
        let closes = character == quote && !escaped;
        escaped = character == '\\' && !escaped;
        closes
    })
}
