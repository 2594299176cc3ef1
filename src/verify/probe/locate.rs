//! Finding the place in a page that printed a byte.
//!
//! A copy of the page prints a marker before each statement. Captured output loses its markers at
//! once, so that the template computes with the true text; the capture is found again by that text.

use std::sync::{Arc, Mutex, PoisonError};

use polyplate_core::Program;
use polyplate_core::ir::{Block, Expr, ExprKind, Role, StmtKind};
use polyplate_core::stack::descend;

use super::page::Page;
use crate::{Callable, Limits, Result, Span, Str, Value};

/// A marker is these, with a site's index between. Unicode keeps them for a program's inner use.
const OPEN: &[u8] = "\u{fdd0}\u{fdef}".as_bytes();
const CLOSE: &[u8] = "\u{fdd1}".as_bytes();
/// No template can spell these names.
const MARKED: &str = "#marked";
const UNMARK: &str = "#unmark";

pub(super) struct Tracer {
    /// Locked for a whole run, since all runs share the list of captures.
    program: Mutex<Program>,
    captures: Arc<Mutex<Vec<Trace>>>,
    sites: Vec<Site>,
}

/// A statement that prints, or decides what is printed.
struct Site {
    file: usize,
    span: Span,
    /// For text: what it prints, and the source that this was made of.
    text: Option<(Str, Str)>,
}

/// Output without its markers.
struct Trace {
    output: Vec<u8>,
    /// Where each marker was, and its site.
    marks: Vec<(usize, usize)>,
}

impl Tracer {
    pub(super) fn new(page: &Page) -> Result<Self> {
        let (mut host, mut sites) = (page.quiet_host(), Vec::new());
        // The page has kept to its own limits, and the markers need room beyond those.
        let (limits, room) = (&mut host.limits, Limits::default());
        limits.steps = limits.steps.saturating_add(room.steps);
        limits.output_size = limits.output_size.saturating_add(room.output_size);
        limits.memory = limits.memory.saturating_add(room.memory);
        let captures = Arc::new(Mutex::new(Vec::new()));
        let shared = Arc::clone(&captures);
        let unmark = move |marked: Str| {
            let trace = Trace::of(&marked);
            let text = Str::from(&trace.output[..]);
            shared.lock().unwrap_or_else(PoisonError::into_inner).push(trace);
            text
        };
        host.plugins.add(Role::Tag, UNMARK, unmark.into_function());
        let program = page.compile(host, |file, body| mark(body, file, page.files[file].source.bytes(), &mut sites))?;
        Ok(Self { program: Mutex::new(program), captures, sites })
    }

    /// The index of the file, and the offset in it.
    pub(super) fn blame(&self, data: &Value, mut offset: usize) -> Option<(usize, usize)> {
        let program = self.program.lock().unwrap_or_else(PoisonError::into_inner);
        let output = program.render(data);
        let captures = std::mem::take(&mut *self.captures.lock().unwrap_or_else(PoisonError::into_inner));
        let page = Trace::of(&output.ok()?);
        let (mut trace, mut earlier, mut place) = (&page, &captures[..], (0, 0));
        while let Some((site, printed, within)) = self.suspect(trace, offset) {
            place = (site.file, site.span.start);
            if let Some((text, source)) = &site.text {
                return Some((site.file, site.span.start + offset_in_source(text, source, within)));
            }
            let found = |(index, capture): (usize, &Trace)| Some((index, offset_in(&capture.output, printed, within)?));
            // A short capture may be there by chance, so the longest is taken.
            let holders = earlier.iter().enumerate().filter_map(found);
            let Some((index, inner)) = holders.max_by_key(|(index, _)| earlier[*index].output.len()) else { break };
            (trace, earlier, offset) = (&earlier[index], &earlier[..index], inner);
        }
        Some(place)
    }

    /// The site to blame, what it printed, and the offset in that.
    fn suspect<'t>(&self, trace: &'t Trace, offset: usize) -> Option<(&Site, &'t [u8], usize)> {
        let offset = offset.min(trace.output.len());
        let piece = |index: usize| {
            let (start, site) = *trace.marks.get(index)?;
            let end = trace.marks.get(index + 1).map_or(trace.output.len(), |(end, _)| *end);
            Some((self.sites.get(site)?, &trace.output[start..end], offset - start))
        };
        let index = trace.marks.partition_point(|(start, _)| *start <= offset).checked_sub(1)?;
        let found = piece(index)?;
        // If none of a text matches, it is more likely that the tag before it has printed more on the other side.
        let before = index.checked_sub(1).and_then(piece).filter(|(site, ..)| site.text.is_none());
        Some(before.filter(|_| found.0.text.is_some() && found.2 == 0).unwrap_or(found))
    }
}

