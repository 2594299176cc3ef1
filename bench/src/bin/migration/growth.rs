//! How the time and the memory of a migration grow with its input.

use std::env;
use std::process::{Command, Stdio};

use polyplate::migrate::Status;
use polyplate::{Engine, MemoryLoader};
use polyplate_bench::data::{Page, Products, Workload};
use polyplate_bench::engines::{DIALECTS, files, main_file, source};
use polyplate_bench::usage::{peak_kilobytes, processor_seconds};

const ROUNDS: usize = 3;
/// Pages in the folder, or copies in the template.
const SIZES: [usize; 2] = [200, 2000];
const SHAPES: [&str; 2] = ["files", "template"];

pub fn print_table() {
    println!("Ten times the input: the multiple of the time / of the memory (the larger input's own)\n");
    println!("| from | to | {} |\n| --- | --- | --- | --- |", SHAPES.join(" | "));
    for dialect in DIALECTS {
        // Writing a file in its own language skips most of the work.
        for target in ["jinja", if dialect == "castor" { "ctemplate" } else { "castor" }] {
            println!("| {dialect} | {target} | {} |", SHAPES.map(|shape| cell(shape, dialect, target)).join(" | "));
        }
    }
    println!();
}

fn cell(shape: &str, dialect: &str, target: &str) -> String {
    let mut best = [[f64::INFINITY; 2]; 2];
    for _ in 0..ROUNDS {
        for (size, [seconds, kilobytes]) in SIZES.into_iter().zip(&mut best) {
            let Some(cost) = cost_in_child(shape, dialect, target, size) else { return "fails".into() };
            (*seconds, *kilobytes) = (seconds.min(cost[0]), kilobytes.min(cost[1]));
        }
    }
    let [small, [seconds, kilobytes]] = best;
    format!("{:.1} / {:.1} ({seconds:.2} s, {:.0} MB)", seconds / small[0], kilobytes / small[1], kilobytes / 1e3)
}

/// Seconds and kilobytes. The peak memory never falls, so each run needs a process of its own.
fn cost_in_child(shape: &str, dialect: &str, target: &str, size: usize) -> Option<[f64; 2]> {
    let mut command = Command::new(env::current_exe().unwrap());
    let output = command.args([shape, dialect, target, &size.to_string()]).stderr(Stdio::inherit()).output().unwrap();
    let (seconds, kilobytes) = str::from_utf8(&output.stdout).ok()?.trim().split_once(' ')?;
    Some([seconds.parse().ok()?, kilobytes.parse().ok()?])
}

/// Leaves out what the process needs to start and to hold the sources, which would flatter the ratios.
pub fn print_cost(shape: &str, dialect: &str, target: &str, size: usize) {
    // The first run loads the program's code.
    cost(shape, dialect, target, 1);
    let (seconds, kilobytes) = cost(shape, dialect, target, size);
    println!("{seconds} {kilobytes}");
}

fn cost(shape: &str, dialect: &str, target: &str, size: usize) -> (f64, usize) {
    let (loader, pages) = if shape == "files" { many_pages(dialect, size) } else { one_long_page(dialect, size) };
    let engine = Engine::new().with_loader(loader);
    let migration = engine.migration(target).unwrap().with_source_dialect(dialect);
    let (kilobytes, seconds) = (peak_kilobytes(), processor_seconds());
    let report = migration.run(&pages);
    let (seconds, kilobytes) = (processor_seconds() - seconds, peak_kilobytes() - kilobytes);
    // Giving up early is no way to be fast.
    let refused = report.files.iter().find(|file| file.status == Status::Unsupported);
    assert!(refused.is_none(), "{dialect} to {target}: {:?}", refused.and_then(|file| file.findings.last()));
    (seconds, kilobytes)
}

/// The pages share their includes, in the dialects that have any.
fn many_pages(dialect: &str, count: usize) -> (MemoryLoader, Vec<String>) {
    let workload = if main_file(Page::NAME, dialect).exists() { Page::NAME } else { Products::NAME };
    let (text, names) = (source(workload, dialect), Vec::from_iter((0..count).map(|at| format!("{at}.{dialect}"))));
    let pages = names.iter().enumerate().map(|(at, name)| (name.clone(), with_own_title(&text, at)));
    (files(workload).into_iter().chain(pages).collect(), names)
}

fn one_long_page(dialect: &str, copies: usize) -> (MemoryLoader, Vec<String>) {
    let (text, name) = (source(Products::NAME, dialect), format!("main.{dialect}"));
    let text: String = (0..copies).map(|at| with_own_title(&text, at)).collect();
    (MemoryLoader::new().with(&name, text), vec![name])
}

/// So the number of variables grows too, as it does in a real project.
fn with_own_title(text: &str, number: usize) -> String {
    text.replace("title", &format!("title{number}x")).replace("TITLE", &format!("TITLE{number}X"))
}
