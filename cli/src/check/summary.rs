//! The findings of all files, counted.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};

use polyplate::Error;
use polyplate::check::FindingKind;
use serde::Serialize;

use super::Checked;

#[derive(Serialize)]
pub struct Summary<'c> {
    pub errors: usize,
    pub warnings: usize,
    /// The most used first.
    pub needs: Vec<Need<'c>>,
}

/// Something that the application must supply.
#[derive(Serialize)]
pub struct Need<'c> {
    pub kind: &'c str,
    pub name: &'c str,
    pub uses: usize,
    pub files: usize,
    #[serde(skip)]
    pub first: &'c Error,
}

impl<'c> Summary<'c> {
    pub(super) fn of(files: &'c [Checked]) -> Self {
        let warnings = files.iter().filter(|file| file.foreign_tags.is_some()).count();
        let mut summary = Self { errors: 0, warnings, needs: Vec::new() };
        let mut uses = BTreeMap::<_, Vec<&Error>>::new();
        for finding in files.iter().flat_map(|file| &file.check.findings) {
            match Severity::of(&finding.kind) {
                Severity::Error => summary.errors += 1,
                Severity::Warning => summary.warnings += 1,
                Severity::Note => {}
            }
            if let FindingKind::Need { noun, name } = &finding.kind {
                uses.entry((*noun, name.as_str())).or_default().push(&finding.detail);
            }
        }
        summary.needs.extend(uses.into_iter().map(|((kind, name), uses)| {
            let files: HashSet<_> = uses.iter().filter_map(|each| Some(each.file()?.path())).collect();
            Need { kind, name, uses: uses.len(), files: files.len(), first: uses[0] }
        }));
        summary.needs.sort_by_key(|need| Reverse(need.uses));
        summary
    }
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub fn of(kind: &FindingKind) -> Self {
        match kind {
            _ if kind.is_fault() => Self::Error,
            FindingKind::Unescaped => Self::Note,
            _ => Self::Warning,
        }
    }
}
