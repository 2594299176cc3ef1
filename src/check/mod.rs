//! What can be told about a template without rendering it.
//!
//! ```
//! use polyplate::check::FindingKind;
//! use polyplate::{Engine, Source};
//!
//! let page = Source::new("page.tpl", "{foreach $rows as $row}{jurl $row->action}{/foreach}");
//! let check = Engine::new().check(None, &page);
//! assert!(check.passes());
//! assert_eq!(check.variables, ["rows", "rows[].action"]);
//! assert_eq!(check.findings[0].kind, FindingKind::Need { noun: "tag", name: "jurl".into() });
//! ```

mod escaping;
mod survey;
mod variables;

use std::path::PathBuf;

use polyplate_core::Program;

use self::survey::Survey;
use crate::choose::{self, Reading};
use crate::{Engine, Error, Result, Source};

/// The result of [`Engine::check`]. It covers the files that the template includes, too.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Check {
    /// The template's dialect, unless it cannot be read or has no tags to tell it by.
    pub dialect: Option<String>,
    /// Faults and remarks, in the order in which they were met.
    pub findings: Vec<Finding>,
    /// The data that is read, in alphabetical order: `user.name` is a field, and `rows[].id` that
    /// of an item.
    pub variables: Vec<String>,
    /// The files that are included by a literal name, directly or not.
    pub includes: Vec<PathBuf>,
}

impl Check {
    /// Whether no finding [is a fault](FindingKind::is_fault).
    pub fn passes(&self) -> bool {
        !self.findings.iter().any(|finding| finding.kind.is_fault())
    }
}

impl From<Error> for Check {
    /// The check of a template that cannot be read.
    fn from(error: Error) -> Self {
        Self { findings: vec![Finding { kind: FindingKind::Fault, detail: error }], ..Self::default() }
    }
}

/// Something that a check has found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Finding {
    /// What it means for the template.
    pub kind: FindingKind,
    /// Its message and its place.
    pub detail: Error,
}

/// What a finding means for the template.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// It is malformed, or cannot be read.
    Fault,
    /// A file that it includes is not found, or may not be read.
    MissingInclude,
    /// It works only if a file that includes it supplies a block or a loop.
    Fragment,
    /// The application must supply something that this engine lacks.
    Need {
        /// What kind of thing it is: `function`, `modifier`, `tag`, `include` and so on.
        noun: &'static str,
        /// Its name.
        name: String,
    },
    /// It prints a value without escaping it or marking it as markup.
    Unescaped,
}

impl FindingKind {
    /// Whether the template is wrong, whatever the application supplies.
    pub fn is_fault(&self) -> bool {
        matches!(self, Self::Fault | Self::MissingInclude)
    }
}

impl Engine {
    /// Examines a template and the files that it includes, in the named dialect or else in the one
    /// that [`load`](Self::load) would choose.
    pub fn check(&self, dialect: Option<&str>, source: &Source) -> Check {
        self.examine(dialect, source).unwrap_or_else(Check::from)
    }

    fn examine(&self, dialect: Option<&str>, source: &Source) -> Result<Check> {
        let readings = self.readings(dialect, source)?;
        let is_tagless = |(dialect, module): &Reading<'_>| dialect.count_tags(module.source.text()) == 0;
        if readings.len() > 1 && readings.iter().all(is_tagless) {
            return Ok(Check::default());
        }
        let (dialect, module) = choose::the_only(readings, source)?;
        let mut check = Survey::of(&module, dialect, &self.host);
        // The compiler stops at the first fault, so it is asked only for those that it alone sees.
        if check.passes() && check.findings.iter().all(|finding| finding.kind != FindingKind::Fragment) {
            let refusal = Program::compile(&module, dialect, &self.clone().with_stubs(true).host).err();
            check.findings.extend(refusal.map(|detail| Finding { kind: FindingKind::Fault, detail }));
        }
        Ok(check)
    }
}
