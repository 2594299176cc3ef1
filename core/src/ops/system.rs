//! What templates can learn about the machine, and tell it.

use super::Arguments;
use crate::error::Result;
use crate::ir::SystemFact;
use crate::value::Value;

pub(super) fn fact(fact: SystemFact) -> Option<String> {
    match fact {
        SystemFact::HostName => gethostname::gethostname().into_string().ok(),
        SystemFact::UserName => std::env::var("LOGNAME").ok(),
        SystemFact::Now(format) => jiff::fmt::strtime::format(format, jiff::Timestamp::now()).ok(),
        SystemFact::InsideDocker => {
            let groups = std::fs::read_to_string("/proc/1/cgroup").ok()?;
            groups.contains("/docker/").then(|| "1".into())
        }
        SystemFact::CpuTime => Some(scaled(usage()?.microseconds, 1000, ["us", "ms", "s"])),
        SystemFact::PeakMemory => Some(scaled(usage()?.kilobytes, 1024, ["KB", "MB", "GB"])),
    }
}

pub(super) fn warn(args: Arguments<'_>) -> Result<Value> {
    if let Some(log) = args.host.log.as_ref().filter(|_| args.value(0).is_set()) {
        log(&String::from_utf8_lossy(&args.text(1)?));
    }
    Ok(args.value(0).clone())
}

fn scaled(amount: i64, step: i64, [small, medium, large]: [&str; 3]) -> String {
    match amount {
        _ if amount >= step * step => format!("{:.3}{large}", amount as f64 / (step * step) as f64),
        _ if amount >= step => format!("{:.3}{medium}", amount as f64 / step as f64),
        _ => format!("{amount}{small}"),
    }
}

struct Usage {
    microseconds: i64,
    kilobytes: i64,
}

#[cfg(unix)]
fn usage() -> Option<Usage> {
    use nix::sys::resource::{UsageWho, getrusage};
    use nix::sys::time::TimeValLike;

    let usage = getrusage(UsageWho::RUSAGE_SELF).ok()?;
    let unit = if cfg!(target_vendor = "apple") { 1024 } else { 1 };
    Some(Usage {
        microseconds: (usage.user_time() + usage.system_time()).num_microseconds(),
        kilobytes: (usage.max_rss() / unit) as _,
    })
}

#[cfg(not(unix))]
fn usage() -> Option<Usage> {
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_take_the_largest_unit_that_fits() {
        let time = |amount| scaled(amount, 1000, ["us", "ms", "s"]);
        assert_eq!([time(875), time(1963), time(2_500_000)], ["875us", "1.963ms", "2.500s"]);
    }
}
