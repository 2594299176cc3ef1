//! The results on real Twig. These need PHP, so they run with `--ignored`.

use polyplate::Value;
use rstest::rstest;

use super::corpus::{self, SOURCES, Site};
use super::hosted::{self, Host};
use super::random;
use super::trial::{Trial, Verdict, assert_honest};

const TWIG: Host = Host { variable: "PHP", program: "php", script: "render_twig.php" };

/// PHP has one type of array, so a map whose keys are 0, 1, 2… reaches Twig as a list. So does an empty one.
fn is_beyond_php(value: &Value) -> bool {
    match value {
        Value::Map(map) => {
            let is_list = map.iter().enumerate().all(|(index, (key, _))| key.to_string() == index.to_string());
            is_list || map.iter().any(|(_, item)| is_beyond_php(item))
        }
        Value::List(items) => items.iter().any(is_beyond_php),
        _ => false,
    }
}

/// The sites, with the data that PHP can hold. Castor's own data is PHP's.
fn in_php(sites: impl IntoIterator<Item = Site>) -> Vec<Site> {
    let mut sites = Vec::from_iter(sites);
    for site in sites.iter_mut().filter(|site| !site.dialect.starts_with("castor")) {
        site.renderings.retain(|it| !matches!(&it.data, Value::Map(map) if map.iter().any(|(_, v)| is_beyond_php(v))));
    }
    sites.retain(|site| !site.renderings.is_empty());
    sites
}

fn verdicts(sites: &[Site], is_plain: bool) -> Vec<Verdict> {
    let trials = sites.iter().map(|site| Trial::with(site, "twig", |migration| migration.with_plain(is_plain)));
    hosted::run(trials.collect(), &TWIG, &[]).into_iter().map(|(trial, printed)| trial.judge(printed)).collect()
}

/// The snapshot lists the cases that are not exact.
#[test]
#[ignore = "needs PHP with Twig"]
fn statuses() {
    let sites = in_php(corpus::all());
    insta::assert_snapshot!(hosted::not_exact(&sites, &verdicts(&sites, false)));
}

#[rstest]
#[ignore = "needs PHP with Twig"]
fn random_programs_agree(#[values(0, 1, 2, 3, 4, 5)] source: usize) {
    assert_honest(&verdicts(&in_php(random::programs(SOURCES[source])), false));
}

#[test]
#[ignore = "needs PHP with Twig"]
fn plain_results_agree_when_exact() {
    let sites = corpus::all().into_iter().chain(SOURCES.into_iter().flat_map(random::programs));
    assert_honest(&verdicts(&in_php(sites), true));
}

#[test]
#[ignore = "needs PHP with Twig"]
fn pages_and_texts_are_right() {
    let sites = in_php(corpus::pages().into_iter().chain(hosted::pages_with_crlf()).chain(random::texts()));
    for (site, verdict) in sites.iter().zip(verdicts(&sites, false)) {
        assert!(verdict.is_right(), "{}", verdict.difference.unwrap_or_else(|| Trial::new(site, "twig").to_string()));
    }
}
