//! Renders a file with a program's own model: `cargo run --example embed`.

use polyplate::{Engine, FileLoader, Value};
use serde::Serialize;

#[derive(Serialize)]
struct Page {
    shop: Shop,
    updated: i64,
    products: Vec<Product>,
}

#[derive(Serialize)]
struct Shop {
    name: &'static str,
}

#[derive(Serialize)]
struct Product {
    name: &'static str,
    price: f64,
    stock: u32,
}

fn main() -> polyplate::Result<()> {
    let engine = Engine::new().with_loader(FileLoader::confined_to(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")));
    let template = engine.load("page.tmpl")?;
    let page = Page {
        shop: Shop { name: "Corner Shop" },
        updated: 1_710_504_000,
        products: vec![Product { name: "Sencha", price: 9.9, stock: 3 }],
    };
    template.render_to(&Value::from_serialize(&page)?, std::io::stdout())
}
