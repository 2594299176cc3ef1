//! Automatic escaping, in every dialect.

use polyplate::check::FindingKind;
use polyplate::{Autoescape, Engine, Limits, MemoryLoader, Source};
use rstest::rstest;
use serde_json::json;

fn render(autoescape: Autoescape, dialect: &str, text: &str) -> String {
    let engine = Engine::new().with_autoescape(autoescape).with_loader(MemoryLoader::from_iter([("part.tpl", "{$V}")]));
    let engine = engine.with_stubs(true).with_tag("rule", || "<hr>");
    let data = json!({"V": "<&>", "tag": "<b>", "entity": "&lt;b&gt;", "n": 60, "digits": "60", "format": "%'<3s", "xs": ["<&>"], "m": {"<&>": 1}, "quotes": "\"'"});
    engine.compile(dialect, "main", text).unwrap().render(&data.into()).unwrap()
}

#[rstest]
#[case("ctpp", "<b><TMPL_var V></b>")]
#[case("ctpp", "<b><TMPL_var DEFAULT(missing, V)></b>")]
#[case("ctpp", "<b><TMPL_foreach m as it><TMPL_var it.__key__></TMPL_foreach></b>")]
#[case("ctpp", "<TMPL_block 'b' args(s)><b><TMPL_var s></b></TMPL_block><TMPL_call 'b' args(V)>")]
#[case("ctpp", "<b><TMPL_var BASE64_DECODE(BASE64_ENCODE(V))></b>")]
#[case("blogc", "<b>{{ V }}</b>")]
#[case("blogc", "<b>{% foreach V %}{{ FOREACH_ITEM }}{% endforeach %}</b>")]
#[case("ctpl", "<b>{xs[0]}</b>")]
#[case("ctpl", "<b>{\"<\" + \"&>\"}</b>")]
#[case("castor", "<b>{{ $V|lower }}</b>")]
#[case("castor", "<b>{% include 'part.tpl' %}</b>")]
#[case("castor", "<b>{% cycle $xs %}</b>")]
#[case("castor", "<b>{% repeat_string $V, 1 %}</b>")]
#[case("castor", "{% stripws %}<b>\n{{ $V }}\n</b>{% endstripws %}")]
#[case("castor1", "<b>{$V}</b>")]
#[case("ctemplate", "<b>$V</b>")]
#[case("ctemplate", "<b>#{ echo(\"$V\"); }</b>")]
#[case("ctemplate", "#NEW($s)<b>$V</b>#ENDNEW$s")]
#[case("ctemplate", "#APPEND($s)<b>$V#ENDAPPEND#APPEND($s)</b>#ENDAPPEND$s")]
#[case("ctemplate", "<b>#APPEND($V)#ENDAPPEND$V</b>")]
fn printed_values_are_escaped_only_on_request(#[case] dialect: &str, #[case] text: &str) {
    assert_eq!(render(Autoescape::Html, dialect, text), "<b>&lt;&amp;&gt;</b>");
    assert_eq!(render(Autoescape::None, dialect, text), "<b><&></b>");
}

#[rstest]
#[case("ctpp", "<TMPL_var HTMLESCAPE(V)>")]
#[case("ctpp", "<TMPL_var XMLESCAPE(V, V)>")]
#[case("ctpp", "<TMPL_var FORM_PARAM('a', V)><TMPL_var HREF_PARAM('a', V)>")]
#[case("ctpp", "<TMPL_var CONCAT('<b>', HTMLESCAPE(V), '</b>')>")]
#[case("ctpp", "<TMPL_block 'b' args(s)><TMPL_var s></TMPL_block><TMPL_call 'b' args(HTMLESCAPE(V))>")]
#[case("castor", "{{ $V|eschtml|nl2br }}")]
#[case("castor", "{{ $V|raw }}")]
#[case("castor", "{! autoescape !}{{ $V }}")]
#[case("castor1", "{assign $s = htmlspecialchars($V)}{$s}")]
fn what_the_template_escapes_is_left_alone(#[case] dialect: &str, #[case] text: &str) {
    assert_eq!(render(Autoescape::Html, dialect, text), render(Autoescape::None, dialect, text));
}

