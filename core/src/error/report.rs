//! An error laid out as rustc does.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::{Details, Frame, Via};
use crate::source::{Source, Span};

/// Runaway recursion leaves thousands of frames; the innermost ones tell the story.
const FRAMES_SHOWN: usize = 8;
/// Longer source lines are clipped around the marker.
const WIDTH: usize = 120;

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

    fn headline(&self) -> Group<'a> {
        let Details { message, file, span, labels, help, cause, .. } = self.details;
        let title = match cause {
            Some(cause) => format!("{message}: {cause}"),
            None => message.clone(),
        };
        let mut group = Group::with_title(Level::ERROR.primary_title(title));
        match (file, span) {
            (Some(file), Some(span)) => {
                let labels = labels
                    .iter()
                    .map(|(span, label)| AnnotationKind::Context.span(first_line(file, *span)).label(label));
                group = group.element(excerpt(file, *span).annotations(labels));
            }
            (Some(file), None) => {
                group = group.element(Origin::path(file.path().to_string_lossy()));
            }
            (None, _) => {}
        }
        group.elements(help.iter().map(|help| Level::HELP.message(help)))
    }

    fn trace(&self) -> Vec<Group<'a>> {
        let note = |text: String| Group::with_title(Level::NOTE.primary_title(text));
        let same = |a: &Frame, b: &Frame| a.span == b.span && a.file.path() == b.file.path();
        let mut runs = self.details.trace.chunk_by(same);
        let mut groups: Vec<_> = (runs.by_ref().take(FRAMES_SHOWN))
            .map(|run| {
                let verb = match run[0].via {
                    Via::Include => "included",
                    Via::Call => "called",
                };
                let title = match run.len() {
                    1 => format!("{verb} from here"),
                    times => format!("{verb} from here, {times} times over"),
                };
                note(title).element(excerpt(&run[0].file, run[0].span))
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
        let mut groups = vec![self.headline()];
        groups.extend(self.trace());
        f.write_str(&renderer.term_width(WIDTH).render(&groups))
    }
}

fn excerpt(file: &Source, span: Span) -> Snippet<'_, Annotation<'_>> {
    Snippet::source(file.text())
        .line_start(file.locate(0).line)
        .path(file.path().to_string_lossy())
        .annotation(AnnotationKind::Primary.span(first_line(file, span)))
}

/// The part of `span` on its first line, made safe to slice the text with.
fn first_line(file: &Source, span: Span) -> Range<usize> {
    let text = file.text();
    let start = text.floor_char_boundary(span.start);
    let end = text.ceil_char_boundary(span.end.max(start));
    start..text[start..end].find(['\r', '\n']).map_or(end, |at| start + at)
}
