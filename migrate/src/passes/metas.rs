//! What runs before rendering.

use polyplate_core::ir::{Block, StmtKind};

use crate::{Analysis, tree};

/// Moves what runs before rendering to the top of its file, out of all conditions and loops.
///
/// Before: `a{if x}{meta css("a")}{end}`. After: `{css("a")}a{if x}{end}`.
pub fn hoist(analysis: &mut Analysis<'_>) {
    analysis.each_file(|analysis, body| {
        let mut hoisted = Block::new();
        tree::expand(body, &mut |stmt| {
            let StmtKind::Meta(inner) = stmt.kind else { return vec![stmt] };
            for name in tree::assigned(&inner) {
                let name = polyplate_core::wording::quoted(name);
                analysis
                    .add_assumption(stmt.span, format!("the page does not read {name}, which is set before rendering"));
            }
            hoisted.extend(inner);
            Block::new()
        });
        body.splice(0..0, hoisted);
    });
}

#[cfg(test)]
mod tests {
    use crate::passes::testing::after;

    #[test]
    fn a_meta_tag_runs_first_whatever_encloses_it() {
        assert_eq!(
            after(&[super::hoist], "castor1", "a{if $x}{meta_html css 'a'}{/if}"),
            "{html('css', 'a')}a{if x}{end}"
        );
    }
}