#[rstest]
#[case::equal_to_a_capture("ctemplate", "#NEW($open)<b>#ENDNEW$tag$open", "&lt;b&gt;<b>")]
#[case::equal_to_escaped(
    "castor1",
    "{assign $t = htmlspecialchars($tag)}{$entity} {$t}",
    "&amp;lt;b&amp;gt; &lt;b&gt;"
)]
#[case::without_quotes("castor1", "{=htmlspecialchars($quotes . $V, ENT_NOQUOTES)}", "&quot;&#39;&lt;&amp;&gt;")]
#[case::character("castor1", "{=sprintf('%c', htmlspecialchars($digits))}", "&lt;")]
#[case::character_in_markup("castor1", "{assign $c = sprintf('%c', $n)}{=$c . htmlspecialchars('')}", "&lt;")]
#[case::padding("castor1", "{=sprintf($format, htmlspecialchars('a'))}", "&lt;&lt;a")]
#[case::recoded("ctpp", "<TMPL_var ICONV('UTF-16LE', 'UTF-16BE', HTMLESCAPE('ab'))>", "ba")]
#[case::json("ctpp", "<TMPL_var JSON(quotes)>", r"&quot;\&quot;&#39;&quot;")]
#[case::format("ctpp", "<TMPL_var SPRINTF('<i>%s %d', HTMLESCAPE(tag), n)>", "<i>&lt;b&gt; 60")]
#[case::literal_choice("castor1", "{=$none ? htmlspecialchars($V) : '<hr>'}", "<hr>")]
#[case::literal_in_a_variable(
    "castor1",
    "{assign $s = '<i>'}{assign $s .= htmlspecialchars($tag)}{$s}",
    "<i>&lt;b&gt;"
)]
#[case::replaced("castor1", "{=str_replace('<', htmlspecialchars('&'), $V)}", "&amp;&amp;&gt;")]
#[case::key("castor1", "{foreach array(htmlspecialchars($tag) => 1) as $k => $x}{$k}{/foreach}", "&lt;b&gt;")]
#[case::address(
    "castor1",
    "{assign $u = $V . urlencode($tag)}{$u|eschtml} {$u}",
    "&lt;&amp;&gt;%3Cb%3E &lt;&amp;&gt;%3Cb%3E"
)]
#[case::only_measured("castor1", "{=strlen(htmlspecialchars('a') . $V)}", "4")]
#[case::tag("castor1", "{rule}", "<hr>")]
#[case::stub_of_a_tag("castor1", "{link $tag, htmlspecialchars($tag)}", "[link &lt;b&gt;, &lt;b&gt;]")]
#[case::stub_of_a_function("castor1", "{=f($m)}{=f(htmlspecialchars($tag))}", "[f (&lt;&amp;&gt;: 1)][f &lt;b&gt;]")]
#[case::stub_of_a_block("castor1", "{box $tag}<i>{/box}", "[box &lt;b&gt;]<i>[/box]")]
#[case::stub_of_a_file("castor1", "{include 'a~' . $tag}", "[include a~&lt;b&gt;]")]
fn the_mark_is_on_the_string(#[case] dialect: &str, #[case] text: &str, #[case] expected: &str) {
    assert_eq!(render(Autoescape::Html, dialect, text), expected);
}

#[rstest]
#[case("castor1", "{assign $t = htmlspecialchars($a)}{$t}{=$t . '<br>'}{=count($a)}", 0)]
#[case("castor1", "{assign $t = htmlspecialchars($a)}{while $a}{$t}{assign $t = $a}{/while}", 1)]
#[case("castor1", "{if $a}{assign $t = htmlspecialchars($a)}{/if}{$t}", 1)]
#[case("castor1", "{assign $t = ''}{include $file}{$t}", 1)]
#[case("castor1", "{=htmlspecialchars($a, ENT_NOQUOTES)}{=sprintf('%c', htmlspecialchars($a))}", 2)]
#[case("castor1", "{foreach $xs as $r['x']}{$r['x']}{/foreach}", 1)]
#[case("ctpp", "<TMPL_var SPRINTF('%s %d', HTMLESCAPE(v), n)><TMPL_var JSON(v)>", 1)]
#[case("ctpp", "<TMPL_block 'b' args(s)><TMPL_var s></TMPL_block><TMPL_call 'b' args(HTMLESCAPE(v))>", 0)]
#[case("ctpp", "<TMPL_block 'b' args(s)><TMPL_var s></TMPL_block><TMPL_call 'b' args(v)>", 1)]
#[case("ctemplate", "#NEW($s)<b>#ENDNEW$s", 0)]
#[case("ctemplate", "#NEW($s)<b>#ENDNEW#LIST($rows)$s#ENDLIST", 1)]
fn check_lists_what_can_hold_data(#[case] dialect: &str, #[case] text: &str, #[case] count: usize) {
    let check = Engine::new().check(Some(dialect), &Source::new("main", text));
    assert_eq!(check.findings.iter().filter(|each| each.kind == FindingKind::Unescaped).count(), count, "{check:?}");
}

#[test]
fn only_the_unescaped_part_of_a_join_is_escaped() {
    let joined = render(Autoescape::Html, "ctpp", "<TMPL_var CONCAT(HTMLESCAPE(V), '<br>', V)>");
    assert_eq!(joined, "&lt;&amp;&gt;<br>&lt;&amp;&gt;");
}

#[test]
fn a_long_run_of_appends_stays_markup() {
    let text = "#FOR($i = 0; $i < 1000; $i++)#APPEND($s, '<br>')$V#ENDAPPEND#ENDFOR$s";
    let mut limits = Limits::default();
    limits.memory = 1 << 20;
    let template =
        Engine::new().with_limits(limits).with_autoescape(Autoescape::Html).compile("ctemplate", "main", text);
    assert_eq!(template.unwrap().render(&json!({"V": "<"}).into()).unwrap(), ["&lt;"; 1000].join("<br>"));
}

#[test]
fn both_quotes_are_escaped() {
    assert_eq!(render(Autoescape::Html, "ctpl", "{quotes}"), "&quot;&#39;");
}
