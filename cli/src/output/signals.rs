//! Makes a signal wait for the short time in which a file is half written.
//!
//! Signals are only blocked, and never handled. So one that the caller ignores stays ignored, as
//! under `nohup`, and the others end the process in their usual way.

#[cfg(unix)]
pub use self::unix::{deferred, watch_for_all_threads};

#[cfg(unix)]
mod unix {
    use std::sync::{PoisonError, RwLock};
    use std::thread;

    use nix::sys::signal::{SigSet, SigmaskHow, Signal, raise};

    /// Each thread that is changing a file shares this.
    static BUSY: RwLock<()> = RwLock::new(());

    /// Runs `work` to its end before a signal takes effect.
    pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
        let before = SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK);
        let busy = BUSY.read().unwrap_or_else(PoisonError::into_inner);
        let outcome = work();
        drop(busy);
        // These calls fail only for a malformed mask.
        let _ = before.map(|mask| mask.thread_set_mask());
        outcome
    }

    /// Call this before starting threads that write files. A signal goes to any thread that does
    /// not block it, so all block it, and one more waits for it.
    pub fn watch_for_all_threads() {
        let endings = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP, Signal::SIGQUIT]);
        let watch = move || {
            while let Ok(signal) = endings.wait() {
                let _idle = BUSY.write().unwrap_or_else(PoisonError::into_inner);
                let _ = endings.thread_unblock().and_then(|()| raise(signal)).and_then(|()| endings.thread_block());
            }
        };
        if endings.thread_block().is_ok() && thread::Builder::new().spawn(watch).is_err() {
            let _ = endings.thread_unblock();
        }
    }
}

#[cfg(not(unix))]
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(not(unix))]
pub fn watch_for_all_threads() {}
