//! The files that `--each` takes: tables, and JSON in any layout.

mod support;

use rstest::rstest;
use support::{Folder, Run};

fn folder_with(name: &str, records: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::with(&[("a.ctpl", "{name}")]);
    folder.write(name, records);
    folder
}

#[rstest]
#[case("r.csv", "id,name\na,Tea\nb,\"Milk, cold\"\n")]
#[case("r.CSV", "\u{feff}id;name\r\na;Tea\r\nb;Milk, cold")]
#[case("r.tsv", "name\tid\rTea\ta\rMilk, cold\tb\r")]
#[case("r.csv", "Drinks, by id;;\n;;\nid;name;\na;Tea;\n\n \nb;Milk, cold;\n;;\n")]
#[case("r.csv", "sep=:\nid:name\na:Tea\nb:Milk, cold\n")]
#[case("r.csv", "id, name\na, Tea\nb, \"Milk, cold\"\n")]
#[case(
    "r.json",
    "[\n  {\n    \"id\": \"a\",\n    \"name\": \"Tea\"\n  },\n  {\"id\": \"b\", \"name\": \"Milk, cold\"}\n]\n"
)]
#[case("r.json", r#"/* [ */[{"id":"a","name":"Tea","x":["]}\"",{}]/* } */},{'id':'b','name':'Milk, cold'},]"#)]
#[case("r.json", "{\n\"id\": \"a\", \"name\": \"Tea\"\n}\n{\n\"id\": \"b\", \"name\": \"Milk, cold\"\n}\n")]
fn each_layout_gives_the_same_pages(#[case] name: &str, #[case] records: &str) {
    for (argument, stdin) in [(name, ""), ("-", records)] {
        let folder = folder_with(name, records);
        Run::of(&mut folder.command(&["render", "a.ctpl", "--each", argument, "-o", "o/{id}"]), stdin).output();
        assert_eq!([folder.read("o/a"), folder.read("o/b")], ["Tea", "Milk, cold"]);
        assert_eq!(folder.path("o").read_dir().unwrap().count(), 2);
    }
}

#[rstest]
#[case("r.csv", "id,name\r\n\r\na,\"T\nea\"\r\nx,Milk, cold\r\nb,\r\n", "r.csv:5:1", "has 3 cells")]
#[case("r.csv", "id,name\na,Tea\nx\nb,\n", "r.csv:3:1", "has 1 cell")]
#[case("r.csv", "id,name\na,Tea\nb,\nx,\"Milk\ny,z\n", "r.csv:4:1", "never closed")]
#[case("r.json", "[{'id': 'a', 'name': 1},\n  {'id': ?},\n{'id': 'b', 'name': 1}]", "r.json:2:10", "expected a value")]
#[case("r.json", "[{'id': 'a', 'name': 1}, 7, {'id': 'b', 'name': 1}]", "record 2 of the file", "must be an object")]
#[case("r.json", "[{'id': 'a', 'name': 1},\n{'id': 'b', 'name': 1},\n", "r.json:3:1", "ends inside the array")]
#[case("r.json", "[{'id': 'a', 'name': 1},\n{'id': 'b', 'name': 1}\n{}]", "r.json:3:1", "expected `,`")]
fn a_fault_has_its_line_and_spares_the_others(
    #[case] name: &str,
    #[case] records: &str,
    #[case] place: &str,
    #[case] message: &str,
) {
    let folder = folder_with(name, records);
    let complaint = folder.run(&format!("render a.ctpl --each {name} -o o/{{id}}")).complaint(1);
    assert!(complaint.contains(place) && complaint.contains(message), "{complaint}");
    assert!(folder.path("o/a").exists() && folder.path("o/b").exists() && !folder.path("o/x").exists());
}

#[rstest]
#[case("ID;name\na;Tea\n", "did you mean `ID`?")]
#[case("id,name,name\na,Tea,Milk\n", "two columns have the name `name`")]
#[case("", "no row that names the columns")]
fn a_table_needs_a_clear_header(#[case] records: &str, #[case] message: &str) {
    let complaint = folder_with("r.csv", records).run("render a.ctpl --each r.csv -o o/{id}").complaint(1);
    assert!(complaint.contains(message), "{complaint}");
}

#[test]
fn a_table_may_be_in_an_old_encoding() {
    let folder = folder_with("r.csv", b"id;name\na;\"Th\xe9; vert\"\n");
    assert!(folder.run("render a.ctpl --each r.csv -o o/{id}").complaint(1).contains("--encoding"));
    folder.run("render a.ctpl --each r.csv -o o/{id} --encoding latin1 --output-encoding utf-8").output();
    assert_eq!(folder.read("o/a"), "Thé; vert");
}

#[rstest]
#[case("r.csv", "id,name\n", "@,\"TEXT\"\n", "")]
#[case("r.json", "[", r#"{"id": @, "name": "TEXT"},"#, "]")]
#[case("r.jsonl", "", "{\"id\": @, \"name\": \"TEXT\"}\n", "")]
fn the_limit_is_on_each_record(#[case] name: &str, #[case] start: &str, #[case] record: &str, #[case] end: &str) {
    let record = |id: usize| {
        record.replace('@', &id.to_string()).replace("TEXT", &"x".repeat(if id < 50 { 900 } else { 20_000 }))
    };
    let folder = folder_with(name, [start, &(0..=50).map(record).collect::<String>(), end].concat());
    let complaint = folder.run(&format!("render a.ctpl --each {name} -o o/{{id}} --max-data-size 1000")).complaint(1);
    assert!(complaint.contains("--max-data-size"), "{complaint}");
    assert_eq!(folder.path("o").read_dir().unwrap().count(), 50);
}
