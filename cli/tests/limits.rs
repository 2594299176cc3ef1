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

#[rstest]
#[case::render("render huge --dialect ctpl")]
#[case::include("render main.tpl --dialect castor1")]
#[case::check("check huge --dialect ctpl")]
#[case::ctpl("ctpl huge")]
#[case::blogc("blogc -l -t huge")]
fn a_huge_file_is_refused_unread(#[case] line: &str) {
    let folder = Folder::with(&[("main.tpl", "{include 'huge'}")]);
    // It is sparse, so it takes no room on the disk.
    std::fs::File::create(folder.path("huge")).unwrap().set_len(8 << 30).unwrap();
    let run = folder.run(line);
    let message = [run.stdout, run.stderr].concat();
    assert!(run.status != 0 && message.contains("huge") && message.contains("`source_size` limit"), "{message}");
}

#[rstest]
#[case::lowered(20, 10, false)]
#[case::default(1000, 256, false)]
#[case::raised(1000, 2000, true)]
fn the_nesting_limit_holds_for_data(#[case] levels: usize, #[case] limit: usize, #[case] is_read: bool) {
    let folder = Folder::with(&[("main", "x"), ("data.json", &format!("{{\"a\":{}}}", nested("[", "", "]", levels)))]);
    let run = folder.run(&format!("render main --dialect ctpp --data data.json --max-nesting {limit}"));
    if is_read { assert_eq!(run.output(), "x") } else { assert!(run.complaint(1).contains("--max-nesting")) }
}

#[rstest]
#[case::check("check main", &nested("{if 1}", "", "{end}", 100_000))]
#[case::migrate("migrate main --to jinja", &nested("{if 1}", "", "{end}", 100_000))]
#[case::ctpl("ctpl main", &format!("{{{}}}", nested("(", "1", ")", 100_000)))]
#[case::blogc("blogc -l -t main", &nested("{% ifdef A %}", "", "{% endif %}", 100_000))]
fn every_command_bounds_nesting(#[case] line: &str, #[case] text: &str) {
    let run = Folder::with(&[("main", text)]).run(line);
    let message = [run.stdout, run.stderr].concat();
    assert!(run.status != 0 && message.contains("`nesting` limit") && message.len() < 2000, "{message}");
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

#[rstest]
fn a_deadline_stops_what_the_steps_would_let_run(#[values("0.05", "50ms")] time: &str) {
    let folder = Folder::with(&[("main.castor", "{% while true %}{% endwhile %}")]);
    let message = folder.run(&format!("render main.castor --max-steps {} --max-time {time}", u64::MAX)).complaint(1);
    assert!(message.contains("main.castor:1:") && message.contains("`time` limit is 50ms"), "{message}");
}

#[rstest]
fn a_deadline_must_be_a_time(#[values("0", "soon", "1h30", "nan", "1e400")] time: &str) {
    assert!(Folder::with(&[]).run(&format!("render main.castor --max-time {time}")).complaint(2).contains("200ms"));
}
