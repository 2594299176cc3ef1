//! Turning the IR back into source.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use crate::host::Host;
use crate::ir::{self, Block, Module, Role};
use crate::rules::Rules;
use crate::source::{Source, Span};
use crate::value::Value;

/// Writes one language. It works from the IR and its [`Rules`] alone.
pub trait Writer: Send + Sync {
    /// The name of a file in this language, from the stem of the old one.
    fn file_name(&self, stem: &str) -> String;

    /// Whether an include is named from the top folder, and not from that of the main file.
    fn names_includes_from_top(&self) -> bool {
        false
    }

    /// The settings of its engine that it can write for.
    fn settings(&self) -> &[&str] {
        &[]
    }

    /// The name and the text of the file that has these [helpers](Draft::helpers), if one is needed.
    fn support(&self, _helpers: &BTreeSet<&str>, _settings: &[&str], _host: &Host) -> Option<(&str, String)> {
        None
    }

    /// Writes a template and the files that it includes.
    fn write(&self, project: Project<'_>) -> Draft;
}

/// A template with all that it includes. Spans run on from one file into the next, so that
/// statements can move between them.
#[derive(Clone)]
#[non_exhaustive]
pub struct Project<'a> {
    /// The main file comes first.
    pub files: Vec<File>,
    /// Which file the include at each span reaches, where that is known.
    pub links: HashMap<Span, usize>,
    /// How values behave in the source.
    pub rules: Rules,
    /// Data that the template is typically given.
    pub samples: &'a [Value],
    /// The host to run the source on, for a look at the samples.
    pub host: &'a Host,
    /// For each include whose name is computed: the names that it may give, and their files.
    pub candidates: HashMap<Span, Vec<(String, usize)>>,
    /// The includes that reach no file, because the application resolves them.
    pub host_includes: HashSet<Span>,
    /// Whether the plain form with an assumption is preferred to a longer form that is always right.
    pub prefers_plain: bool,
    /// Those of the writer's [settings](Writer::settings) that are on.
    pub settings: &'a [&'a str],
    /// The names in all the templates that are migrated together with this one.
    pub names: Arc<Names>,
}

/// The names that templates use.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Names {
    /// Those of variables and parameters.
    pub variables: BTreeSet<String>,
    /// Those of the application's functions and tags.
    pub functions: BTreeSet<String>,
    /// Those of macros.
    pub macros: BTreeSet<String>,
}

/// What the files that include a file expect of it. If it is written for all of them at once, it
/// can stay one file.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Surroundings {
    /// The variables of the loops that it can see around it.
    pub loops: BTreeSet<String>,
    /// Whether the item of such a loop may hide variables behind its fields.
    pub has_fields: bool,
    /// The variables that it sets and that they read afterwards.
    pub exports: BTreeSet<String>,
}

/// A file of a [`Project`].
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct File {
    /// What it was read from.
    pub source: Source,
    /// Its statements.
    pub body: Block,
    /// What includes are to call it in the new language.
    pub name: String,
    /// Whether includes of it should be replaced by its content, because its name is taken.
    pub is_inlined: bool,
    /// The name of its dialect.
    pub dialect: String,
    /// How values behave in it.
    pub rules: Rules,
    /// What is known of the places where it is included, in other pages too.
    pub surroundings: Surroundings,
    /// Where its spans start.
    start: usize,
}

impl<'a> Project<'a> {
    /// A project without files.
    pub fn new(rules: Rules, samples: &'a [Value], host: &'a Host) -> Self {
        let (files, links, candidates, host_includes, names) = Default::default();
        Self {
            files,
            links,
            rules,
            samples,
            host,
            candidates,
            host_includes,
            prefers_plain: false,
            settings: &[],
            names,
        }
    }

    /// Adds a file.
    pub fn add(&mut self, Module { source, mut body, rules }: Module) {
        let start = self.files.last().map_or(0, |last| last.start + last.source.bytes().len() + 1);
        ir::rewrite_spans(&mut body, |span| Span::new(start + span.start, start + span.end));
        let (name, dialect, surroundings) = Default::default();
        self.files.push(File { source, body, name, is_inlined: false, dialect, rules, surroundings, start });
    }

    /// Records that the include at this span of one file reaches another.
    pub fn link(&mut self, from: usize, span: Span, to: usize) {
        self.links.insert(self.span_in(from, span), to);
    }

    /// The project's span for one within a file.
    pub fn span_in(&self, file: usize, span: Span) -> Span {
        let start = self.files[file].start;
        Span::new(start + span.start, start + span.end)
    }

    /// The file that a span lies in, and the span within it.
    pub fn locate(&self, span: Span) -> (usize, Span) {
        let index = self.files.partition_point(|file| file.start <= span.start).saturating_sub(1);
        let file = &self.files[index];
        let within = |offset: usize| offset.saturating_sub(file.start).min(file.source.bytes().len());
        (index, Span::new(within(span.start), within(span.end.max(span.start))))
    }

    /// The source at a span.
    pub fn source_at(&self, span: Span) -> &[u8] {
        let (index, span) = self.locate(span);
        &self.files[index].source.bytes()[span.range()]
    }
}

/// What a [`Writer`] has made of a project.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Draft {
    /// The new source, by the index of the file. One that has been inlined everywhere has none.
    pub texts: BTreeMap<usize, Vec<u8>>,
    /// What must hold for the new source to print the same, in terms of the user's data.
    pub assumptions: Vec<(Span, String)>,
    /// What has no counterpart, and why. The text has its source in a comment.
    pub unsupported: Vec<(Span, String)>,
    /// The top-level keys of the data that the new language spells differently.
    pub renames: BTreeMap<String, String>,
    /// What the application must supply.
    pub needs: BTreeSet<(Role, String)>,
    /// The helpers that the text uses, and the new language lacks.
    pub helpers: BTreeSet<&'static str>,
}
