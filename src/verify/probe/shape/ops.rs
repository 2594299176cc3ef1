//! What the built-in operations want of their arguments, beyond what their facts say.

use polyplate_core::ir::{Cast, Comparison, Gives, Op, Relation, Takes};

use super::origin::{Origin, View};
use super::walk::Walker;
use super::{Fact, Test, Use, add};
use crate::Value;

impl Walker<'_> {
    pub(super) fn apply(&mut self, op: Op, arguments: &[Origin]) -> Origin {
        for (index, argument) in arguments.iter().enumerate() {
            if let Some(usage) = usage(op, index, arguments) {
                self.shape.note(argument, usage);
            }
        }
        if matches!(op, Op::Range | Op::Repeat | Op::Pad | Op::Indent) {
            arguments.iter().for_each(|count| self.shape.change(count.sources(), |node| node.add_use(Use::Bound)));
        }
        self.search(op, arguments).or_else(|| self.special(op, arguments)).unwrap_or_else(|| {
            let is_number = matches!(op.facts().result, Gives::Count | Gives::Boolean | Gives::Position);
            let first = arguments.iter().find(|argument| !argument.nodes.is_empty()).filter(|_| !is_number);
            first.map(|first| first.seen_as(View::Derived)).unwrap_or_default()
        })
    }

    /// The operations that look for something in a text. It should be there now and then.
    fn search(&mut self, op: Op, arguments: &[Origin]) -> Option<Origin> {
        let (text, part) = match (op, arguments) {
            (Op::HasText(_) | Op::Find(..) | Op::FromPart | Op::Trim(_), [text, part, ..])
            | (Op::Replace | Op::RegexReplace, [part, _, text, ..])
            | (Op::RegexTest | Op::RegexSelect, [part, text]) => (text, part),
            _ => return None,
        };
        let part = part.clone().or(self.shape.items(&Origin { nodes: Vec::new(), ..part.clone() }));
        let mut fragments: Vec<String> = match op {
            Op::RegexTest | Op::RegexSelect | Op::RegexReplace => part.texts().flat_map(literal_runs).collect(),
            _ => part.texts().map(String::from).collect(),
        };
        if !part.sources().is_empty() {
            fragments.extend(self.shape.link(&part, text).iter().filter_map(Value::as_str).map(String::from));
        }
        self.shape.change(text.sources(), |node| fragments.iter().for_each(|it| add(&mut node.fragments, it.clone())));
        let is_found = Test::any(fragments.into_iter().map(|fragment| text.fact(Fact::HasText(fragment))));
        matches!(op, Op::HasText(_) | Op::Find(..) | Op::RegexTest).then(|| Origin::tested(is_found))
    }

    /// The operations whose result is a test, or a part of an argument.
    fn special(&mut self, op: Op, arguments: &[Origin]) -> Option<Origin> {
        let shape = &mut self.shape;
        let either = |all: &[Origin]| all.iter().cloned().fold(Origin::default(), Origin::or);
        Some(match (op, arguments) {
            (Op::IsSet, _) => Origin::tested(Test::all(arguments.iter().map(|it| shape.is_set(it)))),
            (Op::AllTrue, _) => Origin::tested(Test::all(arguments.iter().map(|it| shape.truth(it)))),
            (Op::AnyTrue | Op::OneTrue, _) => Origin::tested(Test::any(arguments.iter().map(|it| shape.truth(it)))),
            (Op::Cast(Cast::Boolean), [value]) => Origin::tested(shape.truth(value)),
            (Op::Cast(_), [value, ..]) if value.test.is_some() => value.clone(),
            (Op::Is(kind), [value]) => Origin::tested(value.fact(Fact::Is(kind))),
            (Op::FirstTrue, [first, ..]) => {
                let test = shape.truth(first);
                self.given(test.negated(), |_| ());
                either(arguments)
            }
            (Op::Order(how) | Op::Extreme(_, how) | Op::ExtremeOf(_, how), [left, right, ..]) => {
                self.comparison(left, Relation::Less, how, right);
                either(arguments).seen_as(View::Derived)
            }
            (Op::Verbatim | Op::Warn | Op::ParseJson | Op::Cast(Cast::Array), [value, ..]) => value.clone(),
            (Op::SliceItems | Op::Reverse | Op::Unique | Op::TrueItems | Op::Items, [whole, ..]) => whole.clone(),
            (Op::Merge, _) => either(arguments),
            (Op::Nth, [index, choices @ ..]) => {
                shape.change(index.sources(), |node| (0..choices.len()).for_each(|at| node.add_constant(&at.into())));
                either(choices)
            }
            (Op::Length(_) | Op::TextLength(_) | Op::Count, [whole, ..]) => whole.seen_as(View::Size),
            (Op::FirstItem | Op::LastItem, [whole]) => shape.items(whole),
            (Op::LastKey, [whole]) => shape.keys(whole),
            (Op::Sum | Op::ExtremeOf(..), [whole]) => {
                let items = shape.items(whole);
                shape.note(&items, Use::Number);
                items.seen_as(View::Derived)
            }
            (Op::Column, [rows, keys @ ..]) => {
                let row = shape.items(rows);
                keys.iter().flat_map(|key| &key.literals).for_each(|key| drop(self.part(&row, key)));
                Origin::default()
            }
            (Op::Contains(_) | Op::HasItem | Op::KeyOf, [value, whole, ..]) => {
                let items = shape.items(whole);
                Origin::tested(self.comparison(value, Relation::Equal, Comparison::Text, &items))
            }
            (Op::HasKey, [key, whole]) | (Op::HasField, [whole, key]) => Origin::tested(match key.literals.first() {
                Some(key) => {
                    let part = self.part(whole, key);
                    self.shape.is_set(&part)
                }
                None => {
                    let keys = shape.keys(whole);
                    shape.compare(key, Relation::Equal, &keys)
                }
            }),
            (Op::SplitAtSpaces, [text]) => self.pieces(text, " "),
            (Op::Split, [separator, text, ..]) => self.pieces(text, separator.texts().next()?),
            (Op::TranslatePlural, [_, _, count, ..]) => {
                shape.change(count.sources(), |node| node.add_constant(&1.into()));
                Origin::default()
            }
            (Op::Truncate(..) | Op::TruncateWords | Op::TruncateMarkup | Op::Wrap, [text, count, ..]) => {
                shape.compare(
                    &text.seen_as(View::Size),
                    Relation::Greater,
                    &Origin::literal(count.literals.first()?.clone()),
                );
                return None;
            }
            _ => return None,
        })
    }

    /// A text that is split stands for the list of its pieces.
    fn pieces(&mut self, text: &Origin, separator: &str) -> Origin {
        self.shape.change(text.sources(), |node| node.separator = Some(separator.into()));
        let pieces = Origin::of(text.sources().iter().copied());
        self.shape.items(&pieces);
        pieces
    }
}

