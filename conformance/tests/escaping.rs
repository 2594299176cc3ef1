//! Properties of automatic escaping, on seeded random programs in every dialect.

use fastrand::Rng;
use polyplate::check::FindingKind;
use polyplate::{Autoescape, Engine, Map, MemoryLoader, Result, Source, Value};
use polyplate_conformance::{Input, generate};
use rstest::rstest;

/// Some of these equal the templates' own markup, or the escaped form of another.
const DATA: [(&str, &str); 4] = [("A", "<i>\"'&"), ("B", "<b>"), ("C", "&lt;b&gt;"), ("D", "plain")];

/// Ways to move text about without changing it. The result of a form is its `@` holes in order: `@v` is
/// a variable of the data, `@e` an expression and `@s` a statement. `@x` is an expression that is not
/// printed, and `@n` a new number, the same throughout the form.
struct Forms {
    dialect: &'static str,
    leaves: &'static [&'static str],
    expressions: &'static [&'static str],
    statements: &'static [&'static str],
}

const PHP_LEAVES: &[&str] =
    &["$@v", "htmlspecialchars($@v)", "htmlspecialchars($@v, ENT_NOQUOTES)", "htmlspecialchars($@v, 1 + 1)"];
const PHP_EXPRESSIONS: &[&str] = &[
    "(@e . @e)",
    "(true ? @e : @x)",
    "(false ? @x : @e)",
    "($none ?? @e)",
    "(@e ?: @x)",
    "trim(@e)",
    "strval(@e)",
    "substr(@e, 0)",
    "str_repeat(@e, 1)",
    "str_pad(@e, 1)",
    "nl2br(@e)",
    "sprintf('%s%s', @e, @e)",
    "sprintf('%2$s', @x, @e)",
    "implode('', array(@e, @e))",
    "implode('', explode('|', @e . '|' . @e))",
    "reset(array_reverse(array(@x, @e)))",
    "str_replace('|', @e, '|' . @e)",
    "preg_replace('/^/', '', @e)",
];

const FORMS: [Forms; 6] = [
    Forms {
        dialect: "ctpp",
        leaves: &["@v", "HTMLESCAPE(@v)"],
        expressions: &[
            "CONCAT(@e, @e)",
            "DEFAULT(none, @e)",
            "DEFAULT(@e, @x)",
            "SPRINTF('%s%s', @e, @e)",
            "SUBSTR(@e, 0)",
            "TRUNCATE(@e, 9999)",
            "LIST_ELEMENT(1, @x, @e)",
            "CAST('s', @e)",
            "GETTEXT(@e)",
            "ICONV('UTF-8', 'CP1251', @e)",
        ],
        statements: &[
            "<TMPL_var @e>",
            "<TMPL_block 'b@n' args(p)><TMPL_var p></TMPL_block><TMPL_call 'b@n' args(@e)>",
            "<TMPL_foreach LIST(@e, @e) as i@n><TMPL_var i@n></TMPL_foreach>",
            "<TMPL_if D>@s@s</TMPL_if>",
        ],
    },
    Forms {
        dialect: "blogc",
        leaves: &["@v", "@v_99"],
        expressions: &[],
        statements: &["{{ @e }}", "{% foreach @v %}{{ FOREACH_ITEM }}{% endforeach %}", "{% ifdef D %}@s@s{% endif %}"],
    },
    Forms {
        dialect: "ctpl",
        leaves: &["@v"],
        expressions: &["(@e + @e)", "(@e * 1)"],
        statements: &["{@e}", "{if 1}@s@s{end}"],
    },
    Forms {
        dialect: "castor",
        leaves: PHP_LEAVES,
        expressions: PHP_EXPRESSIONS,
        statements: &[
            "{{ @e }}",
            "{{ $@v|eschtml|cat:@e }}",
            "{% set $s@n = @e %}{% set $s@n .= @e %}{{ $s@n }}",
            "{% set $s@n['k'] = @e %}{{ $s@n['k'] . @e }}",
            "{% foreach array(@e, @e) as $r@n['k'] %}{{ $r@n['k'] }}{% endforeach %}",
            "{% foreach array($@v => 1) as $r@n['k'] => $x %}{{ $r@n['k'] }}{% endforeach %}",
            "{% macro 'm@n', $p %}{{ $p }}{% endmacro %}{% usemacro 'm@n', @e %}",
            "{% set $n = preg_match('/.*/', @e, $g@n) %}{{ $g@n[0] }}",
            "{% cycle_init 'c@n', array(@e) %}{% cycle 'c@n' %}",
            "{% stripws %}@s@s{% endstripws %}",
        ],
    },
    Forms {
        dialect: "castor1",
        leaves: PHP_LEAVES,
        expressions: PHP_EXPRESSIONS,
        statements: &["{=@e}", "{assign $s@n = @e}{$s@n}", "{if true}@s@s{/if}"],
    },
    Forms {
        dialect: "ctemplate",
        leaves: &["$@v", "\"${@v}\""],
        expressions: &["(@e + @e)", "trim(@e)", "implode('', [@e, @e])", "($none ?? @e)", "(true ? @e : @x)"],
        statements: &[
            "#ECHO(@e)",
            "#NEW($s@n)@s#ENDNEW#ECHO($s@n + @e)",
            "#NEW($s@n)@s@s#ENDNEW#ECHO(implode('', explode('|', trim($s@n))))",
            "#NEW($s@n)<b>#ENDNEW#ECHO(@e)",
            "#ASSIGN($s@n, @e)#APPEND($s@n)@s#ENDAPPEND${s@n}",
            "#NEW($s@n)@s#ENDNEW#{ $s@n += @e; $s@n =~ s/~//g; }${s@n}",
            "#LIST([@e, @e])${this}#ENDLIST",
        ],
    },
];

