//! The results on real Jinja2. These need Python, so they run with `--ignored`.

use rstest::rstest;

use super::corpus::{self, SOURCES, Site};
use super::hosted::{self, Host};
use super::random;
use super::trial::{Printed, Trial, Verdict, assert_honest};

const JINJA2: Host = Host { variable: "PYTHON", program: "python3", script: "render_jinja.py" };

/// Migrates for an environment with the `written` settings, and renders in one with the `actual` ones.
fn run<'s>(sites: &'s [Site], written: &[&str], actual: &[&str]) -> Vec<(Trial<'s>, Vec<Printed>)> {
    let trial = |site| {
        Trial::with(site, "jinja", |migration| {
            written.iter().fold(migration, |all, name| all.with_setting(name).unwrap())
        })
    };
    hosted::run(sites.iter().map(trial).collect(), &JINJA2, actual)
}

fn verdicts(sites: &[Site], settings: &[&str]) -> Vec<Verdict> {
    run(sites, settings, settings).into_iter().map(|(trial, printed)| trial.judge(printed)).collect()
}

/// The snapshot lists the cases that are not exact. Every other case is exact, and right.
#[test]
#[ignore = "needs Python with Jinja2"]
fn statuses() {
    let sites = corpus::all();
    insta::assert_snapshot!(hosted::not_exact(&sites, &verdicts(&sites, &[])));
}

#[rstest]
#[ignore = "needs Python with Jinja2"]
fn random_programs_agree(#[values(0, 1, 2, 3, 4, 5)] source: usize) {
    assert_honest(&verdicts(&random::programs(SOURCES[source]), &[]));
}

#[rstest]
#[case::default(&[])]
#[case::autoescape(&["autoescape"])]
#[case::keep_trailing_newline(&["keep_trailing_newline"])]
#[case::trim_blocks(&["trim_blocks"])]
#[case::lstrip_blocks(&["lstrip_blocks"])]
#[case::all(&["autoescape", "keep_trailing_newline", "trim_blocks", "lstrip_blocks"])]
#[ignore = "needs Python with Jinja2"]
fn pages_and_texts_are_right_with_any_settings(#[case] settings: &[&str]) {
    let sites: Vec<Site> = corpus::pages().into_iter().chain(random::texts()).collect();
    let verdicts = verdicts(&sites, settings);
    assert_honest(&verdicts);
    assert!(verdicts.iter().all(Verdict::is_right));
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn operations_agree_with_autoescape() {
    let sites: Vec<Site> = corpus::all().into_iter().chain(SOURCES.into_iter().flat_map(random::programs)).collect();
    assert_honest(&verdicts(&sites, &["autoescape"]));
}

#[test]
#[ignore = "needs Python with Jinja2"]
fn pages_with_crlf_are_right_and_readable() {
    let sites = hosted::pages_with_crlf();
    for (trial, printed) in run(&sites, &[], &[]) {
        let verdict = trial.judge(printed);
        assert!(verdict.is_right(), "{}", verdict.difference.unwrap_or_else(|| trial.to_string()));
        assert!(!trial.to_string().contains(r#"{{ "\r" }}"#), "{trial}");
    }
}

#[rstest]
#[ignore = "needs Python with Jinja2"]
fn install_names_a_setting_that_differs(
    #[values("autoescape", "keep_trailing_newline", "trim_blocks", "lstrip_blocks")] setting: &str,
) {
    let sites = [Site::of(&corpus::case("ctpp", "<TMPL_var a>")).rendered(["{}".into()]).unwrap()];
    for (_, printed) in [run(&sites, &[setting], &[]), run(&sites, &[], &[setting])].into_iter().flatten() {
        assert!(printed[0].as_ref().is_err_and(|error| error.contains(setting)), "{printed:?}");
    }
}
