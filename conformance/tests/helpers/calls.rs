//! Every helper in Python against the evaluator.

use polyplate_dialects::jinja::Helpers;

use super::python;
use super::trials::{NOW, Trial, assert_agreement, host, trials, untried};

#[test]
#[ignore = "needs Python with Jinja2"]
fn jinja2_helpers_agree_with_the_evaluator() {
    let (host, zone) = host();
    let trials = trials(&host);
    let jobs = Vec::from_iter(trials.iter().map(Trial::job));
    let outcomes = python::run(&jobs, &host, &[("TZ", zone), ("SOURCE_DATE_EPOCH", &NOW.to_string())]);
    println!("{} calls compared", trials.len());
    assert_agreement(trials.iter().zip(outcomes));

    let evaluated = Helpers::filters().chain(Helpers::table_filters()).chain(Helpers::tests());
    assert_eq!(untried(evaluated.chain(Helpers::functions()), &trials), [""; 0]);
}
