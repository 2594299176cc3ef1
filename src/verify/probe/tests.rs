use rstest::rstest;
use serde_json::json;

use super::*;
use crate::{Limits, MemoryLoader};

/// The first file is the page.
fn engine(files: &[(&str, &str)]) -> Engine {
    let loader = files.iter().fold(MemoryLoader::new(), |loader, (name, text)| loader.with(*name, *text));
    Engine::new().with_loader(loader).with_host(|host| host.stubs = true)
}

fn probe(dialect: &str, text: &str) -> Probe {
    Probe::new(&engine(&[("page", text)]), "page", Some(dialect)).unwrap()
}

fn missed(coverage: &Coverage) -> Vec<String> {
    coverage.missed().iter().map(|branch| format!("{} {}", branch.location, branch.label)).collect()
}

fn missed_on(probe: &Probe, data: serde_json::Value) -> Vec<String> {
    let mut coverage = Coverage::default();
    probe.render(&data.into(), &mut coverage).unwrap();
    missed(&coverage)
}

/// The place that is blamed for the first byte of `word` in the output.
fn blamed(probe: &Probe, data: serde_json::Value, word: &str) -> String {
    let data = data.into();
    let offset = probe.plain.render(&data).unwrap().find(word).unwrap();
    probe.locate(&data, offset).unwrap().to_string()
}

#[test]
fn missed_branches_have_a_place_and_a_label() {
    let page = probe("castor1", "{if $a}A\n{elseif $b}B\n{else}C{/if}\n{if $a}{foreach $c as $d}D{/foreach}{/if}");
    let expected = [
        "page:1:1 the else of this condition",
        "page:2:9 the body of this condition",
        "page:4:1 the case where this condition is false",
        "page:4:8 the body of this loop",
    ];
    assert_eq!(missed_on(&page, json!({"a": 1})), expected);
}

#[test]
fn branches_that_the_author_did_not_write_are_left_out() {
    let page = probe("blogc", "{% block entry %}A{% endblock %}\n{% block listing %}B{% endblock %}");
    assert_eq!(missed_on(&page, json!({"entry": {}})), ["page:2:1 the body of this condition"]);
    assert_eq!(missed_on(&probe("castor1", "{ifacl2 'edit'}A{/ifacl2}"), json!({})), [""; 0]);
}

#[test]
fn a_shared_include_counts_once() {
    let page = "<TMPL_include 'part'>";
    let engine = engine(&[("a", page), ("b", page), ("part", "<TMPL_if x>X</TMPL_if><TMPL_if y>Y</TMPL_if>")]);
    let mut coverage = Coverage::default();
    for (name, data) in [("a", json!({"x": 1})), ("b", json!({}))] {
        Probe::new(&engine, name, Some("ctpp")).unwrap().render(&data.into(), &mut coverage).unwrap();
    }
    assert_eq!(missed(&coverage), ["part:1:23 the body of this condition"]);
    assert_eq!(coverage.total(), 4);
}

#[test]
fn a_failed_run_reaches_nothing_and_a_late_branch_is_still_seen() {
    let (page, mut coverage) = (probe("ctpl", "{if a}{b}{end}"), Coverage::default());
    page.render(&json!({"a": 1}).into(), &mut coverage).unwrap_err();
    (0..1000).for_each(|_| assert_eq!(page.render(&json!({"a": 0}).into(), &mut coverage).unwrap(), b""));
    assert_eq!(missed(&coverage), ["page:1:1 the body of this condition"]);
    assert_eq!(page.render(&json!({"a": 1, "b": 2}).into(), &mut coverage).unwrap(), b"2");
    assert_eq!(missed(&coverage), [""; 0]);
}

#[test]
fn watching_does_not_count_against_the_limits() {
    let mut limits = Limits::default();
    limits.steps = 200;
    let engine = engine(&[("page", "{for x in xs}{if x}.{end}{end}")]).with_limits(limits);
    let page = Probe::new(&engine, "page", Some("ctpl")).unwrap();
    let render = |count| page.render(&json!({"xs": vec![1; count]}).into(), &mut Coverage::default());
    assert_eq!(render(20).unwrap(), [b'.'; 20]);
    assert_eq!(render(500).unwrap_err().kind(), ErrorKind::Limit);
}

#[rstest]
#[case::line_of_a_text("ctpl", "one\n{a} two\nthree four\n", "four", "page:3:7")]
#[case::value("ctpl", "one\n {a}", "A", "page:2:2")]
#[case::skipped_condition("ctpp", "one\n<TMPL_if b>\nB</TMPL_if>two", "two", "page:2:1")]
#[case::macro_body("ctpp", "<TMPL_block 'm'>\nin here</TMPL_block>\n<TMPL_call 'm'>", "here", "page:2:4")]
#[case::after_a_comment("castor1", "one{* a\ntwo *}\nand two", "two", "page:3:5")]
#[case::plugin_body("castor1", "{form $a}\none\n two{/form}", "two", "page:3:2")]
#[case::plugin_end("castor1", "\n{form $a}\none{/form}", "/form", "page:2:1")]
#[case::filtered_capture("castor1", "{stripws}\n one\n two {$a}\n{/stripws}", "two", "page:3:2")]
#[case::capture("ctemplate", "#ASSIGN($x)\none\ntwo\n#ENDASSIGN\n[$x]", "wo", "page:3:2")]
fn a_byte_is_blamed_on_its_source(#[case] dialect: &str, #[case] text: &str, #[case] word: &str, #[case] place: &str) {
    assert_eq!(blamed(&probe(dialect, text), json!({"a": "A"}), word), place);
}

