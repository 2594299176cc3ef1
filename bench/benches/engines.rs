//! Every case, under divan.

use polyplate_bench::{Case, cases};

fn main() {
    divan::main();
}

#[divan::bench(args = cases())]
fn case(case: &Case) {
    (case.run)();
}
