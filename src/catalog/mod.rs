//! Files of translations.

mod mo;
mod plural;
mod po;
mod properties;

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use self::plural::PluralRule;
use crate::{Engine, ErrorKind, Message, Result, Source, Str, Translator};

/// The translations of one file: gettext's `.po` or `.mo`, or Jelix's `.properties`.
///
/// A `.properties` file has no domain, and its keys are looked up whole. A gettext file's domain is
/// the file's name without the extension. In a `.po` file, a line `domain "name"`
/// starts a further one. Texts keep the file's encoding.
///
/// ```
/// use polyplate::{Catalog, Engine, Source, Value};
///
/// let german = Catalog::parse(&Source::new("shop.po", "msgid \"Yes\"\nmsgstr \"Ja\"\n"))?;
/// let engine = Engine::new().with_catalog(german);
/// let page = engine.compile("ctpp", "page", r#"<TMPL_var _("Yes")>"#)?;
/// assert_eq!(page.render(&Value::Null)?, "Ja");
/// # Ok::<(), polyplate::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Catalog {
    /// The names of the file's own domain.
    names: Vec<String>,
    is_default: bool,
    own: Domain,
    further: BTreeMap<Str, Domain>,
}

#[derive(Debug, Clone, Default)]
struct Domain {
    /// The forms of each text's translation, the singular first.
    forms: HashMap<Str, Vec<Str>>,
    rule: Option<PluralRule>,
}

impl Catalog {
    /// Reads a file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is malformed.
    pub fn read(path: impl Into<PathBuf>) -> Result<Self> {
        Self::parse(&Source::read(path)?)
    }

    /// Reads a file's content.
    ///
    /// # Errors
    ///
    /// If it is malformed.
    pub fn parse(source: &Source) -> Result<Self> {
        let name = source.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut catalog =
            Self { names: vec![name], is_default: false, own: Domain::default(), further: BTreeMap::new() };
        let extension = source.path().extension().unwrap_or_default().to_ascii_lowercase();
        let read = if extension == "properties" {
            (catalog.names, catalog.is_default) = (Vec::new(), true);
            properties::read(source, &mut catalog.own)
        } else if is_compiled(source) {
            mo::read(source.bytes(), &mut catalog.own)
        } else {
            po::read(source.bytes(), &mut catalog)
        };
        read.map_err(|error| error.with_kind(ErrorKind::Data).in_source(source))?;
        Ok(catalog)
    }

    /// Makes the file's own domain answer to this name as well.
    #[must_use]
    pub fn with_domain(mut self, name: impl Into<String>) -> Self {
        self.names.push(name.into());
        self
    }

    /// Puts this before each key. Jelix's `shop~cart.empty` is the key `empty` of a file that is
    /// given the prefix `shop~cart.`.
    #[must_use]
    pub fn with_prefix(mut self, prefix: &str) -> Self {
        let prefixed = |(key, forms): (Str, _)| ([prefix.as_bytes(), &key].concat().into(), forms);
        self.own.forms = self.own.forms.into_iter().map(prefixed).collect();
        self
    }

    /// Makes this catalog's domain the default one, unless another is.
    pub(crate) fn with_default_domain(mut self, default: &mut Option<String>) -> Self {
        self.is_default = self.is_default || self.names.contains(default.get_or_insert_with(|| self.names[0].clone()));
        self
    }
}

impl Engine {
    /// Reads a catalog, and converts its texts from [this engine's encoding](Self::with_encoding).
    ///
    /// # Errors
    ///
    /// If it is malformed, or in another encoding.
    pub fn read_catalog(&self, source: &Source) -> Result<Catalog> {
        if !is_compiled(source) {
            return Catalog::parse(&self.decode(source)?);
        }
        let decode = |text: &Str| self.decode(&Source::new(source.path(), &**text)).map(|text| Str::from(text.bytes()));
        let decode_entry =
            |(id, forms): (&Str, &Vec<Str>)| Ok((decode(id)?, forms.iter().map(decode).collect::<Result<_>>()?));
        let mut catalog = Catalog::parse(source)?;
        catalog.own.forms = catalog.own.forms.iter().map(decode_entry).collect::<Result<_>>()?;
        Ok(catalog)
    }
}

fn is_compiled(source: &Source) -> bool {
    source.path().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mo"))
        || mo::has_magic(source.bytes())
}

impl Translator for Catalog {
    fn ids(&self) -> Vec<Str> {
        self.own.forms.keys().filter(|_| self.is_default).cloned().collect()
    }

    fn translate(&self, message: Message<'_>) -> Option<Str> {
        let own = || self.own.translate(message);
        let Some(domain) = message.domain else { return self.is_default.then(own)? };
        let further = self.further.get(domain).and_then(|further| further.translate(message));
        further.or_else(|| self.names.iter().any(|name| name.as_bytes() == domain).then(own)?)
    }
}

impl Domain {
    fn translate(&self, message: Message<'_>) -> Option<Str> {
        let forms = self.forms.get(message.id)?;
        let form = match (message.count, &self.rule) {
            (None, _) => 0,
            (Some(count), Some(rule)) => rule.form(count.cast_unsigned()),
            (Some(count), None) => usize::from(count != 1),
        };
        forms.get(form).or(forms.first()).cloned()
    }
}
