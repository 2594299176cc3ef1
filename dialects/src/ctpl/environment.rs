//! CTPL's environment files.
