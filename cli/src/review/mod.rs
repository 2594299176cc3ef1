//! One self-contained page for reading a large migration.

mod lines;
mod model;

use polyplate::migrate::Report;
use polyplate::{Engine, Error, Limits, Result, Value};

use self::model::Review;

/// The page for a report. `engine` is the one that has migrated, and says how to read the sources.
pub fn page(report: &Report, engine: &Engine) -> Result<String> {
    let review = serde_json::to_value(Review::of(report, engine)).map_err(|cause| Error::render(cause.to_string()))?;
    let mut data = Value::from(review);
    data.merge(serde_json::json!({"style": include_str!("page.css"), "script": include_str!("page.js")}).into());
    // The template is ours, and its work grows only with the report.
    let mut limits = Limits::default();
    (limits.steps, limits.output_size, limits.memory) = (u64::MAX, u64::MAX, usize::MAX);
    Engine::new().with_limits(limits).compile("castor", "review", include_str!("page.castor"))?.render(&data)
}
