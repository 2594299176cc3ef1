//! What the reader of case files takes and refuses.

use polyplate::Source;
use polyplate_conformance::{CaseFile, Expected, Recording};
use rstest::rstest;

fn parse(rest: &str) -> polyplate::Result<CaseFile> {
    CaseFile::parse(&Source::new("cases.toml", format!("dialect = 'ctpl'\n{rest}")))
}

#[test]
fn every_key_of_format_1_is_read() {
    let file = parse(
        "format = 1\n[[case]]\nname = 'a'\nsection = 's'\nbasis = 'manual'\nnote = 'n'\ntemplate = 't'\n\
         data = '{}'\ncatalog = 'c.po'\noutput_hex = 'ff00'\nfiles.'c.po' = ''\n\
         [[case]]\nname = 'b'\ncommand = ['ctpl', '-']\nstdin = 'x'\nerror = true",
    );
    let expected: Vec<_> = file.unwrap().cases().iter().map(|case| case.expected.clone()).collect();
    assert_eq!(expected, [Expected::Output(vec![0xff, 0]), Expected::Error]);
}

#[rstest]
#[case("format = 2\nfuture = 1", "2:10: this release reads case files up to format 1")]
#[case("[[case]]\nname = 'a'\ntemplate = ''\nouput = ''", "5:1: unknown field `ouput`")]
#[case("[[case]]\nname = 'a'\ntemplate = ''", "3:8: a case needs exactly one of")]
#[case("[[case]]\nname = 'a'\ncommand = ['rm']\noutput = ''", "3:8: the command must start with `ctpl`")]
#[case("[[case]]\nname = 'a'\ntemplate = ''\noutput = ''\nfiles.'../x' = ''", "3:8: the file `../x` would lie outside")]
#[case("[[case]]\nname = 'a'\ntemplate = ''\noutput = ''\n[[case]]\nname = 'a'", "7:8: an earlier case has this name")]
fn mistakes_have_a_position(#[case] text: &str, #[case] complaint: &str) {
    let error = parse(text).unwrap_err().to_string();
    assert!(error.starts_with(&format!("cases.toml:{complaint}")), "{error}");
}

/// `@` marks where the result goes.
#[rstest]
#[case("[[case]]\n  name = 'a'\n  template = '''\nt\n''' # why@\n\n# The end.\n", "\n  output = \"x\"")]
#[case("[[case]]\r\nname = 'a'\r\ntemplate = 't'@\r\n", "\r\noutput = \"x\"")]
#[case("[[case]]\nfiles.a = ''\nname = 'a'\ntemplate = 't'@\nfiles.b = ''", "\noutput = \"x\"")]
#[case("[[case]]\nname = 'a'\ntemplate = 't'@\n[case.files]\na = ''", "\noutput = \"x\"")]
#[case("case = [{ name = 'a', template = 't'@ }]", ", output = \"x\"")]
fn recording_keeps_the_layout(#[case] layout: &str, #[case] result: &str, #[values("", "\u{feff}")] mark: &str) {
    let text = |result| format!("{mark}dialect = 'ctpl'\n{}", layout.replace('@', result));
    let file = Recording::parse(&Source::new("cases.toml", text(""))).unwrap();
    assert_eq!(file.with_results(|_| Some(Expected::Output("x".into()))).unwrap(), text(result));
}

#[rstest]
fn any_output_is_read_back_as_it_was_recorded(
    #[values(&b""[..], b"\na\n", b"a\r\n\0\x7f", b"'''\"\"\"\\\n'", b"a \n", b"\xff")] output: &[u8],
) {
    let source = Source::new("cases.toml", "dialect = 'ctpl'\n[[case]]\nname = 'a'\ntemplate = ''\nerror = false");
    let text = Recording::parse(&source).unwrap().with_results(|_| Some(Expected::Output(output.into()))).unwrap();
    assert_eq!(CaseFile::parse(&source.with_text(text)).unwrap().cases()[0].expected, Expected::Output(output.into()));
}
