//! Which dialect a file is in.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use polyplate_core::Host;
use polyplate_core::ir::Module;
use polyplate_core::wording::{listed, quoted};

use crate::{Dialect, Error, ErrorKind, Result, Source};

pub(crate) type Reading<'h> = (&'h Arc<dyn Dialect>, Module);

/// The extension picks the candidates, and the content picks among them: finding tags beats seeing
/// plain text, and then parsing beats failing.
pub(crate) fn readings<'h>(host: &'h Host, extension: &str, source: &Source) -> Result<Vec<Reading<'h>>> {
    let mut candidates: Vec<_> = host.dialects.iter().filter(|each| each.extensions().contains(&extension)).collect();
    if candidates.is_empty() {
        candidates.extend(&host.dialects);
    }
    if let [only] = candidates[..] {
        return Ok(vec![(only, host.lower(&**only, source)?)]);
    }
    let mut counted: Vec<_> = candidates.into_iter().map(|each| (each.count_tags(source.text()), each)).collect();
    counted.sort_by_key(|(tags, _)| Reverse(*tags));
    let has_tags = counted.first().is_some_and(|(tags, _)| *tags > 0);
    counted.retain(|(tags, _)| !has_tags || *tags > 0);

    let mut readings = Vec::new();
    let mut likeliest_error = None;
    let mut most_tags_refused = 0;
    for (tags, dialect) in counted {
        // One stray `$name` in a script does not make a broken page a good one of another dialect.
        if tags.saturating_mul(2) < most_tags_refused {
            break;
        }
        match host.lower(&**dialect, source) {
            Ok(module) => readings.push((dialect, module)),
            Err(error) => {
                likeliest_error.get_or_insert(error);
                most_tags_refused = most_tags_refused.max(tags);
            }
        }
    }
    match likeliest_error {
        Some(error) if readings.is_empty() => Err(error),
        _ => Ok(readings),
    }
}

/// The first reading, if the others cannot render differently.
pub(crate) fn the_only<'h>(mut readings: Vec<Reading<'h>>, source: &Source) -> Result<Reading<'h>> {
    let agree = |a: &Module, b: &Module| a.plain_text().is_some_and(|text| Some(text) == b.plain_text());
    if readings.is_empty() || !readings[1..].iter().all(|(_, other)| agree(&readings[0].1, other)) {
        let names = || readings.iter().map(|(dialect, _)| dialect.name());
        let message = format!("this could be {}, which render it differently", listed(names().map(quoted), "or"));
        let flags = listed(names().map(|name| format!("`--dialect {name}`")), "or");
        return Err(Error::new(ErrorKind::Dialect, message)
            .in_source(source)
            .with_help(format!("choose with {flags}; a program uses `Engine::load_as` or `with_extension`")));
    }
    Ok(readings.swap_remove(0))
}

/// What `ctpp2c` writes starts with `CTPP` and the version of its format, in either byte order.
pub(crate) fn refuse_compiled(source: &Source) -> Result<()> {
    let Some([1..=9, 0, 0, 0, ..] | [0, 0, 0, 1..=9, ..]) = source.bytes().strip_prefix(b"CTPP") else { return Ok(()) };
    let error = Error::new(ErrorKind::Syntax, "this is a compiled CT++ template, which cannot be read");
    Err(error.in_source(source).with_help("use the source file that `ctpp2c` compiled it from"))
}

/// What a file has been read as.
pub(crate) struct Choice<T> {
    pub(crate) dialect: String,
    pub(crate) has_tags: bool,
    pub(crate) content: T,
}

/// Reads each file. Without a dialect, one that could be in several is taken to be like most files
/// of its extension: `{menu}` alone is a variable in one language, and a plugin in another.
pub(crate) fn like_neighbours<T>(
    dialect: Option<&str>,
    paths: &[impl AsRef<Path>],
    mut read: impl FnMut(Option<&str>, &Path) -> Result<Choice<T>>,
) -> Vec<Result<Choice<T>>> {
    let paths = || paths.iter().map(AsRef::as_ref);
    let mut all: Vec<_> = paths().map(|path| read(dialect, path)).collect();
    let mut votes = HashMap::<_, HashMap<String, usize>>::new();
    for (path, choice) in paths().zip(&all).filter_map(|(path, it)| Some((path, it.as_ref().ok()?))) {
        *votes.entry(path.extension()).or_default().entry(choice.dialect.clone()).or_default() += 1;
    }
    for (path, own) in paths().zip(&mut all).filter(|_| dialect.is_none()) {
        let Some(votes) = votes.get(&path.extension()) else { continue };
        let Some((usual, _)) = votes.iter().find(|(_, count)| **count * 2 > votes.values().sum()) else { continue };
        let is_open = own.as_ref().map_or_else(|error| error.kind() == ErrorKind::Dialect, |it| it.dialect != *usual);
        if is_open
            && let Ok(other) = read(Some(usual), path)
            && (own.is_err() || other.has_tags)
        {
            *own = Ok(other);
        }
    }
    all
}
