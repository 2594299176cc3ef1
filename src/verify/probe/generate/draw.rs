//! Drawing one record.

use fastrand::Rng;
use polyplate_core::rules::Scalars;
use polyplate_core::stack::descend;

use super::demand::{Demand, Demands};
use super::form::{Form, Forms, Sketch};
use super::scalars::{Source, text_of};
use crate::verify::probe::shape::{Fact, Id, Node, Presence, ROOT, Shape, Use};
use crate::{Map, Value};

/// Beyond so many values, a record gets few items but those that its goals need. The first may be larger.
const MANY_VALUES: usize = 200;
const MANY_VALUES_AT_FIRST: usize = 1000;
/// How many sketches are drawn to find one that meets the demands.
const CANDIDATES: usize = 24;

/// How awkward and how large a record is.
#[derive(Clone, Copy)]
pub(super) struct Mood {
    /// The chance that a value has another form than the page expects.
    odd: f32,
    /// The chance that a value which the page tests is false.
    empty: f32,
    /// The chance that a text is hard to print, or a number is extreme.
    awkward: f32,
    many_values: usize,
}

impl Mood {
    const ORDINARY: Self = Self { odd: 0.0, empty: 0.0, awkward: 0.0, many_values: MANY_VALUES_AT_FIRST };
    /// The first records are full, so that a plain mistake is shown on plain data.
    pub(super) const OPENING: [Self; 3] = [Self::ORDINARY, Self::ORDINARY, Self { awkward: 1.0, ..Self::ORDINARY }];

    pub(super) fn random(rng: &mut Rng) -> Self {
        let mut any = |chances: [f32; 4]| chances[rng.usize(..4)];
        Self {
            odd: any([0.0, 0.05, 0.15, 0.4]),
            empty: any([0.0, 0.1, 0.2, 0.4]),
            awkward: any([0.1, 0.5, 0.5, 0.9]),
            many_values: MANY_VALUES,
        }
    }

    pub(super) fn calmer(self) -> Self {
        Self { odd: self.odd / 4.0, empty: self.empty / 4.0, awkward: self.awkward / 2.0, ..self }
    }

    fn is_full(self) -> bool {
        self.odd == 0.0 && self.empty == 0.0
    }
}

pub(super) struct Drawer<'a> {
    shape: &'a Shape,
    demands: &'a Demands<'a>,
    forms: &'a Forms,
    mood: Mood,
    source: Source<'a>,
    drawn: Vec<(Id, Form)>,
    /// How many collections of items are around the value being drawn.
    depth: usize,
}

impl<'a> Drawer<'a> {
    pub(super) fn new(
        shape: &'a Shape,
        demands: &'a Demands<'a>,
        forms: &'a Forms,
        mood: Mood,
        rng: &'a mut Rng,
    ) -> Self {
        Self { shape, demands, forms, mood, source: Source::new(rng, mood.awkward), drawn: Vec::new(), depth: 0 }
    }

    /// The record, and the form of each value in it.
    pub(super) fn record(mut self) -> (Value, Vec<(Id, Form)>) {
        (self.map(&self.shape.nodes[ROOT], 2, true), self.drawn)
    }

    /// `None` for a value that is left out. Only some items of a list obey the demands, so that they differ.
    fn value(&mut self, id: Id, obeys: bool) -> Option<Value> {
        let node = &self.shape.nodes[id];
        let (form, sketch) = self.best_sketch(id, if obeys { self.demands.on(id) } else { &[] });
        self.drawn.push((id, form));
        let value = match sketch {
            Sketch::Missing => return None,
            Sketch::Whole(number @ (Value::Int(_) | Value::Float(_) | Value::Bool(_)))
                if self.shape.rules.scalars == Scalars::Text =>
            {
                text_of(&number).into()
            }
            Sketch::Whole(value) => value,
            Sketch::List(size) => self.items(node, size, obeys).into(),
            Sketch::Map(size) => self.map(node, size, obeys),
            Sketch::Pieces(size) => {
                let pieces: Vec<_> = self.items(node, size, obeys).iter().map(text_of).collect();
                pieces.join(node.separator.as_deref().unwrap_or(" ")).into()
            }
        };
        // What the page parses is drawn in the shape of the result.
        let is_encoded = node.has(Use::Json) && form.is_collection();
        if is_encoded { serde_json::to_string(&value).ok().map(Value::from) } else { Some(value) }
    }

