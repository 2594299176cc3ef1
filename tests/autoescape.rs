//! Automatic escaping, in every dialect.

use polyplate::{Autoescape, Engine, Limits, MemoryLoader};
use rstest::rstest;
use serde_json::json;

fn render(autoescape: Autoescape, dialect: &str, text: &str) -> String {
    let engine = Engine::new().with_autoescape(autoescape).with_loader(MemoryLoader::from_iter([("part.tpl", "{$V}")]));
    let data = json!({"V": "<&>", "xs": ["<&>"], "m": {"<&>": 1}, "quotes": "\"'"});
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
