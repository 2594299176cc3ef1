//! Rendering a template and what it has become, side by side.

use std::path::PathBuf;

use polyplate_core::writer::Draft;

use super::{FileReport, Finding, FindingKind, JINJA, Mismatch};
use crate::{Engine, MemoryLoader, Template, Value};

/// The new files of a project.
pub(super) struct Rewritten<'a> {
    pub(super) engine: &'a Engine,
    pub(super) target: &'a str,
    pub(super) draft: &'a Draft,
    pub(super) outputs: &'a [PathBuf],
}

impl Rewritten<'_> {
    pub(super) fn files(&self) -> impl Iterator<Item = (&PathBuf, &[u8])> {
        self.draft.texts.iter().map(|(index, text)| (&self.outputs[*index], text.as_slice()))
    }

    fn render(&self, data: &Value) -> Result<Vec<u8>, String> {
        let mut data = data.clone();
        if let Value::Map(map) = &mut data {
            for (old, new) in &self.draft.renames {
                map.get(old).cloned().into_iter().for_each(|value| map.insert(new, value));
            }
        }
        if self.target == JINJA && self.engine.dialect(JINJA).is_err() {
            #[cfg(feature = "minijinja")]
            return super::jinja::render(self, &data);
            #[cfg(not(feature = "minijinja"))]
            return Err("rendering Jinja takes the `minijinja` feature".into());
        }
        let engine = self.engine.clone().with_loader(self.files().collect::<MemoryLoader>());
        engine
            .load_as(self.target, &self.outputs[0])
            .and_then(|page| page.render_bytes(&data))
            .map_err(|error| error.to_string())
    }
}

/// A sample that the source refuses may be meant for another template, but then some other must fit.
pub(super) fn compare(source: &Template, result: &Rewritten<'_>, samples: &[(String, Value)], report: &mut FileReport) {
    let outcomes = samples.iter().map(|(name, data)| Mismatch {
        sample: name.clone(),
        expected: source.render_bytes(data).map_err(|error| error.to_string()),
        actual: result.render(data),
    });
    let (compared, refused): (Vec<_>, Vec<_>) = outcomes.partition(|outcome| outcome.expected.is_ok());
    report.mismatches = if compared.is_empty() {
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
