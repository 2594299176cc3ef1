//! Reading a pattern in the notation of PCRE2 10.42.

mod class;
mod escape;
mod group;

use std::rc::Rc;

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::set::{self, Set};
use super::tree::{Assertion, Counts, Greed, Node, Options, Tree};
use crate::error::{Error, Result, quoted};
use crate::ops::Context;

/// How deep groups may nest, as in PCRE.
pub(super) const DEEPEST: usize = 250;
const MOST_REPEATS: usize = 65_535;

/// The flags that a pattern can change as it goes.
#[derive(Clone, Copy, Default)]
struct Flags {
    ignores_case: bool,
    is_multiline: bool,
    dot_is_any: bool,
    is_extended: bool,
    is_ungreedy: bool,
    only_names_capture: bool,
}

impl Flags {
    /// Returns whether there is such a flag.
    fn set(&mut self, letter: char, is_on: bool) -> bool {
        match letter {
            'i' => self.ignores_case = is_on,
            'm' => self.is_multiline = is_on,
            's' => self.dot_is_any = is_on,
            'x' => self.is_extended = is_on,
            'U' => self.is_ungreedy = is_on,
            'n' => self.only_names_capture = is_on,
            'J' => {}
            _ => return false,
        }
        true
    }
}

struct Parser<'p> {
    rest: &'p str,
    flags: Flags,
    options: Options,
    /// The flag `D`.
    dollar_is_text_end: bool,
    /// What `\R` matches, besides a carriage return with a line feed.
    line_breaks: &'static str,
    names: Vec<Option<Rc<str>>>,
    /// The number of the group that was opened last.
    last_group: usize,
    depth: usize,
    open_looks: usize,
    context: Context<'p>,
}

pub(super) fn parse(mut body: &[u8], flags: &[u8], context: Context<'_>) -> Result<Tree> {
    context.spend(body.len().saturating_mul(8))?;
    let is_unicode = flags.contains(&b'u');
    let mut options = Options { is_utf8: is_unicode, has_properties: is_unicode, return_ends_line: false };
    let mut line_breaks = set::VERTICAL_SPACE;
    while let Some(end) = body.iter().position(|&byte| byte == b')').filter(|_| body.starts_with(b"(*")) {
        match &body[2..end] {
            b"UTF" | b"UTF8" => options.is_utf8 = true,
            b"UCP" => options.has_properties = true,
            b"ANYCRLF" => options.return_ends_line = true,
            b"BSR_ANYCRLF" => line_breaks = "\n\n\r\r",
            b"LF" | b"BSR_UNICODE" | b"NO_JIT" | b"NO_AUTO_POSSESS" | b"NO_START_OPT" | b"NO_DOTSTAR_ANCHOR" => {}
            setting if setting.starts_with(b"LIMIT_") => {}
            _ => break,
        }
        body = &body[end + 1..];
    }
    let text = match str::from_utf8(body) {
        _ if !options.is_utf8 => unquoted(&body.iter().copied().map(char::from).collect::<String>()),
        Ok(text) => unquoted(text),
        Err(_) => return Err(Error::render("it is not UTF-8")),
    };
    let mut parser = Parser {
        rest: &text,
        flags: Flags::default(),
        options,
        dollar_is_text_end: flags.contains(&b'D'),
        line_breaks,
        names: vec![None],
        last_group: 0,
        depth: 0,
        open_looks: 0,
        context,
    };
    if let Some(&flag) = flags.iter().find(|&&it| !parser.flags.set(it.into(), true) && !b"guADSX \r\n".contains(&it)) {
        return Err(Error::render(format!("{} is no flag", quoted([flag]))));
    }
    let root = parser.branches(false).map(alternatives)?;
    if !parser.rest.is_empty() {
        return Err(Error::render("a `)` closes no group"));
    }
    Ok(Tree { root, names: parser.names, options })
}

/// Respells what stands between `\Q` and `\E`, so that nothing else has to know about it.
fn unquoted(mut text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        out.push_str(before);
        let (escaped, rest) = after.split_at(after.ceil_char_boundary(1));
        text = rest;
        if escaped == "Q" {
            let literal;
            (literal, text) = rest.split_once(r"\E").unwrap_or((rest, ""));
            out.extend(literal.chars().map(|character| format!(r"\x{{{:x}}}", u32::from(character))));
        } else if escaped != "E" {
            out.extend(["\\", escaped]);
        }
    }
    out + text
}

fn alternatives(mut branches: Vec<Node>) -> Node {
    if branches.len() == 1 { branches.remove(0) } else { Node::Alternatives(branches) }
}

impl<'p> Parser<'p> {
    fn eat(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected).inspect(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<char> {
        self.rest.chars().next().inspect(|character| self.rest = &self.rest[character.len_utf8()..])
    }

    /// Takes all up to `end`, and that too.
    fn until(&mut self, end: char) -> Result<&'p str> {
        let taken;
        (taken, self.rest) = self.rest.split_once(end).ok_or_else(|| Error::render(format!("a `{end}` is missing")))?;
        Ok(taken)
    }

