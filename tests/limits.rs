//! No template crashes or hangs a program, even on a small stack.

use std::time::Duration;

use polyplate::{Engine, ErrorKind, Limits, MemoryLoader, Result, Value};
use rstest::rstest;
use serde_json::json;

/// Far beyond any stack. The tests of the binary go on to 100,000.
const MANY: usize = 20_000;

/// Low enough to be reached quickly in a debug build.
fn lowered() -> Limits {
    let mut limits = Limits::default();
    (limits.steps, limits.memory, limits.output_size) = (1_000_000, 1 << 20, 1 << 20);
    limits
}

fn on_small_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap())
}

/// The template can include itself as `main`.
fn render(limits: Limits, dialect: &str, text: &str) -> Result<String> {
    on_small_stack(|| {
        let engine = Engine::new().with_limits(limits).with_loader(MemoryLoader::from_iter([("main", text)]));
        let data = json!({"xs": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], "XS": "0 1 2 3 4 5 6 7 8 9"});
        engine.load_as(dialect, "main")?.render(&data.into())
    })
}

/// The error has a position, names the limit, says how to raise it, and is short.
#[track_caller]
fn assert_stopped_by(limit: &str, result: Result<String>) {
    let error = result.unwrap_err();
    let report = error.report().to_string();
    assert_eq!(error.kind(), ErrorKind::Limit, "{report}");
    assert!(error.message().contains(&format!("`{limit}` limit")), "{report}");
    assert!(error.help().unwrap().contains(&format!("--max-{}", limit.replace('_', "-"))), "{report}");
    assert!(error.location().is_some() && report.len() < 2000, "{report}");
}

/// Repeats what is between each `«` and `»`.
fn repeated(pattern: &str, times: usize) -> String {
    pattern.split(['«', '»']).zip([1, times].into_iter().cycle()).map(|(part, times)| part.repeat(times)).collect()
}

/// Castor, for ever: `start` once, and then `round`.
fn endlessly(start: &str, round: &str) -> String {
    format!("{{% for {start}; true; {round} %}}{{% endfor %}}")
}

#[rstest]
#[case::parentheses("ctpp", "<TMPL_var «(»1«)»>")]
#[case::parentheses("ctpl", "{«(»1«)»}")]
#[case::parentheses("castor", "{{ «(»1«)» }}")]
#[case::parentheses("castor1", "{=«(»1«)»}")]
#[case::parentheses("ctemplate", "#CALC(«(»1«)»)")]
#[case::blocks("ctpp", "«<TMPL_if x>»«</TMPL_if>»")]
#[case::blocks("blogc", "«{% ifdef A %}»«{% endif %}»")]
#[case::blocks("ctpl", "«{if 1}»«{end}»")]
#[case::blocks("castor1", "«{if $a}»")]
#[case::blocks("ctemplate", "#{«{»«}»}")]
#[case::terms("ctpp", "<TMPL_var (1«+1»)>")]
#[case::terms("ctpl", "{1«+1»}")]
#[case::terms("castor", "{{ «!»1 }}")]
#[case::modifiers("castor", "{{ 1«|raw» }}")]
#[case::indexes("ctpl", "{xs«[0]»}")]
#[case::fields("ctemplate", "${a«.a»}")]
fn nesting_is_bounded(#[case] dialect: &str, #[case] pattern: &str) {
    assert_stopped_by("nesting", render(Limits::default(), dialect, &repeated(pattern, MANY)));
}

#[rstest]
#[case("ctpp", "«<TMPL_if xs>»<TMPL_var «(»1«)»>«</TMPL_if>»")]
#[case("ctpl", "«{if 1}»{«(»1«)»}«{end}»")]
#[case("castor", "«{% if $xs %}»{{ «abs(»1«)» }}«{% endif %}»")]
#[case("ctemplate", "«#IF(1)»#CALC(«(»1«)»)«#ENDIF»")]
fn nesting_within_the_limit_renders(#[case] dialect: &str, #[case] pattern: &str) {
    assert_eq!(render(Limits::default(), dialect, &repeated(pattern, 250)).unwrap(), "1");
}

#[test]
fn a_long_choice_is_flat() {
    let text = repeated("<TMPL_if a>«<TMPL_elsif a>»<TMPL_else>last</TMPL_if>", MANY);
    assert_eq!(render(Limits::default(), "ctpp", &text).unwrap(), "last");
}

