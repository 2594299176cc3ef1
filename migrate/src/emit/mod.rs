//! The last step of every writer: from statements to text.

use std::fmt;

use polyplate_core::ir::{Block, Expr, ExprKind, Op, Stmt};
use polyplate_core::stack::descend;

use crate::extent;
use crate::{Analysis, Attempt, includes, tree};

/// The level of what never needs parentheses.
pub const ATOM: u8 = u8::MAX;

/// A written expression, and how tightly its outermost operator binds.
#[derive(Clone)]
pub struct Code {
    pub text: String,
    pub level: u8,
}

impl Code {
    pub fn new(level: u8, text: impl Into<String>) -> Self {
        Self { text: text.into(), level }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(ATOM, text)
    }

    /// A number, which binds like a sign if it has one.
    pub fn number(number: impl ToString, sign_level: u8) -> Self {
        let text = number.to_string();
        Self::new(if text.starts_with('-') { sign_level } else { ATOM }, text)
    }

    /// The text, in parentheses unless it binds at least so tightly.
    pub fn with_parens_below(&self, level: u8) -> String {
        if self.level >= level { self.text.clone() } else { format!("({})", self.text) }
    }

    /// An operator that groups from the left.
    pub fn binary(&self, symbol: &str, level: u8, right: &Self) -> Self {
        Self::new(level, format!("{} {symbol} {}", self.with_parens_below(level), right.with_parens_below(level + 1)))
    }

    /// An operator that does not chain.
    pub fn relation(&self, symbol: &str, level: u8, right: &Self) -> Self {
        Self::new(
            level,
            format!("{} {symbol} {}", self.with_parens_below(level + 1), right.with_parens_below(level + 1)),
        )
    }

