//! Files as editors save them.

mod support;

use std::fs;

use polyplate::Encoding;
use rstest::rstest;
use support::{Folder, Run};

type Save = fn(&str) -> Vec<u8>;

fn marked(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").into()
}

fn utf16_le(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

fn utf16_be(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect()
}

fn crlf(text: &str) -> Vec<u8> {
    text.replace('\n', "\r\n").into()
}

fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    encoding.parse::<Encoding>().unwrap().encode(text.as_bytes()).unwrap()
}

#[rstest]
fn data_gives_the_clean_files_result(
    #[values(marked, utf16_le, utf16_be, crlf)] save: Save,
    #[values(
        ("my data.JSON", "{\n\"A\": \"жé\"\n}\n"),
        ("my data.YAML", "A: жé\nB: 1\n"),
        ("my data.TOML", "A = 'жé'\nB = 1\n"),
        ("my data.ENV", "A = \"жé\";\nB = 1;\n"),
        ("my data.TXT", "A: жé\n---\ntext\n")
    )]
    file: (&str, &str),
) {
    let folder = Folder::with(&[("my site/PAGE.TMPL", "<TMPL_var A><TMPL_var entry.A>.")]);
    folder.write(file.0, save(file.1));
    assert_eq!(Run::of(&mut folder.command(&["render", "my site/PAGE.TMPL", "--data", file.0]), "").output(), "жé.");
}

#[rstest]
fn records_give_the_clean_files_result(#[values(marked, utf16_le, utf16_be, crlf)] save: Save) {
    let folder = Folder::with(&[("a.ctpl", "{v}")]);
    folder.write("a.jsonl", save("{\"n\": 1, \"v\": \"ж\"}\n{\"n\": 2, \"v\": \"Ċ\"}\n"));
    folder.run("render a.ctpl --each a.jsonl -o {n}").output();
    assert_eq!([folder.read("1"), folder.read("2")], ["ж", "Ċ"]);
}

#[rstest]
#[case(utf16_le, "ж<TMPL_var A>\n", "ж1\n")]
#[case(utf16_be, "ж{{ A }}\n", "ж1\n")]
#[case(crlf, "<TMPL_var A>\n", "1\r\n")]
#[case::ctpp_keeps_the_mark(marked, "<TMPL_var A>", "\u{feff}1")]
#[case::blogc_drops_the_mark(marked, "{{ A }}", "1")]
fn templates_are_treated_as_by_their_engines(#[case] save: Save, #[case] text: &str, #[case] page: &str) {
    let folder = Folder::with(&[]);
    folder.write("a.tmpl", save(text));
    assert_eq!(folder.run("render a.tmpl -D A=1").output(), page);
}

#[rstest]
fn a_legacy_encoding_is_read_and_written(#[values("windows-1251", "KOI8-R")] encoding: &str) {
    let folder = Folder::with(&[("a.json", r#"{"who": "мир"}"#)]);
    folder.write("a.tmpl", encoded("Здравствуй, дорогой <TMPL_include 'b'>", encoding));
    folder.write("b", encoded("мой <TMPL_var who>", encoding));
    let (render, page) = (format!("render a.tmpl --data a.json --encoding {encoding}"), "Здравствуй, дорогой мой мир");

    folder.run(&format!("{render} -o out")).output();
    assert_eq!(fs::read(folder.path("out")).unwrap(), encoded(page, encoding));
    assert_eq!(folder.run(&format!("{render} --output-encoding utf-8")).output(), page);
    assert!(folder.run(&format!("{render} -D who=é")).complaint(1).contains("--output-encoding utf-8"));
    folder.run(&format!("check a.tmpl --encoding {encoding}")).output();
    for command in ["render a.tmpl", "check a.tmpl"] {
        assert!(folder.run(command).complaint(1).contains(&format!("`--encoding {encoding}`")));
    }
}

#[test]
fn raw_bytes_are_cut_as_by_the_original() {
    let folder = Folder::with(&[]);
    folder.write("a.tmpl", encoded("<TMPL_var SUBSTR('мир', 0, 1)>", "KOI8-R"));
    for flags in ["--encoding KOI8-R", "--encoding KOI8-R --output-encoding utf-8"] {
        assert!(folder.run(&format!("render a.tmpl {flags}")).complaint(1).contains("--encoding raw"));
    }
    folder.run("render a.tmpl --encoding raw -o out").output();
    assert_eq!(fs::read(folder.path("out")).unwrap(), encoded("м", "KOI8-R"));
}
