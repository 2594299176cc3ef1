//! Every case, migrated to every target. `cargo test --test migration table -- --nocapture` prints the figures.

mod bridges;
mod engines;
mod trial;

use std::collections::BTreeMap;

use polyplate::migrate::Status;
use polyplate::{Engine, MemoryLoader};
use polyplate_conformance::{Case, CaseFile, Expected, InProcess, Input, Outcome, Runner, generate};
use rstest::rstest;

use self::trial::{TARGETS, Trial};

const SOURCES: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate"];

/// The template cases that render, with their output. `file` picks among the case files.
fn cases(file: &str) -> Vec<(Case, Vec<u8>)> {
    let files = CaseFile::read_all(concat!(env!("CARGO_MANIFEST_DIR"), "/cases")).unwrap();
    let cases = files.iter().filter(|each| each.path().to_string_lossy().ends_with(file)).flat_map(CaseFile::cases);
    let rendering = cases.filter_map(|case| match (&case.input, &case.expected) {
        (Input::Template { .. }, Expected::Output(output)) => Some((case.clone(), output.clone())),
        _ => None,
    });
    rendering.collect()
}

#[derive(Default)]
struct Tally {
    exact: usize,
    conditional: usize,
    unsupported: usize,
    /// Conditional results whose assumptions the case's data breaks.
    differing: Vec<String>,
    /// Results that differ though they are called exact.
    wrong: Vec<String>,
}

impl Tally {
    fn add(&mut self, case: &Case, expected: &[u8], trial: &Trial, render: impl FnOnce() -> Result<Vec<u8>, String>) {
        let status = trial.status();
        if status == Status::Unsupported {
            assert!(trial.report.files[0].error().is_none(), "{}: {}", case.name, trial.describe());
            return self.unsupported += 1;
        }
        let actual = render();
        if actual.as_deref() == Ok(expected) {
            return *(if status == Status::Exact { &mut self.exact } else { &mut self.conditional }) += 1;
        }
        let Input::Template { text, data, .. } = &case.input else { return };
        let (expected, actual) =
            (String::from_utf8_lossy(expected), actual.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()));
        let account = format!(
            "{} {}: {text}\n  with {data}\n  as {}\n  gives {actual:?}\n  not {expected:?}",
            case.dialect,
            case.name,
            trial.describe()
        );
        if status == Status::Exact { &mut self.wrong } else { &mut self.differing }.push(account);
    }

    fn matching(&self) -> usize {
        self.exact + self.conditional
    }

    #[track_caller]
    fn assert_honest(&self) {
        assert!(self.wrong.is_empty(), "called exact:\n{}", self.wrong.join("\n\n"));
        let (differing, matching) = (self.differing.len(), self.matching());
        assert!(differing * 10 <= matching, "{}\n{differing} differ, {matching} match", self.differing.join("\n\n"));
    }
}

fn tally<'c>(cases: impl IntoIterator<Item = &'c (Case, Vec<u8>)>, target: &'static str, with_sample: bool) -> Tally {
    let mut tally = Tally::default();
    for (case, expected) in cases {
        let trial = Trial::new(case, target, with_sample);
        tally.add(case, expected, &trial, || trial.render());
    }
    tally
}

#[rstest]
fn table(#[values("ctpp", "blogc", "ctpl", "castor", "ctemplate", "jinja")] target: &'static str) {
    let (all, mut total) = (cases(".toml"), Tally::default());
    let mut cells = BTreeMap::new();
    for source in SOURCES {
        let own = tally(all.iter().filter(|(case, _)| case.dialect == source), target, false);
        cells.insert(
            source,
            format!("{} + {} / {} / {}", own.exact, own.conditional, own.differing.len(), own.unsupported),
        );
        if source == target {
            assert_eq!((own.unsupported, own.differing.join("\n\n")), (0, String::new()), "in its own dialect");
        }
        (total.exact, total.conditional) = (total.exact + own.exact, total.conditional + own.conditional);
        total.differing.extend(own.differing);
        total.wrong.extend(own.wrong);
    }
    println!(
        "| {target} | {} | {} / {} |",
        SOURCES.map(|source| &*cells[source]).join(" | "),
        total.matching(),
        total.differing.len()
    );
    total.assert_honest();
}

