//! What `.po` and `.mo` files share: their header, and the character set that it declares.

use polyplate_core::Charset;
use polyplate_core::wording::quoted;

use super::Domain;
use super::plural::PluralRule;
use crate::encoding::suggestion;
use crate::{Encoding, Error, ErrorKind, Result, Span, Str};

/// A text and its translations, in the file's own bytes.
pub(super) struct Entry {
    pub(super) id: Str,
    pub(super) forms: Vec<Str>,
    /// Where it starts, unless the file is compiled.
    pub(super) span: Option<Span>,
}

/// The entries of one domain.
#[derive(Default)]
pub(super) struct Section {
    header: Option<Entry>,
    entries: Vec<Entry>,
}

impl Entry {
    /// The value of a field, if this is the header.
    fn field(&self, name: &str) -> Option<String> {
        let header = String::from_utf8_lossy(self.forms.first().filter(|_| self.id.is_empty())?);
        let mut fields = header.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim().eq_ignore_ascii_case(name)).map(|(_, value)| value.into())
    }

    /// The character set that a header declares. Tools write UTF-8 or ASCII there unasked, so those
    /// count as none, and the engine's encoding has a say.
    pub(super) fn charset(&self) -> Option<Charset> {
        let content_type = self.field("Content-Type")?.to_ascii_lowercase();
        let name = content_type.split_once("charset=")?.1.split([' ', '\t', ';']).next()?;
        Charset::named(name).filter(|it| it.is_ascii_compatible() && !matches!(it.name(), "UTF-8" | "ASCII"))
    }

    fn texts(&self) -> impl Iterator<Item = &Str> {
        [&self.id].into_iter().chain(&self.forms)
    }

    fn blame(&self, error: Error) -> Error {
        self.span.into_iter().fold(error, Error::at)
    }
}

impl Section {
    pub(super) fn add(&mut self, entry: Entry) {
        if entry.id.is_empty() { self.header = Some(entry) } else { self.entries.push(entry) }
    }

    /// Without an encoding, the texts keep their bytes.
    pub(super) fn into_domain(self, encoding: Option<Encoding>) -> Result<Domain> {
        let mut domain = Domain::default();
        if let Some(header) = &self.header
            && let Some(rule) = header.field("Plural-Forms")
        {
            domain.rule = PluralRule::from_header(&rule).map_err(|error| header.blame(error))?;
        }
        let is_utf8 = || self.entries.iter().flat_map(Entry::texts).all(|text| str::from_utf8(text).is_ok());
        let declared = self.header.as_ref().and_then(Entry::charset);
        let charset = encoding.and_then(|encoding| declared.or_else(|| (!is_utf8()).then_some(encoding.0)));
        let Some(charset) = charset else {
            domain.forms = self.entries.into_iter().map(|entry| (entry.id, entry.forms)).collect();
            return Ok(domain);
        };
        for entry in &self.entries {
            let decode = |text: &Str| {
                let misread = |_| entry.blame(self.misread(entry, charset, declared.is_some()));
                charset.decode(text).map(Str::from).map_err(misread)
            };
            domain.forms.insert(decode(&entry.id)?, entry.forms.iter().map(decode).collect::<Result<_>>()?);
        }
        Ok(domain)
    }

    fn misread(&self, entry: &Entry, charset: Charset, is_declared: bool) -> Error {
        let message = format!("the encoding of the entry {} is not {}", quoted(&*entry.id), charset.name());
        let texts: Vec<&[u8]> = self.entries.iter().flat_map(Entry::texts).map(|text| &**text).collect();
        Error::new(ErrorKind::Encoding, message).with_help(if is_declared {
            "the catalog's header declares that `charset`".into()
        } else {
            suggestion(&texts.join(&b'\n'))
        })
    }
}
