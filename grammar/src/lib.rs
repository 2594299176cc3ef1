//! The pest grammars of polyplate, each with its derived parser. Syntax only: what the pairs mean
//! is the business of `polyplate-dialects`.
//!
//! A template parses to a flat run of texts and tags. Lowering pairs up the tags that open and
//! close blocks, which lets it say which one was left open. Closing punctuation has named rules,
//! so that an error can say which was expected.
//!
//! Rules that repeat are compound-atomic (`${ }`), and spell out their blanks as `s*`: anywhere
//! else, pest looks for implicit white space between each two repetitions.

macro_rules! grammars {
    ($($(#[$doc:meta])* $name:ident: $($file:literal),+;)*) => {$(
        $(#[$doc])*
        #[allow(missing_docs, reason = "the rules are explained in the grammar")]
        pub mod $name {
            /// The derived parser.
            #[derive(pest_derive::Parser)]
            $(#[grammar = $file])+
            pub struct Parser;
        }
    )*};
}

grammars! {
    /// blogc templates.
    blogc: "blogc.pest";
    /// Castor templates, in both syntaxes.
    castor: "castor.pest";
    /// cTemplate and cScript.
    ctemplate: "ctemplate.pest";
    /// CTPL templates and environments.
    ctpl: "ctpl.pest", "ctpl_environment.pest";
    /// CT++ templates.
    ctpp: "ctpp.pest";
    /// JSON, with the liberties that hand-written data files take.
    json: "json.pest";
    /// The `Plural-Forms` expressions of gettext catalogs.
    plural: "plural.pest";
}
