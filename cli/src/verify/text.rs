//! The report of `verify`, for people.

use polyplate::verify::{Counts, Difference, Page, Report, Status};
use polyplate_core::wording::{counted, listed, quoted};

/// How many characters of a record are shown. The JSON report has all of it.
const RECORD_WIDTH: usize = 600;

/// What matters most comes last, where a terminal leaves it in view.
pub(super) fn of(report: &Report) -> String {
    let unreached = report.unreached.iter().map(|branch| format!("{}: not reached: {}", branch.place, branch.label));
    let is_only = report.pages.len() == 1;
    let remarks = report.pages.iter().filter_map(|page| remark(page, is_only));
    let mut paragraphs = vec![lines(unreached), lines(remarks)];
    paragraphs.extend(report.differences.iter().map(difference));
    paragraphs.push(lines(setup(report).chain(summary(report))));
    paragraphs.retain(|paragraph| !paragraph.is_empty());
    printable(&paragraphs.join("\n\n"))
}

fn lines(all: impl Iterator<Item = String>) -> String {
    Vec::from_iter(all).join("\n")
}

/// Paths, data and the messages of engines must not steer the terminal.
fn printable(text: &str) -> String {
    let is_steering = |character: char| character.is_control() && character != '\n';
    text.chars().map(|it| if is_steering(it) { format!("\\u{:04x}", u32::from(it)) } else { it.into() }).collect()
}

fn indented(text: &str) -> String {
    lines(text.lines().map(|line| format!("  {line}")))
}

fn remark(page: &Page, is_only: bool) -> Option<String> {
    let old = page.old.display();
    Some(match (page.status, &page.problem, &page.old_failure) {
        (Status::Unpaired, Some(problem), _) => {
            format!("{old}: there is no new template for it\n{}", indented(&problem.to_string()))
        }
        (Status::Unpaired, ..) => format!("{old}: there is no new template for it"),
        (Status::Included, ..) => format!("{old}: compared only where it is included"),
        (Status::NewFaulty, Some(problem), _) => {
            format!("{old}: the new template cannot be read\n{}", indented(&problem.to_string()))
        }
        (_, Some(problem), _) => format!("{old}: it cannot be read\n{}", indented(&problem.to_string())),
        // Generated data is meant to be awkward, so in a folder only a page that it mostly fails on is of note.
        (.., Some(failure)) if is_only || page.old_failure_record_line.is_some() || page.old_failed > page.compared => {
            let verdict = if page.compared == 0 { "nothing was compared, since " } else { "" };
            let records = counted(page.old_failed, "record");
            let line = page.old_failure_record_line.map(|line| format!(", first on line {line}")).unwrap_or_default();
            format!("{old}: {verdict}it fails on {records}{line}\n{}", indented(&failure.to_string()))
        }
        _ => return None,
    })
}

fn difference(difference: &Difference) -> String {
    let Difference { place, new, count, template, data, record_line, diff, in_calls, error, .. } = difference;
    let (verb, relation) = match error {
        Some(_) => ("the new template fails", "at"),
        None if *in_calls => ("the calls of plugins differ", "near"),
        None => ("the output differs", "near"),
    };
    let new = new.as_ref().map(|new| format!(", {relation} {new}")).unwrap_or_default();
    let account = diff.as_ref().or(error.as_ref()).map_or("", String::as_str);

    let mut data = serde_json::to_string(data).unwrap_or_default();
    if let Some((end, _)) = data.char_indices().nth(RECORD_WIDTH) {
        data.replace_range(end.., "…");
    }
    let origin = record_line.map(|line| format!(", cut down from line {line}")).unwrap_or_default();
    let page = if *template == place.path { String::new() } else { format!(", for {}", template.display()) };
    let heading = format!("{place}: {verb} on {}{new}", counted(*count, "record"));
    format!("{heading}\n{}\n  smallest record{page}{origin}: {data}", indented(account))
}

fn setup(report: &Report) -> impl Iterator<Item = String> {
    let support = report.support.iter().map(|path| format!("support file: {}", path.display()));
    let renames = report.renames.iter().map(|(old, new)| format!("{} to {}", quoted(old), quoted(new)));
    support.chain((!report.renames.is_empty()).then(|| format!("keys renamed: {}", listed(renames, "and"))))
}

fn summary(report: &Report) -> impl Iterator<Item = String> {
    let Counts { compared, different, by_chance, old_failed, skipped, other_template, bad, .. } = report.records;
    let others = Vec::from_iter(report.other_templates.iter().map(quoted)).join(", ");
    let asides = [
        (by_chance, "compared only around what random numbers decide".into()),
        (old_failed, "not compared: the old template fails".into()),
        (skipped, "not compared: the page is missing, malformed or stalls the engine".into()),
        (other_template, format!("for other templates, such as {others}")),
        (bad, "malformed".into()),
    ];
    let asides = asides.into_iter().filter(|(count, _)| *count > 0);

    let pages = report.pages.iter().filter(|page| page.compared > 0).count();
    let pages = match report.pages.len() {
        all if all == pages => counted(all, "page"),
        all => format!("{pages} of {}", counted(all, "page")),
    };
    let outcome = match different {
        0 => ": no difference".into(),
        _ => format!(": {different} different, at {}", counted(report.differences.len(), "place")),
    };
    let unreached = match report.unreached.len() {
        0 => String::new(),
        count => format!("; {count} of {} branches not reached", report.branches),
    };
    let total = match compared {
        0 => format!("nothing compared on {}", report.engine),
        _ => format!("{} of {pages} compared on {}{outcome}{unreached}", counted(compared, "record"), report.engine),
    };
    asides
        .map(|(count, fate)| format!("{} {fate}", counted(count, "record")))
        .chain(without_records(report))
        .chain([total])
}

/// The pages that could have been compared, and for which there is no proof at all.
fn without_records(report: &Report) -> Option<String> {
    let is_left_out = |page: &&Page| page.status == Status::Paired && page.compared == 0 && page.old_failed == 0;
    let paths = Vec::from_iter(report.pages.iter().filter(is_left_out).map(|page| format!("  {}", page.old.display())));
    let heading = format!("{} not compared, for lack of a record:", counted(paths.len(), "page"));
    (!paths.is_empty() && report.pages.len() > 1).then(|| format!("{heading}\n{}", paths.join("\n")))
}
