//! What this process has used so far, as Linux counts it.

use std::{fs, thread};

/// The most memory that it has held.
pub fn peak_kilobytes() -> usize {
    let status = fs::read_to_string("/proc/self/status").expect("this needs Linux");
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse().unwrap()
}

/// The time that this thread has run. Other processes disturb it less than they do the clock.
pub fn processor_seconds() -> f64 {
    // The scheduler brings the count up to date only when it runs.
    thread::yield_now();
    let counts = fs::read_to_string("/proc/thread-self/schedstat").expect("this needs Linux");
    counts.split(' ').next().unwrap().parse::<f64>().unwrap() / 1e9
}
