//! The Python module that goes with a migration: the helpers that it uses, and what they need.
//!
//! The code is the package in `python/`, which is a [`Library`].

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::sync::LazyLock;

use polyplate_core::Host;

use crate::helpers::{self, Form, Library, Selection, catalog};

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("python/", $name, ".py"))),*] };
}

/// Each file imports only from those before it.
const FILES: &[&str] = &files![
    "values",
    "printing",
    "conversion",
    "arrays",
    "arithmetic",
    "comparison",
    "choosing",
    "reshaping",
    "figures",
    "text",
    "layout",
    "markup",
    "escaping",
    "dumping",
    "charsets",
    "references",
    "printf",
    "classes",
    "patterns",
    "regexes",
    "dates",
    "machine",
    "date_codes",
    "messages",
    "sequences",
    "ctemplate",
    "engine",
    "compiler"
];

const DOCSTRING: &str =
    r#""""What templates that polyplate has migrated need beyond stock Jinja. Call `install(environment)`.""""#;

/// The helpers that are more than an entry in the environment, and the function that does the rest.
const INSTALLERS: [(&str, &str); 5] = [
    ("rules", "_install_rules"),
    ("line_ends", "_install_line_ends"),
    ("trans", "_install_translations"),
    ("php_trans", "_install_translations"),
    ("trans_plural", "_install_translations"),
];

/// The definition that is written anew for each host.
const TRANSLATIONS: &str = "_TRANSLATIONS";

static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::new(FILES));

/// A module with these helpers and the host's translations, whose `install` adds them to Jinja2.
pub fn python_module(helpers: &BTreeSet<&str>, host: &Host) -> String {
    module(Install::of(helpers), host)
}

/// The same, but `install` first refuses an environment unless just these of its settings are on.
pub(crate) fn support_module(helpers: &BTreeSet<&str>, host: &Host, settings: &[&str]) -> String {
    let mut install = Install::of(helpers);
    let settings: Vec<String> = settings.iter().map(|setting| quoted(setting.as_bytes())).collect();
    install.lines.insert(0, format!("_check_settings(environment, [{}])", settings.join(", ")));
    install.needs.push("_check_settings".into());
    module(install, host)
}

/// The body of the function `install`.
#[derive(Default)]
struct Install {
    lines: Vec<String>,
    needs: Vec<String>,
}

impl Install {
    fn of(helpers: &BTreeSet<&str>) -> Self {
        let mut install = Self::default();
        for name in helpers {
            for form in helpers::forms(name) {
                // `set` would hide Python's own, and `identical` is a filter as well.
                let function = if form == Form::Test { format!("is_{name}") } else { python_name(name).into() };
                install.lines.push(match form {
                    Form::Filter => format!("environment.filters[\"{name}\"] = {function}"),
                    Form::Test => format!("environment.tests[\"{name}\"] = {function}"),
                    Form::Function => format!("environment.globals.setdefault(\"{name}\", {function})"),
                });
                install.needs.push(function);
            }
        }
        let installers = INSTALLERS.iter().filter(|(helper, _)| helpers.contains(helper));
        for installer in installers.map(|(_, installer)| *installer).collect::<BTreeSet<_>>() {
            install.lines.push(format!("{installer}(environment)"));
            install.needs.push(installer.into());
        }
        install
    }
}

/// A filter's function has its name, unless that would hide one of Python's own.
fn python_name(filter: &str) -> &str {
    if filter == "bytes" { "percent_decoded" } else { filter }
}

fn module(install: Install, host: &Host) -> String {
    let needs = install.needs.iter().map(String::as_str).chain(["typing.Any"]);
    let Selection { definitions, imports: imported } = LIBRARY.select(needs);
    let mut text = format!("{DOCSTRING}\n\nfrom __future__ import annotations\n\n{}", imports(&imported));
    for (index, definition) in definitions.into_iter().enumerate() {
        let code = if definition.name == TRANSLATIONS { translations(host) } else { definition.code() };
        // Python's style wants only one blank line between the imports and a constant.
        let is_constant = !code.lines().any(|line| line.starts_with("def ") || line.starts_with("class "));
        let gap = if index == 0 && is_constant { "\n" } else { "\n\n" };
        text += &format!("{gap}{code}\n");
    }
    text += "\n\ndef install(environment: Any) -> None:\n    \"\"\"Add the helpers to a Jinja2 environment.\"\"\"\n";
    text + &install.lines.iter().map(|line| format!("    {line}\n")).collect::<String>()
}

/// The statements that import modules such as `re` and names such as `typing.Any`, Jinja's last.
fn imports(paths: &BTreeSet<&str>) -> String {
    let (mut text, mut by_module) = (String::new(), BTreeMap::<_, Vec<&str>>::new());
    for path in paths {
        match path.rsplit_once('.') {
            Some((module, name)) => by_module.entry((module.starts_with("jinja2"), module)).or_default().push(name),
            None => text += &format!("import {path}\n"),
        }
    }
    let mut was_jinja = false;
    for ((is_jinja, module), names) in by_module {
        let gap = if is_jinja != std::mem::replace(&mut was_jinja, is_jinja) { "\n" } else { "" };
        text += &format!("{gap}from {module} import {}\n", names.join(", "));
    }
    text
}

/// The definition of `_TRANSLATIONS`, which `python/messages.py` explains.
fn translations(host: &Host) -> String {
    let mut lines = String::new();
    for (id, catalog::Translations { forms, choices }) in catalog::of(host) {
        let forms: Vec<String> = forms.iter().map(|form| quoted(form)).collect();
        let choices: String = choices.into_iter().map(char::from).collect();
        lines += &format!("\n    {}: ([{}], {}),", quoted(&id), forms.join(", "), quoted(choices.as_bytes()));
    }
    let end = if lines.is_empty() { "" } else { "\n" };
    format!("{TRANSLATIONS}: dict[str, tuple[list[str], str]] = {{{lines}{end}}}")
}

/// A Python string. Bytes that are not UTF-8 become the surrogates of `surrogateescape`.
fn quoted(text: &[u8]) -> String {
    let mut out = String::from('"');
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                '"' | '\\' => write!(out, "\\{character}"),
                '\n' => write!(out, "\\n"),
                _ if character.is_control() => write!(out, "\\x{:02x}", u32::from(character)),
                _ => write!(out, "{character}"),
            };
        }
        out.extend(chunk.invalid().iter().map(|byte| format!("\\udc{byte:02x}")));
    }
    out + "\""
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn python_has_every_helper() {
        for need in Install::of(&helpers::names().collect()).needs {
            assert!(LIBRARY.get(&need).is_some(), "{need}");
        }
    }

    #[test]
    fn no_name_is_defined_twice() {
        assert_eq!(LIBRARY.defined_twice(), None);
    }

    #[test]
    fn settings_are_checked_before_anything_is_installed() {
        let module = support_module(&["size"].into(), &Host::default(), &["trim_blocks"]);
        let install = "    _check_settings(environment, [\"trim_blocks\"])\n    environment.filters[\"size\"] = size\n";
        assert!(module.contains("def _check_settings(") && module.ends_with(install));
    }

    #[test]
    fn any_bytes_can_be_quoted() {
        assert_eq!(quoted(b"\"\\\n\r\0\xc3\xa9\xff"), r#""\"\\\n\x0d\x00é\udcff""#);
    }
}
