//! The workloads: their data, and their Askama templates.

use askama::Template;
use serde::Serialize;

/// Data for the templates in `templates/NAME/`.
pub trait Workload: Template + Serialize + Clone + Send + Sync + 'static {
    const NAME: &str;
    /// Whether the templates escape what they print.
    const ESCAPES: bool;

    /// The data for blogc, whose values are strings under upper-case names.
    fn for_blogc(&self) -> impl Serialize + Send + Sync + 'static {
        self.clone()
    }

    /// The data for CTPL, which has lists but no maps.
    fn for_ctpl(&self) -> impl Serialize + Send + Sync + 'static {
        self.clone()
    }
}

/// A square table of integers.
#[derive(Clone, Serialize, Template)]
#[template(path = "table/main.jinja", escape = "none")]
pub struct Table {
    rows: Vec<Vec<usize>>,
}

impl Table {
    pub fn new(size: usize) -> Self {
        Self { rows: (0..size).map(|row| (row * size..(row + 1) * size).collect()).collect() }
    }
}

impl Workload for Table {
    const NAME: &str = "table";
    const ESCAPES: bool = false;

    fn for_blogc(&self) -> impl Serialize + Send + Sync + 'static {
        #[derive(Serialize)]
        #[serde(rename_all = "UPPERCASE")]
        struct Row {
            cells: String,
        }
        let row = |cells: &Vec<usize>| Row { cells: Vec::from_iter(cells.iter().map(usize::to_string)).join(" ") };
        Listing { title: String::new(), entries: self.rows.iter().map(row).collect() }
    }
}

#[derive(Serialize)]
struct Listing<T> {
    #[serde(rename = "TITLE")]
    title: String,
    entries: Vec<T>,
}

/// Fields, floats, escaping, a condition and an inner loop.
#[derive(Clone, Serialize, Template)]
#[template(path = "products/main.jinja", escape = "html")]
pub struct Products {
    title: String,
    products: Vec<Product>,
}

#[derive(Clone, Serialize)]
struct Product {
    id: usize,
    name: String,
    description: String,
    price: f64,
    stock: usize,
    tags: Vec<String>,
}

impl Products {
    pub fn new(count: usize) -> Self {
        let product = |id: usize| Product {
            id,
            name: format!("Nuts & bolts <size {id}>"),
            description: format!("A box of {id} \"extra strong\" pieces, in the maker's own steel, for use outdoors."),
            price: (199 + id * 150) as f64 / 100.0,
            stock: id * 7 % 5,
            tags: vec!["hardware".into(), "d&y".into(), format!("shelf-{}", id % 12)],
        };
        Self { title: "Tools & parts".into(), products: (0..count).map(product).collect() }
    }
}

impl Workload for Products {
    const NAME: &str = "products";
    const ESCAPES: bool = true;

    fn for_blogc(&self) -> impl Serialize + Send + Sync + 'static {
        #[derive(Serialize)]
        #[serde(rename_all = "UPPERCASE")]
        struct Entry {
            id: String,
            name: String,
            description: String,
            price: String,
            stock: String,
            tags: String,
        }
        let entry = |Product { id, name, description, price, stock, tags }| Entry {
            id: id.to_string(),
            name,
            description,
            price: price.to_string(),
            stock: stock.to_string(),
            tags: tags.join(" "),
        };
        Listing { title: self.title.clone(), entries: self.products.iter().cloned().map(entry).collect() }
    }

    fn for_ctpl(&self) -> impl Serialize + Send + Sync + 'static {
        #[derive(Serialize)]
        struct Lists<T> {
            title: String,
            products: Vec<T>,
        }
        let list = |Product { id, name, description, price, stock, tags }| (id, name, description, price, stock, tags);
        Lists { title: self.title.clone(), products: self.products.iter().cloned().map(list).collect() }
    }
}

/// Mostly text, with two includes and a macro.
#[derive(Clone, Serialize, Template)]
#[template(path = "page/main.jinja", escape = "html")]
pub struct Page {
    title: String,
    author: String,
    articles: Vec<Article>,
}

#[derive(Clone, Serialize)]
struct Article {
    slug: String,
    heading: String,
}

impl Page {
    pub fn new(articles: usize) -> Self {
        let article = |part| Article { slug: format!("part-{part}"), heading: format!("Old & new, part {part}") };
        Self {
            title: "On keeping templates".into(),
            author: "Ada".into(),
            articles: (0..articles).map(article).collect(),
        }
    }
}

