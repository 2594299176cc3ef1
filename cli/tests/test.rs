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
