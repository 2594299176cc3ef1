//! Which new file stands for each old one.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::layout::{folder_of, real};
use super::{Choices, Runtime};
use crate::{Engine, Error, ErrorKind, Result};

/// What the new templates are written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Language {
    Jinja,
    Twig,
    /// One of the engine's dialects.
    Dialect,
}

impl Language {
    /// The language of a target's name, or of an extension.
    fn named(name: &str) -> Self {
        match &*name.to_ascii_lowercase() {
            "jinja" | "jinja2" | "j2" => Self::Jinja,
            "twig" => Self::Twig,
            _ => Self::Dialect,
        }
    }

    fn of_file(path: &Path) -> Self {
        Self::named(&path.extension().unwrap_or_default().to_string_lossy())
    }

    /// Its name as the target of a migration, unless that depends on the file.
    pub(super) fn target(self) -> Option<&'static str> {
        match self {
            Self::Jinja => Some("jinja"),
            Self::Twig => Some("twig"),
            Self::Dialect => None,
        }
    }

    pub(super) fn support_file(self) -> Option<&'static str> {
        match self {
            Self::Jinja => Some("polyplate_support.py"),
            Self::Twig => Some("polyplate_support.php"),
            Self::Dialect => None,
        }
    }
}

fn has_dialect_extension(engine: &Engine, path: &Path) -> bool {
    let mut known = engine.dialects().flat_map(|dialect| dialect.extensions());
    path.extension().is_some_and(|extension| known.any(|each| extension.eq_ignore_ascii_case(each)))
}

/// The files below a folder that have a dialect's extension and are not hidden, in order.
pub(super) fn templates_in(engine: &Engine, folder: &Path) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(Path::new(".").join(folder)).sort_by_file_name().into_iter().filter_entry(is_shown);
    let paths = entries.map(|entry| entry.map(|entry| crate::loader::normalized(entry.path())));
    let paths = paths.filter(|path| path.as_ref().map_or(true, |it| has_dialect_extension(engine, it) && it.is_file()));
    paths
        .collect::<Result<_, _>>()
        .map_err(|cause| Error::io(format_args!("walk `{}`", folder.display()), cause.into()))
}

/// An old template, and its partner if it has one.
type Partners = (PathBuf, Option<PathBuf>);

/// The language of the new templates, and each old one with its partner.
pub(super) fn all(choices: &Choices) -> Result<(Language, Vec<Partners>)> {
    let Choices { engine, old, new, .. } = choices;
    let is_folder = |path: &Path| {
        let file = path.metadata().map_err(|cause| Error::io(format_args!("read `{}`", path.display()), cause));
        file.map(|file| file.is_dir())
    };
    let wanted = match &choices.runtime {
        Some(Runtime::Jinja2 | Runtime::MiniJinja) => Some(Language::Jinja),
        Some(Runtime::Twig) => Some(Language::Twig),
        _ => choices.target.as_deref().map(Language::named),
    };
    match (is_folder(old)?, is_folder(new)?) {
        (false, false) => {
            return Ok((wanted.unwrap_or(Language::of_file(new)), vec![(old.clone(), Some(new.clone()))]));
        }
        (true, true) => {}
        _ => return Err(Error::new(ErrorKind::Data, "the old and the new must be two files, or two folders")),
    }
    let mut templates = choices.templates.clone().map_or_else(|| templates_in(engine, old), Ok)?;
    let (real_old, real_new) = (real(old), real(new));
    if real_new != real_old && real_new.starts_with(&real_old) {
        templates.retain(|path| !real(path).starts_with(&real_new));
    }
    if templates.is_empty() {
        return Err(Error::new(ErrorKind::NotFound, format!("there is no template in `{}`", old.display())));
    }
    let (language, partners) = partners(engine, (old, new), &templates, wanted);
    Ok((language, templates.into_iter().zip(partners).collect()))
}