struct Builder<'f> {
    forms: &'f Forms,
    random: Rng,
    count: usize,
}

impl Builder<'_> {
    /// Returns the source of one of these forms, and adds the data that it prints to `printed`.
    fn expand(&mut self, choices: &[&str], depth: usize, printed: &mut String) -> String {
        self.count += 1;
        let (forms, number) = (self.forms, self.count);
        let mut pieces = choices[self.random.usize(..choices.len())].split('@');
        let mut source = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let is_leaf = depth == 0 || forms.expressions.is_empty() || self.random.u8(..3) == 0;
            let (operands, deeper) = (if is_leaf { forms.leaves } else { forms.expressions }, depth.saturating_sub(1));
            source += &match &piece[..1] {
                "v" => {
                    let (name, value) = DATA[self.random.usize(..DATA.len())];
                    printed.push_str(value);
                    name.into()
                }
                "e" => self.expand(operands, deeper, printed),
                "x" => self.expand(operands, deeper, &mut String::new()),
                "s" => self.expand(if depth == 0 { &forms.statements[..1] } else { forms.statements }, deeper, printed),
                _ => number.to_string(),
            };
            source += &piece[1..];
        }
        source
    }
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}

fn render(engine: &Engine, autoescape: Autoescape, dialect: &str, text: &str, data: &Value) -> Result<String> {
    let output = engine.clone().with_autoescape(autoescape).compile(dialect, "main", text)?.render_bytes(data)?;
    Ok(String::from_utf8_lossy(&output).replace("&#039;", "&#39;"))
}

fn lists_unescaped(engine: &Engine, dialect: &str, text: &str) -> bool {
    let check = engine.check(Some(dialect), &Source::new("main", text));
    check.findings.iter().any(|finding| finding.kind == FindingKind::Unescaped)
}

#[rstest]
fn data_is_escaped_exactly_once(#[values(0, 1, 2, 3, 4, 5)] index: usize) {
    let (forms, engine, data) = (&FORMS[index], Engine::new(), Map::from_iter(DATA).into());
    for seed in 0..600 {
        let (mut builder, mut printed) = (Builder { forms, random: Rng::with_seed(seed), count: 0 }, String::new());
        let text = builder.expand(forms.statements, seed as usize % 4, &mut printed);
        let output = |autoescape| render(&engine, autoescape, forms.dialect, &text, &data).expect(&text);
        assert_eq!(output(Autoescape::Html), escaped(&printed), "seed {seed}: {text}");
        let needs_escaping = output(Autoescape::None) != escaped(&printed);
        assert!(!needs_escaping || lists_unescaped(&engine, forms.dialect, &text), "seed {seed}: {text}");
    }
}

/// Each bracket and quote stands between two control characters, which no template has.
const TRACERS: [&str; 3] = ["\u{1}<\u{2}", "\u{1}\"\u{2}", "\u{1}'\u{2}"];

fn traced(value: &Value) -> Value {
    match value {
        Value::Str(text) if text.first().is_some_and(u8::is_ascii_alphabetic) => {
            format!("{text}{}", TRACERS.concat()).into()
        }
        Value::List(items) => Value::List(items.iter().map(traced).collect()),
        Value::Map(fields) => Value::Map(fields.iter().map(|(key, field)| (key.clone(), traced(field))).collect()),
        other => other.clone(),
    }
}

#[rstest]
fn no_program_lets_data_through(#[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] dialect: &str) {
    let leaks = |output: &str| TRACERS.iter().any(|tracer| output.contains(tracer));
    let mut unescaped = 0;
    for seed in 0..400 {
        let case = generate(dialect, seed).unwrap();
        let Input::Template { text, data, .. } = &case.input else { unreachable!() };
        let text = text.replace("|raw", "").replace("|noesc", "");
        let files = case.files.iter().map(|(name, text)| (name.clone(), text.replace("|raw", "")));
        let engine = Engine::new().with_loader(MemoryLoader::from_iter(files));
        let template = engine.compile(dialect, "main", &*text).unwrap();
        let data = traced(&template.read_data(&Source::new("data.json", &**data)).unwrap());
        let lets_through = |autoescape| render(&engine, autoescape, dialect, &text, &data).is_ok_and(|it| leaks(&it));
        assert!(!lets_through(Autoescape::Html), "seed {seed}: {text}");
        if lets_through(Autoescape::None) {
            assert!(lists_unescaped(&engine, dialect, &text), "seed {seed}: {text}");
            unescaped += 1;
        }
    }
    assert!(unescaped >= 20, "only {unescaped} programs print their data");
}