#[rstest]
#[case("jinja", 75)]
#[case("castor", 60)]
fn table_of_pages(#[case] target: &'static str, #[case] percent: usize) {
    let pages = cases("/pages.toml");
    let tally = tally(&pages, target, false);
    println!("{target}: {} of {} pages", tally.matching(), pages.len());
    assert!(tally.matching() * 100 >= pages.len() * percent, "{}", tally.differing.join("\n\n"));
}

#[test]
fn with_samples_every_page_of_three_dialects_goes_to_jinja() {
    for (case, expected) in cases("/pages.toml").iter().filter(|(case, _)| SOURCES[..3].contains(&&*case.dialect)) {
        let trial = Trial::new(case, "jinja", true);
        assert!(
            trial.status() != Status::Unsupported && trial.report.files[0].mismatches().is_empty(),
            "{}: {}",
            case.name,
            trial.describe()
        );
        assert_eq!(trial.render().as_ref(), Ok(expected), "{}", case.name);
    }
}

/// Those that render, with their output. `POLYPLATE_PROGRAMS` sets how many are tried.
fn random_programs(dialect: &str) -> Vec<(Case, Vec<u8>)> {
    let count = std::env::var("POLYPLATE_PROGRAMS").map_or(60, |count| count.parse().unwrap());
    let rendered = (0..count).filter_map(|seed| {
        let case = generate(dialect, seed)?;
        let Outcome::Output(output) = InProcess::default().run(&case).unwrap() else { return None };
        Some((case, output))
    });
    rendered.collect()
}

#[rstest]
fn random_programs_agree_when_exact(#[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] source: &str) {
    let rendered = random_programs(source);
    let tallies = TARGETS.map(|target| tally(&rendered, target, false));
    assert!(tallies.iter().any(|tally| tally.exact > 0));
    assert_eq!(tallies.map(|tally| tally.wrong.join("\n\n")).concat(), "");
}

#[test]
fn text_survives_every_writer() {
    #[rustfmt::skip]
    const PIECES: [&str; 40] = [
        "{", "}", "{{", "}}", "{%", "%}", "{#", "#}", "{*", "*}", "{!", "<", ">", "<?", "?>", "<?xml",
        "<TMPL_var a>", "</TMPL_", "<-tmpl_", "$", "${", "$a", "#", "#IF(", "#ELSE", "#/", "\\",
        "\n", "\r\n", "\r", " ", "\t", "-", "a", "B", "(", "é", "\"", "|", "\u{feff}",
    ];
    let mut dice = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut text = || (0..dice.usize(0..5)).map(|_| PIECES[dice.usize(..PIECES.len())]).collect::<String>();
        let parts = [text(), text(), text(), text()];
        let [a, b, c, d] =
            parts.each_ref().map(|part| part.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}"));
        let engine = Engine::new()
            .with_loader(MemoryLoader::new().with("page.ctpl", format!("{a}{{if Y}}{b}{{Y}}{c}{{end}}{d}")));
        for target in TARGETS {
            let sample = polyplate::Map::from_iter([("Y", "y")]).into();
            let report = engine
                .migration(target)
                .unwrap()
                .with_source_dialect("ctpl")
                .with_sample("data", sample)
                .run(["page.ctpl"]);
            let file = &report.files[0];
            let shown = String::from_utf8_lossy(file.text().unwrap_or_default());
            assert!(
                file.text().is_some() && file.mismatches().is_empty(),
                "{parts:?} in {target}: {shown:?} {:?}",
                file.findings
            );
        }
    }
}

#[rstest]
fn with_samples_few_results_differ(#[values("ctpp", "castor", "jinja")] target: &'static str) {
    let tally = tally(&[cases(".toml"), SOURCES.map(random_programs).concat()].concat(), target, true);
    assert_eq!(tally.wrong.join("\n\n"), "");
    assert!(tally.differing.len() * 30 <= tally.matching(), "{}", tally.differing.join("\n\n"));
}
