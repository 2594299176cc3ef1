//! Links the binary statically where that works. make starts it once a page, and loading three shared
//! libraries and relocating its tables would take longer than the page does.
//!
//! `-C target-feature=+crt-static` does the same, but a package cannot ask Cargo for that.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

/// What the standard library asks the linker for.
const SHARED: [&str; 7] = ["c", "dl", "gcc_s", "m", "pthread", "rt", "util"];
/// A linker script that is found in the place of each.
const ARCHIVES: &str = "GROUP(-l:libm.a -l:libc.a -l:libgcc_eh.a -l:libgcc.a)";
/// Gathers the code that a page runs. Each 64 kB of the binary that is touched costs a page fault.
const ORDER: &str = "start.ld";
/// Threads, unwinding and mathematics need all of the archives.
const PROBE: &str = "fn main() {
    let work = std::thread::spawn(|| std::panic::resume_unwind(Box::new(std::hint::black_box(2_f64).ln())));
    assert!(work.join().is_err());
}";

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed={ORDER}");
    let target = variable("TARGET");
    // The probe cannot run for another machine.
    if !cfg!(feature = "static") || !target.ends_with("-linux-gnu") || target != variable("HOST") {
        return Ok(());
    }
    let folder = PathBuf::from(variable("OUT_DIR"));
    SHARED.iter().try_for_each(|name| fs::write(folder.join(format!("lib{name}.so")), ARCHIVES))?;
    fs::write(folder.join("probe.rs"), PROBE)?;

    let order = Path::new(&variable("CARGO_MANIFEST_DIR")).join(ORDER);
    let all = [&format!("-L{}", folder.display()), "-static", "-no-pie", &format!("-T{}", order.display())];
    // Some linkers do not understand the order.
    match [&all[..], &all[..3]].into_iter().find(|arguments| links_and_runs(&folder, arguments)) {
        Some(arguments) => arguments.iter().for_each(|argument| println!("cargo::rustc-link-arg-bins={argument}")),
        None => println!("cargo::warning=linking with shared libraries, since glibc's static ones do not work here"),
    }
    Ok(())
}

fn links_and_runs(folder: &Path, link_arguments: &[&str]) -> bool {
    let mut rustc = Command::new(variable("RUSTC"));
    rustc.arg(folder.join("probe.rs")).arg("--out-dir").arg(folder);
    rustc.args(variable("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(link_arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    let succeeds = |mut command: Command| command.output().is_ok_and(|output| output.status.success());
    succeeds(rustc) && succeeds(Command::new(folder.join("probe")))
}

fn variable(name: &str) -> String {
    env::var(name).unwrap_or_default()
}
