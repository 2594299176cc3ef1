//! A page for reading a large migration.