#[test]
fn includes_and_the_end_are_located() {
    let engine = engine(&[("page.tpl", "{include 'part.tpl'}\nlast\n"), ("part.tpl", "one\nand two")]);
    let page = Probe::new(&engine, "page.tpl", Some("castor1")).unwrap();
    assert_eq!(blamed(&page, json!({}), "two"), "part.tpl:2:5");
    assert_eq!(page.locate(&Value::Null, 1000).unwrap().to_string(), "page.tpl:2:5");
    assert_eq!(probe("ctpl", "").locate(&Value::Null, 0).unwrap().to_string(), "page:1:1");
}

#[rstest]
#[case::constants(
    "castor1",
    "{if $a->b == 'x'}{if $n > 100 && $n < 102}{if $m === $n}.{/if}{/if}{elseif $a->b == 'y'}.{/if}"
)]
#[case::assignment(
    "castor1",
    "{assign $u = $page['user']}{foreach $u->roles as $k => $r}{if $k == 'x' && $r->on}.{/if}{/foreach}"
)]
#[case::searches("castor1", "{if in_array('x', $a) && count($b) > 5 && strpos($c, 'needle') !== false}.{/if}")]
#[case::computed_key("castor1", "{if isset($names[$id])}{if $names[$id] == 'x'}.{/if}{/if}")]
#[case::implicit_field(
    "ctpp",
    "<TMPL_foreach rows as r><TMPL_if (kind eq 'x')><TMPL_if r.y>.</TMPL_if></TMPL_if></TMPL_foreach>"
)]
#[case::macro_argument(
    "ctpp",
    "<TMPL_block 'm' args(p)><TMPL_if (p.n == 77)>.</TMPL_if></TMPL_block><TMPL_call 'm' args(a.b)>"
)]
#[case::strict("ctpl", "{for x in xs}{if (x % 7) == 3}{ys[i] / n}{end}{end}{a}{b}{c}{d}")]
#[case::tuples(
    "ctpl",
    "{rows[0][0]}{for r in rows}{r[0] * 2}{for c in r[1]}{if c[2] == \"x\"}{names[r[0]]}{end}{end}{end}"
)]
#[case::built_list(
    "castor1",
    "{assign $all = array()}{foreach $a as $b}{assign $all[] = $b}{/foreach}{foreach $all as $c}{if $c->d == 9}.{/if}{/foreach}"
)]
#[case::json("castor1", "{assign $kind = json_decode($text)}{if $kind->name == 'x'}.{/if}")]
#[case::scopes("ctemplate", "#LIST($rows)#IF($kind == 'x')#LIST($cells)$name#ENDLIST#ENDIF#ENDLIST")]
#[case::modes(
    "blogc",
    "{% block entry %}{% if A == \"x\" %}.{% endif %}{% endblock %}{% block listing_empty %}.{% endblock %}"
)]
#[case::derived("blogc", "{% foreach TAGS %}{% if FOREACH_VALUE == \"x\" %}.{% endif %}{% endforeach %}")]
fn generated_records_render_and_reach_every_branch(#[case] dialect: &str, #[case] text: &str) {
    let page = probe(dialect, text);
    for seed in 0..5 {
        let mut coverage = Coverage::default();
        let failures = page.generate(seed, 60).filter(|data| page.render(data, &mut coverage).is_err()).count();
        assert_eq!(missed(&coverage), [""; 0], "seed {seed}");
        assert!(failures <= 3, "{failures} records fail with seed {seed}");
    }
}

#[test]
fn a_seed_fixes_the_records_and_the_first_is_plain() {
    let page = probe("castor1", "{$title}{if $user}{$user->name|upper}{/if}");
    let records = |seed| page.generate(seed, 50).collect::<Vec<_>>();
    assert_eq!(records(1), records(1));
    assert_ne!(records(1), records(2));
    assert_eq!(records(1)[0], json!({"title": "title1", "user": {"name": "name2"}}).into());
}

#[test]
fn a_language_of_strings_gets_only_strings() {
    let page =
        probe("blogc", "{% block listing %}{{ DATE_FORMATTED }}{% if N > \"1\" %}{{ A }}{% endif %}{% endblock %}");
    let is_text = |value: &Value| value.as_str().is_some();
    let is_entry = |entry: &Value| matches!(entry, Value::Map(map) if map.iter().all(|(_, value)| is_text(value)));
    for record in page.generate(0, 300) {
        let Value::Map(map) = &record else { panic!("{record:?}") };
        let is_right = |(key, value): (&crate::Str, &Value)| match value {
            Value::List(entries) => **key == *b"entries" && entries.iter().all(is_entry),
            _ => is_text(value),
        };
        assert!(map.iter().all(is_right), "{record:?}");
    }
}

#[test]
fn shrinking_keeps_only_what_matters() {
    let long = format!("{0}<{0}", "word ".repeat(50));
    let data = json!({"a": 1, "rows": [{"x": "plain"}, {"x": long, "y": 2}, {"x": 3}], "z": [1, 2]});
    let small = shrink(data.into(), |data| format!("{data:?}").contains('<'));
    let Some(Value::List(rows)) = small.get("rows") else { panic!("{small:?}") };
    let text = rows[0].get("x").and_then(Value::as_str).unwrap();
    assert!(text.contains('<') && text.len() <= 4, "{text}");
    assert_eq!(small, json!({"rows": [{"x": text}]}).into());
}

#[test]
fn shrinking_gives_up_in_time() {
    let (data, mut tries) = (Value::from(vec![1; 10_000]), 0);
    let same = shrink(data.clone(), |_| {
        tries += 1;
        false
    });
    assert_eq!((same, tries), (data, 400));
}