    fn items(&mut self, node: &Node, size: usize, obeys: bool) -> Vec<Value> {
        let (chosen, all_obey) = (self.source.rng.usize(..size), node.item.is_none() || self.source.chance(0.5));
        self.depth += 1;
        let item = |index| match node.item.or(node.positions.get(&index).copied()) {
            Some(item) => self.value(item, obeys && (all_obey || index == chosen)).unwrap_or(Value::Null),
            None => self.source.text(node).into(),
        };
        let items = (0..size).map(item).collect();
        self.depth -= 1;
        items
    }

    fn map(&mut self, node: &Node, size: usize, obeys: bool) -> Value {
        let mut fields: Vec<_> = node.fields.iter().map(|(name, id)| (name.as_str(), *id, None)).collect();
        // In a large record the fields that are drawn last stay small, so each gets its turn to be first.
        let first = if self.mood.is_full() { 0 } else { self.source.rng.usize(..=fields.len()) };
        let (late, early) = fields.split_at_mut(first);
        early.iter_mut().chain(late).for_each(|(_, id, value)| *value = descend(|| self.value(*id, obeys)));
        let mut map: Map = fields.into_iter().filter_map(|(name, _, value)| Some((name, value?))).collect();
        if node.item.is_some() || node.fields.is_empty() && node.parent.is_some() {
            for (index, item) in self.items(node, size, obeys).into_iter().enumerate() {
                let wanted = node.key.and_then(|key| self.value(key, obeys && index == 0)).map(|key| text_of(&key));
                let is_free = |key: &String| map.get(key).is_none() && !node.fields.contains_key(key);
                let looked_up = node.key.iter().flat_map(|key| &self.shape.nodes[*key].constants).map(text_of);
                let key = wanted.into_iter().chain(looked_up).find(|key| !key.is_empty() && is_free(key));
                let key = key.unwrap_or_else(|| self.source.key());
                map.insert(key, item);
            }
        }
        map.into()
    }

    /// A sketch that meets all the demands, or else the earliest of them.
    fn best_sketch(&mut self, id: Id, demands: &[Demand]) -> (Form, Sketch) {
        let (node, rules) = (&self.shape.nodes[id], &self.shape.rules);
        let fitting = self.forms.fitting(id);
        let mut best = None;
        for attempt in 0..CANDIDATES {
            // Values at the edge of a comparison are tried first, since a wrong operator shows only there.
            let hint = self
                .source
                .rng
                .choice(demands)
                .filter(|demand| attempt > 1 || matches!(demand.fact, Fact::Compares(..)));
            let hinted = hint.filter(|_| self.source.chance(0.7)).and_then(|demand| self.hinted(node, fitting, demand));
            let (form, sketch) = hinted.unwrap_or_else(|| {
                let form = self.form(id, fitting);
                (form, self.sketch(node, form))
            });
            if !form.can_replace(fitting[0], node, rules) {
                continue;
            }
            let mut faults: Vec<bool> = demands.iter().map(|demand| !demand.is_met_by(&sketch, rules)).collect();
            faults.push(!self.forms.allow(id, form, self.source.rng));
            if !faults.contains(&true) {
                return (form, sketch);
            }
            if best.as_ref().is_none_or(|(fewest, _)| faults < *fewest) {
                best = Some((faults, (form, sketch)));
            }
        }
        best.map_or_else(|| (fitting[0], self.sketch(node, fitting[0])), |(_, best)| best)
    }

