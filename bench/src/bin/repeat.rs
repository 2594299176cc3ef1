//! Runs one case many times, for a profiler: `repeat render/table/ctpp 1000`.

fn main() {
    let mut arguments = std::env::args().skip(1);
    let (name, count) = arguments.next().zip(arguments.next()).expect("give a case and a count");
    let cases = polyplate_bench::cases();
    let case = cases.iter().find(|case| case.to_string() == name).expect("there is no such case");
    repeat(&case.run, count.parse().expect("the count must be a number"));
}

/// A frame of its own, for callgrind's `--toggle-collect`.
#[inline(never)]
fn repeat(run: &dyn Fn(), count: usize) {
    (0..count).for_each(|_| run());
}
