//! What the reader of case files takes and refuses.

use polyplate::Source;
use polyplate_conformance::{CaseFile, Expected};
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
