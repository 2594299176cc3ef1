//! Operations on lists and maps.

pub(super) mod choose;
pub(super) mod range;
pub(super) mod reshape;
