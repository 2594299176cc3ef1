//! Spelling a template case as a command line of an original engine that reads no JSON.

use std::io;

use serde_json::{Map, Value};

use crate::Case;

/// A command's arguments, and the files that they name beside the case's own.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Invocation {
    pub(crate) arguments: Vec<String>,
    pub(crate) files: Vec<(String, String)>,
}

impl Invocation {
    pub(crate) fn of(case: &Case, data: &str) -> io::Result<Self> {
        let data: Map<String, Value> = serde_json::from_str(data)?;
        match case.dialect.as_str() {
            "blogc" => Self::blogc(case.main_file(), &data),
            "ctpl" => Self::ctpl(case.main_file(), &data),
            other => Err(io::Error::other(format!("`{{arguments}}` is for blogc and ctpl, but the case is {other}"))),
        }
    }

    fn blogc(template: String, data: &Map<String, Value>) -> io::Result<Self> {
        let mut this = Self { arguments: vec!["-t".into(), template], files: Vec::new() };
        for (name, value) in data.iter().filter(|(name, _)| name.starts_with(char::is_uppercase)) {
            this.arguments.extend(["-D".into(), format!("{name}={}", text(value)?)]);
        }
        let list = |name| data.get(name).and_then(Value::as_array);
        let Some(entries) = list("entries") else {
            this.add_entry(data.get("entry").unwrap_or(&Value::Null))?;
            return Ok(this);
        };
        for entry in list("listing_entries").into_iter().flatten() {
            this.arguments.push("-e".into());
            match entry {
                Value::Null => this.arguments.push(String::new()),
                _ => this.add_entry(entry)?,
            }
        }
        this.arguments.push("-l".into());
        entries.iter().try_for_each(|entry| this.add_entry(entry))?;
        Ok(this)
    }

    /// Adds a blogc source file that has these variables and no content.
    fn add_entry(&mut self, entry: &Value) -> io::Result<()> {
        let variables = entry.as_object().into_iter().flatten();
        let header = variables.map(|(name, value)| Ok(format!("{name}: {}\n", text(value)?)));
        let name = format!("entry-{}.txt", self.files.len());
        self.files.push((name.clone(), header.collect::<io::Result<String>>()? + "----------\n"));
        self.arguments.push(name);
        Ok(())
    }

    fn ctpl(template: String, data: &Map<String, Value>) -> io::Result<Self> {
        let lines = data.iter().map(|(name, value)| Ok(format!("{name} = {};\n", ctpl_literal(value)?)));
        let files = vec![("data.env".into(), lines.collect::<io::Result<_>>()?)];
        Ok(Self { arguments: vec!["-e".into(), "data.env".into(), template], files })
    }
}

fn ctpl_literal(value: &Value) -> io::Result<String> {
    Ok(match value {
        Value::Bool(truth) => u8::from(*truth).to_string(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => format!("\"{}\"", text.replace('\\', r"\\").replace('"', "\\\"")),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(ctpl_literal).collect::<io::Result<Vec<_>>>()?.join(", "))
        }
        Value::Null | Value::Object(_) => return Err(unspellable(value)),
    })
}

fn text(value: &Value) -> io::Result<&str> {
    value.as_str().ok_or_else(|| unspellable(value))
}

fn unspellable(value: &Value) -> io::Error {
    io::Error::other(format!("the original engine has no value like {value}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(dialect: &str, data: &str) -> io::Result<Invocation> {
        Invocation::of(&crate::generate(dialect, 0).unwrap(), data)
    }

    #[test]
    fn blogc_gets_flags_and_source_files() {
        let spelt = spelt("blogc", r#"{"A": "1", "entries": [{"B": "2"}], "listing_entries": [null]}"#).unwrap();
        assert_eq!(spelt.arguments, ["-t", "main.tmpl", "-D", "A=1", "-e", "", "-l", "entry-0.txt"]);
        assert_eq!(spelt.files, [("entry-0.txt".into(), "B: 2\n----------\n".into())]);
    }

    #[test]
    fn ctpl_gets_an_environment_file() {
        let spelt = spelt("ctpl", r#"{"a": [true, 2.0, "\""]}"#).unwrap();
        assert_eq!(spelt.arguments, ["-e", "data.env", "main.ctpl"]);
        assert_eq!(spelt.files, [("data.env".into(), "a = [1, 2.0, \"\\\"\"];\n".into())]);
    }

    #[test]
    fn what_has_no_spelling_is_refused() {
        assert!(spelt("ctpl", r#"{"a": null}"#).is_err());
        assert!(spelt("ctpp", "{}").is_err());
    }
}
