//! Random programs, for comparing engines and for testing migration.

mod rules;

use self::rules::Rules;
use crate::{Case, Expected, Input};

/// A random template case in a built-in dialect, or `None` for any other. A seed always gives the same case.
///
/// The template is valid, mostly keeps clear of the known differences from the original engine, and
/// renders without an error more often than not. [`Case::expected`] is a placeholder, empty output:
/// the right result is whatever the engine that you trust makes of the case.
pub fn generate(dialect: &str, seed: u64) -> Option<Case> {
    let own: &[&str] = match dialect {
        "blogc" => &[include_str!("blogc.rules")],
        "castor" => &[include_str!("castor.rules"), include_str!("php.rules"), include_str!("castor2.rules")],
        "castor1" => &[include_str!("castor.rules"), include_str!("php.rules"), include_str!("castor1.rules")],
        "ctemplate" => &[include_str!("ctemplate.rules")],
        "ctpl" => &[include_str!("ctpl.rules")],
        "ctpp" => &[include_str!("ctpp.rules")],
        _ => return None,
    };
    let rules = Rules::parse(own.iter().copied().chain([include_str!("common.rules")]));
    let mut random = fastrand::Rng::with_seed(seed);
    let (text, data) = (rules.expand("template", &mut random), rules.expand("data", &mut random));
    let included = rules.files().filter(|file| text.contains(file));
    Some(Case {
        name: format!("seed-{seed}"),
        dialect: dialect.into(),
        files: included.map(|file| (file.into(), rules.expand(file, &mut random))).collect(),
        input: Input::Template { text, data, catalog: None },
        expected: Expected::Output(Vec::new()),
    })
}
