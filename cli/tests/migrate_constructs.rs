//! Ordinary templates that a migration must neither refuse nor get wrong.

mod support;

use rstest::rstest;
use support::{Folder, Run};

/// Each sample comes with what the source prints for it, and `--verify` holds the result to the same.
#[track_caller]
fn assert_migrates(dialect: &str, text: &str, target: &str, samples: &[(&str, &str)]) {
    for (data, expected) in samples {
        let folder = Folder::with(&[("main", text), ("data.json", data)]);
        assert_eq!(folder.run(&format!("render main --dialect {dialect} --data data.json")).output(), *expected);
        // With the default limit, a loop that runs away takes minutes in a debug build.
        let limit = "--max-steps 100000";
        folder.run(&format!("migrate main --from {dialect} --to {target} --verify data.json {limit}")).output();
    }
}

#[rstest]
#[case("&", ["yes", "no"])]
#[case("|", ["yes", "yes"])]
#[case("^", ["no", "yes"])]
fn bit_flags_reach_jinja(#[case] operator: &str, #[case] expected: [&str; 2]) {
    let text = format!("{{if $rights {operator} $edit}}yes{{else}}no{{/if}}");
    let samples = [(r#"{"rights": 2, "edit": 2}"#, expected[0]), (r#"{"rights": 5, "edit": 2}"#, expected[1])];
    assert_migrates("castor1", &text, "jinja", &samples);
}

#[rstest]
#[case("$open-- > 0", ["</ol></ol>[-1]", "[-1]"])]
#[case("--$open > 0", ["</ol>[0]", "[-1]"])]
#[case("$open++ < 2", ["[3]", "</ol></ol>[3]"])]
fn a_while_that_steps_its_counter_reaches_jinja(#[case] test: &str, #[case] expected: [&str; 2]) {
    let text = format!("{{while {test}}}</ol>{{/while}}[{{$open}}]");
    assert_migrates("castor1", &text, "jinja", &[(r#"{"open": 2}"#, expected[0]), (r#"{"open": 0}"#, expected[1])]);
}

#[rstest]
fn the_name_of_a_loop_s_key_does_not_matter(
    #[values("i", "k", "key", "index")] key: &str,
    #[values("ctpp", "ctemplate", "jinja")] target: &str,
) {
    let text = "{% foreach $xs as $KEY => $x %}{{ $KEY }}={{ $x }};{% endforeach %}".replace("KEY", key);
    assert_migrates("castor", &text, target, &[(r#"{"xs": ["a", "b"]}"#, "0=a;1=b;")]);
}

#[rstest]
fn the_time_of_the_migration_is_not_written_into_the_result(
    #[values("date('Y', null)", "date('Y')", "$j_datenow")] clock: &str,
    #[values("jinja", "jinja --plain")] target: &str,
) {
    let folder = Folder::with(&[("a.castor", &format!("{{{{ {clock} }}}}"))]);
    let in_2009 = |line: &str| {
        let mut command = folder.command(&Vec::from_iter(line.split(' ')));
        Run::of(command.env("SOURCE_DATE_EPOCH", "1234567890"), "").output()
    };
    assert!(in_2009("render a.castor").starts_with("2009"));
    let text = in_2009(&format!("migrate a.castor --to {target}"));
    // Any year would be wrong, whichever clock it came from.
    assert!(text.contains("{{") && !text.as_bytes().windows(4).any(|it| it.iter().all(u8::is_ascii_digit)), "{text}");
}
