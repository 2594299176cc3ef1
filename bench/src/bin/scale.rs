//! Prints how time and memory grow with the template, the data, the output and the threads.

use std::hint::black_box;
use std::{fs, io, thread};

use polyplate::{Engine, Value};
use polyplate_bench::data::{Products, Table, Workload};
use polyplate_bench::engines::{DIALECTS, data, source, template};
use polyplate_bench::timing::best_times;

const ROUNDS: usize = 3;

fn main() {
    // First, since the peak never falls.
    println!("Streaming 200 MB adds {} kB to the peak memory.", streaming_memory());
    let (products, shared) = (Products::new(100), template::<Products>("castor"));
    let converted = data(&products, "castor");
    let ours = two_threads(|| drop(black_box(shared.render(&converted))));
    // Askama shares nothing that changes, so it shows what the machine allows.
    let ceiling = two_threads(|| drop(black_box(askama::Template::render(&products))));
    println!("Two threads give {ours:.2} times the throughput of one; with Askama, {ceiling:.2}.\n");
    println!("| dialect | 7 MB of template against 0.7 MB | a million items against 100,000 |\n| --- | --- | --- |");
    for dialect in DIALECTS {
        println!("| {dialect} | {:.1} | {:.1} |", larger_template(dialect), larger_data(dialect));
    }
}

/// How many times as long the second takes.
fn ratio(works: [impl Fn(); 2], rounds: usize) -> f64 {
    let times = best_times(&[&works[0], &works[1]], rounds);
    times[1] / times[0]
}

/// Compiling and rendering once.
fn larger_template(dialect: &str) -> f64 {
    let (text, data) = (source(Products::NAME, dialect), &data(&Products::new(1), dialect));
    let work = |size: usize| {
        let text = text.repeat(size / text.len());
        move || drop(Engine::new().compile(dialect, "main", text.as_str()).unwrap().render(data).unwrap())
    };
    ratio([700_000, 7_000_000].map(work), ROUNDS)
}

fn larger_data(dialect: &str) -> f64 {
    let template = &template::<Table>(dialect);
    let work = |side| {
        let data = data(&Table::new(side), dialect);
        move || drop(black_box(template.render(&data).unwrap()))
    };
    ratio([316, 1000].map(work), ROUNDS)
}

fn two_threads(render: impl Fn() + Sync) -> f64 {
    let render = || (0..1000).for_each(|_| render());
    let work = |threads| move || thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(render))));
    2.0 / ratio([1, 2].map(work), 50)
}

fn streaming_memory() -> usize {
    let text = format!("{{for a in items}}{{for b in items}}{}{{b}}{{end}}{{end}}", "x".repeat(197));
    let template = Engine::new().compile("ctpl", "main", text).unwrap();
    let data = Value::Map([("items", Value::List((0..1000).collect()))].into_iter().collect());
    let before = peak_kilobytes();
    template.render_to(&data, io::sink()).unwrap();
    peak_kilobytes() - before
}

fn peak_kilobytes() -> usize {
    let status = fs::read_to_string("/proc/self/status").expect("this needs Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}
