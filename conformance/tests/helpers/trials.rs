//! Calls of every helper on seeded arguments, with what the evaluator gives for them.
//!
//! `HELPER_SEED` and `HELPER_CALLS` choose other arguments, and more.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use polyplate::{Catalog, Source, System, Value};
use polyplate_core::{Host, Message, Str, Translator};
use polyplate_dialects::jinja::Helpers;
use serde_json::{Value as Json, json};

use super::pools::Pools;
use super::signatures;

pub const NOW: u64 = 1_709_993_707;

const CATALOG: &str = r#"
msgid ""
msgstr "Plural-Forms: nplurals=4; plural=n==1 ? 0 : n && n%1000000==0 ? 3 : n%10>=2 && n%10<=4 && n%100/10!=1 ? 1 : 2;\n"

msgid "file"
msgid_plural "files"
msgstr[0] "plik"
msgstr[1] "pliki"
msgstr[2] "plików"
msgstr[3] "miliony"

msgid "tea"
msgstr "thé"

msgid "say \"\\\n"
msgstr "\"\"\" \\N{x} \t"
"#;

/// A catalog as the default domain, which otherwise only an engine can make it.
pub struct DefaultDomain(Catalog, Vec<Str>);

impl DefaultDomain {
    pub fn of(catalog: &str, ids: &[&str]) -> Arc<Self> {
        let catalog = Catalog::parse(&Source::new("own.po", catalog)).unwrap();
        Arc::new(Self(catalog, ids.iter().map(|id| Str::from(*id)).collect()))
    }
}

impl Translator for DefaultDomain {
    fn translate(&self, mut message: Message<'_>) -> Option<Str> {
        message.domain.replace(b"own").is_none().then(|| self.0.translate(message))?
    }

    fn ids(&self) -> Vec<Str> {
        self.1.clone()
    }
}

/// An expression for Jinja2 or Twig, and what the evaluator gives for it.
pub struct Trial {
    pub helpers: Vec<&'static str>,
    pub source: String,
    pub values: Vec<Value>,
    pub expected: Value,
}

impl Trial {
    pub fn job(&self) -> Json {
        let values = self.values.iter().enumerate().map(|(index, value)| (format!("v{index}"), tagged(value)));
        let values = values.chain([("state".into(), json!({"table": true}))]);
        json!({"expression": self.source, "values": Json::from_iter(values)})
    }

    pub fn agrees_with(&self, actual: &Json) -> bool {
        let expected = tagged(&self.expected);
        // Only the type of a random number can be the same.
        if self.helpers == ["ctpp_random"] { actual.is_number() == expected.is_number() } else { *actual == expected }
    }
}

/// The form in which values go to an engine and come back, with all their bits.
pub fn tagged(value: &Value) -> Json {
    match value {
        Value::Null => Json::Null,
        Value::Bool(flag) => json!(flag),
        Value::Int(number) => json!(number),
        Value::Float(number) => json!({"float": hex::encode(number.to_be_bytes())}),
        Value::Str(text) => json!({"text": hex::encode(text)}),
        Value::List(items) => items.iter().map(tagged).collect(),
        Value::Map(map) => {
            json!({"map": Json::from_iter(map.iter().map(|(key, item)| json!([hex::encode(key), tagged(item)])))})
        }
        _ => json!({"undefined": true}),
    }
}

fn arguments(helper: &str, pools: &mut Pools) -> Vec<Value> {
    let (needed, optional) = signatures::of(helper);
    let mut all = Vec::new();
    for kind in needed.chars().chain(optional.chars().take(pools.0.usize(..=optional.len()))) {
        all.push(pools.draw(kind, all.last()));
    }
    all
}

fn variables(numbers: std::ops::Range<usize>) -> String {
    Vec::from_iter(numbers.map(|number| format!("v{number}"))).join(", ")
}

/// One call, where `form` has `NAME` for the helper and `REST` for the arguments after the first.
fn call(helper: &'static str, form: &str, helpers: &Helpers, pools: &mut Pools) -> Option<Trial> {
    let values = arguments(helper, pools);
    let expected = helpers.call(helper, values.clone()).ok()?;
    let source = form.replace("NAME", helper).replace("REST", &variables(1..values.len()));
    Some(Trial { helpers: vec![helper], source, values, expected })
}

