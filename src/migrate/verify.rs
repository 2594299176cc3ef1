//! Rendering a template and what it has become, side by side.

use std::cell::LazyCell;
use std::path::PathBuf;

use polyplate_core::writer::Draft;

use super::{FileReport, Finding, FindingKind, Migration, Mismatch};
use crate::{Engine, MemoryLoader, Str, Template, Value};

type Compile = fn(&Engine, &Rewritten<'_>) -> crate::Result<Template>;

/// The engines for the targets that polyplate does not render itself.
const EMBEDDED: &[(&str, Compile)] = &[
    #[cfg(feature = "minijinja")]
    ("jinja", super::jinja::compile_draft),
];

impl Migration<'_> {
    /// Whether this build can render the target, and so compare results with their sources on
    /// [samples](Self::with_sample).
    pub fn can_verify(&self) -> bool {
        self.engine.dialect(&self.target).is_ok() || EMBEDDED.iter().any(|(name, _)| *name == self.target)
    }
}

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

    fn compile(&self) -> Result<Template, String> {
        let (engine, target) = (self.engine.clone().with_loader(self.files().collect::<MemoryLoader>()), self.target);
        let page = match EMBEDDED.iter().find(|(name, _)| *name == target) {
            _ if engine.dialect(target).is_ok() => engine.load_as(target, &self.outputs[0]),
            Some((_, compile)) => compile(&engine, self),
            None => return Err(format!("this build has no engine for `{target}`; `polyplate verify` can run one")),
        };
        page.map_err(|error| error.to_string())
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
    let new = LazyCell::new(|| result.compile());
    let render = |page: &Template, data: &Value| page.render_bytes(data).map_err(|error| error.to_string());
    let outcomes = samples.iter().map(|(name, data)| {
        let expected = render(source, data);
        let actual = match &expected {
            Ok(_) => (*new).clone().and_then(|new| render(&new, &result.renamed(data))),
            // There is nothing to compare with, and what stopped the source may be a limit.
            Err(_) => Err("it was not rendered, since the source fails".into()),
        };
        Mismatch { sample: name.clone(), expected, actual }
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
