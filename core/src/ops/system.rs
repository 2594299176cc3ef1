//! What templates can learn about the machine, and tell it.

use super::{Arguments, Context};
use crate::error::{Error, Result};
use crate::ir::SystemFact;
use crate::value::Value;

/// Asking the machine, or writing to the log, is as much work as this many steps.
const SYSTEM_CALL: usize = 2000;
/// A longer message is cut.
const MESSAGE: usize = 2000;

pub(super) fn fact(fact: SystemFact, context: Context<'_>) -> Result<Value> {
    let system = &context.host.system;
    context.spend(SYSTEM_CALL / 10)?;
    let text = match fact {
        SystemFact::HostName => system.host_name(),
        SystemFact::UserName => system.user_name(),
        SystemFact::Now(format) => jiff::fmt::strtime::format(format, system.now()?).ok(),
        SystemFact::Timestamp => return Ok(system.now()?.as_second().into()),
        SystemFact::InsideDocker => {
            let groups = system.real(|| std::fs::read_to_string("/proc/1/cgroup").ok());
            groups.filter(|groups| groups.contains("/docker/")).map(|_| "1".into())
        }
        SystemFact::CpuTime => system.real(usage).map(|usage| scaled(usage.microseconds, 1000, ["us", "ms", "s"])),
        SystemFact::PeakMemory => system.real(usage).map(|usage| scaled(usage.kilobytes, 1024, ["KB", "MB", "GB"])),
    };
    Ok(text.map_or(Value::Undefined, Value::from))
}

pub(super) fn log(args: Arguments<'_>) -> Result<()> {
    warn(&message(args)?, *args)
}

pub(super) fn warn(message: &str, context: Context<'_>) -> Result<()> {
    let Some(log) = &context.host.log else { return Ok(()) };
    context.spend(SYSTEM_CALL).map(|()| log(message))
}

pub(super) fn failure(args: Arguments<'_>) -> Error {
    message(args).map_or_else(std::convert::identity, Error::render)
}

fn message(args: Arguments<'_>) -> Result<String> {
    let text = args.text(0)?;
    Ok(String::from_utf8_lossy(&text[..text.len().min(MESSAGE)]).into())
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
