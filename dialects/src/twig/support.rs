//! The support file: a Twig extension with the helpers that a project uses.
