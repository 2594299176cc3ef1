//! Prints what a migration costs, and what its result costs on Jinja2. An argument picks `growth` or `jinja`.

mod growth;
mod jinja;
mod pages;

fn main() {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    match Vec::from_iter(arguments.iter().map(String::as_str))[..] {
        [] => {
            growth::print_table();
            jinja::print_table();
        }
        ["growth"] => growth::print_table(),
        ["jinja"] => jinja::print_table(),
        // This is how it calls itself.
        [shape, dialect, target, size] => growth::print_cost(shape, dialect, target, size.parse().unwrap()),
        _ => panic!("give `growth`, `jinja` or nothing"),
    }
}
