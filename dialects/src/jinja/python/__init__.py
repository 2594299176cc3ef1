"""The helpers of migrated templates, for Jinja2. `python.rs` copies those in use into one module.

Each is a port of the evaluator's operation. It gives the same value wherever that succeeds, and may do anything
where that fails. A line that starts with `#:` names the definition after it, and all that this needs but `Any`.
"""
