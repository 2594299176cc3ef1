//! No input is passed over in silence, taken for what it is not, or read past its limit.

mod support;

use std::io::Write;
use std::process::Stdio;

use rstest::rstest;
use serde_json::Value;
use support::{Folder, Run};

const TAG: &str = "<TMPL_var v>";

/// The files that `check` and `migrate` both find.
fn found(folder: &Folder, arguments: &str) -> Vec<String> {
    let list = |line: String, key: &str| -> Vec<String> {
        let report: Value = serde_json::from_str(&folder.run(&line).output()).unwrap();
        report["files"].as_array().unwrap().iter().map(|file| file[key].as_str().unwrap().into()).collect()
    };
    let checked = list(format!("check {arguments} --format json"), "path");
    assert_eq!(list(format!("migrate {arguments} --to jinja --out-dir .out --force --report -"), "source"), checked);
    checked
}

#[rstest]
fn ignore_files_count_up_to_the_top_of_the_repository(#[values(".gitignore", ".ignore")] name: &str) {
    let folder = Folder::with(&[(name, "*.tmpl"), ("p/.git/HEAD", ""), ("p/t/a.tmpl", TAG), ("p/t/b.ctpp", TAG)]);
    folder.write(&format!("p/{name}"), "/t/b.ctpp\nc.*");
    folder.write(&format!("p/t/{name}"), "!c.ctpp");
    ["p/t/c.ctpp", "p/t/c.tmpl"].iter().for_each(|name| folder.write(name, TAG));
    assert_eq!(found(&folder, "p/t"), ["p/t/a.tmpl", "p/t/c.ctpp"]);
    assert_eq!(found(&folder, "."), ["./p/t/a.tmpl", "./p/t/c.ctpp"]);
}

#[test]
fn ext_adds_extensions() {
    let folder = Folder::with(&[("s/a.HTML", TAG), ("s/b.tmpl", TAG), ("s/c.txt", TAG), ("s/d.css", TAG)]);
    assert_eq!(found(&folder, "s"), ["s/b.tmpl"]);
    assert_eq!(found(&folder, "s --ext html --ext .txt"), ["s/a.HTML", "s/b.tmpl", "s/c.txt"]);
}

#[rstest]
fn the_tags_of_another_dialect_get_a_warning(#[values("render", "check", "migrate --to jinja")] command: &str) {
    let folder = Folder::with(&[("plain.tpl", "<p>hello</p><script>$menu = $(a);</script>"), ("a.tpl", TAG)]);
    assert!(!folder.run(&format!("{command} plain.tpl")).stderr.contains("tags of"));
    assert!(folder.run(&format!("{command} a.tpl")).complaint(0).contains("tags of `ctpp`"));
}

#[rstest]
fn that_warning_is_a_finding(#[values("${v}", "{$v}", "{{ $v }}", "{v}")] text: &str) {
    let report = Folder::with(&[("a.ctpp", text)]).run("check a.ctpp --format json").output();
    let report: Value = serde_json::from_str(&report).unwrap();
    assert!(report["warnings"] == 1 && report["files"][0]["findings"][0]["kind"] == "other-dialect");
}

#[rstest]
#[case("render page.ct2")]
#[case("render page.ct2 --dialect ctpp --encoding raw")]
#[case("render main.ctpp")]
#[case("check page.ct2")]
#[case("migrate page.ct2 --from ctpp --encoding latin1 --to jinja")]
fn a_compiled_template_is_named_as_one(#[case] line: &str) {
    let folder = Folder::with(&[("main.ctpp", "<TMPL_include 'page.ct2'>")]);
    folder.write("page.ct2", b"CTPP\x02\0\0\0\0\0\0\0\xb8\x1eHello");
    assert!(folder.run(line).complaint(1).contains("compiled CT++"));
}

#[rstest]
fn a_template_on_standard_input_is_not_read_past_the_limit(#[values("render", "check")] command: &str) {
    let folder = Folder::with(&[]);
    let mut command = folder.command(&[command, "-", "--dialect", "ctpl", "--max-source-size", "1000"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    assert!(child.stdin.take().unwrap().write_all(&vec![b'a'; 8 << 20]).is_err());
    assert!(String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap().contains("--max-source-size"));
}

#[rstest]
#[case("render a.ctpl --catalog big.po")]
#[case("blogc -t a.ctpl big.po")]
#[case("ctpl a.ctpl -e big.po")]
fn the_limit_on_data_holds_for_catalogs_and_the_stand_in_commands(#[case] line: &str) {
    let folder = Folder::with(&[("a.ctpl", "a"), ("big.po", &"# a comment\n".repeat(100))]);
    let mut command = folder.command(&Vec::from_iter(line.split(' ')));
    assert!(Run::of(command.env("POLYPLATE_MAX_DATA_SIZE", "1000"), "").complaint(1).contains("`data_size`"));
}
