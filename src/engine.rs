//! The settings under which templates are compiled.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use polyplate_core::ir::Escape;
use polyplate_core::ir::Module;
use polyplate_core::{Host, Program};
use polyplate_dialects::Builtin;

use crate::choose::{self, Reading};
use crate::encoding::decoded;
use crate::{
    Catalog, Dialect, Encoding, Error, ErrorKind, FileLoader, Limits, Loader, Request, Result, Source, System,
    Template, Translator,
};

/// Compiles templates. It can be shared between threads, and clones are cheap.
///
/// A template keeps the settings that it was compiled with. Nothing is cached: keep the
/// [`Template`] to render it again.
///
/// ```
/// use polyplate::{Engine, MemoryLoader, Value};
///
/// let files = MemoryLoader::new()
///     .with("page.tmpl", r#"<TMPL_include "head.tmpl">body"#)
///     .with("head.tmpl", "head, ");
/// let page = Engine::new().with_loader(files).load("page.tmpl")?;
/// assert_eq!(page.render(&Value::Null)?, "head, body");
/// # Ok::<(), polyplate::Error>(())
/// ```
#[derive(Clone)]
pub struct Engine {
    pub(crate) host: Arc<Host>,
    /// The program's loader. The host's is this one, with decoding added.
    loader: Arc<dyn Loader>,
    pub(crate) encoding: Option<Encoding>,
    /// The dialects of the extensions that the program has mapped itself.
    extensions: BTreeMap<String, String>,
    /// The first gettext catalog's domain, which is the default one.
    default_domain: Option<String>,
}

/// How an engine escapes printed values by itself.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Autoescape {
    /// It does not, like the original engines.
    #[default]
    None,
    /// For HTML text and quoted attributes.
    Html,
}

impl Engine {
    /// An engine with the built-in dialects, the default [`Limits`] and a [`FileLoader`].
    pub fn new() -> Self {
        let mut host = Host::default();
        host.dialects = Builtin::ALL.iter().map(|dialect| Arc::new(*dialect) as _).collect();
        let loader: Arc<dyn Loader> = Arc::new(FileLoader::new());
        Self { host: Arc::new(host), loader, encoding: None, extensions: BTreeMap::new(), default_domain: None }
            .with_decoding()
    }

    pub(crate) fn with_host(mut self, change: impl FnOnce(&mut Host)) -> Self {
        change(Arc::make_mut(&mut self.host));
        self
    }

    /// Sets where templates and their includes come from.
    #[must_use]
    pub fn with_loader(self, loader: impl Loader + 'static) -> Self {
        Self { loader: Arc::new(loader), ..self }.with_decoding()
    }

    /// Sets the encoding of those templates, includes and data files that are not UTF-8. They are
    /// converted to UTF-8, and so the output is UTF-8 too.
    ///
    /// By default their bytes pass unchanged, as in the original engines. With
    /// [`Encoding::UTF_8`] such a file is an error.
    #[must_use]
    pub fn with_encoding(self, encoding: Encoding) -> Self {
        Self { encoding: Some(encoding), ..self }.with_decoding()
    }

    fn with_decoding(self) -> Self {
        let (loader, encoding) = (Arc::clone(&self.loader), self.encoding);
        let load =
            move |request: Request<'_>| loader.load(request)?.map(|found| template_text(&found, encoding)).transpose();
        self.with_host(|host| host.loader = Some(Arc::new(load)))
    }

    /// Sets how much a template may ask for.
    #[must_use]
    pub fn with_limits(self, limits: Limits) -> Self {
        self.with_host(|host| host.limits = limits)
    }

    /// Sets the clock, the names of the machine and its user, and the source of random numbers.
    #[must_use]
    pub fn with_system(self, system: System) -> Self {
        self.with_host(|host| host.system = system)
    }

    /// Sets whether printing a missing variable or field is an error, whatever the dialect says.
    #[must_use]
    pub fn with_strict(self, strict: bool) -> Self {
        self.with_host(|host| host.strict = strict)
    }

    /// Sets how to escape each printed value that the template does not escape itself.
    #[must_use]
    pub fn with_autoescape(self, autoescape: Autoescape) -> Self {
        let html = Escape::Markup { quote: "&quot;", apostrophe: "&#39;", repairs: false };
        self.with_host(|host| host.autoescape = (autoescape == Autoescape::Html).then_some(html))
    }

    /// Adds translations. Where catalogs overlap, the one added first wins; its domain is also the
    /// default one.
    #[must_use]
    pub fn with_catalog(mut self, catalog: Catalog) -> Self {
        let catalog = catalog.with_default_domain(&mut self.default_domain);
        self.with_translator(catalog)
    }

    /// Adds a look-up for translations, which is asked after those added before it.
    #[must_use]
    pub fn with_translator(self, translator: impl Translator + 'static) -> Self {
        self.with_host(|host| host.translators.push(Arc::new(translator)))
    }

