//! What templates may learn from outside: the time, the machine, and chance.

use std::time::SystemTime;

use jiff::Timestamp;

use crate::error::{Error, ErrorKind, Result, quoted};
use crate::locale::DateNames;

/// The clock, the names of the machine and its user, and the source of random numbers.
///
/// By default they are the real ones, and `SOURCE_DATE_EPOCH` overrides the clock.
///
/// ```
/// use std::time::SystemTime;
///
/// // The same output on every run and machine.
/// let system = polyplate_core::System::denied().with_time(SystemTime::UNIX_EPOCH).with_random_seed(7);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct System {
    is_denied: bool,
    time: Option<SystemTime>,
    host_name: Option<String>,
    user_name: Option<String>,
    seed: Option<u64>,
    date_names: Option<Box<DateNames>>,
}

impl System {
    /// A system that tells nothing but what is then fixed. Names and statistics are undefined, and
    /// asking for the time or a random number is an error.
    pub fn denied() -> Self {
        Self { is_denied: true, ..Self::default() }
    }

    /// Stops the clock at this time.
    #[must_use]
    pub fn with_time(self, time: SystemTime) -> Self {
        Self { time: Some(time), ..self }
    }

    /// Fixes the machine's name.
    #[must_use]
    pub fn with_host_name(self, name: impl Into<String>) -> Self {
        Self { host_name: Some(name.into()), ..self }
    }

    /// Fixes the user's name.
    #[must_use]
    pub fn with_user_name(self, name: impl Into<String>) -> Self {
        Self { user_name: Some(name.into()), ..self }
    }

    /// Makes every rendering draw the same random numbers.
    #[must_use]
    pub fn with_random_seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Makes `strftime` formats name months and days as a locale does, such as `de_DE` or `ru_RU.UTF-8`.
    /// The names are in UTF-8. By default, and for a locale that the GNU C library lacks, they are English.
    #[must_use]
    pub fn with_locale(self, name: &str) -> Self {
        Self { date_names: DateNames::of_locale(name).map(Box::new), ..self }
    }

    /// Takes the [locale](Self::with_locale) from `LC_ALL`, `LC_TIME` or `LANG`, as the C library does.
    #[must_use]
    pub fn with_locale_of_environment(self) -> Self {
        let set = |variable| std::env::var(variable).ok().filter(|name| !name.is_empty());
        self.with_locale(&["LC_ALL", "LC_TIME", "LANG"].into_iter().find_map(set).unwrap_or_default())
    }

    pub(crate) fn date_names(&self) -> &DateNames {
        self.date_names.as_deref().unwrap_or(&DateNames::ENGLISH)
    }

    /// What `look` finds out about the real machine, if that is allowed.
    pub(crate) fn real<T>(&self, look: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.is_denied { None } else { look() }
    }

    pub(crate) fn host_name(&self) -> Option<String> {
        self.host_name.clone().or_else(|| self.real(|| gethostname::gethostname().into_string().ok()))
    }

    pub(crate) fn user_name(&self) -> Option<String> {
        self.user_name.clone().or_else(|| self.real(|| std::env::var("LOGNAME").ok()))
    }

    pub(crate) fn now(&self) -> Result<Timestamp> {
        if let Some(time) = self.time {
            return Timestamp::try_from(time).map_err(|_| Error::render("the fixed time is out of range"));
        }
        match self.real(|| Some(std::env::var("SOURCE_DATE_EPOCH").unwrap_or_default())) {
            None => Err(denied("the clock")),
            Some(epoch) if epoch.is_empty() => Ok(Timestamp::now()),
            Some(epoch) => {
                epoch.parse().ok().and_then(|seconds| Timestamp::from_second(seconds).ok()).ok_or_else(|| {
                    Error::render(format!("`SOURCE_DATE_EPOCH` must be a number of seconds, but is {}", quoted(epoch)))
                })
            }
        }
    }

    pub(crate) fn random_seed(&self) -> Result<u64> {
        self.seed.or_else(|| self.real(|| Some(fastrand::u64(..)))).ok_or_else(|| denied("random numbers"))
    }
}

fn denied(what: &str) -> Error {
    Error::new(ErrorKind::Limit, format!("this engine denies templates {what}"))
}
