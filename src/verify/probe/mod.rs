//! Looking into the old template: where its output comes from, and what data reaches its branches.
