//! The table against the dialects.
