//! The library, as a program uses it.

use std::io;

use polyplate::{Engine, ErrorKind, Template, Value};
use serde_json::json;

fn ctpp(text: &str) -> Template {
    Engine::new().compile("ctpp", "page", text).unwrap()
}

#[test]
fn a_model_is_converted_by_serde() {
    #[derive(serde::Serialize)]
    struct Order {
        items: Vec<(&'static str, f64)>,
        note: Option<String>,
    }
    let data = Value::from_serialize(&Order { items: vec![("tea", 2.5)], note: None }).unwrap();
    let page = ctpp("<TMPL_var items[0][0]> <TMPL_var items[0][1]> <TMPL_var DEFINED(note)>");
    assert_eq!(page.render(&data).unwrap(), "tea 2.5 0");
}

#[test]
fn one_template_serves_many_threads() {
    let page = ctpp("<TMPL_var (n * 2)>");
    std::thread::scope(|scope| {
        for n in 0..4 {
            let page = &page;
            scope.spawn(move || assert_eq!(page.render(&json!({"n": n}).into()).unwrap(), (n * 2).to_string()));
        }
    });
}

#[test]
fn output_need_not_be_utf8() {
    let page = ctpp(r"<TMPL_var '\xff'>");
    assert_eq!(page.render(&Value::Null).unwrap_err().kind(), ErrorKind::Encoding);
    assert_eq!(page.render_bytes(&Value::Null).unwrap(), b"\xff");
}

#[test]
fn streaming_gives_the_same_bytes() {
    let page = ctpp("<TMPL_foreach all as each><TMPL_var each>,</TMPL_foreach>");
    let data = Value::from(json!({"all": (0..50_000).collect::<Vec<_>>()}));
    let mut streamed = Vec::new();
    page.render_to(&data, &mut streamed).unwrap();
    assert_eq!(streamed, page.render_bytes(&data).unwrap());
}

#[test]
fn a_failed_write_keeps_its_cause() {
    let error = ctpp("text").render_to(&Value::Null, [0; 2].as_mut_slice()).unwrap_err();
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
}

#[test]
fn dates_are_in_the_engine_s_zone() {
    let engine = Engine::new().with_time_zone("MSK-3").unwrap();
    let page = engine.compile("ctpp", "page", "<TMPL_var DATE_FORMAT(0, '%H:%M %Z')>").unwrap();
    assert_eq!(page.render(&Value::Null).unwrap(), "03:00 MSK");
}
