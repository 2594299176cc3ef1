//! One clock, one time zone and one machine for both sides.

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use polyplate_core::Program;

use crate::ir::{Op, SystemFact};
use crate::rules::Rules;
use crate::{Engine, Result, Span, System, Value};

const TIME_ZONE: &str = "UTC";

/// What neither side is told, as the support files name it. These differ between two processes.
pub(super) const HIDDEN_FACTS: [&str; 3] = ["cpu_time", "peak_memory", "inside_docker"];

pub(super) struct World {
    /// Seconds since 1970, unless the engine denies templates the clock.
    now: Option<u64>,
    system: System,
}

impl World {
    /// The world as the engine's templates see it at this moment.
    pub(super) fn of(engine: &Engine) -> Self {
        let fact = |fact| {
            let (question, dialect) = (Op::System(fact).apply([], Span::default()), engine.host.dialects.first()?);
            Program::evaluate(question, Rules::DEFAULT, dialect, &Arc::clone(&engine.host)).ok()
        };
        let name = |of| Some(fact(of)?.as_str()?.to_owned());
        let now =
            if let Some(Value::Int(seconds)) = fact(SystemFact::Timestamp) { seconds.try_into().ok() } else { None };
        let time = now.map(|seconds| SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
        let system = time.into_iter().fold(System::denied(), System::with_time);
        let system = name(SystemFact::HostName).into_iter().fold(system, System::with_host_name);
        Self { now, system: name(SystemFact::UserName).into_iter().fold(system, System::with_user_name) }
    }

    /// An engine that lives in this world, and draws random numbers from this seed.
    pub(super) fn engine(&self, engine: &Engine, seed: u64) -> Result<Engine> {
        engine.clone().with_system(self.system.clone().with_random_seed(seed)).with_time_zone(TIME_ZONE)
    }

    /// The environment variables that put another process into this world.
    pub(super) fn variables(&self) -> Vec<(&'static str, String)> {
        let clock = self.now.map(|seconds| ("SOURCE_DATE_EPOCH", seconds.to_string()));
        clock.into_iter().chain([("TZ", TIME_ZONE.into())]).collect()
    }
}
