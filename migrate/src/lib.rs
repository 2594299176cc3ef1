//! Restates a template's IR for another language. This crate names no language.
//!
//! ```text
//! IR + source rules ─ analysis ─ passes ─ adapt ─ emit ─▶ text and findings
//! ```
//!
//! A language becomes a target by a [`Target`] that describes it, and an [`Emitter`](emit::Emitter)
//! that spells what the passes leave. Its [`Writer`](polyplate_core::writer::Writer) is then short:
//!
//! ```ignore
//! let analysis = TARGET.prepare(project);
//! let texts = emit::files(&analysis, MyEmitter(&analysis));
//! analysis.into_draft(texts)
//! ```

mod adapt;
mod analysis;
pub mod emit;
mod helper;
pub mod passes;
mod target;
pub mod tree;

pub use adapt::{compares_as_text, have_same_values};
pub use analysis::{Analysis, Attempt, DATA, Evaluator, Flow, Kinds, Refusal, Survey};
pub use helper::{Helper, Task};
pub use target::{Pass, Target, Typed};
