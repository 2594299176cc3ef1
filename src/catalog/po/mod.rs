//! Gettext's source catalogs. The crates for them go by lines and want UTF-8, while `msgfmt` reads
//! tokens in any layout and character set.

mod lexer;

use std::collections::{BTreeMap, HashMap};

use polyplate_core::wording::counted;

use self::lexer::Lexer;
use super::gettext::{Entry, Section};
use super::{Catalog, Reading};
use crate::{Error, Result, Span, Str};

/// The name of a domain, unless it is the file's own.
type DomainName = Option<Str>;

pub(super) fn read(reading: &mut Reading<'_>, catalog: &mut Catalog) -> Result<()> {
    let mut lexer = Lexer::new(reading.source);
    if let Some(encoding) = reading.encoding.filter(|_| reading.source.first_invalid_byte().is_some()) {
        lexer.set_charset(encoding.0);
    }
    let (mut sections, mut domain) = (BTreeMap::<DomainName, Section>::new(), None);
    let mut known = HashMap::<(DomainName, Option<Str>, Str), Span>::new();
    while let Some(span) = lexer.next_token() {
        if lexer.keyword("domain") {
            reading.count_text()?;
            domain = Some(lexer.text()?);
            continue;
        }
        let is_fuzzy = lexer.take_fuzzy();
        let context = lexer.keyword("msgctxt").then(|| lexer.text()).transpose()?;
        lexer.require("msgid")?;
        let entry = Entry { id: lexer.text()?, forms: translations(&mut lexer, reading)?, span: Some(span) };
        let has_context = context.is_some();
        if let Some(first) = known.insert((domain.clone(), context, entry.id.clone()), span) {
            return Err(Error::syntax(span, "this text has an entry already").with_label(first, "the first is here"));
        }
        // As `msgfmt` does, leave out what is not ready for use, but never the header.
        if !has_context && !entry.forms[0].is_empty() && (!is_fuzzy || entry.id.is_empty()) {
            entry.charset().into_iter().for_each(|charset| lexer.set_charset(charset));
            sections.entry(domain.clone()).or_default().add(entry);
        }
    }
    for (name, section) in sections {
        let domain = name.map_or(&mut catalog.own, |name| catalog.further.entry(name).or_default());
        *domain = section.into_domain(reading.encoding)?;
    }
    Ok(())
}

/// What follows an entry's `msgid`: at least one form.
fn translations(lexer: &mut Lexer<'_>, reading: &mut Reading<'_>) -> Result<Vec<Str>> {
    let is_plural = lexer.keyword("msgid_plural").then(|| lexer.text()).transpose()?.is_some();
    lexer.require("msgstr")?;
    let mut forms = Vec::new();
    loop {
        if is_plural {
            lexer.index(forms.len()).map_err(|error| {
                error.with_help(format!("the entry has a `msgid_plural`, and {} so far", counted(forms.len(), "form")))
            })?;
        }
        reading.count_text()?;
        forms.push(lexer.text()?);
        if !is_plural || !lexer.keyword("msgstr") {
            return Ok(forms);
        }
    }
}
