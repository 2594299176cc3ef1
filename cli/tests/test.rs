//! `polyplate test`.

mod support;

use support::{BINARY, Folder, Run};

const CASES: &str = r#"dialect = "ctpl"
[[case]]
name = "right"
template = "{1 + 1}"
output = "2"
[[case]]
name = "wrong"
template = "a\n{1 + 1}\n"
output = "a\n3\n"
[[case]]
name = "refused"
template = "{"
error = true
"#;

const REPORT: &str = "FAIL mine.toml: wrong: the output differs
--- expected
+++ actual
@@ -1,2 +1,2 @@
 a
-3
+2

dialect  passed  failed  left out
ctpl          2       1         0
total         2       1         0
";

#[test]
fn every_way_to_run_gives_the_diff_and_the_table() {
    let folder = Folder::with(&[("mine.toml", CASES)]);
    let (plain, spelt_out) = (format!("'{BINARY}'"), format!("'{BINARY}' render {{template}} --dialect={{dialect}}"));
    for engine in [&[][..], &["--engine", &plain], &["--engine", &spelt_out]] {
        let run = Run::of(folder.command(&["test", "mine.toml"]).args(engine), "");
        assert_eq!((run.status, &*run.stdout), (1, REPORT));
    }
}

#[test]
fn running_nothing_is_no_success() {
    let folder = Folder::with(&[("mine.toml", CASES)]);
    assert!(folder.run("test mine.toml --dialect ctpp").complaint(1).contains("no case to run"));
    assert!(folder.run("test mine.toml --engine no-such-engine").complaint(1).contains("cannot run"));
}

#[test]
fn junit_spells_out_what_xml_cannot_hold() {
    let hostile = "[[case]]\nname = \"<a>\\u0000\"\ntemplate = \"]]>&\\u001b[1m\\uffff\"\noutput = ''\n";
    let folder = Folder::with(&[("mine.toml", &format!("{CASES}{hostile}"))]);
    let run = folder.run("test mine.toml --format junit");
    assert_eq!(run.status, 1);
    let suite = r#"<testsuite name="mine.toml" tests="4""#;
    for part in [suite, r#"failures="2""#, r#"name="&lt;a&gt;\u{0}""#, r"+]]&gt;&amp;\u{1b}[1m\u{ffff}"] {
        assert!(run.stdout.contains(part), "{part} in {}", run.stdout);
    }
    assert!(run.stdout.starts_with("<?xml") && run.stdout.ends_with("</testsuites>\n"));
}

fn record(folder: &Folder, engine: &str) -> Run {
    Run::of(&mut folder.command(&["test", "mine.toml", "--record", "--engine", engine]), "")
}

#[test]
fn recording_fills_in_results_and_replaces_those_of_an_engine() {
    let file = |[new, stale, refused]: [&str; 3]| {
        format!(
            "# Mine.\ndialect = 'ctpl'\n[[case]]\nname = 'new'\ntemplate = '{{1 + 1}}'\n{new}\
             [[case]]\nname = 'stale'\n{stale} # why\ntemplate = 'a'\n\
             [[case]]\nname = 'manual'\nbasis = 'manual'\ntemplate = 'a'\noutput = 'b'\n\
             [[case]]\nname = 'refused'\ntemplate = '{{'\n{refused}"
        )
    };
    let folder = Folder::with(&[("mine.toml", &file(["", "error = true", ""]))]);
    assert!(folder.run("test mine.toml").complaint(1).contains("--record"));
    let run = record(&folder, &format!("'{BINARY}'"));
    assert!(run.stderr.contains("CHANGED mine.toml: stale"), "{run:?}");
    assert_eq!(run.output(), "2 new, 1 changed, 0 unchanged, 1 left to the manual\n");
    assert_eq!(folder.read("mine.toml"), file(["output = \"2\"\n", "output = \"a\"", "error = true\n"]));
}

#[cfg(unix)]
#[rstest::rstest]
#[case::missing("no-such-engine")]
#[case::missing_behind_a_shell("sh -c no-such-engine")]
#[case::set_up_wrongly("sh no-such-script.sh")]
#[case::killed("sh -c 'kill -9 $$'")]
#[case::killed_by_this_case("sh -c 'grep -q x.y $0 || exit 0; echo Segmentation fault >&2; exit 139' {template}")]
fn a_broken_engine_records_nothing(#[case] engine: &str) {
    let cases = "dialect = 'ctpl'\n[[case]]\nname = 'a'\ntemplate = 'x y'\n";
    let folder = Folder::with(&[("mine.toml", cases)]);
    record(&folder, engine).complaint(1);
    assert_eq!(folder.read("mine.toml"), cases);
}
