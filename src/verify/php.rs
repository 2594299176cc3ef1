//! Data as PHP holds it. Its arrays do not tell a list from a map that is empty, or whose keys are 0, 1, 2….

use crate::{Map, Value};

/// The data with each such map as a list. The variables themselves stay a map.
pub(super) fn variables(data: Value) -> Value {
    match &data {
        Value::Map(map) => entries(map),
        _ => data,
    }
}

fn entries(map: &Map) -> Value {
    Map::from_iter(map.iter().map(|(key, item)| (key.clone(), part(item)))).into()
}

fn part(value: &Value) -> Value {
    let is_list = |map: &Map| map.iter().enumerate().all(|(at, (key, _))| key.as_bytes() == at.to_string().as_bytes());
    match value {
        Value::Map(map) if is_list(map) => Vec::from_iter(map.iter().map(|(_, item)| part(item))).into(),
        Value::Map(map) => entries(map),
        Value::List(items) => Vec::from_iter(items.iter().map(part)).into(),
        scalar => scalar.clone(),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use crate::Value;

    #[test]
    fn only_maps_that_php_takes_for_lists_change() {
        let given = json!({"0": [{}], "a": {"0": "x", "1": {}}, "b": {"1": "x", "0": "y"}});
        let held = json!({"0": [[]], "a": ["x", []], "b": {"1": "x", "0": "y"}});
        assert_eq!(super::variables(given.into()), Value::from(held));
    }
}
