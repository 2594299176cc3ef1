//! Which line breaks Castor swallows, and which its syntax 1 doubles.

use polyplate_core::Str;

use crate::castor::Version;

/// What a tag means for the line breaks after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Effect {
    Output,
    Statement,
    /// It is as if it had never been written.
    Vanishes,
    /// It counts as text.
    Text,
}

pub(crate) struct Layout {
    version: Version,
    /// Whether a line break that comes next is dropped.
    swallows: bool,
    /// In syntax 1, a run goes from a tag to the first `}` that `\n` follows. This is its first tag.
    run: Option<Effect>,
    follows_brace: bool,
}

impl Layout {
    pub(crate) fn new(version: Version) -> Self {
        Self { version, swallows: true, run: None, follows_brace: false }
    }

    pub(crate) fn tag(&mut self, effect: Effect) {
        if self.version == Version::One {
            self.run.get_or_insert(effect);
        }
        self.follows_brace = true;
        if effect != Effect::Vanishes {
            self.swallows = effect != Effect::Text;
        }
    }

    pub(crate) fn processing_instruction(&mut self) {
        (self.swallows, self.follows_brace) = (true, false);
    }

    /// What this text prints.
    pub(crate) fn text(&mut self, text: &[u8]) -> Str {
        let run_end = self.run.and_then(|_| match text {
            [b'\n', ..] if self.follows_brace => Some(0),
            _ => memchr::memmem::find(text, b"}\n").map(|at| at + 1),
        });
        self.follows_brace = text.ends_with(b"}");
        match run_end.and_then(|end| self.run.take().filter(|first| *first == Effect::Output).map(|_| end)) {
            Some(end) => self.literal(&[&text[..end], b"\n", &text[end..]].concat()),
            None => self.literal(text),
        }
    }

    /// The same inside a literal block, where no run ends.
    pub(crate) fn literal(&mut self, text: &[u8]) -> Str {
        match (std::mem::take(&mut self.swallows), text) {
            (true, [b'\r', b'\n', rest @ ..] | [b'\r' | b'\n', rest @ ..]) => rest.into(),
            _ => text.into(),
        }
    }
}
