//! Prints how time and memory grow with the template, the data, the output and the threads.

use std::env;
use std::hint::black_box;
use std::process::Command;
use std::{io, thread};

use polyplate::{Engine, Value};
use polyplate_bench::data::{Products, Table, Workload};
use polyplate_bench::engines::{DIALECTS, data, source, template};
use polyplate_bench::timing::best_times;
use polyplate_bench::usage::peak_kilobytes;

const ROUNDS: usize = 5;
const TEMPLATE_SIZES: [usize; 2] = [700_000, 7_000_000];

fn main() {
    // This is how it calls itself.
    if let [_, dialect, size] = &*Vec::from_iter(env::args()) {
        return compiling(dialect, size.parse().unwrap())();
    }
    // First, since the peak never falls.
    println!("Streaming 200 MB adds {} kB to the peak memory.", streaming_memory());
    let [ours, askamas] = two_threads();
    println!("Two threads give {ours:.2} times the throughput of one; with Askama, {askamas:.2}.\n");
    println!("| dialect | template, fresh process | template, warm process | data |\n| --- | --- | --- | --- |");
    for dialect in DIALECTS {
        let fresh = ratio(TEMPLATE_SIZES.map(|size| move || compile_in_child(dialect, size)));
        let warm = ratio(TEMPLATE_SIZES.map(|size| compiling(dialect, size)));
        println!("| {dialect} | {fresh:.1} | {warm:.1} | {:.1} |", larger_data(dialect));
    }
}

/// How many times as long the second takes. The first runs ten times over, or it would meet fewer disturbances.
fn ratio([small, large]: [impl Fn(); 2]) -> f64 {
    let times = best_times(&[&|| (0..10).for_each(|_| small()), &large], ROUNDS);
    10.0 * times[1] / times[0]
}

/// Compiling a template of this size, and rendering it once.
fn compiling(dialect: &str, size: usize) -> impl Fn() {
    let (text, data) = (source(Products::NAME, dialect), data(&Products::new(1), dialect));
    let text = text.repeat(size / text.len());
    move || drop(Engine::new().compile(dialect, "main", text.as_str()).unwrap().render(&data).unwrap())
}

fn compile_in_child(dialect: &str, size: usize) {
    assert!(Command::new(env::current_exe().unwrap()).args([dialect, &size.to_string()]).status().unwrap().success());
}

fn larger_data(dialect: &str) -> f64 {
    let template = &template::<Table>(dialect);
    let work = |side| {
        let data = data(&Table::new(side), dialect);
        move || drop(black_box(template.render(&data).unwrap()))
    };
    ratio([316, 1000].map(work))
}

/// For polyplate, and for Askama, which shares nothing that changes and so shows what the machine allows.
fn two_threads() -> [f64; 2] {
    let (products, shared) = (Products::new(100), template::<Products>("castor"));
    let converted = data(&products, "castor");
    let ours = || drop(black_box(shared.render(&converted)));
    let askama = || drop(black_box(askama::Template::render(&products)));
    let times = best_times(&[&on(1, &ours), &on(2, &ours), &on(1, &askama), &on(2, &askama)], 300);
    [2.0 * times[0] / times[1], 2.0 * times[2] / times[3]]
}

/// The same number of renderings on each thread.
fn on(threads: usize, render: &(impl Fn() + Sync)) -> impl Fn() {
    let many = || (0..300).for_each(|_| render());
    move || thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(many))))
}

fn streaming_memory() -> usize {
    let text = format!("{{for a in items}}{{for b in items}}{}{{b}}{{end}}{{end}}", "x".repeat(197));
    let template = Engine::new().compile("ctpl", "main", text).unwrap();
    let data = Value::Map([("items", Value::List((0..1000).collect()))].into_iter().collect());
    let before = peak_kilobytes();
    template.render_to(&data, io::sink()).unwrap();
    peak_kilobytes() - before
}
