//! Texts, numbers and dates. Those of one record differ from each other, so that a wrong name shows.

use fastrand::Rng;

use super::form::Form;
use crate::verify::probe::shape::{Node, Use};
use crate::{Map, Value};

/// Each stands for a kind of filter that would show if it were left out. `_` is the plain text.
const AWKWARD: &[&str] = &[
    "<b>_</b> & \"it's\"",
    "_ Éçà ñ Жук 日本語 😀",
    "  _ \t",
    "_ mIXed CASE words",
    "_\nsecond line\r\n\nthird",
    "_/a b?c=d&e=f+g%20#h\\i",
    "_ &amp; {{ x }} </script>",
];
/// All of those at once. Deep branches get few records, so this is the commonest.
const ALL_AT_ONCE: &str = " _ <i>mIXed</i> & \"it's\" é/Ж?a=b+c\\d\n  next  line. ";
const FILLER: &str = " Some More words, to make it long.";
/// Longer than the operations that cut a text take by default.
const LONG: usize = 320;

const DATE_FORMATS: &[&str] = &["%Y-%m-%d", "%d %b %Y, %H:%M", "%A %e %B %y", "%Y-%m-%dT%H:%M:%SZ"];
const NUMBER_TEXTS: &[&str] = &["1", "7", "007", "12", "1.50", "10.0", "-3", "1e3", " 5", "3 apples"];

pub(super) struct Source<'a> {
    pub(super) rng: &'a mut Rng,
    /// The chance that a value is an awkward one of its form.
    awkward: f32,
    texts: usize,
    numbers: i64,
}

impl<'a> Source<'a> {
    pub(super) fn new(rng: &'a mut Rng, awkward: f32) -> Self {
        Self { numbers: rng.i64(1..8), rng, awkward, texts: 0 }
    }

    pub(super) fn chance(&mut self, chance: f32) -> bool {
        self.rng.f32() < chance
    }

    fn any<T: Copy>(&mut self, all: &[T]) -> T {
        all[self.rng.usize(..all.len())]
    }

