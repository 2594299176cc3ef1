//! The notation of the `.rules` files: a grammar, read as a recipe.
//!
//! ```text
//! # A comment.
//! sum:
//!   1 ¦ 2 ¦ `name`
//! > (`sum` + `sum`)
//! ```
//!
//! A rule expands to one of its lines, and a line to one of the choices between its `¦`, so a line
//! is the unit of weight. Lines that can recurse start with `>`, and grow rarer with depth.
//! Backticks hold a rule's name, with `?`, `*` or `+` to repeat it, or a character's code in
//! hexadecimal after `\`. A rule with a dot in its name is the content of that file.

use std::collections::BTreeMap;

use fastrand::Rng;

/// How many recursive lines may be open at once.
const DEPTH: usize = 6;

pub(super) struct Rules(BTreeMap<&'static str, Vec<Line>>);

struct Line {
    recurses: bool,
    choices: Vec<&'static str>,
}

impl Rules {
    /// A rule that several texts define has the lines of them all.
    pub(super) fn parse(texts: impl Iterator<Item = &'static str>) -> Self {
        let mut rules: BTreeMap<_, Vec<Line>> = BTreeMap::new();
        let mut name = "";
        for line in texts.flat_map(str::lines).filter(|line| !line.is_empty() && !line.starts_with('#')) {
            match line.strip_prefix([' ', '>']) {
                Some(choices) => rules.entry(name).or_default().push(Line {
                    recurses: line.starts_with('>'),
                    choices: choices.split('¦').map(str::trim).collect(),
                }),
                None => name = line.trim_end_matches(':'),
            }
        }
        Self(rules)
    }

    pub(super) fn files(&self) -> impl Iterator<Item = &'static str> {
        self.0.keys().copied().filter(|name| name.contains('.'))
    }

    pub(super) fn expand(&self, name: &str, random: &mut Rng) -> String {
        let mut text = String::new();
        self.write_rule(name, 0, random, &mut text);
        text
    }

    fn write_rule(&self, name: &str, depth: usize, random: &mut Rng, text: &mut String) {
        let lines = self.0.get(name).unwrap_or_else(|| panic!("no rule is named `{name}`"));
        let may_recurse = below(DEPTH, random) >= depth;
        let open: Vec<&Line> = lines.iter().filter(|line| may_recurse || !line.recurses).collect();
        let line = open[below(open.len(), random)];
        let choice = line.choices[below(line.choices.len(), random)];
        for (position, piece) in choice.split('`').enumerate() {
            if position % 2 == 0 {
                text.push_str(piece);
            } else {
                self.write_reference(piece, depth + usize::from(line.recurses), random, text);
            }
        }
    }

    fn write_reference(&self, reference: &str, depth: usize, random: &mut Rng, text: &mut String) {
        if let Some(code) = reference.strip_prefix('\\') {
            return text.push(u32::from_str_radix(code, 16).ok().and_then(char::from_u32).expect("a character's code"));
        }
        let name = reference.trim_end_matches(['?', '*', '+']);
        let times = match &reference[name.len()..] {
            "?" => below(2, random),
            "*" => below(3, random),
            "+" => 1 + below(3, random),
            _ => 1,
        };
        for _ in 0..times {
            self.write_rule(name, depth, random, text);
        }
    }
}

/// Drawn as 64 bits, so that a seed means the same on every platform.
fn below(bound: usize, random: &mut Rng) -> usize {
    random.u64(..bound as u64) as usize
}
