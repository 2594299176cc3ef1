//! The formats of `--data`.

mod support;

use rstest::rstest;
use support::{Folder, Run};

#[rstest]
#[case("a.json", "{'name': 'Ada', /* old */ 'ports': [80, 443,],}")]
#[case("a.YML", "name: Ada\nports: [80, 443]\n")]
#[case("a.toml", "name = 'Ada'\nports = [80, 443]\n")]
#[case("a.env", "# site\nname = \"Ada\"; ports = [0x50, 443];")]
#[case("data", "name: Ada\nports:\n  - 80\n  - 443\n")]
fn each_format_gives_the_same_page(#[case] name: &str, #[case] text: &str) {
    let folder = Folder::with(&[("a.ctpl", "{name} {ports[0] + ports[1]}"), (name, text)]);
    assert_eq!(folder.run(&format!("render a.ctpl --data {name}")).output(), "Ada 523");
}

#[test]
fn formats_merge_and_keep_their_order_of_keys() {
    let folder = Folder::with(&[
        ("a.tmpl", "<TMPL_var m.z> <TMPL_var m.a> <TMPL_var m.y> <TMPL_var m.k>"),
        ("a.toml", "[m]\nz = 2024-05-06T07:08:09\na = 1"),
        ("b.yaml", "m: {a: no, y: 007}"),
    ]);
    let page = folder.run("render a.tmpl --data a.toml --data b.yaml -D m.k=v").output();
    assert_eq!(page, "2024-05-06 07:08:09 no 007 v");
    folder.write("a.tpl", "{foreach $m as $key => $item}{$key}{/foreach}");
    assert_eq!(folder.run("render a.tpl --data a.toml --data b.yaml").output(), "zay");
}

#[test]
fn the_format_can_be_named() {
    let folder = Folder::with(&[("a.ctpl", "{a}")]);
    let mut command = folder.command(&["render", "a.ctpl", "--data", "-", "--data-format", "toml"]);
    assert_eq!(Run::of(&mut command, "a = 1").output(), "1");
}

#[test]
fn blogc_sources_are_an_entry_or_a_listing() {
    let folder = Folder::with(&[
        ("a.tmpl", "{{ SITE }}{% block entry %}{{ CONTENT }}{% endblock %}{% block listing %} {{ T }}{% endblock %}"),
        ("one.txt", "T: One\n---\n*a*\n"),
        ("two.txt", "T: Two\n"),
        ("site.yaml", "SITE: 7\nFILTER_REVERSE: true"),
    ]);
    assert_eq!(folder.run("render a.tmpl --data one.txt -D SITE=S").output(), "S<p><em>a</em></p>\n");
    assert_eq!(folder.run("render a.tmpl --data one.txt --data two.txt --data site.yaml").output(), "7 Two One");
}

#[rstest]
#[case("a.json", "{\n  \"é\": ?}", "a.json:2:8")]
#[case("a.yaml", "é: é\nb: *absent\n", "a.yaml:2:4")]
#[case("a.toml", "a = 1\nb = ?\n", "a.toml:2:5")]
#[case("a.env", "a = 1;\nb = ?;", "a.env:2:5")]
#[case("a.txt", "A: 1\nb\n", "a.txt:2:1")]
fn a_bad_file_gets_its_line_and_column(#[case] name: &str, #[case] text: &str, #[case] place: &str) {
    let complaint =
        Folder::with(&[("a.ctpl", ""), (name, text)]).run(&format!("render a.ctpl --data {name}")).complaint(1);
    assert!(complaint.contains(place), "{complaint}");
}

#[rstest]
fn deep_data_is_refused(#[values(("a.json", "{'a':"), ("a.yaml", "a: "), ("a.toml", "a = "))] file: (&str, &str)) {
    let (name, start) = file;
    let folder = Folder::with(&[("a.ctpl", ""), (name, &[start, &"[".repeat(100_000), &"]".repeat(100_000)].concat())]);
    assert!(folder.run(&format!("render a.ctpl --data {name}")).complaint(1).contains(&format!("{name}:1:")));
}

#[test]
fn yaml_aliases_work_but_cannot_explode() {
    let folder = Folder::with(&[("a.ctpl", "{a3[1][1][1][0]}")]);
    let level = |n: usize| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9));
    let levels = |count| "a0: &a0 [x]\n".to_owned() + &(1..=count).map(level).collect::<String>();
    folder.write("a.yaml", levels(3));
    assert_eq!(folder.run("render a.ctpl --data a.yaml").output(), "x");
    folder.write("a.yaml", levels(20));
    assert!(folder.run("render a.ctpl --data a.yaml").complaint(1).contains("a.yaml:"));
}

#[test]
fn strict_makes_a_missing_variable_an_error() {
    let folder = Folder::with(&[("a.tmpl", "<TMPL_if absent>x</TMPL_if><TMPL_var titel>")]);
    assert_eq!(folder.run("render a.tmpl -D title=x").output(), "");
    assert!(folder.run("render a.tmpl -D title=x --strict").complaint(1).contains("did you mean `title`?"));
    assert_eq!(folder.run("render a.tmpl -D titel=x --strict").output(), "x");
}
