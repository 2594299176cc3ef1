//! `polyplate dialects`.

use polyplate::Engine;

use crate::console;
use crate::failure::Failure;

pub fn run() -> Result<(), Failure> {
    let mut rows = vec![["dialect", "extensions", "language"].map(String::from)];
    for dialect in Engine::new().dialects() {
        let extensions: Vec<_> = dialect.extensions().iter().map(|extension| format!(".{extension}")).collect();
        rows.push([dialect.name().into(), extensions.join(" "), dialect.description().into()]);
    }
    Ok(console::line(console::table(&rows, usize::MAX))?)
}