    /// A value of a form that has no parts to draw. In a full record, a constant is not an empty one.
    pub(super) fn scalar(&mut self, node: &Node, form: Form, is_full: bool) -> Value {
        match form {
            Form::Missing | Form::Null => Value::Null,
            Form::False => false.into(),
            Form::True => true.into(),
            Form::Zero => {
                if self.chance(0.8) {
                    Value::Int(0)
                } else {
                    Value::Float(0.0)
                }
            }
            Form::Integer | Form::Float if node.has(Use::Bound) => self.rng.i64(1..=12).into(),
            Form::Integer => self.integer().into(),
            Form::Index => self.rng.i64(0..=1).into(),
            Form::Negative => (-self.integer()).into(),
            Form::Float => (self.integer() as f64 + self.any(&[0.0, 0.0, 0.5, 0.25, 0.123_456_789, 0.996])).into(),
            Form::Text | Form::Pieces => self.text(node).into(),
            Form::EmptyText => "".into(),
            Form::ZeroText => "0".into(),
            Form::NumberText => self.any(NUMBER_TEXTS).into(),
            Form::Constant => {
                let is_empty = |value: &&Value| matches!(&*text_of(value), "" | "0");
                let constants: Vec<_> = node.constants.iter().filter(|value| !is_full || !is_empty(value)).collect();
                match self.rng.choice(constants) {
                    Some(constant) if is_full => constant.clone(),
                    Some(constant) => self.near(constant),
                    None => self.integer().into(),
                }
            }
            Form::Date => self.date().into(),
            Form::Timestamp => self.rng.i64(900_000_000..2_000_000_000).into(),
            Form::DateFormat => self.any(DATE_FORMATS).into(),
            Form::Json => format!(r#"{{"{}": {}}}"#, self.key(), self.integer()).into(),
            Form::List | Form::EmptyList => Vec::<Value>::new().into(),
            Form::Map | Form::EmptyMap => Map::new().into(),
        }
    }

    fn integer(&mut self) -> i64 {
        self.numbers += self.rng.i64(1..=3);
        match self.chance(self.awkward).then(|| self.rng.u8(..4)) {
            Some(0) => self.rng.i64(1..=3),
            Some(1) => self.numbers * 1000 + self.rng.i64(0..1000),
            _ => self.numbers,
        }
    }

    /// A text that tells which variable it is from.
    pub(super) fn text(&mut self, node: &Node) -> String {
        self.texts += 1;
        let mut plain = format!("{}{}", node.name.to_lowercase(), self.texts);
        if let Some(fragment) = self.rng.choice(&node.fragments).filter(|_| self.chance(0.5)) {
            plain = self.around(fragment);
        }
        if !self.chance(self.awkward) {
            return plain;
        }
        let pattern = if self.chance(0.6) { ALL_AT_ONCE } else { self.any(AWKWARD) };
        let longest = node.sizes.iter().max().map(|size| size + FILLER.len());
        if self.chance(if longest.is_some() { 0.6 } else { 0.1 }) {
            let filler = FILLER.repeat(longest.unwrap_or(LONG).div_ceil(FILLER.len()));
            return format!("{}{filler} ", pattern.replacen('_', &plain, 1));
        }
        pattern.replacen('_', &plain, 1)
    }

    /// A key for a map. Its keys are seldom in order.
    pub(super) fn key(&mut self) -> String {
        self.texts += 1;
        format!("{}{}", self.rng.lowercase(), self.texts)
    }

    /// A text with this part at its start, its end, both or neither.
    pub(super) fn around(&mut self, part: &str) -> String {
        let mut side = || if self.chance(0.5) { self.key() } else { String::new() };
        [side(), part.into(), side()].concat()
    }

    pub(super) fn of_length(&mut self, length: usize) -> String {
        self.key().chars().chain(FILLER.chars().cycle()).take(length).collect()
    }

    /// The constant, or a value that only just differs from it.
    pub(super) fn near(&mut self, constant: &Value) -> Value {
        match (constant, self.rng.u8(..12)) {
            (Value::Int(number), 0..3) => number.saturating_sub(1).into(),
            (Value::Int(number), 3..6) => number.saturating_add(1).into(),
            (Value::Int(number), 6) if self.chance(self.awkward) => match self.rng.u8(..3) {
                0 => number.to_string().into(),
                1 => (*number as f64).into(),
                _ => (*number as f64 + 0.5).into(),
            },
            (Value::Float(number), 0..3) => (number - 0.25).into(),
            (Value::Float(number), 3..6) => (number + 0.25).into(),
            (Value::Bool(flag), 0..4) => (!flag).into(),
            (Value::Bool(flag), 4) => i64::from(*flag).into(),
            (Value::Str(text), 0) => format!("{text}x").into(),
            (Value::Str(text), 1) => text.to_string().to_uppercase().into(),
            (Value::Str(text), 2) => {
                let mut shorter = text.to_string();
                shorter.pop();
                shorter.into()
            }
            // Through text, since a template's bytes need not be UTF-8.
            (Value::Str(text), _) => text.to_string().into(),
            (Value::Float(number), _) if !number.is_finite() => Value::Float(1e300),
            _ => constant.clone(),
        }
    }

    fn date(&mut self) -> String {
        let rng = &mut self.rng;
        let day = format!("{}-{:02}-{:02}", rng.u32(1995..2035), rng.u8(1..=12), rng.u8(1..=28));
        let time = format!(" {:02}:{:02}:{:02}", rng.u8(..24), rng.u8(..60), rng.u8(..60));
        if self.chance(self.awkward / 2.0) { day } else { day + &time }
    }
}

/// A scalar as text. All else is empty.
pub(super) fn text_of(value: &Value) -> String {
    match value {
        Value::Str(text) => text.to_string(),
        Value::Int(number) => number.to_string(),
        Value::Float(number) => format!("{number:?}"),
        Value::Bool(true) => "1".into(),
        _ => String::new(),
    }
}
