//! Files of translations.

mod gettext;
mod mo;
mod plural;
mod po;
mod properties;

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use self::plural::PluralRule;
use crate::{Encoding, Engine, Error, ErrorKind, Limits, Message, Result, Source, Str, Translator};

/// The translations of one file: gettext's `.po` or `.mo`, or Jelix's `.properties`.
///
/// A `.properties` file has no domain, and its keys are looked up whole. A gettext file's domain is
/// the file's name without the extension. In a `.po` file, a line `domain "name"`
/// starts a further one. Texts keep the file's encoding, unless [`Engine::read_catalog`] converts them.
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
    /// If it cannot be read, is malformed, or is larger than the default [`Limits`] allow.
    pub fn read(path: impl Into<PathBuf>) -> Result<Self> {
        let (path, mut bytes) = (path.into(), Vec::new());
        File::open(&path)
            .and_then(|file| file.take(Limits::default().data_size as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::io(format_args!("read `{}`", path.display()), cause))?;
        Self::parse(&Source::new(path, bytes))
    }

    /// Reads a file's content.
    ///
    /// # Errors
    ///
    /// If it is malformed, or is larger than the default [`Limits`] allow.
    pub fn parse(source: &Source) -> Result<Self> {
        Self::parse_with(source, None, &Limits::default())
    }

    fn parse_with(source: &Source, encoding: Option<Encoding>, limits: &Limits) -> Result<Self> {
        let name = source.path().file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut catalog =
            Self { names: vec![name], is_default: false, own: Domain::default(), further: BTreeMap::new() };
        let extension = source.path().extension().unwrap_or_default().to_ascii_lowercase();
        let mut reading = Reading { source, encoding, limits, texts: 0 };
        let read = limits.check_data_size(source.bytes().len()).and_then(|()| {
            if extension == "properties" {
                (catalog.names, catalog.is_default) = (Vec::new(), true);
                properties::read(&mut reading, &mut catalog.own)
            } else if extension == "mo" || mo::has_magic(source.bytes()) {
                mo::read(&mut reading, &mut catalog.own)
            } else {
                po::read(&mut reading, &mut catalog)
            }
        });
        read.map(|()| catalog).map_err(|error| {
            let kind = if error.kind() == ErrorKind::Syntax { ErrorKind::Data } else { error.kind() };
            error.with_kind(kind).in_source(source)
        })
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
    /// Reads a catalog. If the engine [has an encoding](Self::with_encoding), the texts are converted
    /// to UTF-8: from the character set that the catalog declares, or else from that encoding.
    ///
    /// # Errors
    ///
    /// If it is malformed, too large, or in another encoding.
    pub fn read_catalog(&self, source: &Source) -> Result<Catalog> {
        Catalog::parse_with(source, self.encoding, self.limits())
    }
}

/// A catalog that is being read.
struct Reading<'a> {
    source: &'a Source,
    /// Without one, texts keep their bytes.
    encoding: Option<Encoding>,
    limits: &'a Limits,
    texts: usize,
}

impl Reading<'_> {
    /// Counts a text against the limit on size, since a short one takes far more memory than its bytes.
    fn count_text(&mut self) -> Result<()> {
        const WEIGHT: usize = 64;
        const FREE: usize = 1 << 16;

        self.texts += 1;
        self.limits.check_data_size(self.texts.saturating_sub(FREE).saturating_mul(WEIGHT))
    }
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
