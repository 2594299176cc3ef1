//! Finding what `python/patterns.py` cannot translate in a regular expression.

/// The Unicode properties that Python knows: the general categories.
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po \
                          S Sm Sc Sk So Z Zs Zl Zp C Cc Cf Co Cn Any";

type Scan<T> = Result<T, &'static str>;

/// The first thing in `/pattern/flags` that has no sure translation. One that is malformed has none,
/// since the source fails on it.
pub(super) fn obstacle(written: &[u8]) -> Option<&'static str> {
    let (&open, rest) = written.trim_ascii_start().split_first()?;
    let close = b"([{<".iter().position(|&bracket| bracket == open).map_or(open, |at| b")]}>"[at]);
    let (body, flags) = rest.split_at(rest.iter().rposition(|&byte| byte == close)?);
    if flags.contains(&b'n') {
        return Some("the flag `n`");
    }
    // After an empty match, the next may start one character later. Python cannot anchor that with `\K`.
    if flags.contains(&b'A') && memchr::memmem::find(body, br"\K").is_some() {
        return Some("`\\K` with the flag `A`");
    }
    let [is_extended, is_unicode, may_ignore_case] = b"xui".map(|flag| flags.contains(&flag));
    Scanner { rest: body, is_extended, is_unicode, may_ignore_case, depth: 0, groups: Vec::new() }.branches().err()
}

/// How many characters a part of a pattern matches.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Width {
    least: usize,
    is_fixed: bool,
}

impl Width {
    const NONE: Self = Self::exactly(0);
    const ONE: Self = Self::exactly(1);
    const ANY: Self = Self { least: 0, is_fixed: false };

    const fn exactly(least: usize) -> Self {
        Self { least, is_fixed: true }
    }

    fn then(self, other: Self) -> Self {
        Self { least: self.least.saturating_add(other.least), is_fixed: self.is_fixed && other.is_fixed }
    }

    fn or(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), is_fixed: self.is_fixed && self == other }
    }
}

struct Scanner<'p> {
    rest: &'p [u8],
    /// Whether white space and comments mean nothing.
    is_extended: bool,
    is_unicode: bool,
    may_ignore_case: bool,
    depth: usize,
    groups: Vec<Group<'p>>,
}

/// A group that captures.
struct Group<'p> {
    name: Option<&'p [u8]>,
    is_closed: bool,
}

impl<'p> Scanner<'p> {
    /// Python may run out of stack on groups that nest deeper.
    const DEEPEST: usize = 64;

