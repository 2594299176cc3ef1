//! Proving that new templates print what the old ones did.

mod probe;
