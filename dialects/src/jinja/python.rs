//! The Python module that goes with a migration: the helpers that it uses, and no more.

use std::collections::{BTreeMap, BTreeSet};

use polyplate_core::{Host, Message};

use super::Helpers;
use super::write::expr::string;

/// Two blank lines part its definitions.
const SOURCE: &str = include_str!("support.py");
/// The helpers whose result can be undefined.
const MAY_MISS: [&str; 2] = ["php_item", "ctemplate_item"];
const NO_TRANSLATIONS: &str = "str]] = {}";

/// A module with these helpers and the host's translations, whose `install` adds them to Jinja2.
pub fn python_module(helpers: &BTreeSet<&str>, host: &Host) -> String {
    let mut blocks = SOURCE.trim_end().split("\n\n\n");
    let header = blocks.next().unwrap_or_default();
    let blocks: Vec<(&str, &str)> = blocks.map(|block| (defined_by(block), block)).collect();
    let mut wanted: Vec<&str> = helpers.iter().copied().collect();
    wanted.extend(MAY_MISS.iter().any(|name| helpers.contains(name)).then_some("_or_undefined"));
    let mut next = 0;
    while let Some(name) = wanted.get(next).copied() {
        let used = blocks.iter().filter(|(own, _)| *own == name).flat_map(|(_, block)| names_in(block));
        let is_new = |name: &&str| !wanted.contains(name) && blocks.iter().any(|(own, _)| own == name);
        wanted.extend(used.filter(is_new).collect::<BTreeSet<_>>());
        next += 1;
    }
    let code: Vec<&str> = blocks.iter().filter(|(name, _)| wanted.contains(name)).map(|(_, block)| *block).collect();
    let code = code.join("\n\n\n");
    let header = header.lines().filter_map(|line| used_part(line, &code)).collect::<Vec<_>>().join("\n");
    let code = code.replacen(NO_TRANSLATIONS, &format!("str]] = {{{}}}", translations(host)), 1);
    format!("{header}\n\n\n{code}\n\n\n{}", install(helpers))
}

/// A line of the header without the imports that the code does not use.
fn used_part(line: &str, code: &str) -> Option<String> {
    match line.split_once("import ") {
        Some(("", module)) => {
            words(code).any(|word| word.split_once('.').is_some_and(|(first, _)| first == module)).then(|| line.into())
        }
        Some((from @ "from collections.abc ", names)) => {
            let used: Vec<&str> = names.split(", ").filter(|name| words(code).any(|word| word == *name)).collect();
            (!used.is_empty()).then(|| format!("{from}import {}", used.join(", ")))
        }
        _ => Some(line.into()),
    }
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    code.split(|each: char| !each.is_ascii_alphanumeric() && each != '_' && each != '.')
}

fn names_in(code: &str) -> impl Iterator<Item = &str> {
    words(code).filter_map(|word| word.split('.').next())
}

fn defined_by(block: &str) -> &str {
    let line = block.lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    names_in(line.trim_start_matches("def ").trim_start_matches("class ")).next().unwrap_or_default()
}

fn install(helpers: &BTreeSet<&str>) -> String {
    let lines = helpers.iter().map(|name| match *name {
        "lookup" => {
            "    from jinja2 import pass_context\n\n    environment.globals[\"lookup\"] = pass_context(lookup)\n".into()
        }
        _ if MAY_MISS.contains(name) => {
            format!("    environment.filters[\"{name}\"] = _or_undefined({name}, environment)\n")
        }
        _ if Helpers::functions().any(|function| function == *name) => {
            format!("    environment.globals.setdefault(\"{name}\", {name})\n")
        }
        _ => format!("    environment.filters[\"{name}\"] = {name}\n"),
    });
    let head = "def install(environment: Any) -> None:\n    \"\"\"Add the helpers to a Jinja2 environment.\"\"\"\n";
    std::iter::once(head.to_owned()).chain(lines).collect()
}

/// Plural rules repeat with each hundred, so 200 counts tell all of one.
fn translations(host: &Host) -> String {
    let mut table = BTreeMap::new();
    for translator in host.translators.iter().rev() {
        for id in translator.ids() {
            let form = |count| translator.translate(Message::new(&id, count)).unwrap_or_default().to_string();
            let mut forms = vec![form(None)];
            let mut index_of = |form: String| {
                forms.iter().position(|known| *known == form).unwrap_or_else(|| {
                    forms.push(form);
                    forms.len() - 1
                })
            };
            let choices: String = (0..200).map(|count| index_of(form(Some(count))).min(9).to_string()).collect();
            let choices = if forms.len() > 1 { &choices } else { "" };
            let forms = forms.iter().map(|form| string(form)).collect::<Vec<_>>().join(", ");
            table.insert(string(&id.to_string()), format!("([{forms}], \"{choices}\")"));
        }
    }
    let lines: String = table.iter().map(|(id, entry)| format!("\n    {id}: {entry},")).collect();
    if lines.is_empty() { lines } else { lines + "\n" }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn python_has_every_helper() {
        for name in Helpers::filters().chain(Helpers::functions()).chain(["lookup"]) {
            assert!(python_module(&[name].into(), &Host::default()).contains(&format!("def {name}(")), "{name}");
        }
    }
}
