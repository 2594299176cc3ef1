//! No command writes over its input or damages an output, and each acts as the shell's `>` does.

#![cfg(unix)]

mod support;

use std::ffi::OsStr;
use std::fs::{self, File, Permissions};
use std::io::{BufRead, BufReader};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, Stdio};

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;
use rstest::rstest;
use support::{BINARY, Folder, Run};

const NOBODY: u32 = 65534;
const FILES: &[(&str, &str)] = &[
    ("t.tmpl", "hi <TMPL_var v><TMPL_include 'part.inc'>"),
    ("part.inc", "!"),
    ("late.castor", "{% set $name = 'part' . '.inc' %}{% include $name %}"),
    ("page.jinja", "{% include 'part.inc' %}"),
    ("polyplate_support.py", "# helpers"),
    ("d.json", r#"{"v": "a"}"#),
    ("bad.json", "{"),
    ("r.jsonl", "{\"v\": \"a\", \"to\": \"x\"}\n"),
    ("fr.properties", "a = b"),
    ("b.blogc", "hi a!"),
    ("post.txt", "TITLE: a\n---\n"),
    ("c.ctpl", "hi a!"),
    ("x", "old"),
];
/// Each writes `hi a!` to the file `x`.
const WRITERS: [&str; 4] = [
    "render t.tmpl -D v=a -o x",
    "render t.tmpl --each r.jsonl -o {to}",
    "blogc -t b.blogc post.txt -o x",
    "ctpl c.ctpl -o x",
];

fn names(folder: &Folder) -> Vec<String> {
    let mut names = Vec::from_iter(fs::read_dir(folder.path("")).unwrap().map(|it| it.unwrap().file_name()));
    names.sort();
    names.into_iter().map(|name| name.into_string().unwrap()).collect()
}

/// Runs a line of the shell, in which `"$0"` is the binary.
fn shell(folder: &Folder, line: &str) -> Run {
    Run::of(Command::new("sh").args(["-c", line, BINARY]).current_dir(folder.path("")), "")
}

/// Root may write anywhere, so root runs a copy of the binary as another user.
fn unprivileged(folder: &Folder, line: &str) -> Run {
    if fs::metadata(folder.path("")).unwrap().uid() != 0 {
        return folder.run(line);
    }
    let tools = Folder::with(&[]);
    shell(&tools, r#"cp "$0" polyplate && chmod 755 . polyplate"#).output();
    chown(folder.path(""), Some(NOBODY), None).unwrap();
    names(folder).iter().for_each(|name| chown(folder.path(name), Some(NOBODY), Some(NOBODY)).unwrap());
    let mut command = Command::new(tools.path("polyplate"));
    let run = Run::of(command.args(line.split(' ')).current_dir(folder.path("")).uid(NOBODY).gid(NOBODY), "");
    chown(folder.path(""), Some(0), None).unwrap();
    run
}

#[rstest]
#[case("render t.tmpl -o x", "t.tmpl")]
#[case("render t.tmpl -o x", "part.inc")]
#[case("render late.castor -o x", "part.inc")]
#[case("render page.jinja -o x", "part.inc")]
#[case("render page.jinja -o x", "polyplate_support.py")]
#[case("render t.tmpl --meta --data d.json -o x", "d.json")]
#[case("render t.tmpl --catalog fr.properties -o x", "fr.properties")]
#[case("render t.tmpl --each r.jsonl -o {to}", "r.jsonl")]
#[case("render t.tmpl --each r.jsonl -o {to}", "t.tmpl")]
#[case("blogc -t b.blogc post.txt -o x", "post.txt")]
#[case("blogc -t b.blogc post.txt -o x", "b.blogc")]
#[case("migrate t.tmpl --to ctpl --report x", "part.inc")]
#[case("migrate t.tmpl --to jinja --verify d.json --review x", "d.json")]
#[case("migrate t.tmpl --to jinja --verify bad.json --report x", "t.tmpl")]
#[case("migrate t.tmpl --to jinja --verify bad.json --review x", "part.inc")]
fn no_input_is_replaced_under_any_name(#[case] line: &str, #[case] input: &str, #[values(true, false)] is_hard: bool) {
    let folder = Folder::with(FILES);
    let before = folder.read(input);
    fs::remove_file(folder.path("x")).unwrap();
    if is_hard { fs::hard_link(folder.path(input), folder.path("x")) } else { symlink(input, folder.path("x")) }
        .unwrap();
    let run = folder.run(line);
    assert!(run.status != 0 && run.stderr.contains("no output may overwrite"), "{run:?}");
    assert_eq!(folder.read(input), before);
}

#[test]
fn the_file_behind_standard_input_is_an_input() {
    let folder = Folder::with(FILES);
    shell(&folder, r#""$0" render t.tmpl --data - -o d.json < d.json"#).complaint(1);
    assert_eq!(folder.read("d.json"), r#"{"v": "a"}"#);
    shell(&folder, r#""$0" render - --dialect ctpp -o /dev/null < /dev/null"#).output();
}

#[rstest]
#[case("--report new/t.jinja")]
#[case("--report r --review ./r")]
fn a_migration_writes_no_file_twice(#[case] flags: &str) {
    let folder = Folder::with(FILES);
    assert!(folder.run(&format!("migrate t.tmpl --to jinja --out-dir new {flags}")).complaint(2).contains("twice"));
    assert!(!folder.path("new").exists());
}

#[rstest]
fn links_are_written_through(#[values(0, 1, 2, 3)] writer: usize) {
    let folder = Folder::with(FILES);
    fs::hard_link(folder.path("x"), folder.path("twin")).unwrap();
    folder.write("x", "an old text that is longer");
    folder.run(WRITERS[writer]).output();
    assert_eq!(folder.read("twin"), "hi a!");
}

#[rstest]
fn a_link_may_lead_to_a_new_file(#[values(0, 2, 3)] writer: usize) {
    let folder = Folder::with(FILES);
    fs::remove_file(folder.path("x")).and_then(|()| symlink("real", folder.path("x"))).unwrap();
    folder.run(WRITERS[writer]).output();
    assert!(folder.path("x").is_symlink());
    assert_eq!(folder.read("real"), "hi a!");
}

#[rstest]
fn owner_and_mode_are_kept(#[values(0, 1, 2, 3)] writer: usize) {
    let folder = Folder::with(FILES);
    // Only root can give a file away.
    let _ = chown(folder.path("x"), Some(NOBODY), Some(NOBODY));
    fs::set_permissions(folder.path("x"), Permissions::from_mode(0o640)).unwrap();
    let facts = || fs::metadata(folder.path("x")).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = facts();
    folder.run(WRITERS[writer]).output();
    assert_eq!((facts(), &*folder.read("x")), (before, "hi a!"));
}

#[rstest]
fn the_permissions_of_the_file_decide_and_not_those_of_its_folder(#[values(0, 1)] writer: usize) {
    let folder = Folder::with(FILES);
    let set_mode = |name, mode| fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    set_mode("x", 0o444);
    unprivileged(&folder, WRITERS[writer]).complaint(1);
    assert_eq!(folder.read("x"), "old");
    set_mode("x", 0o644);
    set_mode("", 0o555);
    let run = unprivileged(&folder, WRITERS[writer]);
    set_mode("", 0o755);
    assert_eq!((run.output(), folder.read("x")), ("".into(), "hi a!".into()));
}

#[rstest]
#[case(r#"{ "$0" render t.tmpl -D v=a -o /dev/stdout; printf +; } >> x"#, "oldhi a!+")]
#[case(r#"{ printf =; "$0" ctpl c.ctpl -o /dev/stderr; printf + >&2; } > x 2>&1"#, "=hi a!+")]
#[case(r#"{ "$0" render t.tmpl -D v=a -o /dev/fd/3; printf + >&3; } 3>> x"#, "hi a!+")]
fn an_open_descriptor_keeps_its_file(#[case] line: &str, #[case] expected: &str) {
    let folder = Folder::with(FILES);
    shell(&folder, line).output();
    assert_eq!(folder.read("x"), expected);
}

#[rstest]
fn a_full_disk_leaves_the_old_file(
    #[values(0, 1, 2, 3)] writer: usize,
    #[values(3, 90_000)] old_size: usize,
    #[values(true, false)] has_twin: bool,
) {
    let folder = Folder::with(FILES);
    ["t.tmpl", "b.blogc", "c.ctpl"].iter().for_each(|name| folder.write(name, "new ".repeat(20_000)));
    folder.write("x", "o".repeat(old_size));
    has_twin.then(|| fs::hard_link(folder.path("x"), folder.path("twin")).unwrap());
    let before = names(&folder);
    shell(&folder, &format!(r#"trap '' XFSZ; ulimit -f 32; "$0" {}"#, WRITERS[writer])).complaint(1);
    assert!(folder.read("x") == "o".repeat(old_size));
    assert_eq!(names(&folder), before);
}

#[test]
fn the_report_names_what_was_written_before_the_disk_was_full() {
    let folder = Folder::with(&[("s/a.tmpl", "<TMPL_var v>"), ("s/b.ctpp", &"text ".repeat(90_000))]);
    shell(&folder, r#"trap '' XFSZ; ulimit -f 200; "$0" migrate s --to jinja --out-dir o --report r"#).complaint(1);
    let report: serde_json::Value = serde_json::from_str(&folder.read("r")).unwrap();
    assert!(report["files"][0]["output"] == "o/a.jinja" && report["files"][1]["output"].is_null());
    assert!(folder.path("o/a.jinja").exists() && !folder.path("o/b.jinja").exists());
}

#[rstest]
fn a_signal_leaves_the_old_file_and_no_draft(
    #[values("-o x", "--each r.jsonl -o {to}")] flags: &str,
    #[values(Signal::SIGTERM, Signal::SIGKILL)] signal: Signal,
) {
    let folder = Folder::with(FILES);
    let endless = "{% foreach A %}".repeat(12) + "{% ifdef B %}b{% endif %}" + &"{% endforeach %}".repeat(12);
    folder.write("b.blogc", "text ".repeat(50_000) + "{{ A_FORMATTED }}" + &endless);
    folder.write("d.json", r#"{"A": "0 1 2 3 4 5 6 7 8 9"}"#);
    let line = format!("render b.blogc --data d.json --max-steps 1000000000000000 {flags}");
    let before = names(&folder);
    let mut child = folder.command(&Vec::from_iter(line.split(' '))).stderr(Stdio::piped()).spawn().unwrap();
    // The warning about `A_FORMATTED` shows that rendering is under way.
    BufReader::new(child.stderr.as_mut().unwrap()).read_line(&mut String::new()).unwrap();
    kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(signal as i32));
    assert_eq!((folder.read("x"), names(&folder)), ("old".into(), before));
}

#[test]
fn output_that_is_too_large_for_memory_arrives_whole() {
    let folder =
        Folder::with(&[("t.castor", "{% for $i = 0; $i < 99; $i++ %}{{ str_repeat('ab', 50000) }}{% endfor %}")]);
    folder.run("render t.castor -o new/x").output();
    assert!(folder.read("new/x") == "ab".repeat(99 * 50_000));
}

#[test]
#[cfg(target_os = "linux")]
fn the_report_is_written_whatever_the_files_are_called() {
    let folder = Folder::with(&[("s/a.tmpl", "a")]);
    File::create(folder.path("s").join(OsStr::from_bytes(b"caf\xe9.tmpl"))).unwrap();
    folder.run("migrate s --to jinja --out-dir o --report r --review v").output();
    assert!(folder.read("r").contains("s/caf\u{fffd}.tmpl"));
}
