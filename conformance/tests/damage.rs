//! Damaged templates and data never panic, and every error points into its file.

use fastrand::Rng;
use polyplate::{Engine, Error, Limits, Source};
use polyplate_conformance::{Case, InProcess, Input, generate};
use rstest::rstest;

const PROGRAMS: u64 = 300;
const DEBRIS: &[u8] = b"<>{}[]()%#$@|\\\"'/*-=,.:;!?\n\r 0a\0\xc3\xff";

/// Cuts, drops, repeats or adds a few bytes, with no regard for characters.
fn damaged(text: &str, random: &mut Rng) -> Vec<u8> {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..random.usize(1..4) {
        let start = random.usize(..=bytes.len());
        let stretch = start..bytes.len().min(start + random.usize(1..12));
        match random.u8(..8) {
            0 => bytes.truncate(start),
            1 | 2 => drop(bytes.drain(stretch)),
            3 | 4 => drop(bytes.splice(start..start, bytes[stretch].to_vec())),
            _ => bytes.insert(start, DEBRIS[random.usize(..DEBRIS.len())]),
        }
    }
    bytes
}

#[track_caller]
fn assert_points_inside(error: &Error, case: &Case, sources: [&Source; 2]) {
    let report = error.report().to_string();
    let (Some(span), Some(location)) = (error.span(), error.location()) else { panic!("{}: {report}", case.name) };
    let length = match sources.into_iter().find(|source| source.path() == location.path) {
        Some(source) => source.bytes().len(),
        None => case.files[location.path.to_str().unwrap()].len(),
    };
    assert!(span.start <= span.end && span.end <= length, "{}: {span:?}\n{report}", case.name);
}

#[rstest]
fn errors_point_into_their_source(#[values("ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate")] dialect: &str) {
    let mut limits = Limits::default();
    limits.steps = 50_000;
    let runner = InProcess::new(Engine::new().with_limits(limits));
    let mut errors = 0;
    for seed in 0..PROGRAMS {
        let (case, mut random) = (generate(dialect, seed).unwrap(), Rng::with_seed(seed));
        let Input::Template { text, data, .. } = &case.input else { unreachable!("programs are templates") };
        let (text, data) = match seed % 5 {
            0 => (text.clone().into(), damaged(data, &mut random)),
            _ => (damaged(text, &mut random), data.clone().into()),
        };
        let (text, data) = (Source::new("damaged", text), Source::new("damaged.json", data));
        let template = runner.engine_for(&case).unwrap().compile_source(Some(dialect), &text);
        if let Err(error) = template.and_then(|template| template.render_bytes(&template.read_data(&data)?)) {
            assert_points_inside(&error, &case, [&text, &data]);
            errors += 1;
        }
    }
    assert!(errors > PROGRAMS / 4, "only {errors} programs were harmed");
}
