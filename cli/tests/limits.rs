//! A runaway template ends with status 1 and a short message.

mod support;

use rstest::rstest;
use support::{Folder, Run};

const DATA: (&str, &str) = ("data.json", r#"{"xs": [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]}"#);

fn nested(open: &str, inside: &str, close: &str, times: usize) -> String {
    [&open.repeat(times), inside, &close.repeat(times)].concat()
}

#[rstest]
#[case::parentheses(&format!("{{={}}}", nested("(", "1", ")", 100_000)), "nesting")]
#[case::blocks(&"{if $a}".repeat(100_000), "nesting")]
#[case::self_include("{include 'main.tpl'}", "depth")]
#[case::recursion("{macro 'a'}{usemacro 'a'}{/macro}{usemacro 'a'}", "depth")]
#[case::while_true("{while true}{/while}", "steps")]
#[case::fourteen_loops(&nested("{foreach $xs as $x}", "", "{/foreach}", 14), "steps")]
#[case::doubled_string("{for $s = 'x'; true; $s .= $s}{/for}", "memory")]
#[case::doubled_array("{for $a = [1]; true; $a = array_merge($a, $a)}{/for}", "memory")]
#[case::repeated_string("{=str_repeat('x', 9000000000)}", "memory")]
#[case::endless_output("{while true}0123456789{/while}", "output-size")]
fn a_runaway_is_stopped(#[case] text: &str, #[case] limit: &str) {
    let lowered = "--max-steps 1000000 --max-memory 1000000 --max-output-size 1000000";
    let line = format!("render main.tpl --dialect castor1 --data data.json -o out {lowered}");
    let folder = Folder::with(&[("main.tpl", text), DATA]);
    let message = folder.run(&line).complaint(1);
    assert!(message.contains("main.tpl:1:") && message.contains(&format!("--max-{limit}")), "{message}");
    assert!(message.len() < 1000, "{message}");
    assert!(!folder.path("out").exists());
}

#[test]
fn a_flag_raises_a_limit() {
    let folder = Folder::with(&[("main.ctpl", &format!("{{{}}}", nested("(", "1", ")", 1000)))]);
    folder.run("render main.ctpl --dialect ctpl").complaint(1);
    assert_eq!(folder.run("render main.ctpl --dialect ctpl --max-nesting 2000").output(), "1");
}

#[rstest]
#[case("[", "]")]
#[case("{\"a\":", "}")]
fn deep_data_is_refused(#[case] open: &str, #[case] close: &str, #[values("ctpp", "castor")] dialect: &str) {
    let folder =
        Folder::with(&[("main", "x"), ("data.json", &format!("{{\"a\":{}}}", nested(open, "1", close, 100_000)))]);
    let message = folder.run(&format!("render main --dialect {dialect} --data data.json")).complaint(1);
    assert!(message.contains("data.json:1:") && message.len() < 1000, "{message}");
}

#[test]
fn source_date_epoch_sets_the_clock() {
    let folder = Folder::with(&[("main.castor", "{{ $j_datenow }} {{ $j_timenow }}")]);
    let at = |epoch| Run::of(folder.command(&["render", "main.castor"]).env("SOURCE_DATE_EPOCH", epoch), "");
    assert_eq!(at("1609686249").output(), "2021-01-03 15:04:09");
    assert!(at("noon").complaint(1).contains("SOURCE_DATE_EPOCH"));
}
