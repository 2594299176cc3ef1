//! Text that holds HTML tags.

use memchr::memmem;

use super::is_space;
use super::layout::squeezed;
use crate::error::Result;
use crate::ir::Unit;
use crate::ops::Arguments;
use crate::value::Array;

pub(in crate::ops) fn mark_line_breaks(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let mark: &[u8] = if args.has(1) && !args.flag(1) { b"<br>" } else { b"<br />" };
    let mut text = &*args.text(0)?;
    while let Some(at) = memchr::memchr2(b'\r', b'\n', text) {
        let end = at + if matches!(text[at..], [b'\r', b'\n', ..] | [b'\n', b'\r', ..]) { 2 } else { 1 };
        out.extend_from_slice(&text[..at]);
        args.push(out, mark)?;
        out.extend_from_slice(&text[at..end]);
        text = &text[end..];
    }
    out.extend_from_slice(text);
    Ok(())
}

enum Piece<'t> {
    Text(&'t [u8]),
    Tag(&'t [u8]),
    Comment,
}

/// A tag or comment that is never closed runs to the end, and counts as a comment.
fn pieces(mut rest: &[u8]) -> impl Iterator<Item = Piece<'_>> {
    std::iter::from_fn(move || {
        let text = rest;
        let length = match text {
            [] => return None,
            [b'<', b'!', b'-', b'-', ..] => memmem::find(&text[2..], b"-->").map(|at| at + 5),
            [b'<', b'?', ..] => memmem::find(&text[1..], b"?>").map(|at| at + 3),
            [b'<', after @ ..] if !after.first().copied().is_some_and(is_space) => tag_length(text),
            _ => {
                let length = memchr::memchr(b'<', &text[1..]).map_or(text.len(), |at| at + 1);
                rest = &text[length..];
                return Some(Piece::Text(&text[..length]));
            }
        };
        rest = &text[length.unwrap_or(text.len())..];
        Some(length.filter(|_| !matches!(text[1], b'!' | b'?')).map_or(Piece::Comment, |end| Piece::Tag(&text[..end])))
    })
}

/// Each byte of a tag, with whether it is inside quotes.
fn with_quoting(tag: &[u8]) -> impl Iterator<Item = (u8, bool)> {
    tag.iter().scan(None, |quote, &byte| {
        match *quote {
            None if matches!(byte, b'"' | b'\'') => *quote = Some(byte),
            Some(opener) if opener == byte => *quote = None,
            _ => {}
        }
        Some((byte, quote.is_some()))
    })
}

fn precedes_space(text: &[u8], at: usize) -> bool {
    text.get(at + 1).copied().is_some_and(is_space)
}

/// Quotes may hold a `>`, and tags nest.
fn tag_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    let ends = |(at, byte)| {
        match byte {
            (b'<', false) if !precedes_space(text, at) => depth += 1,
            (b'>', false) => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    with_quoting(text).enumerate().position(ends).map(|at| at + 1)
}

/// A tag that is kept cannot smuggle another in.
fn without_inner_brackets(tag: &[u8]) -> Vec<u8> {
    let stays = |&(at, (byte, is_quoted)): &(usize, (u8, bool))| match byte {
        b'<' => at == 0 || !is_quoted && precedes_space(tag, at),
        b'>' => at + 1 == tag.len(),
        _ => true,
    };
    with_quoting(tag).enumerate().filter(stays).map(|(_, (byte, _))| byte).collect()
}

fn tag_name(tag: &[u8]) -> &[u8] {
    let inside = tag[1..].strip_prefix(b"/").unwrap_or(&tag[1..]);
    inside.split(|&byte| is_space(byte) || matches!(byte, b'/' | b'>')).next().unwrap_or_default()
}

pub(in crate::ops) fn strip_tags(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    let mut listed = Vec::new();
    match Array::of(args.value(1)) {
        Some(names) => {
            names
                .items()
                .try_for_each(|name| args.push(&mut listed, &[b"<", &*args.rules.text(name)?, b">"].concat()))?;
            args.spend(listed.len())?;
        }
        None => listed.extend_from_slice(&args.text_or(1, "")?),
    }
    listed.make_ascii_lowercase();
    args.limits().check_memory(listed.len().saturating_mul(8))?;
    let names =
        pieces(&listed).filter_map(|piece| if let Piece::Tag(tag) = piece { Some(tag_name(tag)) } else { None });
    let kept: foldhash::HashSet<&[u8]> = names.collect();
    for piece in pieces(&args.text(0)?) {
        match piece {
            Piece::Text(text) => out.extend(text.iter().filter(|&&byte| byte != 0)),
            Piece::Tag(tag) if !kept.is_empty() => {
                args.spend(8)?;
                let tag = without_inner_brackets(tag);
                if kept.contains(&*tag_name(&tag).to_ascii_lowercase()) {
                    out.extend(tag);
                }
            }
            _ => {}
        }
    }
    Ok(())
}

pub(in crate::ops) fn truncate(args: Arguments<'_>, out: &mut Vec<u8>) -> Result<()> {
    const VOID: [&[u8]; 6] = [b"br", b"hr", b"img", b"input", b"link", b"meta"];
    let mut bare = Vec::new();
    for piece in pieces(&args.text(0)?) {
        match piece {
            Piece::Text(text) => bare.extend_from_slice(text),
            Piece::Tag(tag) if !tag.ends_with(b"/>") => bare.extend_from_slice(tag),
            _ => {}
        }
    }
    let bare: Vec<u8> = squeezed(&bare, b" ").flatten().copied().collect();
    let mut room = args.integer_or(1, 200)?;
    let mut open = Vec::new();
    for piece in pieces(&bare) {
        match piece {
            _ if room <= 0 => break,
            Piece::Text(mut text) => {
                while room > 0 && !text.is_empty() {
                    let character;
                    (character, text) = text.split_at(character_length(text));
                    out.extend_from_slice(character);
                    room -= 1;
                }
            }
            Piece::Tag(tag) => {
                out.extend_from_slice(tag);
                if tag.starts_with(b"</") {
                    open.pop();
                } else if !VOID.iter().any(|void| void.eq_ignore_ascii_case(tag_name(tag))) {
                    args.allocate(2 * size_of::<&[u8]>())?;
                    open.push(tag_name(tag));
                }
            }
            Piece::Comment => {}
        }
    }
    open.iter().rev().for_each(|name| out.extend([b"</", *name, b">"].concat()));
    args.push(out, &args.text_or(2, "")?)
}

/// An entity counts as one character.
fn character_length(text: &[u8]) -> usize {
    let name = text[1..].iter().take(32).take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'#').count();
    if text[0] == b'&' && name > 0 && text.get(name + 1) == Some(&b';') {
        return name + 2;
    }
    Unit::Chars.offset(&text[..text.len().min(4)], 1).unwrap_or(1)
}
