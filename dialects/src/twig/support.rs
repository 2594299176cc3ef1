//! The support file: a Twig extension with the helpers that a project uses.
//!
//! The code is in `php/`, which is a [`Library`]. A helper is the function of its name, with `_filter`
//! after it if PHP has a function of that name.

mod caveats;
mod names;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::LazyLock;

use polyplate_core::Host;

pub(super) use self::caveats::caveat;
pub(super) use self::names::{is_helper, is_stock_filter, is_stock_function, spelled};
use crate::helpers::{self, Helpers, Library, Selection, catalog};

macro_rules! files {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("php/", $name, ".php"))),*] };
}

const FILES: &[&str] = &files![
    "values",
    "printing",
    "conversion",
    "operators",
    "arithmetic",
    "comparison",
    "arrays",
    "reshaping",
    "figures",
    "text",
    "slicing",
    "layout",
    "markup",
    "escaping",
    "dumping",
    "charsets",
    "printf",
    "regexes",
    "dates",
    "machine",
    "messages",
    "sequences",
    "ctemplate_operators",
    "ctemplate_text",
    "loops",
    "files",
    "tags"
];

static LIBRARY: LazyLock<Library> = LazyLock::new(|| Library::new(FILES));

/// The filters that read the catalog, and get the environment and the variables first.
const TRANSLATORS: [&str; 3] = ["trans", "php_trans", "trans_plural"];

/// Each tag with its class.
const TAGS: [(&str, &str); 3] = [("call", "CallTag"), ("rules", "RulesTag"), ("line_ends", "LineEndsTag")];

const START: &str = "<?php

// What templates that polyplate has migrated need beyond stock Twig 3. It needs PHP 8.1 with mbstring.
// Load it with `$twig->addExtension(require 'polyplate_support.php');`.
";

const END: &str = r"
// Twig takes each class only once, and another project's file may be the same as this one.
if ((new \ReflectionClass(Extension::class))->getFileName() !== __FILE__) {
    return new class extends Extension {
    };
}

return new Extension();
";

/// The file, for these helpers of the table and these tags.
pub(super) fn extension(helpers: &BTreeSet<&str>, host: &Host) -> String {
    let mut class = Class::default();
    helpers.iter().for_each(|name| class.add(name));
    let Selection { definitions, imports } = LIBRARY.select(class.needs.iter().copied());
    let mut parts: Vec<String> = definitions.iter().map(|definition| definition.code()).collect();
    parts.push(class.code(TRANSLATORS.iter().any(|name| helpers.contains(name)).then_some(host)));
    let code = indented(&parts.join("\n\n"));
    let imports: String = imports.iter().map(|path| format!("use {path};\n")).collect();
    // Each text has its own namespace, so that projects do not clash and Twig's cache notices a change.
    let namespace = format!(r"Polyplate\Support{:016x}", fnv1a(code.as_bytes()));
    format!(
        "{START}\nnamespace {namespace};\n\n{imports}\nif (!class_exists(Extension::class, false)) {{\n{code}}}\n{END}"
    )
}

/// For the tests that run the helpers on Twig.
#[doc(hidden)]
impl Helpers {
    /// The support file with these helpers.
    pub fn twig_extension(helpers: &BTreeSet<&str>, host: &Host) -> String {
        extension(helpers, host)
    }

    /// What a Twig template calls a helper.
    pub fn twig_name(helper: &str) -> String {
        spelled(helper).into()
    }
}

/// The extension's class.
struct Class {
    /// Each item that a method lists, after the name of that method.
    items: Vec<(&'static str, String)>,
    needs: Vec<&'static str>,
}

impl Default for Class {
    fn default() -> Self {
        Self { items: Vec::new(), needs: vec![r"Twig\Extension\AbstractExtension"] }
    }
}

impl Class {
    fn add(&mut self, name: &str) {
        if let Some((_, class)) = TAGS.iter().find(|(tag, _)| *tag == name) {
            self.items.push(("getTokenParsers", format!("new {class}()")));
            self.needs.push(class);
        } else if let Some(function) = function_for(name) {
            let (method, class, path) = match helpers::is_test(name) {
                true => ("getTests", "TwigTest", r"Twig\TwigTest"),
                false => ("getFilters", "TwigFilter", r"Twig\TwigFilter"),
            };
            let options = match name {
                _ if TRANSLATORS.contains(&name) => ", ['needs_environment' => true, 'needs_context' => true]",
                "page_data" => ", ['needs_context' => true]",
                "plugin" => ", ['needs_environment' => true]",
                _ => "",
            };
            self.items.push((method, format!("new {class}('{}', {function}(...){options})", spelled(name))));
            self.needs.extend([function, path]);
        }
    }

    /// With a host, it holds that host's translations.
    fn code(&self, host: Option<&Host>) -> String {
        let methods = BTreeSet::from_iter(self.items.iter().map(|(method, _)| *method)).into_iter().map(|method| {
            let items = self.items.iter().filter(|(own, _)| *own == method).map(|(_, item)| item.clone());
            format!("public function {method}(): array\n{{\n{}}}", indented(&format!("return {};", array(items))))
        });
        let members: Vec<String> = host.map(translations).into_iter().chain(methods).collect();
        format!("class Extension extends AbstractExtension\n{{\n{}}}", indented(&members.join("\n\n")))
    }
}

/// `None` for the few helpers that only Jinja needs.
fn function_for(helper: &str) -> Option<&'static str> {
    LIBRARY.get(helper).or_else(|| LIBRARY.get(&format!("{helper}_filter"))).map(|definition| definition.name)
}

/// The property that `php/messages.php` reads.
fn translations(host: &Host) -> String {
    let entries = catalog::of(host).into_iter().map(|(id, catalog::Translations { forms, choices })| {
        let forms: Vec<String> = forms.iter().map(|form| quoted(form)).collect();
        format!("{} => [[{}], {}]", quoted(&id), forms.join(", "), quoted(&choices))
    });
    format!("public array $polyplateCatalog = {};", array(entries))
}

fn array(items: impl Iterator<Item = String>) -> String {
    format!("[\n{}]", String::from_iter(items.map(|item| format!("    {item},\n"))))
}

/// No string in the code spans lines, so this changes none.
fn indented(code: &str) -> String {
    code.lines().map(|line| if line.is_empty() { "\n".into() } else { format!("    {line}\n") }).collect()
}

/// A PHP string on one line, in which nothing is a variable.
fn quoted(text: &[u8]) -> String {
    let mut out = String::from('"');
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            let _ = match character {
                '"' | '\\' | '$' => write!(out, "\\{character}"),
                '\n' => write!(out, "\\n"),
                _ if character.is_control() => write!(out, "\\u{{{:x}}}", u32::from(character)),
                _ => write!(out, "{character}"),
            };
        }
        out.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    out + "\""
}

/// A hash that, unlike the standard library's, is the same in every release.
fn fnv1a(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn php_has_every_helper_but_those_of_jinja_alone() {
        let missing: Vec<&str> = helpers::names().filter(|name| function_for(name).is_none()).collect();
        let of_jinja = "rules line_ends namespace set lookup now gettext ngettext dgettext dngettext";
        assert_eq!(missing.join(" "), of_jinja);
    }

    #[test]
    fn no_name_is_defined_twice() {
        assert_eq!(LIBRARY.defined_twice(), None);
    }

    #[test]
    fn any_bytes_can_be_quoted() {
        assert_eq!(quoted(b"\"\\\n\r\0{$a}\xc3\xa9\xff"), r#""\"\\\n\u{d}\u{0}{\$a}é\xff""#);
    }
}