/// Several calls that work on one table.
fn sequence(family: &str, helpers: &Helpers, pools: &mut Pools) -> Trial {
    let names: Vec<&str> = Helpers::table_filters().filter(|name| name.starts_with(family)).collect();
    let (mut table, mut results, mut calls) = (Value::Undefined, Vec::new(), Vec::new());
    let (mut used, mut values) = (Vec::new(), Vec::new());
    for _ in 0..12 {
        // The first is the one that steps, and so shows what the others have done.
        let helper = names[pools.0.usize(..2 * names.len()).saturating_sub(names.len())];
        let own = arguments(helper, pools);
        if let Ok(Value::List(pair)) = helpers.call(helper, [vec![table.clone()], own.clone()].concat()) {
            calls.push(format!("state|{helper}({})", variables(values.len()..values.len() + own.len())));
            values.extend(own);
            used.push(helper);
            results.push(pair[0].clone());
            table = pair[1].clone();
        }
    }
    Trial { helpers: used, source: format!("[{}]", calls.join(", ")), values, expected: results.into() }
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |number| number.parse().unwrap())
}

pub fn trials(host: &Host) -> Vec<Trial> {
    let (helpers, count) = (Helpers::new(host), setting("HELPER_CALLS", 300));
    let mut pools = Pools(fastrand::Rng::with_seed(setting("HELPER_SEED", 1)));
    let filters = Helpers::filters().filter(|name| *name != "fail").map(|name| (name, "v0|NAME(REST)"));
    let tests = Helpers::tests().map(|name| (name, "v0 is NAME(REST)"));
    let functions = Helpers::functions().map(|name| (name, "NAME(v0, REST)"));
    let mut trials = Vec::new();
    for (helper, form) in filters.chain(tests).chain(functions) {
        trials.extend((0..count).filter_map(|_| call(helper, form, &helpers, &mut pools)));
    }
    for family in ["counter", "cycle"] {
        trials.extend((0..count).map(|_| sequence(family, &helpers, &mut pools)));
    }
    trials
}

/// A host with a fixed time and a catalog, and the name of its time zone.
pub fn host() -> (Host, &'static str) {
    let mut host = Host::default();
    // Results stay small, and a count that never ends is soon given up.
    host.limits.memory = 1 << 14;
    host.system = System::default().with_time(SystemTime::UNIX_EPOCH + Duration::from_secs(NOW));
    host.translators.push(DefaultDomain::of(CATALOG, &["file", "tea", "say \"\\\n"]));
    let zone = ["Europe/Berlin", "UTC"].into_iter().find(|zone| host.set_time_zone(zone).is_ok()).unwrap();
    (host, zone)
}

/// Fails with the shortest difference of each helper.
pub fn assert_agreement<'t>(outcomes: impl Iterator<Item = (&'t Trial, Result<Json, String>)>) {
    let mut differences: BTreeMap<&str, Vec<String>> = BTreeMap::new();
    for (trial, outcome) in outcomes {
        if !outcome.as_ref().is_ok_and(|actual| trial.agrees_with(actual)) {
            let Trial { helpers, source, values, expected } = trial;
            let actual = outcome.map_or_else(|error| error, |actual| readable(&actual));
            let difference = format!("{source} on {values:?}\n  should be {expected:?}\n  but is    {actual}");
            differences.entry(helpers.first().unwrap_or(&"")).or_default().push(difference);
        }
    }
    let shortest =
        |all: &Vec<String>| format!("{} like {}\n", all.len(), all.iter().min_by_key(|it| it.len()).unwrap());
    assert!(differences.is_empty(), "{}", String::from_iter(differences.values().map(shortest)));
}

/// Those of these helpers that no trial calls. `fail` gives nothing to compare.
pub fn untried(helpers: impl Iterator<Item = &'static str>, trials: &[Trial]) -> Vec<&'static str> {
    helpers.filter(|name| *name != "fail" && !trials.iter().any(|trial| trial.helpers.contains(name))).collect()
}

fn readable(tagged: &Json) -> String {
    let bytes = |tag| hex::decode(tagged.get(tag)?.as_str()?).ok();
    match (bytes("text"), bytes("float").and_then(|bytes| bytes.try_into().ok())) {
        (Some(text), _) => format!("{:?}", Value::from(text.as_slice())),
        (_, Some(bits)) => format!("{:?} {tagged}", f64::from_be_bytes(bits)),
        _ => tagged.to_string(),
    }
}
