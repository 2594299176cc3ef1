//! The helpers of migrated templates, on Jinja2, MiniJinja and Twig.

mod calls;
mod module;
mod pages;
mod php_differences;
mod pools;
mod python;
mod signatures;
mod trials;
mod twig;
