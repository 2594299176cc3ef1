//! blogc's source files.
