//! Where templates come from.

use std::path::Path;

use crate::error::Result;
use crate::limits::Limits;
use crate::source::Source;

/// Finds templates by name. A closure will do.
pub trait Loader: Send + Sync {
    /// The template, or `None` if there is none of that name.
    ///
    /// # Errors
    ///
    /// If it exists, but cannot or may not be read.
    fn load(&self, request: Request<'_>) -> Result<Option<Source>>;
}

impl<F: Fn(Request<'_>) -> Result<Option<Source>> + Send + Sync> Loader for F {
    fn load(&self, request: Request<'_>) -> Result<Option<Source>> {
        self(request)
    }
}

/// A template that is wanted.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Request<'a> {
    /// Its name, as the program or the including template wrote it.
    pub name: &'a Path,
    /// The files beside which to look, in order, before looking anywhere else. The first is the
    /// main template. This is empty if the main template itself is wanted.
    pub beside: &'a [Source],
    /// The engine's limits. There is no need to read more than `source_size`.
    pub limits: &'a Limits,
}

impl<'a> Request<'a> {
    /// A request for a main template.
    pub fn new(name: &'a Path, limits: &'a Limits) -> Self {
        Self { name, beside: &[], limits }
    }

    /// The folders of the files in [`beside`](Self::beside).
    pub fn folders(&self) -> impl Iterator<Item = &'a Path> + use<'a> {
        self.beside.iter().filter_map(|file| file.path().parent())
    }
}
