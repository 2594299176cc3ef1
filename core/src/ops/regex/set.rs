//! Sets of characters, and what PCRE's names for them stand for. Unicode's tables are those of `regex-syntax`.

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

/// A set in the form that is quick to ask.
pub(super) struct Set {
    /// A bit for each of the first 256 characters.
    low: [u64; 4],
    class: ClassUnicode,
}

impl Set {
    pub(super) fn new(class: ClassUnicode) -> Self {
        let mut low = [0; 4];
        for code in class.iter().flat_map(|range| range.start() as usize..=(range.end() as usize).min(0xff)) {
            low[code / 64] |= 1 << (code % 64);
        }
        Self { low, class }
    }

    #[inline]
    pub(super) fn contains(&self, character: char) -> bool {
        if let Some(bits) = self.low.get(character as usize / 64) {
            return bits >> (character as usize % 64) & 1 != 0;
        }
        let ranges = self.class.ranges();
        ranges.get(ranges.partition_point(|range| range.end() < character)).is_some_and(|it| it.start() <= character)
    }

    pub(super) fn only_ascii_member(&self) -> Option<u8> {
        self.class.literal().filter(|bytes| bytes.len() == 1).map(|bytes| bytes[0])
    }

    pub(super) fn has_wide_members(&self) -> bool {
        !self.class.is_ascii()
    }
}

/// From the two ends of each range: `azAZ`.
pub(super) fn ranges(ends: &str) -> ClassUnicode {
    let (starts, ends) = (ends.chars().step_by(2), ends.chars().skip(1).step_by(2));
    ClassUnicode::new(starts.zip(ends).map(|(start, end)| ClassUnicodeRange::new(start, end)))
}

pub(super) fn negated_if(is_negated: bool, mut class: ClassUnicode) -> ClassUnicode {
    if is_negated {
        class.negate();
    }
    class
}

pub(super) fn in_any_case(mut class: ClassUnicode, by_unicode: bool) -> ClassUnicode {
    let mut others = class.clone();
    if !by_unicode {
        others.intersect(&ranges("AZaz"));
    }
    others.case_fold_simple();
    if !by_unicode {
        others.intersect(&ranges("AZaz"));
    }
    class.union(&others);
    class
}

const HORIZONTAL_SPACE: &str = "\t\t  \u{a0}\u{a0}\u{1680}\u{1680}\u{180e}\u{180e}\u{2000}\u{200a}\u{202f}\u{202f}\
                                \u{205f}\u{205f}\u{3000}\u{3000}";
pub(super) const VERTICAL_SPACE: &str = "\n\r\u{85}\u{85}\u{2028}\u{2029}";

/// What `\d`, `\s`, `\w`, `\h` or `\v` stands for.
pub(super) fn shorthand(letter: char, by_unicode: bool) -> Option<ClassUnicode> {
    match letter {
        'd' => posix("digit", by_unicode),
        's' => posix("space", by_unicode),
        'w' => posix("word", by_unicode),
        'h' => Some(ranges(HORIZONTAL_SPACE)),
        'v' => Some(ranges(VERTICAL_SPACE)),
        _ => None,
    }
}

/// What `[:name:]` stands for.
pub(super) fn posix(name: &str, by_unicode: bool) -> Option<ClassUnicode> {
    let (ascii, unicode) = match name {
        "alnum" => ("09AZaz", r"[\pL\pN]"),
        "alpha" => ("AZaz", r"\pL"),
        "ascii" => ("\0\x7f", "[[:ascii:]]"),
        "blank" => ("\t\t  ", r"[\t\p{Zs}\x{180e}]"),
        "cntrl" => ("\0\x1f\x7f\x7f", r"\p{Cc}"),
        "digit" => ("09", r"\p{Nd}"),
        "graph" => ("!~", r"[\pL\pM\pN\pP\pS\p{Cf}--\x{61c}\x{180e}\x{2066}-\x{2069}]"),
        "lower" => ("az", r"\p{Ll}"),
        "print" => (" ~", r"[\pL\pM\pN\pP\pS\p{Cf}\p{Zs}--\x{61c}\x{2066}-\x{2069}]"),
        "punct" => ("!/:@[`{~", r"[\pP[:punct:]]"),
        "space" => ("\t\r  ", r"[\pZ\t-\r\x{85}\x{180e}]"),
        "upper" => ("AZ", r"\p{Lu}"),
        "word" => ("09AZ__az", r"[\pL\pN_]"),
        "xdigit" => ("09AFaf", "[[:xdigit:]]"),
        _ => return None,
    };
    if by_unicode { parsed(unicode) } else { Some(ranges(ascii)) }
}

/// What `\p{name}` stands for.
pub(super) fn property(name: &str) -> Option<ClassUnicode> {
    let name = name.replace([' ', '_', '-'], "").replace(':', "=").to_ascii_lowercase();
    match &*name {
        "l&" => parsed(r"\p{LC}"),
        "cs" => Some(ClassUnicode::empty()),
        "xan" => posix("alnum", true),
        "xps" | "xsp" => posix("space", true),
        "xwd" => posix("word", true),
        _ if !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'=') => None,
        // A script also has the characters that it shares with others.
        _ => (parsed(&format!(r"\p{{gc={name}}}")))
            .or_else(|| parsed(&format!(r"[\p{{sc={name}}}\p{{scx={name}}}]")))
            .or_else(|| parsed(&format!(r"\p{{{name}}}"))),
    }
}

/// A class in the notation of `regex-syntax`.
fn parsed(class: &str) -> Option<ClassUnicode> {
    match regex_syntax::parse(class).ok()?.into_kind() {
        HirKind::Class(Class::Unicode(class)) => Some(class),
        HirKind::Literal(only) => Some(ranges(&str::from_utf8(&only.0).ok()?.repeat(2))),
        _ => None,
    }
}
