//! blogc's source files, as the data of a template.
//!
//! ```
//! use polyplate::blogc::Site;
//! use polyplate::{Engine, Map, Source};
//!
//! let post = Source::new("hello.txt", "TITLE: Hello\n---\nIt *works*.\n");
//! let data = Site::new(Map::from_iter([("SITE", "Notes")])).entry(&post)?;
//! let text = "{{ SITE }}: {% block entry %}{{ TITLE }} {{ CONTENT }}{% endblock %}";
//! let page = Engine::new().compile("blogc", "page", text)?;
//! assert_eq!(page.render(&data)?, "Notes: Hello <p>It <em>works</em>.</p>\n");
//! # Ok::<(), polyplate::Error>(())
//! ```

pub use polyplate_dialects::blogc::source::{Site, is_variable_name};
