//! The same work in polyplate's dialects, Askama, Tera and MiniJinja.

pub mod data;
pub mod engines;
pub mod timing;
pub mod usage;

use std::fmt;
use std::hint::black_box;

use self::data::{Notice, Orders, Page, People, Products, Table, Tiny, Workload};

/// About 30 kB of Jinja.
const COPIES_TO_COMPILE: usize = 75;

/// What is timed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    /// Rendering data that has been converted already.
    Render,
    /// Converting from `Serialize`, and rendering.
    Convert,
    Compile,
}

/// One engine at one task.
pub struct Case {
    pub task: Task,
    pub workload: &'static str,
    pub engine: &'static str,
    pub run: Box<dyn Fn() + Send + Sync>,
}

impl Case {
    fn new<T>(
        task: Task,
        workload: &'static str,
        engine: &'static str,
        run: impl Fn() -> T + Send + Sync + 'static,
    ) -> Self {
        Self { task, workload, engine, run: Box::new(move || drop(black_box(run()))) }
    }
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let task = match self.task {
            Task::Render => "render",
            Task::Convert => "convert",
            Task::Compile => "compile",
        };
        write!(f, "{task}/{}/{}", self.workload, self.engine)
    }
}

/// Every case.
///
/// # Panics
///
/// If two engines give different text.
pub fn cases() -> Vec<Case> {
    let renderings = [
        rendering(Table::new(100)),
        rendering(Products::new(100)),
        rendering(Orders::new(100)),
        rendering(People::new(100)),
        rendering(Page::new(10)),
        rendering(Notice::default()),
        rendering(Tiny::default()),
    ];
    let compilers = engines::compilers(Products::NAME, COPIES_TO_COMPILE);
    let compiling = compilers.into_iter().map(|(engine, run)| Case::new(Task::Compile, Products::NAME, engine, run));
    renderings.into_iter().flatten().chain(compiling).collect()
}

fn rendering<W: Workload>(workload: W) -> Vec<Case> {
    let expected = respelt(workload.render().expect("Askama renders"));
    let mut cases = Vec::new();
    for renderer in engines::renderers(workload) {
        for (task, render) in [(Task::Render, renderer.render), (Task::Convert, renderer.convert_and_render)] {
            assert_eq!(respelt(render()), expected, "{} differs from Askama on {}", renderer.engine, W::NAME);
            cases.push(Case::new(task, W::NAME, renderer.engine, render));
        }
    }
    cases
}

/// The text with one spelling for each entity.
fn respelt(text: String) -> String {
    let spellings = [
        ("&#34;", "&quot;"),
        ("&#38;", "&amp;"),
        ("&#60;", "&lt;"),
        ("&#62;", "&gt;"),
        ("&#039;", "&#39;"),
        ("&#x27;", "&#39;"),
    ];
    spellings.iter().fold(text, |text, (other, usual)| text.replace(other, usual))
}