/// A grammar that tried any of these twice would never end.
#[rstest]
#[case("ctpp", "<TMPL_var «f(a[»1 1")]
#[case("ctpl", "{«a[(»1 1")]
#[case("castor", "{{ «f(»1 1")]
#[case("castor", "{{ «array(»1 1")]
#[case("castor", "{% set «$a[»1«] ??= 1» %}")]
#[case("castor", "{% foreach $xs as «[»$a«]» %}{% endforeach %}")]
#[case("ctemplate", "#CALC(«f([»1 1")]
#[case("ctemplate", "«#LINK([»")]
#[case("ctemplate", "«${a[»1 1")]
#[case("ctemplate", "#{ «if (1) {} else if (1) { »1 1")]
fn a_mistake_deep_inside_is_found_at_once(#[case] dialect: &str, #[case] pattern: &str) {
    assert_eq!(render(lowered(), dialect, &repeated(pattern, 60)).unwrap_err().kind(), ErrorKind::Syntax);
}

#[rstest]
#[case("ctpp", "«<TMPL_comment>»", ErrorKind::Syntax)]
#[case("castor", "{{ 1 «{# »", ErrorKind::Syntax)]
#[case("ctemplate", "#{ «/* »", ErrorKind::Syntax)]
#[case("ctemplate", "«#LINK(»", ErrorKind::Limit)]
#[case("ctemplate", "«#LINK(/*)»", ErrorKind::UnknownName)]
#[case("ctemplate", "«${a//}»", ErrorKind::UnknownName)]
fn openers_without_an_end_are_read_once(#[case] dialect: &str, #[case] pattern: &str, #[case] kind: ErrorKind) {
    assert_eq!(render(lowered(), dialect, &repeated(pattern, MANY)).unwrap_err().kind(), kind);
}

#[test]
fn the_source_is_bounded_in_bytes_and_in_tokens() {
    let mut limits = Limits::default();
    limits.source_size = 1 << 20;
    assert_eq!(render(limits, "ctpl", &"a".repeat(1 << 20)).unwrap().len(), 1 << 20);
    for text in ["a".repeat(2 << 20), "{a}".repeat(100_000)] {
        assert!(render(limits, "ctpl", &text).unwrap_err().message().contains("`source_size` limit"));
    }
}

#[test]
fn includes_that_multiply_are_bounded() {
    let file = |level: usize| (level.to_string(), format!("<TMPL_include '{}'>", level + 1).repeat(10));
    let files: MemoryLoader = (0..20).map(file).chain([("20".into(), "x".into())]).collect();
    let mut limits = Limits::default();
    limits.source_size = 1 << 20;
    let engine = Engine::new().with_limits(limits).with_loader(files);
    assert!(engine.load_as("ctpp", "0").unwrap_err().message().contains("`source_size` limit"));
}

#[test]
fn an_inline_include_of_itself_is_a_mistake() {
    assert_eq!(render(lowered(), "ctpp", "<TMPL_include 'main'>").unwrap_err().message(), "`main` includes itself");
}

#[rstest]
#[case::include("castor1", "{include 'main'}")]
#[case::computed_include("ctemplate", "#INCLUDE('ma' + 'in')")]
#[case::recursion("ctpp", "<TMPL_block 'a'><TMPL_call 'a'></TMPL_block><TMPL_call 'a'>")]
#[case::recursion("castor1", "{macro 'a'}«{if 1}»{usemacro 'a'}«{/if}»{/macro}{usemacro 'a'}")]
#[case::serialising("castor1", "{for $i = 0; $i < 3000; $i++}{set $a = [$a]}{/for}{$a|json_encode}")]
#[case::comparing("castor1", "{for $i = 0; $i < 3000; $i++}{set $a = [$a]}{/for}{=$a == $a}")]
fn depth_is_bounded(#[case] dialect: &str, #[case] pattern: &str) {
    assert_stopped_by("depth", render(Limits::default(), dialect, &repeated(pattern, 10)));
}

#[rstest]
#[case::while_true("castor", "{% while true %}{% endwhile %}")]
#[case::while_true("ctemplate", "#{ while (true) {} }")]
#[case::loops("ctpp", "«<TMPL_foreach xs as x>»«</TMPL_foreach>»")]
#[case::loops("blogc", "«{% foreach XS %}»«{% endforeach %}»")]
#[case::loops("ctpl", "«{for x in xs}»«{end}»")]
#[case::loops("castor1", "«{foreach $xs as $x}»«{/foreach}»")]
#[case::loops("ctemplate", "«#LIST($xs)»«#ENDLIST»")]
#[case::shared_parts("castor1", "«{set $a = [$a, $a, $a, $a, $a, $a]}»{=$a == $a}")]
fn steps_are_bounded(#[case] dialect: &str, #[case] pattern: &str) {
    assert_stopped_by("steps", render(lowered(), dialect, &repeated(pattern, 14)));
}

