//! The table of contents.

use super::blocks::Document;

/// Headers may be of any level, and indenting for all of them would take quadratic space.
const MAX_INDENT: usize = 64;

/// Nested lists of the headers in the first `max_depth` levels, unless there are none.
pub(super) fn write(document: &Document<'_>, max_depth: usize) -> Option<String> {
    let top = document.headers.iter().map(|header| header.level).min().filter(|_| max_depth > 0)?;
    let mut tree = Tree { html: String::new(), depth: 0, line_end: document.line_end };
    for header in document.headers.iter().filter(|header| header.level - top < max_depth) {
        tree.go_to(header.level - top + 1);
        let html = |range: &std::ops::Range<usize>| &document.html[range.clone()];
        tree.line(&["<li><a href=\"#", html(&header.id), "\">", html(&header.html), "</a></li>"]);
    }
    tree.go_to(0);
    Some(tree.html)
}

struct Tree {
    html: String,
    /// How many lists are open.
    depth: usize,
    line_end: &'static str,
}

impl Tree {
    fn go_to(&mut self, depth: usize) {
        while self.depth < depth {
            self.line(&["<ul>"]);
            self.depth += 1;
        }
        while self.depth > depth {
            self.depth -= 1;
            self.line(&["</ul>"]);
        }
    }

    fn line(&mut self, parts: &[&str]) {
        self.html.extend(std::iter::repeat_n("    ", self.depth.min(MAX_INDENT)));
        self.html.extend(parts.iter().copied().chain([self.line_end]));
    }
}
