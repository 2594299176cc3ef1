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

/// Runs with 2 GiB of address space, and so little processor time that quadratic work is killed.
#[cfg(unix)]
fn confined(folder: &Folder, line: &str) -> Run {
    let script = format!("ulimit -v 2097152 -t 60 2> /dev/null; exec \"$0\" {line}");
    let mut command = std::process::Command::new("bash");
    Run::of(command.args(["-c", &script, support::BINARY]).current_dir(folder.path("")), "")
}

#[cfg(unix)]
#[rstest]
#[case::many_lines(["{{ 1 1 }}", &"\n".repeat(30_000_000)].concat(), "main.castor:1:6")]
#[case::late_line([&"\n".repeat(1_000_000), "{{ 1 1 }}"].concat(), "main.castor:1000001:6")]
#[case::long_line([&"é".repeat(1_000_000), "{{ 1 1 }}", &" ".repeat(1_000_000)].concat(), "main.castor:1:1000006")]
#[case::far_label(["{% if 1 %}", &"\n".repeat(1_000_000), "{% endfor %}"].concat(), "main.castor:1000001:1")]
fn an_excerpt_takes_only_its_own_lines(#[case] text: String, #[case] place: &str) {
    let message = confined(&Folder::with(&[("main.castor", &text)]), "render main.castor").complaint(1);
    assert!(message.contains(place) && message.len() < 2000, "{message}");
}

#[cfg(unix)]
#[test]
fn long_names_get_no_suggestion() {
    let name = "a".repeat(100_000);
    let folder =
        Folder::with(&[("main.castor", &format!("{{{{ ${name} }}}}")), ("d.json", &format!("{{\"{name}b\": 1}}"))]);
    let message = confined(&folder, "render main.castor --data d.json --strict").complaint(1);
    assert!(message.contains("unknown variable") && !message.contains("did you mean"), "{message}");
}

#[cfg(unix)]
#[rstest]
fn check_shows_thousands_of_errors(#[values("\n\n\n\n\n\n\n\n\n\n", "")] gap: &str) {
    let text: String = (0..8000).map(|number| format!("<TMPL_include 'p{number}.tmpl'>{gap}")).collect();
    assert!(confined(&Folder::with(&[("main.tmpl", &text)]), "check main.tmpl").complaint(1).contains("p0.tmpl"));
}

#[cfg(unix)]
#[test]
fn check_cuts_the_long_paths_of_variables() {
    let fields: String = (0..25_000).map(|number| format!("{{{{ $x->f{number} }}}}\n")).collect();
    let text = format!("{{% foreach ${} as $x %}}{fields}{{% endforeach %}}", "a".repeat(100_000));
    let report = confined(&Folder::with(&[("main.castor", &text)]), "check main.castor --format json").output();
    assert!(report.contains("aaa…") && report.len() < 10_000, "{}", report.len());
}

#[cfg(unix)]
#[rstest]
fn raised_nesting_never_overflows_the_stack(
    #[values("render", "check")] command: &str,
    #[values(9_990, 30_000)] levels: usize,
    #[values(["", "{if 1}", "", "{/if}", ""], ["{=", "abs(", "1", ")", "}"], ["{=1", "+1", "", "", "}"])] parts: [&str;
        5],
) {
    let text = [parts[0], &nested(parts[1], parts[2], parts[3], levels), parts[4]].concat();
    let run =
        confined(&Folder::with(&[("main", &text)]), &format!("{command} main --dialect castor1 --max-nesting 1000000"));
    if levels < 10_000 { drop(run.output()) } else { assert!(run.complaint(1).contains("`nesting` limit")) }
}
