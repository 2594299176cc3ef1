//! The helpers' code in a target's own language, cut into definitions that can be copied one by one.
//!
//! A line `#: name needs other, re` stands before each definition, and may be repeated. What is
//! needed and not defined is imported.

use std::collections::BTreeSet;

pub(crate) struct Definition {
    pub(crate) name: &'static str,
    needs: Vec<&'static str>,
    lines: Vec<&'static str>,
}

impl Definition {
    /// Without the blank lines after it.
    pub(crate) fn code(&self) -> String {
        self.lines.join("\n").trim_end().into()
    }
}

/// The definitions of some files, in their order.
pub(crate) struct Library(Vec<Definition>);

/// What a support file holds.
pub(crate) struct Selection<'a> {
    /// In the order of the library.
    pub(crate) definitions: Vec<&'a Definition>,
    pub(crate) imports: BTreeSet<&'a str>,
}

impl Library {
    pub(crate) fn new(files: &[&'static str]) -> Self {
        Self(files.iter().copied().flat_map(definitions).collect())
    }

    pub(crate) fn get(&self, name: &str) -> Option<&Definition> {
        self.0.iter().find(|definition| definition.name == name)
    }

    /// These names, with all that they need.
    pub(crate) fn select<'a>(&'a self, names: impl IntoIterator<Item = &'a str>) -> Selection<'a> {
        let (mut defined, mut imports) = (BTreeSet::new(), BTreeSet::new());
        let mut waiting = Vec::from_iter(names);
        while let Some(name) = waiting.pop() {
            match self.get(name) {
                Some(definition) if defined.insert(name) => waiting.extend(&definition.needs),
                Some(_) => {}
                None => drop(imports.insert(name)),
            }
        }
        let definitions = self.0.iter().filter(|definition| defined.contains(definition.name)).collect();
        Selection { definitions, imports }
    }

    #[cfg(test)]
    pub(crate) fn defined_twice(&self) -> Option<&'static str> {
        let mut seen = BTreeSet::new();
        self.0.iter().map(|definition| definition.name).find(|name| !seen.insert(*name))
    }
}

fn definitions(file: &'static str) -> Vec<Definition> {
    let mut all: Vec<Definition> = Vec::new();
    for line in file.lines() {
        let marker = line.strip_prefix("#: ").map(|marker| marker.split_once(" needs ").unwrap_or((marker, "")));
        if let Some((name, _)) = marker.filter(|(name, _)| all.last().is_none_or(|last| last.name != *name)) {
            all.push(Definition { name, needs: Vec::new(), lines: Vec::new() });
        }
        match (all.last_mut(), marker) {
            (Some(last), Some((_, needs))) => last.needs.extend(needs.split_terminator(", ")),
            (Some(last), None) => last.lines.push(line),
            // The file's own description and imports.
            (None, _) => {}
        }
    }
    all
}