    pub fn list(all: impl IntoIterator<Item = Attempt<Self>>) -> Attempt<String> {
        Ok(all.into_iter().map(|code| code.map(|code| code.text)).collect::<Attempt<Vec<_>>>()?.join(", "))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A piece of a file. Text stays apart from tags until the end, since how it must be guarded
/// depends on its neighbours.
#[derive(Clone, PartialEq)]
pub enum Piece {
    Text(Vec<u8>),
    Comment(Vec<u8>),
    /// A tag that prints a value.
    Output(String),
    Tag(String),
    /// A line break that the source had here and did not print, with the indentation after it.
    LineBreak(Vec<u8>),
}

pub trait Emitter {
    fn analysis(&self) -> &Analysis<'_>;

    /// Writes anything but text and comments.
    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()>;

    fn start_file(&mut self, _index: usize, _out: &mut Vec<Piece>) {}

    /// Joins the pieces of a file, of which no two in a row are text.
    fn join(&self, pieces: &[Piece]) -> Vec<u8>;

    /// Whether text must be UTF-8.
    fn needs_utf8(&self) -> bool {
        false
    }

    fn block(&mut self, block: &[Stmt], out: &mut Vec<Piece>) {
        use polyplate_core::ir::StmtKind::{Comment, Print, Text};
        for stmt in block {
            let text = match &stmt.kind {
                Text(text) => Some(text),
                Print(value) if let Some(polyplate_core::Value::Str(text)) = value.as_literal() => Some(text),
                _ => None,
            };
            let start = out.len();
            let indentation = self.analysis().indentation(stmt).map(<[u8]>::to_vec);
            out.extend(indentation.clone().filter(|_| !is_at_line_start(out)).map(Piece::LineBreak));
            let opener = out.len();
            let result = match (text, &stmt.kind) {
                (Some(text), _) if self.needs_utf8() && text.to_str().is_none() => {
                    self.analysis().lacks(stmt.span, "text that is not UTF-8")
                }
                (Some(text), _) => Ok(Some(Piece::Text(text.to_vec()))),
                (_, Comment(text)) => Ok(Some(Piece::Comment(text.to_vec()))),
                _ => descend(|| self.statement(stmt, out)).map(|()| None),
            };
            match result {
                Ok(Some(piece)) => out.push(piece),
                Ok(None) => indentation.into_iter().for_each(|indentation| align_closer(opener, indentation, out)),
                Err(refusal) => {
                    out.truncate(start);
                    self.block(&[self.analysis().give_up(extent(stmt), refusal)], out);
                }
            }
        }
    }
}

fn is_at_line_start(pieces: &[Piece]) -> bool {
    match pieces.last() {
        Some(Piece::Text(text)) => text.iter().rfind(|byte| !b" \t".contains(byte)) == Some(&b'\n'),
        last => matches!(last, None | Some(Piece::LineBreak(_))),
    }
}

/// The tree has no closing tags. That of a block of several lines goes below its opener.
fn align_closer(opener: usize, indentation: Vec<u8>, pieces: &mut Vec<Piece>) {
    let breaks = |piece: &Piece| {
        matches!(piece, Piece::LineBreak(_)) || matches!(piece, Piece::Text(text) if text.contains(&b'\n'))
    };
    if let [inner @ .., Piece::Tag(_)] = &pieces[opener..]
        && inner.iter().any(breaks)
        && !is_at_line_start(inner)
    {
        pieces.insert(pieces.len() - 1, Piece::LineBreak(indentation));
    }
}

/// The text of each file that is still needed.
pub fn spell(analysis: &Analysis<'_>, mut emitter: impl Emitter) -> Vec<(usize, Vec<u8>)> {
    let write = |index: usize| {
        let (mut pieces, mut merged) = (Vec::new(), Vec::new());
        emitter.start_file(index, &mut pieces);
        emitter.block(&analysis.project.files[index].body, &mut pieces);
        let mut pieces = pieces.into_iter().peekable();
        while let Some(piece) = pieces.next() {
            match (merged.last_mut(), piece) {
                (_, Piece::Text(text)) if text.is_empty() => {}
                (Some(Piece::LineBreak(_)), Piece::LineBreak(_)) => {}
                // Only a tag can keep a line break from printing.
                (Some(Piece::Text(_)), Piece::LineBreak(_))
                    if matches!(pieces.peek(), None | Some(Piece::Text(_) | Piece::LineBreak(_))) => {}
                (Some(Piece::Text(before)), Piece::Text(text)) => before.extend(text),
                (_, piece) => merged.push(piece),
            }
        }
        (index, emitter.join(&merged))
    };
    includes::reached(analysis).into_iter().map(write).collect()
}

/// The bytes with each `old` replaced.
pub fn replaced(text: &[u8], old: &str, new: &str) -> Vec<u8> {
    let (mut out, mut copied) = (Vec::new(), 0);
    for at in memchr::memmem::find_iter(text, old) {
        out.extend([&text[copied..at], new.as_bytes()].concat());
        copied = at + old.len();
    }
    [&out, &text[copied..]].concat()
}

/// A string with C's escapes. Characters among `escaped` get a backslash too, and those among `coded` become codes.
pub fn double_quoted(bytes: &[u8], escaped: &str, coded: &str) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' | '\n' | '\r' | '\t' => text.extend(character.escape_default()),
                _ if escaped.contains(character) => text.extend(['\\', character]),
                _ if character.is_ascii_control() || coded.contains(character) => {
                    text += &format!("\\x{:02x}", character as u8);
                }
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    text + "\""
}

/// A float in a form that every language here reads as one, and as this one.
pub fn float(number: f64) -> Option<String> {
    let text = format!("{number:?}");
    number.is_finite().then(|| if text.contains('.') { text } else { text.replace('e', ".0e") })
}

/// A printed value as statements: a condition for a choice, and each part for a join.
pub fn as_statements(value: &Expr) -> Option<Block> {
    let print = |value: &Expr| vec![tree::print(value.clone())];
    let (test, first, second) = match &value.kind {
        ExprKind::Apply(Op::Concat, parts) => return Some(parts.iter().flat_map(print).collect()),
        ExprKind::Choice(test, first, second) => ((**test).clone(), first, second),
        ExprKind::OrElse(first, second) if tree::is_repeatable(first) => ((**first).clone(), first, second),
        ExprKind::Coalesce(first, second) if tree::is_repeatable(first) => {
            (first.clone().through(Op::IsSet), first, second)
        }
        _ => return None,
    };
    Some(vec![tree::when(
        test,
        print(first),
        if tree::is_blank(second) { Block::new() } else { print(second) },
        value.span,
    )])
}
