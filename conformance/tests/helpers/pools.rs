//! Seeded arguments, with awkward ones among them.

use fastrand::Rng;
use polyplate::{Map, Value};

#[rustfmt::skip]
mod lists {
    pub const INTEGERS: &[i64] = &[
        0, 1, -1, 2, 7, 10, 16, 63, 64, 101, 255, -1234567, 1_000_000, 1 << 31, 1 << 32, (1 << 53) + 1, 3_037_000_500,
        i64::MAX, i64::MAX - 1, i64::MIN, i64::MIN + 1,
    ];
    pub const FLOATS: &[f64] = &[
        0.0, -0.0, 0.5, -0.5, 1.0, 2.5, -3.0, 0.1, 1.005, 1234.5678, 1e-4, 1e-5, 1e-7, 1e14, 1e15, 1e16, 1e17, 1e21,
        9007199254740992.0, 9223372036854775808.0, -1e19, 1.8446744073709552e19, 1e308, 5e-324, 999999999999999.9,
        f64::INFINITY, f64::NEG_INFINITY, f64::NAN,
    ];
    pub const NUMERALS: &[&str] = &[
        "0", "1", "7", "00", "-", "+", ".", ".5", "e", "e3", "E-2", "0x", "1f", "0b", "p2", " ", "\n", "px", "inf",
        "NaN", "9223372036854775807", "9223372036854775808", "_", "\u{663}", "e400",
    ];
    pub const TEXTS: &[&[u8]] = &[
        b"a", b"b", b"ab", b"A", b"Zoo", b"k", b"0", b"12", b" ", b" ", b"  ", b"\n", b"\r\n", b"\t", b"\x0b", b"\0",
        b"\x1c", b"\x7f", b".", b". ", b",", b"-", b"_", b"~", b"a..c", b"<", b">", b"&", b"\"", b"'", b"\\", b"/",
        b"//", b"/*", b"*/", b"$", b"%20", b"\xc3\xa9", b"\xc3\x89", b"\xc3\x9f", b"\xce\xa3", b"\xd0\x96", b"\xc4\xb0",
        b"\xc2\xa0", b"\xc2\x85", b"\xe2\x80\xa8", b"\xe2\x84\xaa", b"\xcc\x81", b"\xef\xbf\xbd", b"\xf0\x9d\x84\x9e",
        b"\xe1\xa0\x8e", b"\xe3\x80\x80",
    ];
    pub const BROKEN: &[&[u8]] = &[b"\xff", b"\xc3", b"\xa9", b"\xf0\x9d\x84", b"\xff\xfe", b"\xed\xa0\x80", b"\x98"];
    pub const KEYS: &[&str] = &["0", "1", "2", "5", "-3", "01", "a", "b", "", "items", "\u{e9}", "9223372036854775807"];
    pub const MARKUP: &[&str] = &[
        "<b>", "</b>", "<B x='>'>", "<i a=\"<\">", "<br>", "<br/>", "<!--", "-->", "<!x>", "<?", "?>", "<", "< ", ">",
        "\"", "&amp;", "&", "a b", "\u{e9}", " \n", "\0", "<b <i>>", "</", "b",
    ];
    pub const ENTITIES: &[&str] = &[
        "&", "<", "\"", "'", ";", "a", "\u{e9}", "\u{20ac}", "&amp;", "&LT;", "&quot;", "&apos;", "&eacute;", "&euro;",
        "&check;", "&lang;", "&none;", "&#39;", "&#x3C;", "&#13;", "&#150;", "&#xD800;", "&#xFFFF;", "&#1114112;", "&#x;",
    ];
    pub const JSON: &[&str] = &[
        "[", "]", "{\"a\":", "}", ",", "1", "-0", "-0.0", "1e2", "1e999", "18446744073709551616", "01", "null", "true",
        "NaN", " ", "\"\\u00e9\"", "\"\\ud800\"", "\"\\udcff\"", "\"\\ud834\\udd1e\"", "\"\t\"", "{\"a\":1,\"0\":[],\"a\":2}",
    ];
    pub const CHARSETS: &[&str] = &[
        "utf-8", "UTF8", "cp1251", "windows-1252", "latin1", "ascii", "koi8-r", "koi8-u", "cp1255", "iso-8859-9", "l2",
        "utf-16", "utf-16be", "ucs-2", "866", "mac", "tis-620", "greek", "utf-8//IGNORE",
    ];
    pub const CLASSES: &[&str] = &[
        "a", "b", "A", "k", "\u{e9}", " ", ".", "0", "<", r"\.", r"\/", r"\n", r"\x41", r"\xe9", r"\011", r"\d", r"\D",
        r"\w", r"\W", r"\s", r"\S", r"\h", r"\v", r"\N", r"\R", "[a-c]", "[^a]", "[]a]", "[a-]", r"[\w.-]", r"[^\d\s]",
        r"\H", r"\V", r"[^\H]", r"[\Va]",
        r"[\h,]", "[\u{e0}-\u{ff}]", "[&&~ #]", "[[:alpha:]]", "[[:^upper:]_]", "[^[:punct:]]", r"\Q.\E", "a{,2}",
    ];
    pub const PROPERTIES: &[&str] = &[r"\p{L}", r"\pL", r"\p{Lu}", r"\P{Ll}", r"\p{^N}", r"[\p{Z}\p{M}]", r"[^\p{L}]"];
    pub const ANCHORS: &[&str] = &[
        "^", "$", r"\A", r"\z", r"\Z", r"\b", r"\B", "(?=a)", "(?!b)", "(?<=a|Zo)", r"(?<!\d|ab)", "(?i)", "(?-i)",
        "(?s)", "(?m)", "(?#x)", "(a)?", r"a\K",
    ];
    pub const REPEATS: &[&str] = &["", "", "", "?", "*", "+", "+?", "*?", "++", "*+", "{2}", "{1,2}", "{0,}"];
    pub const DATES: &[&str] = &[
        "2024-03-31", "2023-10-29", "2024-02-30", "1899-12-31", "0000-01-01", "9999-12-31", "2021-01-03", "1969-7-4",
        "2024-13-01",
    ];
    pub const OTHER_DATES: &[&str] = &[
        "03/09/2024", "2024/03/09", "9.3.69", "09-03-2024", "9 March 2024", "9 mar 2024", "May 9, 2024", "20240309",
        "Sat, 09 Mar 2024", "@-86401", "now", "0000/00/00", "1700000000", "", "24-3-9", "3/9/24", "2024-03", "2024-W10-6",
        "2024.069", "March 9th 24", "09-Mar-2024", "2024 Mar", "Friday 9 March 2024", "last day of February 2024", "@-1.5",
    ];
    pub const TIMES: &[&str] = &["", "", " 02", " 02:30", " 02:30:00", " 23:59:60", "T07:08:09.25", " 1:2", " 12:05 am"];
    pub const ZONES: &[&str] = &["", "", "", "Z", " UTC", "GMT", "+02:00", " -0330", "+05", "-00:00", "+01:02:03", "+26",
        " CEST", " Europe/Paris", " +1 month", " 2 weeks ago", " next monday", " tomorrow"];
    pub const FORMS: &[&str] = &[
        "", "", "Y-m-d", "Y-m-d H:i:s", "Y-m-d H:i:sP", r"Y-m-d\TH:i:s.v", "!m/d/Y|", "j.n.y", "j F Y", "D, d M Y O", "U",
        "Y-m-d g:i a", "Ymd", "o-W-d", "Y-m-d H",
    ];
}
use lists::*;

