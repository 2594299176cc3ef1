//! An error laid out as rustc does.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Details, Frame, Via};
use crate::source::{Source, Span};

/// Runaway recursion leaves thousands of frames; the innermost ones tell the story.
const FRAMES_SHOWN: usize = 8;
/// Longer source lines are clipped around the marker.
const WIDTH: usize = 120;
/// An excerpt has at most so many bytes around a place.
const NEAR: usize = 1024;

/// The long form of an [`Error`](super::Error); print it with `Display`.
#[derive(Debug, Clone, Copy)]
pub struct Report<'a> {
    details: &'a Details,
    colored: bool,
}

impl<'a> Report<'a> {
    pub(super) fn new(details: &'a Details) -> Self {
        Self { details, colored: false }
    }

    /// Whether to use ANSI colours. The default is not to.
    #[must_use]
    pub fn colored(self, colored: bool) -> Self {
        Self { colored, ..self }
    }

    fn headline(&self) -> Vec<Group<'a>> {
        let Details { message, file, span, labels, help, cause, .. } = self.details;
        let title = match cause {
            Some(cause) => format!("{message}: {cause}"),
            None => message.clone(),
        };
        let (mut groups, mut group) = (Vec::new(), Group::with_title(Level::ERROR.primary_title(title)));
        match (file, span) {
            (Some(file), Some(span)) => {
                let labels = labels.iter().map(|(span, text)| (*span, Some(text.as_str())));
                let (near, far): (Vec<_>, Vec<_>) = labels.partition(|(it, _)| it.start.abs_diff(span.start) < NEAR);
                group = with_excerpt(group, file, [(*span, None)].into_iter().chain(near), &mut groups);
                group = far.into_iter().fold(group, |group, far| with_excerpt(group, file, [far], &mut groups));
            }
            (Some(file), None) => {
                group = group.element(Origin::path(file.path().to_string_lossy()));
            }
            (None, _) => {}
        }
        groups.push(group.elements(help.iter().map(|help| Level::HELP.message(help))));
        groups
    }

    fn trace(&self) -> Vec<Group<'a>> {
        let note = |text: String| Group::with_title(Level::NOTE.primary_title(text));
        let same = |a: &Frame, b: &Frame| a.span == b.span && a.file.path() == b.file.path();
        let mut runs = self.details.trace.chunk_by(same);
        let mut groups: Vec<_> = (runs.by_ref().take(FRAMES_SHOWN))
            .flat_map(|run| {
                let verb = match run[0].via {
                    Via::Include => "included",
                    Via::Call => "called",
                };
                let title = match run.len() {
                    1 => format!("{verb} from here"),
                    times => format!("{verb} from here, {times} times over"),
                };
                let mut groups = Vec::new();
                let last = with_excerpt(note(title), &run[0].file, [(run[0].span, None)], &mut groups);
                groups.into_iter().chain([last])
            })
            .collect();
        let hidden: usize = runs.map(<[Frame]>::len).sum();
        if hidden > 0 {
            groups.push(note(format!("and {hidden} more includes and calls")));
        }
        groups
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let renderer = if self.colored { Renderer::styled() } else { Renderer::plain() };
        let mut groups = self.headline();
        groups.extend(self.trace());
        f.write_str(&renderer.term_width(WIDTH).render(&groups))
    }
}

/// Adds the lines of these places, each with its label unless it is the error's own. The crate takes time and
/// memory for all that it is given, so it gets no more than it can show.
fn with_excerpt<'a>(
    group: Group<'a>,
    file: &'a Source,
    places: impl IntoIterator<Item = (Span, Option<&'a str>)>,
    finished: &mut Vec<Group<'a>>,
) -> Group<'a> {
    let (text, path) = (file.text(), file.path().to_string_lossy());
    let places: Vec<_> = places.into_iter().map(|(span, label)| (first_line(file, span), label)).collect();
    let first = places.iter().map(|(range, _)| range.start).min().unwrap_or(0);
    let last = places.iter().map(|(range, _)| range.end).max().unwrap_or(0);
    let (from, to) = (text.floor_char_boundary(first.saturating_sub(NEAR)), text.ceil_char_boundary(last + NEAR));
    // A place at the very end is shown with the line before it.
    let before = text[from..first].strip_suffix('\n').filter(|_| first == text.len()).unwrap_or(&text[from..first]);
    let start = before.rfind('\n').map_or(from, |at| from + at + 1);
    let end = text[last..to].find('\n').map_or(to, |at| last + at + 1);
    let annotations = places.iter().map(|(range, label)| {
        let kind = if label.is_some() { AnnotationKind::Context } else { AnnotationKind::Primary };
        kind.span(range.start - start..range.end - start).label(*label)
    });
    let corner = file.locate(start);
    let snippet = Snippet::source(&text[start..end]).line_start(corner.line).annotations(annotations);
    if corner.column == 1 {
        return group.element(snippet.path(path));
    }
    // The crate would count the column from where the line is cut. So the place ends this group.
    let place = file.locate(places[0].0.start);
    finished.push(group.element(Origin::path(path).line(place.line).char_column(place.column)));
    Group::with_level(Level::ERROR).element(snippet)
}

/// The part of `span` on its first line, made safe to slice the text with.
fn first_line(file: &Source, span: Span) -> Range<usize> {
    let text = file.text();
    let start = text.floor_char_boundary(span.start);
    let end = text.ceil_char_boundary(span.end.clamp(start, start + NEAR));
    start..text[start..end].find(['\r', '\n']).map_or(end, |at| start + at)
}
