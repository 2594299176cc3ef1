//! Timing that other work on the machine disturbs little.

use std::time::{Duration, Instant};

/// Short enough to fit between two interruptions, and long enough for the clock.
const BATCH: Duration = Duration::from_micros(500);

/// The seconds that each piece of work takes at best. They take turns, so that all meet the same conditions.
pub fn best_times(works: &[&dyn Fn()], rounds: usize) -> Vec<f64> {
    let counts: Vec<u32> = works.iter().map(|work| runs_in_a_batch(work)).collect();
    let mut best = vec![f64::INFINITY; works.len()];
    for _ in 0..rounds {
        for ((work, &count), best) in works.iter().zip(&counts).zip(&mut best) {
            // This warms the caches.
            work();
            *best = best.min(time(work, count).as_secs_f64() / f64::from(count));
        }
    }
    best
}

fn runs_in_a_batch(work: &dyn Fn()) -> u32 {
    let fills_it = |count: &u32| (0..3).all(|_| time(work, *count) >= BATCH);
    (0..20).map(|power| 1 << power).find(fills_it).unwrap_or(1 << 20)
}

fn time(work: &dyn Fn(), count: u32) -> Duration {
    let start = Instant::now();
    (0..count).for_each(|_| work());
    start.elapsed()
}
