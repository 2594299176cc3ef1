//! The text of a new page and of the files that it names. It may be in any language, so it is only searched.

use std::collections::HashSet;
use std::path::Path;

use polyplate_core::wording::quoted;

use super::{Fault, Place};
use crate::loader::normalized;
use crate::{Engine, Source};

/// How much of the output is looked for, on each side of a difference.
const CONTEXT: usize = 80;
/// Less than this much in common could be an accident.
const LEAST_MATCH: usize = 6;

pub(super) struct NewFiles {
    files: Vec<Source>,
    /// The names that they include and that are in none of the folders.
    missing: Vec<(String, Place)>,
}

impl NewFiles {
    /// The page, and each file in these folders whose name it has in quotes, and so on.
    pub(super) fn of(engine: &Engine, page: &Path, folders: &[&Path]) -> Self {
        let read = |path: &Path| Source::read_template(path, engine.limits()).ok();
        let (mut files, mut seen) = (Vec::from_iter(read(page)), HashSet::from([normalized(page)]));
        let mut next = 0;
        while let Some(file) = files.get(next).cloned() {
            let names = quoted_texts(&file).filter(|name| Path::new(name).extension() == page.extension());
            let paths = names.flat_map(|name| folders.iter().map(move |folder| normalized(&folder.join(name))));
            files.extend(
                paths.filter(|path| seen.insert(path.clone()) && path.is_file()).filter_map(|path| read(&path)),
            );
            next += 1;
        }
        let is_missing = |name: &str| {
            Path::new(name).extension() == page.extension() && !folders.iter().any(|it| it.join(name).is_file())
        };
        let missing = files.iter().flat_map(|file| {
            includes(file).filter(|(name, _)| is_missing(name)).map(|(name, at)| (name.into(), line_at(file, at)))
        });
        Self { missing: missing.collect(), files }
    }

    /// An include of a missing file whose name is made from that of this old one.
    pub(super) fn missing_include(&self, old: &Path) -> Option<Fault> {
        let stem = old.file_name()?.to_str()?.split('.').next()?;
        let is_partner = |name: &str| {
            name.rsplit('/').next().and_then(|it| it.strip_prefix(stem)).is_some_and(|it| it.starts_with(['.', '_']))
        };
        let (name, place) = self.missing.iter().find(|(name, _)| is_partner(name))?;
        Some(Fault { place: place.clone(), message: format!("this includes {}, which is missing", quoted(name)) })
    }

    /// The line that has this word, if there is only one.
    pub(super) fn only_line_with(&self, word: &str) -> Option<Place> {
        let mut lines = self.files.iter().flat_map(|file| {
            let text = file.text();
            let is_whole =
                |at: &usize| !text[..*at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word);
            Vec::from_iter(text.match_indices(word).map(|(at, _)| at).filter(is_whole).map(|at| line_at(file, at)))
        });
        lines.next().filter(|first| lines.all(|other| other == *first))
    }

    /// How many of the texts in quotes name a file in this folder, or start with a folder in it as a computed name may.
    pub(super) fn names_within(&self, folder: &Path) -> usize {
        let names_a_folder = |name: &str| name.rsplit_once('/').is_some_and(|(start, _)| folder.join(start).is_dir());
        let names = self.files.iter().flat_map(quoted_texts).filter(|name| name.starts_with(char::is_alphanumeric));
        names.filter(|name| folder.join(name).is_file() || names_a_folder(name)).count()
    }

    /// Whether a file has this as a whole word.
    pub(super) fn mention(&self, word: &str) -> bool {
        self.files.iter().any(|file| file.text().split(|it| !is_in_word(it)).any(|it| it == word))
    }

    /// The line whose text is most like the output around this offset, if one stands out.
    pub(super) fn locate(&self, output: &[u8], offset: usize) -> Option<Place> {
        let (before, after) = output.split_at_checked(offset)?;
        let score = |text: &[u8], at: usize| {
            let left = text[..at].iter().rev().zip(before.iter().rev()).take(CONTEXT).take_while(|(a, b)| a == b);
            let right = text[at..].iter().zip(after).take(CONTEXT).take_while(|(a, b)| a == b);
            left.chain(right).filter(|(byte, _)| !byte.is_ascii_whitespace()).count()
        };
        let places = self.files.iter().flat_map(|file| (0..=file.bytes().len()).map(move |at| (file, at)));
        let scores = places.map(|(file, at)| (score(file.bytes(), at), file, at));
        let good = Vec::from_iter(scores.filter(|(score, ..)| *score >= LEAST_MATCH));
        let best = good.iter().map(|(score, ..)| *score).max()?;
        let mut lines = (good.iter().filter(|(score, ..)| *score == best)).map(|(_, file, at)| line_at(file, *at));
        lines.next().filter(|first| lines.all(|other| other == *first))
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn line_at(file: &Source, offset: usize) -> Place {
    Place { column: None, ..file.locate(offset).into() }
}

/// The texts in quotes that follow the word `include`, with its offsets.
fn includes(file: &Source) -> impl Iterator<Item = (&str, usize)> {
    file.text().match_indices("include").filter_map(|(at, word)| {
        let rest = file.text()[at + word.len()..].trim_start_matches([' ', '(']).strip_prefix(['"', '\''])?;
        Some((rest.split_once(['"', '\''])?.0, at))
    })
}

/// What lies between any two quotes. An apostrophe in the text would upset a count of which ones open.
fn quoted_texts(file: &Source) -> impl Iterator<Item = &str> {
    file.text().split(['"', '\''])
}
