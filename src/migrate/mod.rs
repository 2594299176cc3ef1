//! Rewriting templates in another language.
