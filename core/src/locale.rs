//! The words and formats of dates in each of the GNU C library's locales.

use pure_rust_locales::{Locale, locale_match};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct DateNames {
    /// In full and abbreviated, from Sunday on.
    pub(crate) weekdays: [&'static [&'static str]; 2],
    /// In full and abbreviated, as they stand in a date.
    pub(crate) months: [&'static [&'static str]; 2],
    /// In full and abbreviated, as they stand alone.
    pub(crate) months_alone: [&'static [&'static str]; 2],
    pub(crate) halves_of_day: &'static [&'static str],
    /// What `%c`, `%x`, `%X` and `%r` stand for.
    pub(crate) formats: [&'static str; 4],
}

impl DateNames {
    pub(crate) const ENGLISH: Self = {
        use pure_rust_locales::POSIX::LC_TIME::{ABDAY, ABMON, AM_PM, DAY, MON};
        Self {
            weekdays: [DAY, ABDAY],
            months: [MON, ABMON],
            months_alone: [MON, ABMON],
            halves_of_day: AM_PM,
            formats: ["%a %b %e %H:%M:%S %Y", "%m/%d/%y", "%H:%M:%S", "%I:%M:%S %p"],
        }
    };

    /// From a name such as `de_DE`, `ru_RU.UTF-8` or `sr_RS@latin`.
    pub(crate) fn of_locale(name: &str) -> Option<Self> {
        let language = name.split(['.', '@']).next().filter(|language| *language != "POSIX")?;
        let variant = name.find('@').map(|at| [language, &name[at..]].concat());
        let locale = variant.and_then(|name| Locale::try_from(&*name).ok()).or_else(|| language.try_into().ok())?;
        let months = [locale_match!(locale => LC_TIME::MON), locale_match!(locale => LC_TIME::ABMON)];
        let twelve_hours = Some(locale_match!(locale => LC_TIME::T_FMT_AMPM)).filter(|format| !format.is_empty());
        Some(Self {
            weekdays: [locale_match!(locale => LC_TIME::DAY), locale_match!(locale => LC_TIME::ABDAY)],
            months,
            months_alone: [
                locale_match!(locale => LC_TIME::ALT_MON).unwrap_or(months[0]),
                locale_match!(locale => LC_TIME::AB_ALT_MON).unwrap_or(months[1]),
            ],
            halves_of_day: locale_match!(locale => LC_TIME::AM_PM),
            formats: [
                locale_match!(locale => LC_TIME::D_T_FMT),
                locale_match!(locale => LC_TIME::D_FMT),
                locale_match!(locale => LC_TIME::T_FMT),
                twelve_hours.unwrap_or(Self::ENGLISH.formats[3]),
            ],
        })
    }
}
