//! Each engine, set up as its manual suggests.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment};
use polyplate::{Autoescape, Engine, Template, Value};
use serde::Serialize;
use tera::Tera;

use crate::data::Workload;

pub const ASKAMA: &str = "askama";
pub const TERA: &str = "tera";
pub const MINIJINJA: &str = "minijinja";
pub const DIALECTS: [&str; 6] = ["ctpp", "blogc", "ctpl", "castor", "castor1", "ctemplate"];
/// These have no function that escapes, so the engine does it for them.
const AUTOESCAPED: [&str; 3] = ["blogc", "ctpl", "ctemplate"];

type Run<T> = Box<dyn Fn() -> T + Send + Sync>;

pub(crate) struct Renderer {
    pub(crate) engine: &'static str,
    pub(crate) render: Run<String>,
    pub(crate) convert_and_render: Run<String>,
}

impl Renderer {
    fn new<D: Send + Sync + 'static>(
        engine: &'static str,
        convert: impl Fn() -> D + Send + Sync + 'static,
        render: impl Fn(&D) -> String + Send + Sync + 'static,
    ) -> Self {
        let (data, render) = (convert(), Arc::new(render));
        let again = Arc::clone(&render);
        Self {
            engine,
            render: Box::new(move || render(black_box(&data))),
            convert_and_render: Box::new(move || again(black_box(&convert()))),
        }
    }
}

/// The engines that can express this workload.
pub(crate) fn renderers<W: Workload>(workload: W) -> Vec<Renderer> {
    let workload: &W = Box::leak(Box::new(workload));
    let askama = Renderer::new(ASKAMA, move || workload, |workload| workload.render().unwrap());
    let dialects = DIALECTS.into_iter().filter(|dialect| main_file(W::NAME, dialect).exists());
    let dialects = dialects.map(|dialect| match dialect {
        "blogc" => polyplate::<W>(dialect, workload.for_blogc()),
        "ctpl" => polyplate::<W>(dialect, workload.for_ctpl()),
        _ => polyplate::<W>(dialect, workload),
    });
    [askama, tera(workload), minijinja(workload)].into_iter().chain(dialects).collect()
}

/// A workload's template in this dialect.
pub fn template<W: Workload>(dialect: &str) -> Template {
    let escapes = W::ESCAPES && AUTOESCAPED.contains(&dialect);
    let engine = Engine::new().with_autoescape(if escapes { Autoescape::Html } else { Autoescape::None });
    engine.with_extension(dialect, dialect).load(main_file(W::NAME, dialect)).unwrap()
}

/// A workload's data, in the shape that this dialect needs.
pub fn data(workload: &impl Workload, dialect: &str) -> Value {
    let data = match dialect {
        "blogc" => Value::from_serialize(&workload.for_blogc()),
        "ctpl" => Value::from_serialize(&workload.for_ctpl()),
        _ => Value::from_serialize(workload),
    };
    data.unwrap()
}

/// The same as JSON.
pub fn json(workload: &impl Workload, dialect: &str) -> String {
    let json = match dialect {
        "blogc" => serde_json::to_string(&workload.for_blogc()),
        "ctpl" => serde_json::to_string(&workload.for_ctpl()),
        _ => serde_json::to_string(workload),
    };
    json.unwrap()
}

fn polyplate<W: Workload>(dialect: &'static str, model: impl Serialize + Send + Sync + 'static) -> Renderer {
    let template = template::<W>(dialect);
    Renderer::new(dialect, move || Value::from_serialize(&model).unwrap(), move |data| template.render(data).unwrap())
}

fn tera<W: Workload>(workload: &'static W) -> Renderer {
    let mut tera = Tera::new();
    tera.autoescape_on(W::ESCAPES.then_some(".jinja"));
    let mut files = jinja_files(W::NAME);
    // Tera has components in place of macros.
    if let Ok(own) = fs::read_to_string(main_file(W::NAME, TERA)) {
        files.retain(|(name, _)| name != "main.jinja");
        files.push(("main.jinja".into(), own));
    }
    tera.add_raw_templates(files).unwrap();
    let convert = move || tera::Context::from_serialize(workload).unwrap();
    Renderer::new(TERA, convert, move |context| tera.render("main.jinja", context).unwrap())
}

fn minijinja<W: Workload>(workload: &'static W) -> Renderer {
    let environment = Box::leak(Box::new(Environment::new()));
    environment.set_auto_escape_callback(|_| if W::ESCAPES { AutoEscape::Html } else { AutoEscape::None });
    for (name, text) in jinja_files(W::NAME) {
        environment.add_template_owned(name, text).unwrap();
    }
    let template = environment.get_template("main.jinja").unwrap();
    let convert = move || minijinja::Value::from(Serde(workload));
    Renderer::new(MINIJINJA, convert, move |context| template.render(context.clone()).unwrap())
}

/// For each engine that compiles at run time: compiling so many copies of a template, and dropping the result.
pub(crate) fn compilers(workload: &str, copies: usize) -> Vec<(&'static str, Run<()>)> {
    let (for_tera, for_minijinja) =
        (source(workload, "jinja").repeat(copies), source(workload, "jinja").repeat(copies));
    let environment = Environment::new();
    let mut all: Vec<(_, Run<()>)> = vec![
        (TERA, Box::new(move || Tera::new().add_raw_template("main", &for_tera).unwrap())),
        (MINIJINJA, Box::new(move || drop(environment.template_from_str(&for_minijinja).unwrap()))),
    ];
    for dialect in DIALECTS {
        let (engine, text) = (Engine::new(), source(workload, dialect).repeat(copies));
        all.push((dialect, Box::new(move || drop(engine.compile(dialect, "main", text.as_str()).unwrap()))));
    }
    all
}

/// The text of a workload's main template.
pub fn source(workload: &str, extension: &str) -> String {
    fs::read_to_string(main_file(workload, extension)).unwrap()
}

fn folder(workload: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("templates").join(workload)
}

/// Where a workload's main template is, if it has one in this language.
pub fn main_file(workload: &str, extension: &str) -> PathBuf {
    folder(workload).join("main").with_extension(extension)
}

/// The name and the text of each file of a workload.
pub fn files(workload: &str) -> Vec<(String, String)> {
    let paths = fs::read_dir(folder(workload)).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| (path.file_name().unwrap().display().to_string(), fs::read_to_string(path).unwrap());
    paths.map(read).collect()
}

fn jinja_files(workload: &str) -> Vec<(String, String)> {
    files(workload).into_iter().filter(|(name, _)| name.ends_with(".jinja")).collect()
}