pub struct Pools(pub Rng);

impl Pools {
    /// An argument of the kind that a letter names. `=` is one that resembles the argument before it.
    pub fn draw(&mut self, kind: char, previous: Option<&Value>) -> Value {
        match kind {
            '=' => self.like(previous.cloned().unwrap_or_default()),
            'a' => self.any(2),
            's' => self.scalar(),
            'n' | 't' | 'u' | 'l' | 'k' | 'm' | 'q' | 'd' | 'S' if self.one_in(8) => self.any(1),
            'n' => self.number(),
            'i' if self.one_in(5) => self.pick(&[Value::Null, "2".into(), "3px".into(), 2.5.into(), true.into()]),
            'i' if self.one_in(20) => self.pick(&[i64::MAX, i64::MIN + 1, 16, 36, -400]).into(),
            'i' => self.0.i64(-4..12).into(),
            'I' => self.pick(&[-3, -1, 1, 2, 5]).into(),
            'r' if self.one_in(2) => self.pick::<&str>(&["a", "e", "Zoo", "3", "1.5", "", "\u{e9}"]).into(),
            'r' => self.pick(&[Value::from(0), 1.into(), 5.into(), (-2).into(), 0.1.into(), 0.3.into(), 2.0.into()]),
            't' => self.text(9),
            'u' => self.text(2),
            'w' if self.one_in(8) => {
                self.pick(&[true.into(), 12.5.into(), vec![Value::from("ab"), false.into()].into()])
            }
            // What a pattern with the flag `u` makes of text that is not UTF-8 is left open.
            'w' => self.text_of(TEXTS, 9),
            'l' => self.array(2),
            'k' if self.one_in(2) => self.0.i64(-2..4).into(),
            'k' => self.pick(KEYS).into(),
            'T' if self.one_in(4) => self.number(),
            'T' => self.0.i64(-3_000_000_000..5_000_000_000).into(),
            'F' => self.pick(&[0, 1, 2, 3, 17, 19, 64, 128, 256, 448]).into(),
            'E' => self.pick(&[0, 1, 2, 3, 11, 19, 35, 51]).into(),
            'J' => (self.0.i64(0..4096) & !512).into(),
            'q' if self.one_in(4) => self.array(1),
            _ => self.written(kind).into(),
        }
    }

