//! The folder that a Jinja template names its includes from.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::{Engine, Error, ErrorKind, Result, Source};

const SUPPORT: &str = "polyplate_support.py";
/// The line of the support module that lists the settings starts so.
const SETTINGS_CALL: &str = "_check_settings(environment, [";

/// The top folder of a set of Jinja templates.
pub(crate) struct Root {
    /// A file in that folder: the support module, or else the page.
    pub(crate) anchor: Source,
    /// The settings that the templates were written for, such as `trim_blocks`.
    pub(crate) settings: Vec<String>,
    members: Members,
}

/// The templates that were migrated together.
enum Members {
    Listed(Vec<String>),
    InFolder,
}

impl Engine {
    /// The nearest folder with a support module, or else the page's own.
    pub(crate) fn jinja_root(&self, page: &Source) -> Result<Root> {
        let folder = page.path().parent().unwrap_or(Path::new(""));
        let support = match page.is_file() {
            true => self.support_on_disk(folder)?,
            false => folder.ancestors().find_map(|folder| self.find(&folder.join(SUPPORT)).ok()),
        };
        Ok(match support {
            Some(support) => Root { settings: settings(&support), anchor: support, members: Members::InFolder },
            None => Root { anchor: page.clone(), settings: Vec::new(), members: Members::Listed(Vec::new()) },
        })
    }

    fn support_on_disk(&self, folder: &Path) -> Result<Option<Source>> {
        let real = |folder: &Path| Path::new(".").join(folder).canonicalize();
        let start = real(folder).map_err(|cause| Error::io(format_args!("find `{}`", folder.display()), cause))?;
        let Some(top) = start.ancestors().find(|folder| folder.join(SUPPORT).is_file()) else { return Ok(None) };
        match self.find(&top.join(SUPPORT)) {
            // A loader that is confined to some folders stays in them.
            Err(error) if error.kind() == ErrorKind::Limit && error.file().is_none() => Ok(None),
            Err(error) => Err(error),
            // Errors should spell the folder as the user did.
            Ok(found) => match folder.ancestors().find(|folder| real(folder).is_ok_and(|real| real == top)) {
                Some(spelt) => Source::read_template(spelt.join(SUPPORT), self.limits()).map(Some),
                None => Ok(Some(found)),
            },
        }
    }
}

impl Root {
    /// The top of a loader that holds just these files.
    pub(super) fn in_memory(names: impl Iterator<Item = String>, settings: &[&str]) -> Self {
        let settings = settings.iter().map(ToString::to_string).collect();
        Self { anchor: Source::new(SUPPORT, []), settings, members: Members::Listed(names.collect()) }
    }

    pub(crate) fn folder(&self) -> PathBuf {
        Path::new(".").join(self.anchor.path().parent().unwrap_or(Path::new("")))
    }

    pub(super) fn has(&self, setting: &str) -> bool {
        self.settings.iter().any(|known| known == setting)
    }

    /// The names that a computed include is likely to give.
    pub(super) fn members(&self) -> Vec<String> {
        let folder = match &self.members {
            Members::Listed(names) => return names.clone(),
            Members::InFolder => self.folder(),
        };
        let files = WalkDir::new(&folder).sort_by_file_name().into_iter().flatten();
        let names = files.filter_map(|file| Some(file.path().strip_prefix(&folder).ok()?.to_str()?.replace('\\', "/")));
        names.filter(|name| name.ends_with(".jinja")).collect()
    }
}

/// A formatter may have spread the list over several lines, or changed its quotes.
fn settings(support: &Source) -> Vec<String> {
    let text: String = support.text().split_whitespace().collect();
    let list = text.rsplit_once(&SETTINGS_CALL.replace(' ', "")).and_then(|(_, rest)| rest.split_once(']'));
    let names = list.into_iter().flat_map(|(list, _)| list.split(','));
    names.map(|name| name.trim_matches(['"', '\''])).filter(|name| !name.is_empty()).map(String::from).collect()
}