fn mark(block: &mut Block, file: usize, source: &[u8], sites: &mut Vec<Site>) {
    for mut stmt in std::mem::take(block) {
        let span = stmt.span;
        stmt.kind.blocks_mut().into_iter().for_each(|inner| descend(|| mark(inner, file, source, sites)));
        let mut marker = |text: Option<&Str>| {
            let written = || Str::from(source.get(span.range()).unwrap_or_default());
            sites.push(Site { file, span, text: text.map(|text| (text.clone(), written())) });
            StmtKind::Text([OPEN, (sites.len() - 1).to_string().as_bytes(), CLOSE].concat()[..].into()).at(span)
        };
        match &mut stmt.kind {
            StmtKind::Text(text) => block.extend([marker(Some(text)), stmt]),
            StmtKind::Capture(place, _) => {
                let place = std::mem::replace(place, Expr::variable(MARKED, span));
                let unmarked = ExprKind::Call(Role::Tag, UNMARK.into(), vec![Expr::variable(MARKED, span)]).at(span);
                block.extend([stmt, StmtKind::Capture(place, vec![StmtKind::Print(unmarked).at(span)]).at(span)]);
            }
            StmtKind::HostBlock(_, _, body) => {
                // The plugin may print more after its body.
                body.push(marker(None));
                block.extend([marker(None), stmt]);
            }
            StmtKind::Print(_)
            | StmtKind::If(..)
            | StmtKind::Loop(_)
            | StmtKind::Repeat(_)
            | StmtKind::With(..)
            | StmtKind::Include(_)
            | StmtKind::CallMacro(..) => block.extend([marker(None), stmt]),
            _ => block.push(stmt),
        }
    }
}

impl Trace {
    fn of(mut marked: &[u8]) -> Self {
        let mut trace = Self { output: Vec::with_capacity(marked.len()), marks: Vec::new() };
        while let Some((first, rest)) = marked.split_first() {
            if let Some((site, rest)) = marker_at(marked) {
                trace.marks.push((trace.output.len(), site));
                marked = rest;
            } else {
                trace.output.push(*first);
                marked = rest;
            }
        }
        trace
    }
}

fn marker_at(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let rest = bytes.strip_prefix(OPEN)?;
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    Some((str::from_utf8(digits).ok()?.parse().ok()?, rest.strip_prefix(CLOSE)?))
}

/// Where a text's byte is in its source, from which lowering may have left bytes out. The end of the
/// text counts as its last byte, which is still on a line of the file.
fn offset_in_source(text: &[u8], source: &[u8], offset: usize) -> usize {
    let Some(before) = text.get(..=offset.min(text.len().saturating_sub(1))) else { return 0 };
    if let Some(start) = source.windows(text.len()).position(|window| window == text) {
        return start + before.len() - 1;
    }
    let mut rest = source.iter().enumerate();
    before.iter().map_while(|byte| rest.find(|(_, other)| *other == byte)).last().map_or(0, |(at, _)| at)
}

/// Where the byte at `offset` of `printed` is in `captured`, if it is from there. A filter may have
/// changed white space and letter case on the way.
fn offset_in(captured: &[u8], printed: &[u8], offset: usize) -> Option<usize> {
    if captured == printed {
        return (!captured.is_empty()).then_some(offset);
    }
    let is_ink = |byte: &&u8| !byte.is_ascii_whitespace();
    let ink = |bytes: &[u8]| -> Vec<u8> { bytes.iter().filter(is_ink).map(u8::to_ascii_lowercase).collect() };
    let (part, whole, at) = (ink(captured), ink(printed), printed[..offset].iter().filter(is_ink).count());
    let mut starts = at.saturating_sub(part.len().checked_sub(1)?)..=at;
    let start = starts.find(|start| whole[*start..].starts_with(&part))?;
    captured.iter().enumerate().filter(|(_, byte)| is_ink(byte)).nth(at - start).map(|(at, _)| at)
}