    /// Text in one of the small languages that helpers read.
    fn written(&mut self, kind: char) -> String {
        match kind {
            'h' => self.joined(MARKUP, 8),
            'e' => self.joined(ENTITIES, 6),
            'G' => self.pick(&["UTF-8", "UTF-8", "", "ISO-8859-1", "cp1252"]).into(),
            'j' if self.one_in(20) => "[".repeat(128) + &"]".repeat(128),
            'j' => self.joined(JSON, 3),
            'B' => self.joined(&["QUJD", "w6k", "/+8", "=", "==", "YQ", "\n", "x"], 3),
            '%' => self.joined(&["%C3", "%a9", "%25", "a", "\u{e9}", "%", "+"], 4),
            'C' => self.pick(CHARSETS).into(),
            'K' => self.pick(&["a", "Geo", "h", "q", "s", "Float", "i", "d", "o"]).into(),
            'R' => self.pick(&["<", "<=", ">", ">=", "==", "!="]).into(),
            'f' => self.several(2, Self::conversion),
            'p' => self.pattern(),
            '$' => self.joined(&["$0", "$1", r"\2", "${1}", "$12", r"\\", r"\$", "$", "\\", "${", "x", "\u{e9}"], 3),
            'S' => self.several(4, |pools| {
                let prefix = pools.joined(&["-", "_", "0", "^", "#"], 2) + pools.pick(&["", "", "", "1", "7", "E"]);
                format!("%{prefix}{}", pools.character("aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%fq\u{e9}"))
            }),
            'c' => self.several(6, |pools| pools.character(r"djDlNwmnMFYyoWHGhgisAaOUSztLIuvZeTPpcr\\ x%é").into()),
            'd' => [self.pick(DATES), self.pick(TIMES)].concat(),
            'D' => [self.pick(&[DATES, OTHER_DATES].concat()), self.pick(TIMES), self.pick(ZONES)].concat(),
            'P' => self.pick(FORMS).into(),
            'N' => self.pick(&["%Y-%m-%d %H:%M:%S", "%-m", "%-d"]).into(),
            'Y' => self.pick(&["host_name", "user_name", "timestamp", "inside_docker"]).into(),
            'm' => self.pick(&["file", "tea", "say \"\\\n", "unknown"]).into(),
            'q' => self.pick(&["", "a", "a", "x,y,z"]).into(),
            'Q' => self.pick(&["0", "00", "aa", "AA"]).into(),
            _ => panic!("`{kind}` is no kind of parameter"),
        }
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.0.usize(..count) == 0
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> T {
        all[self.0.usize(..all.len())].clone()
    }

    fn character(&mut self, all: &str) -> char {
        self.pick(&Vec::from_iter(all.chars()))
    }

    fn several(&mut self, most: usize, one: impl Fn(&mut Self) -> String) -> String {
        (0..self.0.usize(1..=most)).map(|_| one(self)).collect()
    }

    fn joined(&mut self, pieces: &[&str], most: usize) -> String {
        (0..self.0.usize(..=most)).map(|_| self.pick(pieces)).collect()
    }

    fn text(&mut self, most: usize) -> Value {
        let pieces = if self.one_in(6) { [TEXTS, BROKEN, BROKEN].concat() } else { TEXTS.to_vec() };
        self.text_of(&pieces, most)
    }

    fn text_of(&mut self, pieces: &[&[u8]], most: usize) -> Value {
        Vec::from_iter((0..self.0.usize(..=most)).map(|_| self.pick(pieces))).concat().as_slice().into()
    }

    fn number(&mut self) -> Value {
        match self.0.u8(..6) {
            0 => self.pick(INTEGERS).into(),
            1 => self.0.i64(-5..30).into(),
            2 => self.pick(FLOATS).into(),
            3 => (f64::from(self.0.i32(..) >> self.0.u8(..30)) * 10_f64.powi(self.0.i32(-12..12))).into(),
            _ => self.joined(NUMERALS, 3).into(),
        }
    }

    fn scalar(&mut self) -> Value {
        match self.0.u8(..8) {
            0 | 1 => self.pick(&[Value::Undefined, Value::Null, true.into(), false.into(), "".into(), "0".into()]),
            2 | 3 => self.text(2),
            4 => self.0.i64(..).rem_euclid(3).into(),
            _ => self.number(),
        }
    }

    fn array(&mut self, depth: usize) -> Value {
        let items: Vec<Value> = (0..self.0.usize(..5)).map(|_| self.any(depth - 1)).collect();
        if self.one_in(2) {
            items.into()
        } else {
            Map::from_iter(items.into_iter().map(|item| (self.pick(KEYS), item))).into()
        }
    }

    fn any(&mut self, depth: usize) -> Value {
        if depth > 0 && self.one_in(3) { self.array(depth) } else { self.scalar() }
    }

    fn like(&mut self, value: Value) -> Value {
        match value {
            Value::List(items) if !self.one_in(4) => {
                Vec::from_iter(items.iter().map(|item| self.like(item.clone()))).into()
            }
            Value::Map(map) if !self.one_in(4) => {
                Map::from_iter(map.iter().map(|(key, item)| (key.clone(), self.like(item.clone())))).into()
            }
            Value::Int(number) if self.one_in(3) => self.pick(&[(number as f64).into(), number.to_string().into()]),
            _ if self.one_in(2) => self.any(1),
            same => same,
        }
    }

    fn conversion(&mut self) -> String {
        let flags = self.joined(&["-", "+", " ", "0", "0", "#", "'x"], 2);
        let parts: [&[&str]; 4] = [
            &["%", "%", "%", "a%", "%%\u{e9}%", "%2$"],
            &["", "", "3", "12"],
            &["", "", "", ".", ".0", ".2", ".20", ".60"],
            &["", "", "", "", "", "l", "ll", "h"],
        ];
        let [start, width, precision, length] = parts.map(|part| self.pick(part));
        format!("{start}{flags}{width}{precision}{length}{}", self.character("sssddiuoxXbcfFeEgG"))
    }

    /// It has nothing for which a migration would give a caveat.
    fn pattern(&mut self) -> String {
        let flags = self.joined(&["i", "m", "s", "x", "u", "u", "U", "D", "A", "g"], 3);
        let mut classes = CLASSES.to_vec();
        classes.extend(PROPERTIES.iter().filter(|_| flags.contains('u')));
        classes.retain(|class| *class != " " || !flags.contains('x'));
        let start = self.pick(&["", "", "", "", r"(.)\1", r"(?<x>\w)\k<x>", "(?P<x>a)|(?'y'.)"]);
        let start = if flags.contains('u') && flags.contains('i') { "" } else { start };
        let body = start.to_owned() + &self.several(3, |pools| pools.piece(&classes, 2));
        let [open, close] = self.pick(&[["/", "/"], ["/", "/"], [" ~", "~"], ["{", "}"]]);
        format!("{open}{body}{close}{flags}")
    }

    fn piece(&mut self, classes: &[&str], depth: usize) -> String {
        if self.one_in(4) {
            return self.pick(ANCHORS).into();
        }
        if depth == 0 || !self.one_in(4) {
            return [self.pick(classes), self.pick(REPEATS)].concat();
        }
        let [first, second] = [(); 2].map(|()| self.pick(classes).to_owned() + &self.piece(classes, depth - 1));
        let opener = self.pick(&["", "", "?:", "?>", "?i:"]);
        format!("({opener}{first}|{second}){}", self.pick(REPEATS))
    }
}