    /// A sketch that is likely to meet a demand.
    fn hinted(&mut self, node: &Node, fitting: &[Form], demand: &Demand) -> Option<(Form, Sketch)> {
        let form = match (&demand.fact, demand.holds) {
            (Fact::Compares(_, value), _) => return Some((Form::Constant, Sketch::Whole(self.source.near(value)))),
            (Fact::HasText(part), true) => return Some((Form::Text, Sketch::Whole(self.source.around(part).into()))),
            (Fact::Size(_, size), _) => {
                let size = (size + self.source.rng.usize(..3)).saturating_sub(1);
                let form = *self.source.rng.choice(fitting)?;
                return Some(self.sized(form, size));
            }
            (Fact::HasFields, true) => Form::Map,
            (Fact::IsSet | Fact::IsTrue | Fact::HasItems, false) => *self.source.rng.choice(Form::FALSE)?,
            (Fact::Is(_), _) => *self.source.rng.choice(&[Form::ODD_SCALARS, Form::GUESSES].concat())?,
            _ => *self.source.rng.choice(fitting)?,
        };
        Some((form, self.sketch(node, form)))
    }

    fn sized(&mut self, form: Form, size: usize) -> (Form, Sketch) {
        match (form, size) {
            (Form::List | Form::Map, 0) => (Form::EmptyList, Sketch::Whole(Vec::<Value>::new().into())),
            (Form::List, _) => (form, Sketch::List(size)),
            (Form::Map, _) => (form, Sketch::Map(size)),
            (Form::Pieces, 1..) => (form, Sketch::Pieces(size)),
            _ => (Form::Text, Sketch::Whole(self.source.of_length(size).into())),
        }
    }

    fn form(&mut self, id: Id, fitting: &[Form]) -> Form {
        let (node, mood) = (&self.shape.nodes[id], self.mood);
        let absence = match node.presence {
            Presence::Usual => 0.0,
            Presence::Rare => 1.0 - mood.odd / 4.0,
            _ if self.is_large() => 1.0,
            Presence::Optional => 0.3,
            Presence::Implicit => 0.6,
        };
        let constancy = match fitting[0] {
            Form::Index => 0.1,
            _ if node.has(Use::Index) => 0.9,
            _ => 0.6,
        };
        let (is_large, source) = (self.is_large(), &mut self.source);
        let forms = match fitting[0] {
            _ if source.chance(absence) => &[Form::Missing],
            Form::List if is_large && node.least_size == 0 && source.chance(0.9) => &[Form::EmptyList],
            _ if node.has(Use::Test) && source.chance(mood.empty) => Form::FALSE,
            // An odd collection hides all that is in it, so it is rarer.
            form if form.is_collection() && source.chance(mood.odd / 2.0) => Form::ODD_COLLECTIONS,
            form if !form.is_collection() && source.chance(mood.odd) => Form::ODD_SCALARS,
            form if !form.is_collection() && !node.constants.is_empty() && source.chance(constancy) => {
                &[Form::Constant]
            }
            form if !self.forms.allow(id, form, source.rng) => Form::GUESSES,
            _ if !mood.is_full() && source.chance(0.5) => fitting,
            _ => &fitting[..1],
        };
        forms[source.rng.usize(..forms.len())]
    }

    fn sketch(&mut self, node: &Node, form: Form) -> Sketch {
        match form {
            Form::Missing => Sketch::Missing,
            Form::List => Sketch::List(self.size(node)),
            Form::Map => Sketch::Map(self.size(node)),
            Form::Pieces => Sketch::Pieces(self.size(node)),
            _ => Sketch::Whole(self.source.scalar(node, form, self.mood.is_full())),
        }
    }

    fn is_large(&self) -> bool {
        self.drawn.len() > self.mood.many_values
    }

    fn size(&mut self, node: &Node) -> usize {
        let (is_large, source) = (self.is_large(), &mut self.source);
        let size = match source.rng.choice(&node.sizes) {
            _ if is_large => 1 + usize::from(source.chance(0.1)),
            Some(size) if *size <= 64 && source.chance(0.4) => (size + source.rng.usize(..3)).saturating_sub(1),
            _ if self.depth == 0 && source.chance(self.mood.odd / 4.0) => source.rng.usize(4..=12),
            _ if self.depth < 2 && self.mood.is_full() => source.rng.usize(2..=3),
            _ => source.rng.usize(1..=if self.depth < 2 { 3 } else { 2 }),
        };
        size.max(node.least_size).max(1)
    }
}
