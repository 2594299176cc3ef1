//! YAML as data. The loaders for serde lose the spelling of keys, and take numbers that YAML 1.2
//! does not have, so the values are built from a parser's events.

mod schema;

use std::collections::{HashMap, HashSet};

use granit_parser::{Event, Options, Parser, ScalarStyle, ScanError};
use polyplate::{Error, ErrorKind, Limits, Map, Result, Span, Str, Value};
use polyplate_core::wording::quoted;

use super::size;

pub fn read(text: &str, limits: &Limits) -> Result<Value> {
    let mut options = Options::default();
    // The scanner runs ahead of the events, so it needs a bound of its own.
    (options.flow_nesting_limit, options.block_nesting_limit) = (limits.nesting, limits.nesting);
    // As the usual readers do, add no line break that the file does not have.
    options.block_scalar_eof_without_line_feed = true;
    let mut loader = Loader { limits, open: Vec::new(), anchors: HashMap::new(), memory: 0, root: None };
    for event in Parser::new_from_str_with_options(text, options) {
        let (event, span) = event.map_err(|error| malformed(&error, limits).at(place(text, error.marker().index())))?;
        loader.take(event).map_err(|error| error.at(place(text, span.start.index())))?;
    }
    // A file of comments defines nothing.
    Ok(loader.root.unwrap_or_else(|| Map::new().into()))
}

fn malformed(error: &ScanError, limits: &Limits) -> Error {
    let is_too_deep = matches!(error.kind(), granit_parser::ErrorKind::RecursionLimitExceeded);
    let too_deep = is_too_deep.then(|| limits.check_nesting(usize::MAX).err()).flatten();
    too_deep.unwrap_or_else(|| fault(error.info()))
}

fn place(text: &str, characters: usize) -> Span {
    let at = text.char_indices().nth(characters).map_or(text.len(), |(at, _)| at);
    Span::new(at, text.ceil_char_boundary(at + 1))
}

fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Data, message)
}

struct Loader<'a> {
    limits: &'a Limits,
    /// The collections around the place that is being read, the outermost first.
    open: Vec<Open>,
    anchors: HashMap<usize, Node>,
    /// What the values so far would take, if each alias were a copy.
    memory: usize,
    root: Option<Value>,
}

#[derive(Clone)]
struct Node {
    value: Value,
    /// What it is as a key, if it is a scalar.
    key: Option<Key>,
    /// The levels of collections in it.
    height: usize,
    memory: usize,
}

#[derive(Clone)]
enum Key {
    /// As it is spelt, so that `1.10` and `1.1` stay apart.
    Text(Str),
    /// `<<`, whose value has further entries.
    Merge,
}

struct Open {
    content: Content,
    anchor: usize,
    height: usize,
    memory_before: usize,
}

enum Content {
    Sequence(Vec<Value>),
    Mapping(Mapping),
}

#[derive(Default)]
struct Mapping {
    entries: Map,
    /// The keys that `<<` has brought. The mapping's own may replace them.
    merged: HashSet<Str>,
    /// The key whose value comes next.
    key: Option<Key>,
}

impl Loader<'_> {
    fn take(&mut self, event: Event<'_>) -> Result<()> {
        match event {
            Event::Scalar { value: text, style, anchor_id, tag, .. } => {
                let is_plain = matches!(style, ScalarStyle::Plain { .. });
                let value = schema::resolve(&text, is_plain, tag.as_deref()).map_err(fault)?;
                let key =
                    if is_plain && tag.is_none() && text == "<<" { Key::Merge } else { Key::Text((*text).into()) };
                let node = Node { value, key: Some(key), height: 0, memory: size::SCALAR };
                self.charge(node.memory)?;
                self.add(node, anchor_id)
            }
            Event::Alias { anchor_id, .. } => {
                let node = self.anchors.get(&anchor_id).ok_or_else(|| fault("a value cannot hold itself"))?.clone();
                self.limits.check_nesting(self.open.len() + node.height)?;
                self.charge(node.memory)?;
                self.add(node, 0)
            }
            Event::SequenceStart { anchor_id, .. } => self.start(Content::Sequence(Vec::new()), anchor_id),
            Event::MappingStart { anchor_id, .. } => self.start(Content::Mapping(Mapping::default()), anchor_id),
            Event::SequenceEnd { .. } | Event::MappingEnd { .. } => self.end(),
            _ => Ok(()),
        }
    }

    fn start(&mut self, content: Content, anchor: usize) -> Result<()> {
        if self.open.is_empty() && self.root.is_some() {
            return Err(second_document());
        }
        self.limits.check_nesting(self.open.len() + 1)?;
        self.open.push(Open { content, anchor, height: 1, memory_before: self.memory });
        self.charge(size::COLLECTION + size::SCALAR)
    }

    fn end(&mut self) -> Result<()> {
        let Some(Open { content, anchor, height, memory_before }) = self.open.pop() else { return Ok(()) };
        let value = match content {
            Content::Sequence(items) => items.into(),
            Content::Mapping(mapping) => mapping.entries.into(),
        };
        self.add(Node { value, key: None, height, memory: self.memory - memory_before }, anchor)
    }

    /// An `anchor` of 0 is none.
    fn add(&mut self, node: Node, anchor: usize) -> Result<()> {
        if anchor != 0 {
            self.charge(size::COLLECTION)?;
            self.anchors.insert(anchor, node.clone());
        }
        let Some(parent) = self.open.last_mut() else {
            return match node.value {
                // An empty document, as after a last `---`.
                Value::Null => Ok(()),
                value => self.root.replace(value).map_or(Ok(()), |_| Err(second_document())),
            };
        };
        parent.height = parent.height.max(node.height + 1);
        match &mut parent.content {
            Content::Sequence(items) => items.push(node.value),
            Content::Mapping(mapping) => mapping.add(node)?,
        }
        Ok(())
    }

    fn charge(&mut self, memory: usize) -> Result<()> {
        self.memory = self.memory.saturating_add(memory);
        size::check_values(self.memory, self.limits)
    }
}

fn second_document() -> Error {
    fault("a second document starts here, but a data file has one")
}

impl Mapping {
    fn add(&mut self, node: Node) -> Result<()> {
        match (self.key.take(), node.key) {
            (Some(Key::Text(key)), _) => self.entries.insert(key, node.value),
            (Some(Key::Merge), _) => match &node.value {
                Value::List(mappings) => mappings.iter().try_for_each(|mapping| self.merge(mapping))?,
                mapping => self.merge(mapping)?,
            },
            (None, None) => return Err(fault("a key must be text or a number")),
            (None, Some(Key::Text(key))) if self.entries.get(&*key).is_some() && !self.merged.remove(&key) => {
                return Err(fault(format!("the key {} is given twice", quoted(&*key))));
            }
            (None, key) => self.key = key,
        }
        Ok(())
    }

    fn merge(&mut self, other: &Value) -> Result<()> {
        let Value::Map(other) = other else { return Err(fault("`<<` takes a mapping, or a list of them")) };
        for (key, value) in other.iter() {
            if self.entries.get(&**key).is_none() {
                self.entries.insert(key.clone(), value.clone());
                self.merged.insert(key.clone());
            }
        }
        Ok(())
    }
}
