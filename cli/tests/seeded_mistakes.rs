//! Generated data must find the mistakes that people make in a migrated page.

mod support;

use std::cell::LazyCell;
use std::ops::Range;

use polyplate_conformance::{Case, CaseFile, Input};
use rayon::prelude::*;
use support::Folder;

const DIALECTS: [&str; 6] = ["blogc", "castor", "castor1", "ctemplate", "ctpl", "ctpp"];

const OPERATORS: &[(&str, &str)] = &[
    ("==", "!="),
    ("!=", "=="),
    ("<", "<="),
    ("<=", "<"),
    (">", ">="),
    (">=", ">"),
    ("+", "-"),
    ("*", "+"),
    ("and", "or"),
    ("or", "and"),
    ("php_eq", "php_ne"),
    ("php_ne", "php_eq"),
    ("php_lt", "php_le"),
    ("php_gt", "php_ge"),
    ("php_add", "php_sub"),
    ("php_sub", "php_add"),
];

/// A stretch of a template, and what takes its place.
type Mistake = (Range<usize>, String);

/// The words, operators and quoted strings in the tags.
fn tokens(text: &str) -> Vec<Range<usize>> {
    let is_in_word = |letter: char| letter.is_ascii_alphanumeric() || letter == '_';
    let (mut tokens, mut at, mut is_in_tag) = (Vec::new(), 0, false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        let starts = |all: &[&str]| all.iter().any(|start| rest.starts_with(start));
        let length = match first {
            _ if starts(if is_in_tag { &["}}", "%}"] } else { &["{{", "{%"] }) => {
                is_in_tag = !is_in_tag;
                2
            }
            _ if !is_in_tag => first.len_utf8(),
            '"' | '\'' => {
                let mut is_escaped = true;
                let is_end = |letter| {
                    let was_escaped = is_escaped;
                    is_escaped = !was_escaped && letter == '\\';
                    !was_escaped && letter == first
                };
                rest.find(is_end).unwrap() + 1
            }
            _ if starts(&["==", "!=", "<=", ">=", "**"]) => 2,
            _ => rest.find(|letter| !is_in_word(letter)).unwrap().max(first.len_utf8()),
        };
        tokens.extend((is_in_tag && first != ' ').then_some(at..at + length));
        at += length;
    }
    tokens
}

/// Every swapped operator, every dropped filter and every changed name.
fn mistakes(text: &str, data: &str) -> [Vec<Mistake>; 3] {
    let [mut operators, mut filters, mut names] = [const { Vec::new() }; 3];
    let tokens = tokens(text);
    for window in tokens.windows(3) {
        let [before, word, after] = [0, 1, 2].map(|index| &text[window[index].clone()]);
        if let Some((_, other)) = OPERATORS.iter().find(|(operator, _)| *operator == word) {
            operators.push((window[1].clone(), (*other).to_owned()));
        } else if before == "|" {
            // Without a catalog, `trans` changes nothing.
            let is_droppable = after != "(" && word != "trans";
            filters.extend(is_droppable.then(|| (window[0].start..window[1].end, String::new())));
        } else if data.contains(&format!("\"{word}\":")) && !["(", "="].contains(&after) {
            names.push((window[1].clone(), format!("{word}2")));
        }
    }
    [operators, filters, names]
}

/// The number of mistakes made in a page, and those that were not found.
fn survivors(case: &Case) -> (usize, Vec<String>) {
    let Input::Template { data, .. } = &case.input else { return (0, Vec::new()) };
    let folder = Folder::with(&[]);
    case.all_files().for_each(|(name, text)| folder.write(&format!("old/{name}"), text));
    let old = format!("old/{}", case.main_file());
    folder.run(&format!("migrate {old} --from {} --to jinja --out-dir new", case.dialect)).output();
    let command = format!("verify {old} new/main.jinja --from {} --engine minijinja", case.dialect);
    let different = |option: &str| {
        let run = folder.run(&format!("{command} --format json{option}"));
        let report: serde_json::Value = serde_json::from_str(&run.stdout).expect(&run.stderr);
        assert_eq!(report["pages"][0]["status"], "paired", "{}: {}", case.name, run.stdout);
        report["records"]["different"].as_u64().unwrap()
    };
    // A mistake counts as found only beyond what differs without it, as a text that is cut inside a
    // character does on MiniJinja. The first records find most, and so they are tried alone first.
    let baselines =
        [" --generate 3", " --generate 30", ""].map(|option| (option, LazyCell::new(move || different(option))));

    let text = folder.read("new/main.jinja");
    // One of each kind, from the middle of the page.
    let middle = |all: Vec<Mistake>| all.get(all.len() / 2).cloned();
    let chosen: Vec<_> = mistakes(&text, data).into_iter().filter_map(middle).collect();
    let survives = |(range, new): &&Mistake| {
        baselines.iter().all(|(option, baseline)| {
            let before = **baseline;
            folder.write("new/main.jinja", [&text[..range.start], new, &text[range.end..]].concat());
            let after = different(option);
            folder.write("new/main.jinja", &text);
            after <= before
        })
    };
    let describe = |(range, new): &Mistake| {
        let line = text[..range.end].lines().last().unwrap_or_default().trim_start();
        format!("{}: `{}` became `{new}` in {line}", case.name, &text[range.clone()])
    };
    (chosen.len(), chosen.iter().filter(survives).map(describe).collect())
}

/// Some mistakes change no output, and count as missed all the same.
#[test]
fn nine_of_ten_are_found() {
    let path = |dialect| format!("{}/../conformance/cases/{dialect}/pages.toml", env!("CARGO_MANIFEST_DIR"));
    let files: Vec<_> = DIALECTS.into_iter().flat_map(|dialect| CaseFile::read_all(path(dialect)).unwrap()).collect();
    let (counts, missed): (Vec<_>, Vec<_>) = files.par_iter().flat_map(CaseFile::cases).map(survivors).unzip();
    let (count, missed) = (counts.iter().sum::<usize>(), missed.concat());
    println!("{} of {count} were missed:\n{}", missed.len(), missed.join("\n"));
    assert!(count >= 60 && missed.len() * 10 <= count);
}
