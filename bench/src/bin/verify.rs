//! Prints how long verifying many records takes, beside the time that the two engines need to render them.
//! An argument sets the number of records.

use std::fs::{self, File};
use std::hint::black_box;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use polyplate::verify::{Runtime, Verdict};
use polyplate::{Engine, Source, Template, Value};
use serde_json::json;

const ROUNDS: usize = 5;
const PAGE: &str = r#"<h1><TMPL_var HTMLESCAPE(title)></h1>
<p>Dear <TMPL_var HTMLESCAPE(user.name)>, <TMPL_if (user.unread > 0)>you have <TMPL_var user.unread> messages<TMPL_else>nothing is new</TMPL_if>.</p>
<ul>
<TMPL_foreach items as item><li><TMPL_var HTMLESCAPE(item.name)>: <TMPL_var item.price></li>
</TMPL_foreach></ul>
"#;

/// Seconds for all the records.
#[derive(Clone, Copy)]
struct Times {
    reading: f64,
    rendering: f64,
}

fn main() {
    let count = std::env::args().nth(1).map_or(100_000, |count| count.parse().expect("a number of records"));
    let folder = tempfile::tempdir().unwrap();
    let (old, records) = (folder.path().join("page.ctpp"), folder.path().join("records.jsonl"));
    fs::write(&old, PAGE).unwrap();
    fs::write(&records, (0..count).map(record).collect::<String>()).unwrap();

    let engine = Engine::new();
    println!("| engine | old renders | new renders | verify | ratio | ratio if both engines also read the JSON |");
    println!("| --- | --- | --- | --- | --- | --- |");
    for (runtime, target) in [(Runtime::MiniJinja, "jinja"), (Runtime::Jinja2, "jinja"), (Runtime::Twig, "twig")] {
        let new = migrate(&engine, &old, target, &folder.path().join(target));
        let round = |_| {
            let theirs = match runtime {
                Runtime::Jinja2 => by_script("PYTHON", "python3", "time_records.py", &new, &records),
                Runtime::Twig => by_script("PHP", "php", "time_records.php", &new, &records),
                _ => in_process(&engine.compile_jinja(&Source::read(&new).unwrap()).unwrap(), &records),
            };
            let ours = in_process(&engine.load(&old).unwrap(), &records);
            let (lines, start) = (BufReader::new(File::open(&records).unwrap()), Instant::now());
            let verification = engine.verification(&old, &new).with_runtime(runtime.clone());
            let report = verification.with_records(&records, lines).run().unwrap();
            assert_eq!((report.verdict, report.records.compared), (Verdict::Same, count));
            [ours.rendering, theirs.rendering, ours.reading + theirs.reading, start.elapsed().as_secs_f64()]
        };
        let best = |a: [f64; 4], b: [f64; 4]| std::array::from_fn(|at| a[at].min(b[at]));
        let [ours, theirs, reading, verifying] = (0..ROUNDS).map(round).reduce(best).unwrap();
        let [ratio, with_reading] = [ours + theirs, ours + theirs + reading].map(|needed| verifying / needed);
        println!("| {runtime} | {ours:.2} s | {theirs:.2} s | {verifying:.2} s | {ratio:.2} | {with_reading:.2} |");
    }
}

fn record(number: usize) -> String {
    let item = |at: usize| json!({"name": format!("Tea & cake no. {}", number + at), "price": (at + number % 90) as f64 / 4.0});
    let user = json!({"name": format!("User {number}"), "unread": number % 3});
    let data =
        json!({"title": format!("Order <{number}>"), "user": user, "items": Vec::from_iter((0..number % 6).map(item))});
    format!("{}\n", json!({"template": "page.ctpp", "data": data}))
}

fn migrate(engine: &Engine, old: &Path, target: &str, folder: &Path) -> PathBuf {
    let report = engine.migration(target).unwrap().with_out_dir(folder).run([old]);
    let page = report.files[0].output.clone().unwrap();
    fs::create_dir_all(folder).unwrap();
    fs::write(&page, report.files[0].text().unwrap()).unwrap();
    report.support.iter().zip(report.support_text()).for_each(|(path, text)| fs::write(path, text).unwrap());
    page
}

fn in_process(page: &Template, records: &Path) -> Times {
    let start = Instant::now();
    let lines = BufReader::new(File::open(records).unwrap()).lines();
    let all = Vec::from_iter(lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap()));
    let reading = start.elapsed().as_secs_f64();
    all.iter().for_each(|record| drop(black_box(page.render_bytes(record.get("data").unwrap()).unwrap())));
    Times { reading, rendering: start.elapsed().as_secs_f64() - reading }
}

/// The script times itself, so starting it does not count. For `verify` it does.
fn by_script(variable: &str, interpreter: &str, script: &str, page: &Path, records: &Path) -> Times {
    let mut command = Command::new(std::env::var_os(variable).unwrap_or(interpreter.into()));
    let output = command.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join(script)).args([page, records]).output();
    let output = output.unwrap_or_else(|cause| panic!("this needs {interpreter}: {cause}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let [reading, rendering] = serde_json::from_slice(&output.stdout).unwrap();
    Times { reading, rendering }
}
