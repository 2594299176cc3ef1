//! A worker that is a thread of this process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use super::{Answer, Job, Rendering, Worker};
use crate::{Error, Result};

/// Answers are held back for this long at most, and up to this size.
const FLUSH_TIME: Duration = Duration::from_millis(20);
const FLUSH_BYTES: usize = 1 << 20;
/// As much as a main thread usually has.
const STACK: usize = 8 << 20;
/// How long a stopped thread is given to clean up.
const GRACE: Duration = Duration::from_millis(500);

/// Starts a thread that answers by `render`, whose second argument tells it that the worker has been stopped.
///
/// A thread cannot be killed. One that does not look at that flag is left behind, until the step limit ends its job.
pub(super) fn start(mut render: impl FnMut(&Job, &AtomicBool) -> Answer + Send + 'static) -> Result<Worker> {
    let ((jobs, batches), (sender, answers)) = (mpsc::channel::<Vec<Job>>(), mpsc::sync_channel(4));
    let (alive, ended) = mpsc::channel::<()>();
    let is_stopped = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&is_stopped);
    let work = move || {
        let _alive = alive;
        for batch in batches {
            let (mut held, mut size, mut since) = (Vec::with_capacity(batch.len()), 0, Instant::now());
            for (job, left) in batch.iter().zip((0..batch.len()).rev()) {
                if flag.load(Ordering::Relaxed) {
                    return;
                }
                let answer = render(job, &flag);
                size += answer.as_ref().map_or(0, Rendering::size);
                held.push(answer);
                if left == 0 || size > FLUSH_BYTES || since.elapsed() > FLUSH_TIME {
                    // Nobody listens only once the flag is about to be set.
                    drop(sender.send(std::mem::take(&mut held)));
                    (size, since) = (0, Instant::now());
                }
            }
        }
    };
    thread::Builder::new().stack_size(STACK).spawn(work).map_err(|cause| Error::io("start a thread", cause))?;
    let stop = move || {
        is_stopped.store(true, Ordering::Relaxed);
        let _gone_or_left_behind = ended.recv_timeout(GRACE);
        "its thread has ended".into()
    };
    Ok(Worker { jobs, answers, stop: Box::new(stop) })
}
