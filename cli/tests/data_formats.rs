//! What each format of `--data` means, and the limits on it.

mod support;

use rstest::rstest;
use support::{Folder, Run};

/// The variable `v` as JSON, or else the complaint.
fn v_of(name: &str, text: &str) -> Result<String, String> {
    let run = Folder::with(&[("a.castor", "{{ $v|json_encode }}"), (name, text)])
        .run(&format!("render a.castor --data {name}"));
    if run.status == 0 { Ok(run.stdout) } else { Err(run.complaint(1)) }
}

#[rstest]
#[case("a.json5", "{v: [0x1F, .5, +5, 'it\\'s'], /* end */} // really", r#"[31,0.5,5,"it's"]"#)]
#[case("a.json5", "{v: \"\\x41 green \\\ntea\"}", r#""A green tea""#)]
#[case(
    "a.yaml",
    "v: [2024_05, 0b11, 1:30, inf, yes, tRue, 007]",
    r#"["2024_05","0b11","1:30","inf","yes","tRue","007"]"#
)]
#[case(
    "a.yaml",
    "v: [0x1F, 0o17, +5, .5, 1e3, TRUE, ~, !!str 1, !!int '007']",
    r#"[31,15,5,0.5,1000,true,null,"1",7]"#
)]
#[case("a.yaml", "\u{feff}v: {1.10: new, 1.1: old}\n---\n", r#"{"1.10":"new","1.1":"old"}"#)]
#[case("a.yaml", "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nv: {<<: [*a, *b], x: 3}", r#"{"x":3,"y":1,"z":2}"#)]
#[case("data", "'my key': 1\nv: 2", "2")]
fn values_are_read_as_their_format_has_them(#[case] name: &str, #[case] text: &str, #[case] json: &str) {
    assert_eq!(v_of(name, text).as_deref(), Ok(json));
}

#[rstest]
#[case("a.json5", "{v: 010}", "a.json5:1:5")]
#[case("a.json5", "{v: 1}\r\n n", "a.json5:2:2")]
#[case("a.json5", "{v:\n[1,", "a.json5:2:")]
#[case("a.yaml", "v: 1\nv: 2", "`v` is given twice")]
#[case("a.yaml", "v: 1\n---\nv: 2", "a second document")]
#[case("a.yaml", "v: &v [*v]", "a.yaml:1:8")]
#[case("a.yaml", "v: !!int x", "is no `!!int`")]
#[case("a.json", "{\u{a0}\"v\": 1}", "U+00A0")]
#[case("a.json5", "{\u{200b}v: 1}", "U+200B")]
#[case("a.toml", "v\u{a0}= 1", "U+00A0")]
#[case("a.yaml", "a: 1\nv:\u{a0}2\n", "U+00A0")]
#[case("a.env", "v =\u{a0}1;", "U+00A0")]
#[case("a.csv", "v\n1", "--each")]
fn what_a_format_forbids_is_refused(#[case] name: &str, #[case] text: &str, #[case] part: &str) {
    let complaint = v_of(name, text).unwrap_err();
    assert!(complaint.contains(part), "{complaint}");
}

#[rstest]
fn infinity_is_a_float(#[values(("a.yaml", "v: -.inf"), ("a.json5", "{v: -Infinity}"))] file: (&str, &str)) {
    let folder = Folder::with(&[("a.castor", "{{ $v }}"), file]);
    assert_eq!(folder.run(&format!("render a.castor --data {}", file.0)).output(), "-INF");
}

#[rstest]
#[case("TITLE: Tea\nITEMS:\n  - a\n  - b\n", "Tea:ab")]
#[case("TITLE: Tea\n", "Tea:")]
#[case::a_blogc_source_has_dashes("TITLE: Tea\n---\ntext\n", ":Tea")]
fn yaml_on_standard_input_may_have_capitals(#[case] text: &str, #[case] page: &str) {
    let template = "<TMPL_var TITLE>:<TMPL_var entry.TITLE><TMPL_if ITEMS><TMPL_foreach ITEMS as x><TMPL_var x></TMPL_foreach></TMPL_if>";
    let folder = Folder::with(&[("a.ctpp", template)]);
    assert_eq!(Run::of(&mut folder.command(&["render", "a.ctpp", "--data", "-"]), text).output(), page);
}

#[test]
fn a_definition_may_be_json() {
    let folder = Folder::with(&[("a.castor", "{{ $v|json_encode }}")]);
    let page = folder.run("render a.castor -D v.n:=3 -D v.s=3 -D v.l:=[true] -D v.t=a:=b").output();
    assert_eq!(page, r#"{"n":3,"s":"3","l":[true],"t":"a:=b"}"#);
    assert!(folder.run("render a.castor -D v:=tea").complaint(2).contains("takes JSON"));
}

#[rstest]
fn the_limit_on_nesting_is_named_and_can_be_raised(#[values("a.json", "a.json5", "a.yaml")] name: &str) {
    let text = format!(r#"{{"a": {}{}}}"#, "[".repeat(5000), "]".repeat(5000));
    let folder = Folder::with(&[("a.ctpl", "x"), (name, &text)]);
    assert!(folder.run(&format!("render a.ctpl --data {name}")).complaint(1).contains("--max-nesting"));
    assert_eq!(folder.run(&format!("render a.ctpl --data {name} --max-nesting 5001")).output(), "x");
}

#[rstest]
#[case("a.json", "{\"a\": [", "]}")]
#[case("a.json5", "{a: [", "]}")]
#[case("a.yaml", "a: [", "]")]
#[case("a.toml", "a = [", "]")]
#[case("a.env", "a = [", "];")]
fn bytes_and_values_have_a_limit(#[case] name: &str, #[case] start: &str, #[case] end: &str) {
    let folder = Folder::with(&[("a.ctpl", "x"), (name, &[start, &"[],".repeat(20_000), "1", end].concat())]);
    let render = |limit| folder.run(&format!("render a.ctpl --data {name} --max-data-size {limit}"));
    assert!(render(1000).complaint(1).contains("too large"));
    assert!(render(100_000).complaint(1).contains("too many values"));
    assert_eq!(render(10_000_000).output(), "x");
}

#[cfg(unix)]
#[rstest]
fn endless_data_is_refused(#[values("--data=-", "--data=/dev/zero", "--each=-", "--catalog=/dev/zero")] flag: &str) {
    let folder = Folder::with(&[("a.ctpl", "x")]);
    let mut command = folder.command(&["render", "a.ctpl", flag, "-o", "{id}", "--max-data-size", "1000"]);
    let output = command.stdin(std::fs::File::open("/dev/zero").unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("--max-data-size"), "{output:?}");
}
