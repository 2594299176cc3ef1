//! Rendering a template and what it has become, side by side.

use std::path::PathBuf;

use polyplate_core::writer::Draft;

use super::{FileReport, Finding, FindingKind, Mismatch};
use crate::{Engine, MemoryLoader, Str, Template, Value};

type Render = fn(&Rewritten<'_>, &Value) -> Result<Vec<u8>, String>;

/// The engines for the targets that polyplate does not render itself.
const EMBEDDED: &[(&str, Render)] = &[
    #[cfg(feature = "minijinja")]
    ("jinja", super::jinja::render),
];

/// The new files of a project.
pub(super) struct Rewritten<'a> {
    pub(super) engine: &'a Engine,
    pub(super) target: &'a str,
    pub(super) draft: &'a Draft,
    pub(super) outputs: &'a [PathBuf],
    #[cfg_attr(not(feature = "minijinja"), expect(dead_code, reason = "only an embedded engine has settings"))]
    pub(super) settings: &'a [&'a str],
}

impl Rewritten<'_> {
    pub(super) fn files(&self) -> impl Iterator<Item = (&PathBuf, &[u8])> {
        self.draft.texts.iter().map(|(index, text)| (&self.outputs[*index], text.as_slice()))
    }

    /// The data with the keys that the new files read.
    fn renamed(&self, data: &Value) -> Value {
        let (Value::Map(map), renames) = (data, &self.draft.renames) else { return data.clone() };
        let new_name = |key: &Str| renames.get(key.to_str()?);
        let kept =
            map.iter().filter(|(key, _)| new_name(key).is_none()).map(|(key, value)| (key.clone(), value.clone()));
        Value::Map(
            kept.chain(map.iter().filter_map(|(key, value)| Some((new_name(key)?.into(), value.clone())))).collect(),
        )
    }

    fn render(&self, data: &Value) -> Result<Vec<u8>, String> {
        let data = self.renamed(data);
        if self.engine.dialect(self.target).is_err() {
            let (_, render) = EMBEDDED
                .iter()
                .find(|(name, _)| *name == self.target)
                .ok_or_else(|| format!("this build has no engine for `{}`; see the library's features", self.target))?;
            return render(self, &data);
        }
        let engine = self.engine.clone().with_loader(self.files().collect::<MemoryLoader>());
        engine
            .load_as(self.target, &self.outputs[0])
            .and_then(|page| page.render_bytes(&data))
            .map_err(|error| error.to_string())
    }
}

/// A sample that the source refuses may be meant for another template, but then some other must
/// fit, unless the template is a fragment of other pages.
pub(super) fn compare(
    source: &Template,
    result: &Rewritten<'_>,
    samples: &[(String, Value)],
    is_fragment: bool,
    report: &mut FileReport,
) {
    let outcomes = samples.iter().map(|(name, data)| Mismatch {
        sample: name.clone(),
        expected: source.render_bytes(data).map_err(|error| error.to_string()),
        actual: result.render(data),
    });
    let (compared, refused): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.expected.is_ok());
    report.mismatches = if compared.is_empty() && !is_fragment {
        refused
    } else {
        compared.into_iter().filter(|outcome| outcome.expected != outcome.actual).collect()
    };
    for Mismatch { sample, expected, actual } in &report.mismatches {
        let message = match (expected, actual) {
            (Err(error), _) => format!("the source does not render with `{sample}`: {error}"),
            (_, Err(error)) => format!("the result does not render with `{sample}`: {error}"),
            _ => format!("the result prints something else with `{sample}`"),
        };
        report.findings.push(Finding { file: None, line: 1, column: 1, kind: FindingKind::Mismatch, message });
    }
}
