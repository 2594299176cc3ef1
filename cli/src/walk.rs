//! Finding the templates in folders.

use std::cmp::Reverse;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use clap::Args;
use ignore::{DirEntry, WalkBuilder};
use polyplate::{Dialect, Engine, Error, ErrorKind, Result, Source};

pub const EXTENSIONS_HELP: &str =
    "in a folder, only the extensions that `polyplate dialects` lists count; `--ext html` adds one";

/// The flags of each command that looks for templates in folders.
#[derive(Args, Default)]
pub struct Search {
    /// In a folder, take files with this extension for templates too, such as `html`.
    #[arg(long = "ext", value_name = "EXT", value_delimiter = ',', value_parser = extension)]
    extensions: Vec<String>,
}

fn extension(text: &str) -> Result<String, &'static str> {
    match text.trim_start_matches(['*', '.']) {
        "" => Err("expected an extension, such as `html`"),
        extension => Ok(extension.to_lowercase()),
    }
}

impl Search {
    /// The file at `path`, or the files below it that have a template's extension, in order. Hidden
    /// files and those that git would ignore are left out. A folder that cannot be read is an error
    /// among the rest.
    pub fn templates(&self, engine: &Engine, path: &Path) -> Vec<Result<PathBuf>> {
        if !path.is_dir() {
            return vec![Ok(path.into())];
        }
        let known = engine.dialects().flat_map(|dialect| dialect.extensions()).copied();
        let endings =
            Vec::from_iter(known.chain(self.extensions.iter().map(String::as_str)).map(|it| format!(".{it}")));
        let is_template = |file: &Path| {
            let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
            // A link that leads nowhere is kept, so that it is reported.
            endings.iter().any(|ending| name.ends_with(ending)) && (file.is_file() || !file.exists())
        };
        let mut found = entries(path);
        found.retain(|entry| entry.as_deref().map_or(true, is_template));
        found.sort_by(|a, b| a.as_ref().ok().cmp(&b.as_ref().ok()));
        found
    }
}

/// All that is in a folder and not ignored. A repository inside it goes by its own rules alone.
fn entries(folder: &Path) -> Vec<Result<PathBuf>> {
    let failed = |cause| Error::io(format_args!("walk `{}`", folder.display()), cause);
    let real = match folder.canonicalize() {
        Ok(real) => real,
        Err(cause) => return vec![Err(failed(cause))],
    };
    let as_given = |path: &Path| folder.join(path.strip_prefix(&real).unwrap_or(path));
    let (sender, repositories) = mpsc::channel();
    let stays_here = move |entry: &DirEntry| {
        let is_other = entry.file_type().is_some_and(|kind| kind.is_dir()) && is_repository(entry.path());
        !(is_other && sender.send(entry.path().to_owned()).is_ok())
    };
    let walk = walker(&real).filter_entry(stays_here).build();
    let mut found = Vec::from_iter(
        walk.map(|entry| entry.map(|entry| as_given(entry.path())).map_err(|cause| failed(io::Error::other(cause)))),
    );
    found.extend(repositories.try_iter().flat_map(|inner| entries(&as_given(&inner))));
    found
}

/// Heeds the ignore files from the top of the repository down. Without one, it heeds none above `folder`.
fn walker(folder: &Path) -> WalkBuilder {
    let mut walker = WalkBuilder::new(folder);
    // A user's global ignore file would make the result differ between machines.
    walker.require_git(false).parents(false).git_global(false);
    let levels = folder.ancestors().position(is_repository).unwrap_or(0);
    for above in Vec::from_iter(folder.ancestors().skip(1).take(levels)).into_iter().rev() {
        // Later files win. One that is missing or malformed ignores nothing.
        for name in [".git/info/exclude", ".gitignore", ".ignore"] {
            walker.current_dir(above).add_ignore(above.join(name));
        }
    }
    walker
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

/// A warning for a file that is plain text in the dialects of its extension, but has the tags of another.
pub fn foreign_tags(engine: &Engine, source: &Source) -> Option<Error> {
    let extension = source.path().extension()?.to_string_lossy().to_lowercase();
    let (own, others): (Vec<_>, Vec<_>) = engine.dialects().partition(|it| it.extensions().contains(&&*extension));
    let tags = |dialect: &dyn Dialect| dialect.count_tags(source.text());
    if own.is_empty() || own.into_iter().any(|dialect| tags(dialect) > 0) {
        return None;
    }
    // Scripts and prices have a lone `$` too often for that to count.
    let clear = without_lone_dollars(source.text());
    let others = others.into_iter().filter(|dialect| dialect.count_tags(&clear) > 0);
    let counted = others.map(|dialect| (tags(dialect), dialect.name()));
    let (_, name) = counted.filter(|(tags, _)| *tags > 0).min_by_key(|(tags, _)| Reverse(*tags))?;
    let message = format!("as a `.{extension}` file this is plain text, but it seems to have tags of `{name}`");
    let help = format!("name its dialect, as in `--dialect {name}`, or `--from {name}` for `migrate`");
    Some(Error::new(ErrorKind::Dialect, message).in_source(source).with_help(help))
}

/// Leaves each `$` that stands between braces or before one.
fn without_lone_dollars(text: &str) -> String {
    let keep = |piece: &str| match piece.find('{') {
        Some(at) if piece.ends_with('}') => {
            let (before, tag) = piece.split_at(at - usize::from(piece[..at].ends_with('$')));
            before.replace('$', "") + tag
        }
        _ => piece.replace('$', ""),
    };
    text.split_inclusive(['}', '\n']).map(keep).collect()
}