    /// Adds a language, or replaces the one of the same name.
    #[must_use]
    pub fn with_dialect(self, dialect: impl Dialect + 'static) -> Self {
        self.with_host(|host| {
            host.dialects.retain(|other| other.name() != dialect.name());
            host.dialects.push(Arc::new(dialect));
        })
    }

    /// Reads every file with this extension in the named dialect, whatever it holds.
    #[must_use]
    pub fn with_extension(mut self, extension: &str, dialect: &str) -> Self {
        self.extensions.insert(extension.trim_start_matches('.').to_lowercase(), dialect.to_owned());
        self
    }

    /// Sets where the warnings and log messages of templates go. By default they are dropped.
    #[must_use]
    pub fn with_log(self, log: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.with_host(|host| host.log = Some(Arc::new(log)))
    }

    /// Sets the time zone, spelt as in the `TZ` variable, which decides otherwise.
    ///
    /// # Errors
    ///
    /// If the zone is unknown.
    pub fn with_time_zone(mut self, zone: &str) -> Result<Self> {
        Arc::make_mut(&mut self.host).set_time_zone(zone)?;
        Ok(self)
    }

    /// How much a template may ask for.
    pub fn limits(&self) -> &Limits {
        &self.host.limits
    }

    /// Converts a file from [this engine's encoding](Self::with_encoding), unless it is UTF-8.
    ///
    /// # Errors
    ///
    /// If it is in neither.
    pub fn decode(&self, source: &Source) -> Result<Source> {
        decoded(source, self.encoding)
    }

    /// The languages that can be read.
    pub fn dialects(&self) -> impl Iterator<Item = &dyn Dialect> {
        self.host.dialects.iter().map(AsRef::as_ref)
    }

    /// The language of this name, in any letter case.
    ///
    /// # Errors
    ///
    /// If there is none.
    pub fn dialect(&self, name: &str) -> Result<&dyn Dialect> {
        self.host.dialect(name).map(AsRef::as_ref)
    }

    /// Compiles a template from the loader. Its extension picks the dialects that it may be in,
    /// and its content picks among them.
    ///
    /// # Errors
    ///
    /// If it, or a file that it includes, is missing or malformed, or if it fits two dialects.
    pub fn load(&self, name: impl AsRef<Path>) -> Result<Template> {
        self.compile_source(None, &self.find(name.as_ref())?)
    }

    /// Compiles a template from the loader, in the named dialect.
    ///
    /// # Errors
    ///
    /// If it, or a file that it includes, is missing or malformed.
    pub fn load_as(&self, dialect: &str, name: impl AsRef<Path>) -> Result<Template> {
        self.compile_source(Some(dialect), &self.find(name.as_ref())?)
    }

    /// Compiles `text` in the named dialect. Errors call it `name`.
    ///
    /// # Errors
    ///
    /// If it is malformed, or a file that it includes is missing or malformed.
    pub fn compile(&self, dialect: &str, name: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Result<Template> {
        self.compile_source(Some(dialect), &Source::new(name, text))
    }

    /// Compiles a source, in the named dialect or else in the one that [`load`](Self::load) would choose.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load).
    pub fn compile_source(&self, dialect: Option<&str>, source: &Source) -> Result<Template> {
        let (dialect, module) = self.lower(dialect, source)?;
        self.compile_module(dialect, &module)
    }

    pub(crate) fn compile_module(&self, dialect: &Arc<dyn Dialect>, module: &Module) -> Result<Template> {
        Ok(Template::new(Program::compile(module, dialect, &self.host)?, Arc::clone(dialect), self))
    }

    pub(crate) fn find(&self, name: &Path) -> Result<Source> {
        let found =
            self.host.loader.as_ref().map_or(Ok(None), |loader| loader.load(Request::new(name, self.limits())))?;
        found.ok_or_else(|| Error::new(ErrorKind::NotFound, format!("there is no template `{}`", name.display())))
    }

    pub(crate) fn lower(&self, dialect: Option<&str>, source: &Source) -> Result<Reading<'_>> {
        choose::the_only(self.readings(dialect, source)?, source)
    }

    /// The source in each dialect that it may be in.
    pub(crate) fn readings(&self, dialect: Option<&str>, source: &Source) -> Result<Vec<Reading<'_>>> {
        let source = &template_text(source, self.encoding)?;
        let extension = source.path().extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match dialect.or(self.extensions.get(&extension).map(String::as_str)) {
            Some(name) => {
                let dialect = self.host.dialect(name)?;
                Ok(vec![(dialect, self.host.lower(&**dialect, source)?)])
            }
            None => choose::readings(&self.host, &extension, source),
        }
    }
}

fn template_text(source: &Source, encoding: Option<Encoding>) -> Result<Source> {
    choose::refuse_compiled(source).and_then(|()| decoded(source, encoding))
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine")
            .field("dialects", &self.dialects().map(Dialect::name).collect::<Vec<_>>())
            .field("limits", &self.host.limits)
            .finish_non_exhaustive()
    }
}