    /// Takes a number of up to so many digits.
    fn number(&mut self, radix: u32, most: usize) -> Option<usize> {
        let digits;
        (digits, self.rest) =
            self.rest.split_at(self.rest.chars().take(most).take_while(|it| it.is_digit(radix)).count());
        (!digits.is_empty()).then(|| usize::from_str_radix(digits, radix).unwrap_or(usize::MAX))
    }

    fn skip_comments(&mut self) -> Result<()> {
        loop {
            if self.flags.is_extended {
                self.rest = self.rest.trim_start_matches(|it| matches!(it, ' ' | '\t'..='\r' | '\u{85}'));
            }
            if self.eat("(?#") {
                self.until(')')?;
            } else if self.flags.is_extended && self.eat("#") {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
            } else {
                return Ok(());
            }
        }
    }

    /// The alternatives up to the end of the group. They may all number their groups from the same start.
    fn branches(&mut self, share_numbers: bool) -> Result<Vec<Node>> {
        let (first_group, mut last_group) = (self.last_group, self.last_group);
        let (mut branches, mut sequence) = (Vec::new(), Vec::new());
        loop {
            self.skip_comments()?;
            if !self.rest.is_empty() && !self.rest.starts_with(['|', ')']) {
                self.context.allocate(4 * size_of::<Node>())?;
                let atom = self.atom()?;
                sequence.push(self.repeated(atom)?);
                continue;
            }
            branches.push(if sequence.len() == 1 {
                sequence.remove(0)
            } else {
                Node::Sequence(std::mem::take(&mut sequence))
            });
            last_group = last_group.max(self.last_group);
            if !self.eat("|") {
                self.last_group = last_group;
                return Ok(branches);
            }
            self.context.allocate(2 * size_of::<Node>())?;
            self.last_group = if share_numbers { first_group } else { last_group };
        }
    }

    fn atom(&mut self) -> Result<Node> {
        if self.counts()?.is_some() {
            return Err(Error::render("a repeat has nothing before it"));
        }
        if let Some(class) = self.named_class()? {
            return self.set(class).map(Node::One);
        }
        let Flags { is_multiline, dot_is_any, .. } = self.flags;
        Ok(match self.next().unwrap_or_default() {
            '(' => self.group()?,
            '[' => self.bracketed()?,
            '\\' => self.escape()?,
            '.' => self.any(dot_is_any)?,
            '^' if is_multiline => Node::Assert(Assertion::LineStart),
            '^' => Node::Assert(Assertion::TextStart),
            '$' if is_multiline => Node::Assert(Assertion::LineEnd),
            '$' if self.dollar_is_text_end => Node::Assert(Assertion::TextEnd),
            '$' => Node::Assert(Assertion::LastLineEnd),
            character => self.literal(character)?,
        })
    }

    fn repeated(&mut self, atom: Node) -> Result<Node> {
        self.skip_comments()?;
        let Some((least, most)) = self.counts()? else { return Ok(atom) };
        self.skip_comments()?;
        let greed = match () {
            () if self.eat("+") => Greed::Possessive,
            () if self.eat("?") != self.flags.is_ungreedy => Greed::Lazy,
            () => Greed::Greedy,
        };
        Ok(Node::Repeat(atom.into(), Counts { least, most, greed }))
    }

    fn counts(&mut self) -> Result<Option<(usize, usize)>> {
        let start = self.rest;
        match self.next() {
            Some('?') => return Ok(Some((0, 1))),
            Some('*') => return Ok(Some((0, usize::MAX))),
            Some('+') => return Ok(Some((1, usize::MAX))),
            Some('{') if let Some(least) = self.number(10, usize::MAX) => {
                let most = if self.eat(",") { self.number(10, usize::MAX) } else { Some(least) };
                if self.eat("}") {
                    return match most.unwrap_or(least) {
                        most if most < least => Err(Error::render("the counts of a repeat are in the wrong order")),
                        ..=MOST_REPEATS => Ok(Some((least, most.unwrap_or(usize::MAX)))),
                        _ => Err(Error::render(format!("a repeat may count up to {MOST_REPEATS}"))),
                    };
                }
            }
            _ => {}
        }
        self.rest = start;
        Ok(None)
    }

    fn any(&self, takes_line_ends: bool) -> Result<Node> {
        let line_ends = if self.options.return_ends_line { "\n\n\r\r" } else { "\n\n" };
        self.set(set::negated_if(true, set::ranges(if takes_line_ends { "" } else { line_ends }))).map(Node::One)
    }

    fn literal(&self, character: char) -> Result<Node> {
        self.set(self.in_the_case_wanted(vec![ClassUnicodeRange::new(character, character)])?).map(Node::One)
    }

    fn in_the_case_wanted(&self, ranges: Vec<ClassUnicodeRange>) -> Result<ClassUnicode> {
        let (class, by_unicode) = (ClassUnicode::new(ranges), self.options.is_utf8 || self.options.has_properties);
        if !self.flags.ignores_case {
            return Ok(class);
        }
        self.context.spend(32 + if by_unicode { class.iter().map(|range| range.len() / 4).sum() } else { 0 })?;
        Ok(set::in_any_case(class, by_unicode))
    }

    fn set(&self, class: ClassUnicode) -> Result<Rc<Set>> {
        self.context.allocate(2 * size_of::<Set>() + size_of_val(class.ranges()))?;
        Ok(Rc::new(Set::new(class)))
    }
}
