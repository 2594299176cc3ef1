//! The clock, the machine's names and chance come from the engine.

use std::time::{Duration, SystemTime};

use polyplate::{Engine, ErrorKind, Result, System, Value};
use rstest::rstest;

fn render(system: System, dialect: &str, text: &str) -> Result<String> {
    Engine::new().with_system(system).compile(dialect, "main", text)?.render(&Value::Null)
}

#[rstest]
#[case("blogc", "{{ BLOGC_SYSINFO_DATETIME }}")]
#[case("castor", "{{ $j_datenow }} {{ $j_timenow }}")]
#[case("castor", "{{ date('Y-m-d H:i:s') }}")]
#[case("castor1", "{='now'|datetime:'Y-m-d H:i:s'}")]
#[case("ctemplate", "$SystemDate $SystemTime")]
fn the_clock_can_be_fixed_or_denied(#[case] dialect: &str, #[case] text: &str) {
    let time = SystemTime::UNIX_EPOCH + Duration::from_secs(1_609_686_249);
    assert_eq!(render(System::denied().with_time(time), dialect, text).unwrap(), "2021-01-03 15:04:09");

    let error = render(System::denied(), dialect, text).unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Limit, "this engine denies templates the clock"));
}

#[rstest]
#[case("ctpp", "<TMPL_var HOSTNAME()>", "harbour")]
#[case("blogc", "{{ BLOGC_SYSINFO_USERNAME }}{{ BLOGC_SYSINFO_HOSTNAME }}", "adaharbour")]
fn names_can_be_fixed_or_denied(#[case] dialect: &str, #[case] text: &str, #[case] expected: &str) {
    let fixed = System::default().with_host_name("harbour").with_user_name("ada");
    assert_eq!(render(fixed, dialect, text).unwrap(), expected);
    assert_eq!(render(System::denied(), dialect, text).unwrap(), "");
}

#[test]
fn statistics_can_be_denied() {
    let text = "{{ BLOGC_RUSAGE_CPU_TIME }}{{ BLOGC_RUSAGE_MEMORY }}{{ BLOGC_SYSINFO_INSIDE_DOCKER }}";
    assert_eq!(render(System::denied(), "blogc", text).unwrap(), "");
}

#[test]
fn chance_can_be_seeded_or_denied() {
    let draw = |system| render(system, "ctpp", "<TMPL_var RANDOM()> <TMPL_var RANDOM()>");
    let seeded = |seed| draw(System::denied().with_random_seed(seed)).unwrap();
    assert_eq!(seeded(1), seeded(1));
    assert_ne!(seeded(1), seeded(2));
    assert!(seeded(1).split_once(' ').is_some_and(|(first, second)| first != second));
    assert_eq!(draw(System::denied()).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn data_that_replaces_the_clock_needs_none() {
    let template = Engine::new().with_system(System::denied()).compile("ctemplate", "main", "$SystemYear").unwrap();
    assert_eq!(template.render(&serde_json::json!({"SystemYear": 1999}).into()).unwrap(), "1999");
}

#[rstest]
#[case("de_DE.UTF-8", "%A, %d. %B %Y; %a %b; %x", "Dienstag, 05. März 2024; Di Mär; 05.03.2024")]
#[case("fr_FR@euro", "%A %-d %B", "mardi 5 mars")]
#[case("ru_RU.utf8", "%-d %B; %OB", "5 марта; Март")]
#[case("C.UTF-8", "%A %B %p; %x", "Tuesday March AM; 03/05/24")]
#[case("xx_XX", "%c", "Tue Mar  5 00:00:00 2024")]
fn a_locale_names_months_and_days(#[case] locale: &str, #[case] format: &str, #[case] expected: &str) {
    let engine = Engine::new().with_system(System::default().with_locale(locale));
    let data = polyplate::Map::from_iter([("DATE", "2024-03-05"), ("DATE_FORMAT", format)]).into();
    assert_eq!(engine.compile("blogc", "page", "{{ DATE_FORMATTED }}").unwrap().render(&data).unwrap(), expected);
}

#[test]
fn a_date_that_cannot_be_formatted_is_printed_with_a_warning() {
    let (sender, warnings) = std::sync::mpsc::channel();
    let engine = Engine::new().with_log(move |text| sender.send(text.to_owned()).unwrap());
    let data = polyplate::Map::from_iter([("DATE", "6 May 2024"), ("DATE_FORMAT", "%Y")]).into();
    assert_eq!(engine.compile("blogc", "page", "{{ DATE_FORMATTED }}").unwrap().render(&data).unwrap(), "6 May 2024");
    assert!(warnings.try_recv().unwrap().contains("`6 May 2024`"));
}
