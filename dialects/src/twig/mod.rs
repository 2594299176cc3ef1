//! Twig 3, which is only written.

mod support;
