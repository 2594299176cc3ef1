//! The last step of every writer: from statements to text.

mod code;

use polyplate_core::Value;
use polyplate_core::ir::{Block, Expr, ExprKind, Op, Stmt, StmtKind};
use polyplate_core::stack::descend;

pub use self::code::{ATOM, Code, double_quoted, float, replaced};
use crate::analysis::extent;
use crate::{Analysis, Attempt, tree};

/// A piece of a file. Text stays apart from tags until the end, since how it must be guarded
/// depends on its neighbours.
#[derive(Debug, Clone, PartialEq)]
pub enum Piece {
    /// What is to be printed as it is.
    Text(Vec<u8>),
    /// The inside of a comment.
    Comment(Vec<u8>),
    /// A tag that prints a value.
    Output(String),
    /// Any other tag.
    Tag(String),
    /// A line break that the source had here and did not print, with the indentation after it.
    LineBreak(Vec<u8>),
}

/// Spells the statements of one language.
pub trait Emitter {
    /// The project that it spells.
    fn analysis(&self) -> &Analysis<'_>;

    /// Writes anything but text and comments.
    ///
    /// # Errors
    ///
    /// If the language cannot say it.
    fn statement(&mut self, stmt: &Stmt, out: &mut Vec<Piece>) -> Attempt<()>;

    /// The pieces of the [current file](Analysis::file), from its body.
    fn file(&mut self, body: &[Stmt]) -> Vec<Piece> {
        let mut out = Vec::new();
        self.block(body, &mut out);
        out
    }

    /// Joins the pieces of a file, of which no two in a row are text.
    fn join(&self, pieces: &[Piece]) -> Vec<u8>;

    /// Whether text must be UTF-8.
    fn needs_utf8(&self) -> bool {
        false
    }

    /// Writes statements. One that is refused becomes a comment.
    fn block(&mut self, block: &[Stmt], out: &mut Vec<Piece>) {
        use StmtKind::{Comment, Print, Text};
        for stmt in block {
            let text = match &stmt.kind {
                Text(text) => Some(text),
                // Bytes that are no text stay a literal, so that the file can be opened as its source was.
                Print(value) if let Some(Value::Str(text)) = value.as_literal() => text.to_str().and(Some(text)),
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
pub fn files(analysis: &Analysis<'_>, mut emitter: impl Emitter) -> Vec<(usize, Vec<u8>)> {
    let write = |index: usize| {
        analysis.enter_file(index);
        let mut pieces = emitter.file(&analysis.project.files[index].body).into_iter().peekable();
        let mut merged = Vec::new();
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
    analysis.reached().into_iter().map(write).collect()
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