/// The partner of each old template, and the language of those. Without one that is `wanted`, it is
/// the language in which most templates have a partner.
fn partners(
    engine: &Engine,
    (old, new): (&Path, &Path),
    templates: &[PathBuf],
    wanted: Option<Language>,
) -> (Language, Vec<Option<PathBuf>>) {
    let sources: HashSet<PathBuf> = templates.iter().map(|path| real(path)).collect();
    let mut listings = HashMap::<PathBuf, Vec<PathBuf>>::new();
    let mut candidates = Vec::new();
    for (index, template) in templates.iter().enumerate() {
        let within = folder_of(template).strip_prefix(old).map(Path::to_owned);
        let Ok(within) = within.or_else(|_| real(folder_of(template)).strip_prefix(real(old)).map(Path::to_owned))
        else {
            continue;
        };
        let files = listings.entry(new.join(within)).or_insert_with_key(|folder| {
            let names = fs::read_dir(real(folder)).into_iter().flatten().flatten().map(|entry| entry.file_name());
            names.map(|name| folder.join(name)).filter(|it| it.is_file() && !sources.contains(&real(it))).collect()
        });
        candidates.extend(files.iter().filter_map(|file| Some((distance(template, file)?, index, file.clone()))));
    }
    let assign = |language: Language| {
        // Any other extension, such as `.html`, is a last resort, and must have been asked for.
        let is_foreign = |(_, index, file): &(usize, usize, PathBuf)| match Language::of_file(file) {
            Language::Dialect if language != Language::Dialect => wanted.map(|_| true),
            Language::Dialect if has_dialect_extension(engine, file) => Some(false),
            Language::Dialect => {
                (wanted.is_some() || file.extension() == templates[*index].extension()).then_some(true)
            }
            own => (own == language).then_some(false),
        };
        let mut ranked = Vec::from_iter(candidates.iter().filter_map(|each| Some((is_foreign(each)?, each))));
        ranked.sort();
        let (mut partners, mut taken) = (vec![None; templates.len()], HashSet::new());
        for (_, (_, index, file)) in ranked {
            if partners[*index].is_none() && taken.insert(file) {
                partners[*index] = Some(file.clone());
            }
        }
        (language, partners)
    };
    let likeliest = || {
        let all = [Language::Dialect, Language::Twig, Language::Jinja].map(assign).into_iter();
        all.max_by_key(|(_, partners)| partners.iter().flatten().count()).expect("there are three")
    };
    wanted.map_or_else(likeliest, assign)
}

/// How far the name of a new file is from that of an old one, if it can be meant for it at all.
fn distance(old: &Path, new: &Path) -> Option<usize> {
    let text = |name: Option<&OsStr>| name.unwrap_or_default().to_string_lossy().into_owned();
    let (whole, stem, new) = (text(old.file_name()), text(old.file_stem()), text(new.file_stem()));
    let shorter = |stem: &str| text(Path::new(stem).file_stem());
    let with_underscore = |name: &str| name.rsplit_once('.').map(|(stem, extension)| format!("{stem}_{extension}"));
    let likenesses = [
        // A migration keeps the old extension in the name only for the second file with a stem.
        new == whole || Some(&new) == with_underscore(&whole).as_ref(),
        new == stem,
        // MiniJinja would escape all values in `page.html.jinja`.
        Some(&new) == with_underscore(&stem).as_ref(),
        shorter(&new) == stem,
        new == shorter(&stem),
    ];
    likenesses.iter().position(|is_alike| *is_alike)
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("page.tpl", "page.tpl.jinja", Some(0))]
    #[case("page.tpl", "page.j2", Some(1))]
    #[case("page.html.tmpl", "page_html.jinja", Some(2))]
    #[case("page.tpl", "page.html.twig", Some(3))]
    #[case("page.html.tmpl", "page.twig", Some(4))]
    #[case("page.en.tpl", "page.fr.twig", None)]
    #[case("page.tpl", "page2.twig", None)]
    fn names_are_alike(#[case] old: &str, #[case] new: &str, #[case] wanted: Option<usize>) {
        assert_eq!(distance(Path::new(old), Path::new(new)), wanted);
    }
}
