//! Every case, migrated to every target. `INSTA_UPDATE=always` rewrites the snapshots of their statuses.

mod bridges;
mod corpus;
mod hosted;
mod jinja2;
mod originals;
mod random;
mod trial;
mod twig;

use rstest::rstest;

use self::corpus::Site;
use self::trial::{TARGETS, Trial, Verdict, assert_honest};

fn verdicts(sites: &[Site], target: &'static str) -> Vec<Verdict> {
    sites.iter().map(|site| Trial::new(site, target).verdict()).collect()
}

/// A line for each case and a column for each target. `holds` and `differs` are conditional results: the case's data
/// meets their assumptions, or breaks one. The column `jinja` is MiniJinja, and `limit` is what only Jinja2 can print.
#[rstest]
fn statuses(#[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] source: &str) {
    let sites: Vec<Site> = corpus::all().into_iter().filter(|site| site.dialect == source).collect();
    let columns = TARGETS.map(|target| verdicts(&sites, target));
    let line = |words: [&str; 6], name: &str| format!("{}{name}\n", words.map(|word| format!("{word:10}")).concat());
    let lines =
        sites.iter().enumerate().map(|(at, site)| line(columns.each_ref().map(|all| all[at].word()), &site.name));
    assert_honest(columns.iter().flatten());
    insta::assert_snapshot!(source, line(TARGETS, "case") + &lines.collect::<String>());
}

#[rstest]
fn random_programs_agree_when_exact(#[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] source: &str) {
    let sites = random::programs(source);
    assert_honest(TARGETS.map(|target| verdicts(&sites, target)).iter().flatten());
}

#[test]
fn plain_results_agree_when_exact() {
    let sites: Vec<Site> =
        corpus::all().into_iter().chain(corpus::SOURCES.into_iter().flat_map(random::programs)).collect();
    let plain = |site| Trial::with(site, "jinja", |migration| migration.with_plain(true)).verdict();
    assert_honest(&sites.iter().map(plain).collect::<Vec<_>>());
}

#[rstest]
fn text_stays_text(#[values("ctpp", "blogc", "ctpl", "castor", "ctemplate", "jinja")] target: &'static str) {
    for site in &random::texts() {
        let trial = Trial::new(site, target);
        let verdict = trial.verdict();
        assert!(verdict.is_right(), "{}", verdict.difference.unwrap_or_else(|| trial.to_string()));
    }
}

#[rstest]
fn a_result_that_differs_on_its_sample_says_so(#[values("ctpp", "castor", "jinja")] target: &'static str) {
    for site in &corpus::all() {
        let data = &site.renderings[0].data;
        let trial = Trial::with(site, target, |migration| migration.with_plain(true).with_sample("data", data.clone()));
        // A plugin that is needed is stubbed for the sample, and missing here.
        if let Some(difference) = trial.verdict().difference.filter(|_| trial.report.needs.is_empty()) {
            assert!(!trial.page().mismatches().is_empty(), "{difference}");
        }
    }
}