#[rstest]
#[case::empty_loop("{% while true %}{% endwhile %}")]
#[case::one_operation(&repeated("«{% set $a = [$a, $a] %}»{{ $a == $a }}", 60))]
#[case::one_search("{{ preg_match('/(a|a)*(?=b)/', str_repeat('a', 99)) }}")]
#[case::before_rendering("{% meta a array_sum(range(1, 2)) %}{% while true %}{% endwhile %}")]
fn a_deadline_stops_any_work(#[case] text: &str) {
    let mut limits = Limits::default();
    (limits.steps, limits.time) = (u64::MAX, Some(Duration::from_millis(20)));
    assert_stopped_by("time", render(limits, "castor", text));
}

#[test]
fn a_far_deadline_changes_nothing() {
    let mut limits = lowered();
    limits.time = Some(Duration::MAX);
    assert_eq!(render(limits, "ctpl", "{for x in xs}{x}{end}").unwrap(), "0123456789");
    limits.time = Some(Duration::from_secs(3600));
    assert_stopped_by("steps", render(limits, "castor", "{% while true %}{% endwhile %}"));
}

/// Each of these has work to do for every byte of `$s`, so it must use up the steps long before `$i` does.
#[rstest]
#[case::key("array_key_exists($s, $xs)")]
#[case::assigned_key("$a[$s] = 1")]
#[case::copied_key("array_slice($a, 0)")]
#[case::compared_key("$a == $a")]
#[case::column("array_column([$a], $s)")]
#[case::number("substr('a', $s)")]
#[case::step("$t = $s, $t++")]
#[case::regex("preg_match('/[a-z]/', $s)")]
fn work_on_a_large_value_counts_as_many_steps(#[case] round: &str) {
    let text =
        format!("{{% for $s = str_repeat('0', 100000), $a = [$s . 'x' => 1]; $i++ < 500; {round} %}}{{% endfor %}}");
    assert_stopped_by("steps", render(lowered(), "castor", &text));
}

#[rstest]
#[case::backtracking("$s = str_repeat('a', 14)", "preg_match('/(a|a)*(?=b)/', $s)")]
#[case::looking_ahead("$s = str_repeat('a', 500000)", "preg_match('/(?=.*x)a/', $s)")]
#[case::passing_over("$s = str_repeat('a', 500000)", "preg_match('/(?=a*+)\\d|a(?=a*+)\\d/', $s)")]
#[case::rescanning("$s = str_repeat('A', 100000)", "preg_replace('/.*[^A-Z]|[A-Z]/', '', $s)")]
#[case::compiling("$i = 0", "preg_match('/a' . $i++ . '/', 'a')")]
fn regular_expressions_are_paid_for(#[case] start: &str, #[case] round: &str) {
    assert_stopped_by("steps", render(lowered(), "castor", &endlessly(start, round)));
}

