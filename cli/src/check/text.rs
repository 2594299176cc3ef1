//! The report of `check`, for people.

use polyplate::Result;
use polyplate::check::{Finding, FindingKind};
use polyplate_core::wording::{counted, quoted};

use super::Checked;
use super::summary::{Need, Summary};
use crate::console;

pub(super) fn print(files: &[Checked], summary: &Summary<'_>, shows_variables: bool) -> Result<()> {
    let findings = || files.iter().flat_map(|file| &file.check.findings);
    for Finding { kind, detail, .. } in findings() {
        match kind {
            _ if kind.is_fault() => console::message(format_args!("{}\n", detail.report().colored(true))),
            FindingKind::Need { .. } | FindingKind::Unescaped => {}
            _ => console::warning(detail),
        }
    }
    files.iter().filter_map(|file| file.foreign_tags.as_ref()).for_each(console::advice);
    if !summary.needs.is_empty() {
        console::warning(format_args!("the application must supply these:\n{}\n", needs(&summary.needs)));
    }
    let (errors, warnings) = (counted(summary.errors, "error"), counted(summary.warnings, "warning"));
    console::message(format_args!("checked {}: {errors}, {warnings}", counted(files.len(), "file")));

    for Checked { path, check, .. } in files.iter().filter(|_| shows_variables) {
        let names: String = check.variables.iter().flat_map(|name| ["\n  ", name]).collect();
        console::line(format_args!("{}:{names}", path.display()))?;
    }
    findings().filter(|each| each.kind == FindingKind::Unescaped).try_for_each(|each| console::line(&each.detail))
}

fn needs(needs: &[Need<'_>]) -> String {
    let row = |need: &Need<'_>| {
        let place = need.first.location().map(|place| format!("first at {place}")).unwrap_or_default();
        let hint = need.first.help().map(|help| format!("; {help}")).unwrap_or_default();
        let count = format!("{} in {}", counted(need.uses, "use"), counted(need.files, "file"));
        [format!("  {} {}", need.kind, quoted(need.name)), count, place + &hint]
    };
    console::table(&needs.iter().map(row).collect::<Vec<_>>(), usize::MAX)
}