    fn eat(&mut self, expected: &str) -> bool {
        self.rest.strip_prefix(expected.as_bytes()).inspect(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    /// Takes all up to `end`, and that too.
    fn until(&mut self, end: &str) -> &'p [u8] {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(memchr::memmem::find(self.rest, end.as_bytes()).unwrap_or(self.rest.len()));
        self.eat(end);
        taken
    }

    fn skip_comments(&mut self) {
        loop {
            match self.rest {
                [b'(', b'?', b'#', ..] => drop(self.until(")")),
                [b'#', ..] if self.is_extended => drop(self.until("\n")),
                [b' ' | b'\t'..=b'\r', rest @ ..] if self.is_extended => self.rest = rest,
                _ => return,
            }
        }
    }

    /// The alternatives up to the end of the group.
    fn branches(&mut self) -> Scan<Vec<Width>> {
        let (mut branches, mut current) = (Vec::new(), Width::NONE);
        loop {
            self.skip_comments();
            let atom = match self.next() {
                None | Some(b')') => return Ok([branches, vec![current]].concat()),
                Some(b'|') => {
                    branches.push(std::mem::replace(&mut current, Width::NONE));
                    continue;
                }
                Some(b'(') => self.group()?,
                Some(b'[') => self.class()?,
                Some(b'\\') => self.escape()?,
                Some(b'^' | b'$') => Width::NONE,
                Some(_) => Width::ONE,
            };
            current = current.then(self.repeated(atom)?);
        }
    }

    fn repeated(&mut self, atom: Width) -> Scan<Width> {
        self.skip_comments();
        let Some((least, most)) = self.counts()? else { return Ok(atom) };
        // Engines differ on what a round that matches nothing does to the groups and to later rounds.
        if atom.least == 0 && most > 1 {
            return Err("a repeat of something that can be empty");
        }
        self.skip_comments();
        self.eat("?");
        self.eat("+");
        Ok(Width { least: atom.least.saturating_mul(least), is_fixed: atom.is_fixed && least == most })
    }

    fn counts(&mut self) -> Scan<Option<(usize, usize)>> {
        let (counts, length) = match self.rest {
            [b'?', ..] => ((0, 1), 1),
            [b'*', ..] => ((0, usize::MAX), 1),
            [b'+', ..] => ((1, usize::MAX), 1),
            [b'{', rest @ ..] if let Some(end) = rest.iter().position(|&byte| byte == b'}') => {
                let inside = String::from_utf8_lossy(&rest[..end]);
                let (least, most) = inside.split_once(',').unwrap_or((&inside, &inside));
                match (least.parse(), if most.is_empty() { Ok(usize::MAX) } else { most.parse() }) {
                    (Ok(least), Ok(most)) if least <= most => ((least, most), end + 2),
                    (Ok(_), Ok(_)) => return Err("counts in the wrong order"),
                    _ if self.is_extended && inside.contains(char::is_whitespace) => return Err("spaces in a count"),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        };
        self.rest = &self.rest[length..];
        Ok(Some(counts))
    }

    fn group(&mut self) -> Scan<Width> {
        if self.depth == Self::DEEPEST {
            return Err("groups that nest very deeply");
        }
        let was_extended = self.is_extended;
        let looks_behind = self.eat("?<=") || self.eat("?<!");
        let looks_around = looks_behind || self.eat("?=") || self.eat("?!");
        let number = match () {
            () if looks_around || self.eat("?>") => None,
            () if self.eat("?<") || self.eat("?P<") => Some(self.open(Some(">"))?),
            () if self.eat("?'") => Some(self.open(Some("'"))?),
            () if self.eat("?P=") => return self.named_reference(")"),
            () if self.eat("*") => return Err("a backtracking verb"),
            () if !self.eat("?") => Some(self.open(None)?),
            () if self.flags()? == b')' => return Ok(Width::NONE),
            () => None,
        };
        self.depth += 1;
        let branches = self.branches()?;
        (self.depth, self.is_extended) = (self.depth - 1, was_extended);
        if let Some(number) = number {
            self.groups[number].is_closed = true;
        }
        if looks_behind && !branches.iter().all(|branch| branch.is_fixed) {
            return Err("a look-behind whose length varies");
        }
        Ok(branches.into_iter().reduce(Width::or).filter(|_| !looks_around).unwrap_or(Width::NONE))
    }

    /// Starts a group that captures, whose name, if it has one, goes up to `end`. Returns its index.
    fn open(&mut self, end: Option<&str>) -> Scan<usize> {
        let name = end.map(|end| self.until(end));
        if name.is_some() && self.groups.iter().any(|group| group.name == name) {
            return Err("two groups of one name");
        }
        self.groups.push(Group { name, is_closed: false });
        Ok(self.groups.len() - 1)
    }

    fn named_reference(&mut self, end: &str) -> Scan<Width> {
        let name = self.until(end);
        self.reference(name)
    }

    fn reference(&self, name: &[u8]) -> Scan<Width> {
        if self.is_unicode && self.may_ignore_case {
            return Err("a reference that ignores the case of any letter");
        }
        let is_meant =
            |(group, number): &(&Group<'_>, usize)| group.name == Some(name) || number.to_string().as_bytes() == name;
        let is_closed = self.groups.iter().zip(1..).find(is_meant).is_some_and(|(group, _)| group.is_closed);
        is_closed.then_some(Width::ANY).ok_or("a reference to no group before it")
    }

    /// Reads flags such as `i-x`, and returns the `:` or `)` after them.
    fn flags(&mut self) -> Scan<u8> {
        let mut is_on = true;
        loop {
            match self.next() {
                Some(end @ (b':' | b')')) => return Ok(end),
                Some(b'-') => is_on = false,
                Some(b'x') if !self.rest.starts_with(b"x") => self.is_extended = is_on,
                Some(b'i') => self.may_ignore_case = true,
                Some(b'm' | b's' | b'U') => {}
                _ => return Err("a recursive, conditional or other special group"),
            }
        }
    }

    fn class(&mut self) -> Scan<Width> {
        self.eat("^");
        self.eat("]");
        loop {
            match self.next() {
                None | Some(b']') => return Ok(Width::ONE),
                Some(b'\\') if self.rest.first().is_some_and(|digit| matches!(digit, b'0'..=b'7')) => {}
                Some(b'\\') => drop(self.escape()?),
                Some(b'[') if self.rest.starts_with(b":") => {
                    if !self.until(":]").iter().all(|byte| byte.is_ascii_lowercase() || b":^".contains(byte)) {
                        return Err("a special word boundary, or `[:` in a class");
                    }
                }
                Some(_) => {}
            }
        }
    }

    fn escape(&mut self) -> Scan<Width> {
        if let [b'1'..=b'9', ..] = self.rest {
            let number;
            (number, self.rest) = self.rest.split_at(self.rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
            return self.reference(number);
        }
        Ok(match self.next().unwrap_or_default() {
            b'b' | b'B' if self.rest.starts_with(b"{") => return Err("a special word boundary"),
            b'A' | b'z' | b'Z' | b'b' | b'B' | b'K' => Width::NONE,
            b'N' if self.rest.starts_with(b"{U") => return Err("a rare escape"),
            b'R' => Width { least: 1, is_fixed: false },
            b'Q' => Width::exactly(self.until("\\E").len()),
            b'k' => {
                let end = match self.next() {
                    Some(b'<') => ">",
                    Some(b'\'') => "'",
                    _ => return Err("a rare escape"),
                };
                self.named_reference(end)?
            }
            b'p' | b'P' => {
                let name = if self.eat("{") { self.until("}") } else { self.rest.split_off(..1).unwrap_or_default() };
                let name = name.strip_prefix(b"^").unwrap_or(name);
                let is_known = CATEGORIES.split(' ').any(|known| known.as_bytes() == name);
                is_known.then_some(Width::ONE).ok_or("a Unicode property that is no general category")?
            }
            b'x' if self.eat("{") => {
                self.until("}");
                Width::ONE
            }
            b'x' => {
                self.rest = &self.rest[self.rest.iter().take(2).take_while(|byte| byte.is_ascii_hexdigit()).count()..];
                Width::ONE
            }
            letter if letter.is_ascii_alphabetic() && !b"adDefhHnNrsStvVwW".contains(&letter) => {
                return Err("a rare escape");
            }
            _ => Width::ONE,
        })
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    fn these_translate(
        #[values(
            r"/^\p{L}+[[:digit:]\]]\h*\H\V\z/u",
            r"{(?<year>\d{4})-(?:a|b+)*+(?>c)\k<year>}U",
            r"/(?<=a|bc)(?<!\d{2})(?i)x?\Q(*\E/",
            "/a # (?R)\n b/x",
            "no delimiters"
        )]
        written: &str,
    ) {
        assert_eq!(obstacle(written.as_bytes()), None);
    }

    #[rstest]
    fn these_do_not(
        #[values(r"/\((?R)*\)/", r"/\p{Greek}/u", "/(?<=a+)b/", "/(a|b*)+/", "/a(*SKIP)b/", r"/a\Gb/", r"/(a\1)/")]
        written: &str,
    ) {
        assert!(obstacle(written.as_bytes()).is_some());
    }
}