#[rstest]
#[case::doubled_string("castor", &endlessly("$s = 'x'", "$s = $s . $s"))]
#[case::doubled_string("ctemplate", "#{ $s = 'x'; while (true) $s += $s; }")]
#[case::doubled_string(
    "ctpp",
    "<TMPL_block 'a' args(s)><TMPL_call 'a' args(CONCAT(s, s))></TMPL_block><TMPL_call 'a' args(1)>"
)]
#[case::doubled_array("castor", &endlessly("$a = [1]", "$a = array_merge($a, $a)"))]
#[case::shared_array("castor", &endlessly("$a = [1]", "$a = [$a, $a]"))]
#[case::many_strings("castor", &endlessly("", "$a[] = str_repeat('x', 1000)"))]
#[case::objects("ctemplate", "#{ while (true) { $o = {}; $o.me = $o; } }")]
#[case::capture("ctemplate", "#NEW($s)#WHILE(true)0123456789#ENDWHILE#ENDNEW")]
#[case::repeat("ctpl", "{\"x\" * 9000000000}")]
#[case::repeat("castor", "{{ str_repeat('x', 9000000000) }}")]
#[case::range("castor", "{{ count(range(1, 9000000000)) }}")]
#[case::list_to_map("castor", "{{ count(array_reverse(range(1, 30000), true)) }}")]
#[case::padding("castor", "{{ str_pad('x', 9000000000) }}")]
#[case::pattern("castor", "{{ preg_match('/(((ab){999}){999}){999}/', 'a') }}")]
#[case::choices("castor", "{{ preg_match('/^(a|b)*$/', str_repeat('a', 100000)) }}")]
#[case::recursion("castor", "{{ preg_match('/(?R)/', 'a') }}")]
#[case::indenting("castor", "{{ 'x'|indent:9000000000 }}")]
#[case::decimals("castor", "{{ number_format(1, 9000000000) }}")]
#[case::width("ctpp", "<TMPL_var SPRINTF('%9000000000d', 1)>")]
#[case::precision("ctpp", "<TMPL_var SPRINTF('%.9000000000f', 1)>")]
#[case::replacing("castor", "{% set $s = str_repeat('x', 100000) %}{{ str_replace('x', $s, $s) }}")]
fn memory_is_bounded(#[case] dialect: &str, #[case] text: &str) {
    assert_stopped_by("memory", render(lowered(), dialect, text));
}

#[test]
fn shared_parts_cannot_be_unfolded() {
    let mut limits = lowered();
    limits.memory = 1 << 16;
    let doubling = repeated("«$a = [$a, $a], »", 60);
    assert_stopped_by("memory", render(limits, "castor", &format!("{{{{ json_encode([{doubling}]) }}}}")));

    let exposing = Engine::new().with_limits(limits).compile("castor", "main", format!("{{% meta a [{doubling}] %}}"));
    assert_stopped_by("steps", exposing.unwrap().meta(&Value::Null).map(|_| String::new()));
}

#[test]
fn memory_that_is_given_back_does_not_count() {
    let text = "{% for $i = 0; $i < 50; $i++ %}{% set $s = str_repeat('x', 200000) %}{% endfor %}{{ strlen($s) }}";
    assert_eq!(render(lowered(), "castor", text).unwrap(), "200000");
}

#[test]
fn output_is_bounded() {
    assert_stopped_by("output_size", render(lowered(), "castor1", "{while true}0123456789{/while}"));
}

#[rstest]
#[case("castor1", "{for $i = 0; $i < 100000; $i++}{set $a = ['k' => [$a]]}{/for}{=count($a)}")]
#[case("ctemplate", "#{ $o = {}; $o.me = $o; echo(count($o.me.me.me)); }")]
fn deep_and_circular_values_can_be_dropped(#[case] dialect: &str, #[case] text: &str) {
    assert_eq!(render(Limits::default(), dialect, text).unwrap(), "1");
}

#[test]
fn a_million_items_are_within_the_defaults() {
    let template =
        Engine::new().compile("ctpp", "main", "<TMPL_foreach xs as x><TMPL_var HTMLESCAPE(x)></TMPL_foreach>");
    let data = Value::from(json!({"xs": vec!["<"; 1_000_000]}));
    assert_eq!(template.unwrap().render(&data).unwrap().len(), 4_000_000);
}

#[test]
fn a_deadline_is_noticed_after_a_slow_plugin() {
    let mut limits = Limits::default();
    limits.time = Some(Duration::from_millis(1));
    let engine = Engine::new().with_limits(limits).with_tag("slow", || std::thread::sleep(Duration::from_millis(2)));
    assert_stopped_by("time", engine.compile("castor1", "main", "{slow}").unwrap().render(&Value::Null));
}

#[rstest]
#[case::nesting(&repeated("«{if 1}»«{/if}»", MANY), "`nesting` limit is 10000")]
#[case::depth("{macro 'a'}{usemacro 'a'}{/macro}{usemacro 'a'}", "`depth` limit is 100000")]
#[case::both(&repeated("{macro 'a'}«{if 1}»{usemacro 'a'}«{/if}»{/macro}{usemacro 'a'}", 500), "too deep for the stack")]
fn a_limit_on_levels_has_a_ceiling(#[case] text: &str, #[case] message: &str) {
    let mut limits = Limits::default();
    (limits.nesting, limits.depth) = (usize::MAX, usize::MAX);
    let error = render(limits, "castor1", text).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.message().contains(message), "{error}");
    assert!(!error.help().unwrap().contains("--max"), "{}", error.report());
}
