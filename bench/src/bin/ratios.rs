//! Prints the tables of `docs/performance.md`. An argument picks cases, such as `render/table`.

use polyplate_bench::engines::{ASKAMA, DIALECTS, MINIJINJA, TERA};
use polyplate_bench::timing::best_times;
use polyplate_bench::{Case, Task, cases};

const ROUNDS: usize = 100;

fn main() {
    let filter = std::env::args().nth(1).unwrap_or_default();
    let mut cases = cases();
    cases.retain(|case| case.to_string().contains(&filter));
    let works: Vec<&dyn Fn()> = cases.iter().map(|case| &*case.run as _).collect();
    let times: Vec<_> = cases.iter().zip(best_times(&works, ROUNDS)).collect();

    table("Rendering: time (times as fast as the faster of Tera and MiniJinja)", &times, Task::Render, speed_up);
    table("Converting and rendering: the same", &times, Task::Convert, speed_up);
    table("Compiling: time (multiple of MiniJinja's)", &times, Task::Compile, |own, of| Some(own / of(MINIJINJA)?));
}

/// Finds an engine's time at the same work.
type TimeOf<'a> = &'a dyn Fn(&str) -> Option<f64>;

fn speed_up(own: f64, of: TimeOf<'_>) -> Option<f64> {
    Some(of(TERA)?.min(of(MINIJINJA)?) / own)
}

fn table(title: &str, times: &[(&Case, f64)], task: Task, ratio: fn(f64, TimeOf<'_>) -> Option<f64>) {
    let times: Vec<_> = times.iter().filter(|(case, _)| case.task == task).collect();
    let mut workloads: Vec<_> = times.iter().map(|(case, _)| case.workload).collect();
    workloads.dedup();
    if workloads.is_empty() {
        return;
    }
    println!("{title}\n\n| engine | {} |\n|{}", workloads.join(" | "), " --- |".repeat(workloads.len() + 1));
    for engine in [ASKAMA, TERA, MINIJINJA].into_iter().chain(DIALECTS) {
        let cell = |workload: &&str| {
            let of = |engine: &str| {
                times.iter().find(|(case, _)| case.workload == *workload && case.engine == engine).map(|found| found.1)
            };
            let Some(own) = of(engine) else { return "–".to_owned() };
            let ratio = ratio(own, &of).filter(|_| DIALECTS.contains(&engine));
            duration(own) + &ratio.map(|ratio| format!(" ({ratio:.1})")).unwrap_or_default()
        };
        println!("| {engine} | {} |", Vec::from_iter(workloads.iter().map(cell)).join(" | "));
    }
    println!();
}

fn duration(seconds: f64) -> String {
    match seconds * 1e6 {
        micros @ ..1.0 => format!("{:.0} ns", micros * 1e3),
        micros @ ..100.0 => format!("{micros:.1} µs"),
        micros => format!("{micros:.0} µs"),
    }
}
