//! Seeded random sites. The evaluator says what they print.

use std::ops::Range;

use fastrand::Rng;
use polyplate_conformance::{Input, generate};
use serde_json::{Value, json};

use super::corpus::{self, Site};

/// `POLYPLATE_PROGRAMS` sets how many.
fn seeds() -> Range<u64> {
    0..std::env::var("POLYPLATE_PROGRAMS").map_or(60, |count| count.parse().unwrap())
}

/// Programs, each with the data that it was made for and with awkward changes of that data.
pub fn programs(dialect: &str) -> Vec<Site> {
    let site = |seed| {
        let (case, mut dice) = (generate(dialect, seed)?, Rng::with_seed(seed));
        let Input::Template { data, .. } = &case.input else { return None };
        let fitting: Value = serde_json::from_str(data).unwrap();
        let changed = (0..5).map(|_| with_awkward_parts(&fitting, &mut dice).to_string());
        Site::of(&case).rendered(changed.chain([data.clone()]))
    };
    seeds().filter_map(site).collect()
}

fn with_awkward_parts(value: &Value, dice: &mut Rng) -> Value {
    let mut part = |value: &Value| (dice.u8(..12) > 0).then(|| awkward(value, dice));
    match value {
        Value::Array(items) => items.iter().filter_map(part).collect(),
        Value::Object(map) => map.iter().filter_map(|(key, value)| Some((key.clone(), part(value)?))).collect(),
        scalar => scalar.clone(),
    }
}

fn awkward(value: &Value, dice: &mut Rng) -> Value {
    match (value, dice.u8(..6)) {
        (_, 0) => {
            let all = json!([10.0, 0.0, 1e20, -7, 0, true, false, null, "0", "", "1.0", " 1", "é", [], {}, [0], {"items": 1}]);
            dice.choice(all.as_array().unwrap()).unwrap().clone()
        }
        (Value::Array(items), 1) => ["z", "7", "keys", "a"].into_iter().zip(items.iter().cloned()).collect(),
        _ => with_awkward_parts(value, dice),
    }
}

/// Text and comments that are made of the syntax of all languages.
pub fn texts() -> Vec<Site> {
    #[rustfmt::skip]
    const PIECES: &[&str] = &[
        "{", "}", "{{", "}}", "{%", "%}", "{#", "#}", "{*", "*}", "{!", "!}", "<", ">", "?", "<?", "?>", "<?xml",
        "<?php ", "<TMPL_var a>", "TMPL_", "</TMPL_", "<-tmpl_", "$", "${", "$a", "#", "#IF(", "#ELSE", "#/", "%", "*",
        "{% raw %}", "{% literal %}", "\\", "\n", "\r\n", "\r", " ", "\t", "-", "+", "a", "B", "(", "é", "\"", "|", "\u{feff}",
    ];
    let site = |seed| {
        let mut dice = Rng::with_seed(seed);
        let [a, b, c, d, e, f, g] = std::array::from_fn(|_| {
            (0..dice.usize(0..4)).map(|_| PIECES[dice.usize(..PIECES.len())]).collect::<String>()
        });
        let escaped = |text: &str| text.replace('\\', "\\\\").replace('{', "\\{").replace('}', "\\}");
        // Only CTPL can hold any text, and it has no comments.
        let case = if seed % 2 == 0 {
            let [a, b, c, d] = [a, b, c, d].map(|text| escaped(&text));
            corpus::case("ctpl", &format!("{a}{{if Y}}{b}{{Y}}{c}{{end}}{d}"))
        } else {
            let comment = |text| format!("<TMPL_comment>{text}</TMPL_comment>");
            corpus::case("ctpp", &format!("{a}{}{c}<TMPL_if Y>{d}{}{f}</TMPL_if>{g}", comment(b), comment(e)))
        };
        Site { name: format!("text-{seed}"), ..Site::of(&case) }.rendered([r#"{"Y": "y"}"#.into()])
    };
    (0..seeds().end * 8).filter_map(site).collect()
}
