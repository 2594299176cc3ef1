//! YAML as data.

use polyplate::{Error, ErrorKind, Limits, Map, Result, Span, Value};
use polyplate_core::stack::with_room_for;
use serde_saphyr::{Budget, Options};

/// How many of polyplate's own levels of recursion one of the YAML reader's is worth.
const LEVEL_SIZE: usize = 8;

pub fn read(text: &str, limits: &Limits) -> Result<Value> {
    let content = text.trim_start_matches('\u{feff}');
    let depth = limits.nesting.min(4096);
    let options = options(content.len(), depth, limits.memory);
    match with_room_for(LEVEL_SIZE * depth, || serde_saphyr::from_str_with_options(content, options)) {
        // A file of comments defines nothing.
        Ok(Value::Null) => Ok(Map::new().into()),
        Ok(data) => Ok(data),
        Err(error) => {
            let characters = error.location().map_or(0, |place| place.span().offset() as usize);
            let after = content.char_indices().nth(characters).map_or(0, |(at, _)| content.len() - at);
            let at = text.len() - after;
            let message = error.render_with_formatter(&serde_saphyr::UserMessageFormatter);
            let words = message.split(" at line ").next().unwrap_or_default();
            Err(Error::new(ErrorKind::Data, words).at(Span::new(at, at + 1)))
        }
    }
}

/// A file may be of any size. Only what its aliases add to it is bounded.
fn options(size: usize, depth: usize, memory: usize) -> Options {
    let mut options = Options::default();
    let replayed = options.alias_limits.max_total_replayed_events.saturating_add(size);
    let events = size.saturating_mul(4).saturating_add(replayed);
    let mut budget = Budget::default();
    (budget.max_depth, budget.flow_nesting_limit) = (depth, depth);
    (budget.max_events, budget.max_nodes, budget.max_recorded_anchor_events) = (events, events, events);
    (budget.max_aliases, budget.max_anchors, budget.max_merge_keys) = (size, size, events);
    budget.max_total_scalar_bytes = memory.saturating_add(size);
    budget.enforce_alias_anchor_ratio = false;
    options.budget = Some(budget);
    options.alias_limits.max_total_replayed_events = replayed;
    // As in YAML 1.2, `no` is a word and not a boolean.
    options.strict_booleans = true;
    // A postal code must not lose its zeros.
    options.leading_zero_numbers_as_strings = true;
    options.with_snippet = false;
    options
}