impl Workload for Page {
    const NAME: &str = "page";
    const ESCAPES: bool = true;
}

/// The cost of one call.
#[derive(Clone, Serialize, Template)]
#[template(path = "tiny/main.jinja", escape = "none")]
pub struct Tiny {
    name: String,
}

impl Default for Tiny {
    fn default() -> Self {
        Self { name: "world".into() }
    }
}

impl Workload for Tiny {
    const NAME: &str = "tiny";
    const ESCAPES: bool = false;

    fn for_blogc(&self) -> impl Serialize + Send + Sync + 'static {
        #[derive(Serialize)]
        #[serde(rename_all = "UPPERCASE")]
        struct Variables {
            name: String,
        }
        Variables { name: self.name.clone() }
    }
}

/// Nested fields, arithmetic, a chain of comparisons, and facts about the round.
#[derive(Clone, Serialize, Template)]
#[template(path = "orders/main.jinja", escape = "none")]
pub struct Orders {
    currency: String,
    orders: Vec<Order>,
}

#[derive(Clone, Serialize)]
struct Order {
    customer: Customer,
    status: &'static str,
    lines: Vec<Line>,
}

#[derive(Clone, Serialize)]
struct Customer {
    name: String,
    city: &'static str,
}

#[derive(Clone, Serialize)]
struct Line {
    count: usize,
    cents: usize,
}

impl Orders {
    pub fn new(count: usize) -> Self {
        let order = |id: usize| Order {
            customer: Customer { name: format!("Customer {id}"), city: ["Brest", "Oulu"][id % 2] },
            status: ["open", "paid", "void"][id % 3],
            lines: (1..=3).map(|count| Line { count, cents: 250 + id }).collect(),
        };
        Self { currency: "ct".into(), orders: (0..count).map(order).collect() }
    }
}

impl Workload for Orders {
    const NAME: &str = "orders";
    const ESCAPES: bool = false;
}

/// Filters on text and lists, an assignment, and arithmetic on floats.
#[derive(Clone, Serialize, Template)]
#[template(path = "people/main.jinja", escape = "html")]
pub struct People {
    people: Vec<Person>,
}

#[derive(Clone, Serialize)]
struct Person {
    name: String,
    surname: &'static str,
    email: String,
    active: bool,
    roles: Vec<&'static str>,
    address: Address,
    hours: f64,
    rate: f64,
}

#[derive(Clone, Serialize)]
struct Address {
    city: &'static str,
}

impl People {
    pub fn new(count: usize) -> Self {
        let person = |id: usize| Person {
            name: format!(" Person {id} "),
            surname: ["Okafor", "O'Neill", "Featherstonehaugh"][id % 3],
            email: format!("Person.{id}@Example.org"),
            active: !id.is_multiple_of(4),
            roles: ["author", "editor", "r&d"][..=id % 3].to_vec(),
            address: Address { city: ["Brest", "Oulu"][id % 2] },
            hours: 7.5 + id as f64,
            rate: 12.25,
        };
        Self { people: (0..count).map(person).collect() }
    }
}

impl Workload for People {
    const NAME: &str = "people";
    const ESCAPES: bool = true;
}

/// What Askama lacks of Jinja's filters.
mod filters {
    #[askama::filter_fn]
    pub fn length(items: &[&str], _: &dyn askama::Values) -> askama::Result<usize> {
        Ok(items.len())
    }
}

/// One line with a condition and a loop: the cost of a call that is more than filling in.
#[derive(Clone, Serialize, Template)]
#[template(path = "notice/main.jinja", escape = "none")]
pub struct Notice {
    name: String,
    unread: usize,
    folders: Vec<&'static str>,
}

impl Default for Notice {
    fn default() -> Self {
        Self { name: "Ada".into(), unread: 12, folders: vec!["inbox", "lists", "work"] }
    }
}

impl Workload for Notice {
    const NAME: &str = "notice";
    const ESCAPES: bool = false;

    fn for_blogc(&self) -> impl Serialize + Send + Sync + 'static {
        #[derive(Serialize)]
        #[serde(rename_all = "UPPERCASE")]
        struct Variables {
            name: String,
            unread: String,
            folders: String,
        }
        Variables { name: self.name.clone(), unread: self.unread.to_string(), folders: self.folders.join(" ") }
    }
}