fn usage(op: Op, index: usize, arguments: &[Origin]) -> Option<Use> {
    Some(match (op, index) {
        (Op::Strftime, 0) | (Op::FormatByCodes, 1) => Use::Timestamp,
        (Op::ReformatDate | Op::FormatDate | Op::ConvertDate | Op::ShiftDate(_), 0) => Use::Date,
        (Op::Strftime | Op::ReformatDate | Op::FormatDate, 1) => Use::DateFormat,
        (Op::ParseJson, 0) => Use::Json,
        (Op::Keys | Op::ArrayKeys | Op::DumpVariables, 0) => Use::Keys,
        (Op::Join, _) if index + 1 == arguments.len() => Use::Collection,
        (Op::Count | Op::Items | Op::SliceItems | Op::Reverse | Op::Unique | Op::TrueItems | Op::Chunk, 0)
        | (Op::Merge, _) => Use::Collection,
        (Op::Negate | Op::Absolute | Op::GroupDigits, 0)
        | (Op::Range | Op::Random, _)
        | (Op::Cast(Cast::Float | Cast::LeadingFloat | Cast::Integer(_) | Cast::LeadingInteger), _) => Use::Number,
        (Op::Printf(_), 1..) => {
            // The letter that ends the conversion for this argument.
            let format = arguments[0].texts().next()?.replace("%%", "");
            let letter = format.split('%').nth(index)?.chars().find(char::is_ascii_alphabetic)?;
            if letter == 's' { Use::Text } else { Use::Number }
        }
        (Op::Is(_), _) => Use::Test,
        (Op::Replace | Op::RegexReplace, 2) => Use::Text,
        _ => match op.facts().takes(index) {
            Takes::Text => Use::Text,
            Takes::Integer | Takes::Number => Use::Number,
            Takes::Flag => Use::Test,
            _ => return None,
        },
    })
}

/// For each alternative of a `/pattern/flags`, its plain characters. Simple patterns match those.
fn literal_runs(pattern: &str) -> Vec<String> {
    let mut letters = pattern.chars();
    let body = letters.next().and_then(|delimiter| letters.as_str().rsplit_once(delimiter)).unwrap_or_default().0;
    let (mut runs, mut run, mut letters) = (Vec::new(), String::new(), body.chars());
    while let Some(letter) = letters.next() {
        match letter {
            '|' => runs.push(std::mem::take(&mut run)),
            '\\' => run.extend(letters.next().map(|escaped| match escaped {
                'd' => '7',
                's' => ' ',
                'n' => '\n',
                other => other,
            })),
            '[' => run.extend(letters.by_ref().take_while(|it| *it != ']').last()),
            '{' => _ = letters.by_ref().find(|it| *it == '}'),
            '^' | '$' | '(' | ')' | '*' | '+' | '?' => {}
            _ => run.push(letter),
        }
    }
    runs.push(run);
    runs
}
