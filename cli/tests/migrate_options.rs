//! `polyplate migrate` to Jinja: the default, `--plain` and `--setting`.

mod support;

use rstest::rstest;
use serde_json::{Value, json};
use support::Folder;

const LIST: &str = "<ul>\n  <TMPL_foreach xs as x>\n  <li><TMPL_var x></li>\n  </TMPL_foreach>\n</ul>\n";
const ITEMS: (&str, &str) = ("data.json", r#"{"xs": ["<a>", "b"]}"#);

fn files_of(folder: &Folder) -> Vec<Value> {
    serde_json::from_str::<Value>(&folder.read("report.json")).unwrap()["files"].as_array().unwrap().clone()
}

#[rstest]
fn by_default_nothing_is_assumed(#[values("true", "10.0", "null", "\"0\"")] value: &str) {
    let data = format!(r#"{{"n": {value}}}"#);
    let folder = Folder::with(&[("a.ctpp", "<TMPL_var n><TMPL_if n>!</TMPL_if>"), ("data.json", &data)]);
    let unseen = folder.run("migrate a.ctpp --to jinja --report report.json").output();
    assert_eq!((&files_of(&folder)[0]["status"], &files_of(&folder)[0]["findings"]), (&json!("exact"), &json!([])));
    // The text that was written without the sample is the one that passes with it.
    assert_eq!(folder.run("migrate a.ctpp --to jinja --verify data.json").output(), unseen);
}

#[test]
fn plain_states_an_assumption_once_with_its_number_of_places() {
    let folder = Folder::with(&[("t/a.ctpp", "<TMPL_var n> <TMPL_var n>"), ("t/b.ctpp", "<TMPL_var n>")]);
    let told = folder.run("migrate t --to jinja --plain --out-dir out --report report.json").complaint(0);
    assert_eq!(folder.read("out/a.jinja"), "{{ n }} {{ n }}");
    for text in [told, folder.read("report.json")] {
        let stated = Vec::from_iter(text.lines().filter(|line| line.contains("`n` is")));
        assert!(matches!(stated[..], [line] if line.contains("(3 places)")), "{text}");
    }
    let files = files_of(&folder);
    assert_eq!(Vec::from_iter(files.iter().map(|file| &file["status"])), ["conditional"; 2]);
    assert!(files[1]["findings"][0]["message"].as_str().unwrap().contains("a.ctpp"), "{}", files[1]);
}

#[rstest]
#[case::printing("{{ TITLE }}")]
#[case::definition("{% ifdef A %}{{ A }}{% endif %}")]
#[case::truth("{% ifndef A %}none{% endif %}")]
#[case::comparison_with_text("{% if A == \"x\" %}y{% endif %}")]
#[case::comparison_of_variables("{% if A != B %}y{% endif %}")]
#[case::listing("{% block listing %}{{ TITLE }}{% endblock %}")]
#[case::words("{% foreach TAGS %}x{% endforeach %}")]
fn plain_assumes_nothing_that_the_strings_of_blogc_cannot_break(#[case] text: &str) {
    let folder = Folder::with(&[("a.blogc", text)]);
    folder.run("migrate a.blogc --to jinja --plain --report report.json").output();
    assert_eq!(files_of(&folder)[0]["findings"], json!([]));
}

#[rstest]
#[case::misspelt("jinja", "autoescap", "did you mean `autoescape`?")]
#[case::unknown("jinja", "colour", "`autoescape`, `keep_trailing_newline`, `trim_blocks` and `lstrip_blocks`")]
#[case::target_without_any("castor", "autoescape", "`castor` has no settings")]
fn a_wrong_setting_is_wrong_usage(#[case] target: &str, #[case] setting: &str, #[case] help: &str) {
    let folder = Folder::with(&[("a.ctpp", LIST)]);
    let message = folder.run(&format!("migrate a.ctpp --to {target} --setting {setting} --out-dir out")).complaint(2);
    assert!(message.contains(&format!("unknown setting `{setting}`")) && message.contains(help), "{message}");
    assert!(!folder.path("out").exists());
}

/// `--verify` renders in an environment that has the settings.
#[rstest]
#[case("autoescape")]
#[case("keep_trailing_newline")]
#[case("trim_blocks")]
#[case("lstrip_blocks")]
#[case("autoescape --setting keep_trailing_newline --setting trim_blocks --setting lstrip_blocks")]
fn the_result_is_right_under_a_setting(#[case] settings: &str, #[values("", " --plain")] plain: &str) {
    let folder = Folder::with(&[("a.ctpp", LIST), ITEMS]);
    let line = format!("migrate a.ctpp --to jinja --verify data.json{plain}");
    assert_ne!(folder.run(&format!("{line} --setting {settings}")).output(), folder.run(&line).output());
}

#[rstest]
fn crlf_lines_stay_readable(#[values("", " --plain", " --setting trim_blocks")] options: &str) {
    let folder = Folder::with(&[("a.ctpp", &LIST.replace('\n', "\r\n")), ITEMS]);
    let text = folder.run(&format!("migrate a.ctpp --to jinja --verify data.json{options}")).output();
    assert!(!text.contains(r"\r") && text.contains("\r\n  <li>{{ x }}</li>\r\n"), "{text}");
}
