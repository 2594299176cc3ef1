//! The helpers of migrated Jinja templates, on Jinja2 and on MiniJinja.

mod calls;
mod module;
mod pages;
mod pools;
mod python;
mod signatures;
