//! The names that Twig has already. No helper may take one, since it would change other templates.

use std::borrow::Cow;

use polyplate_core::rules::Rules;

use crate::helpers;

/// The filters of any Twig 3, with its extra packages.
const FILTERS: &str = "abs batch capitalize column convert_encoding country_name currency_name currency_symbol \
    data_uri date date_modify default e escape filter find first format format_currency format_date format_datetime \
    format_number format_time html_attr_merge html_attr_type html_to_markdown inky_to_html inline_css invoke join \
    json_encode keys language_name last length locale_name lower map markdown_to_html merge nl2br number_format plural \
    raw reduce replace reverse round shuffle singular slice slug sort spaceless split striptags timezone_name title \
    trim u upper url_encode";

/// Its functions.
const FUNCTIONS: &str = "attribute block constant country_names country_timezones currency_names cycle date dump enum \
    enum_cases html_attr html_classes html_cva include language_names locale_names max min parent random range \
    script_names source template_from_string timezone_names";

/// The filters that Symfony adds. An application's plugin may keep such a name, but a helper may not.
const SYMFONY_FILTERS: &str = "abbr_class abbr_method emojify file_excerpt file_link file_relative \
    form_encode_currency format_args format_args_as_text format_file format_file_from_text format_log_message \
    humanize sanitize_html serialize trans transchoice yaml_dump yaml_encode";

/// The helpers that only Twig needs, and the table therefore lacks.
const OWN_FILTERS: &str = "export exported keyed loop_state";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known == name)
}

/// What a template calls a helper of the table. No test of the table has the name of one of Twig's.
pub(in crate::twig) fn spelled(name: &str) -> Cow<'_, str> {
    if !is_stock_filter(name) && !is_among(SYMFONY_FILTERS, name) {
        return name.into();
    }
    let short = format!("php_{name}");
    if helpers::forms(&short).next().is_none() { short } else { format!("polyplate_{name}") }.into()
}

/// Whether a source with these rules may come to use a filter that is spelled so.
pub(in crate::twig) fn is_helper(name: &str, rules: &Rules) -> bool {
    let mut unprefixed = ["", "php_", "polyplate_"].into_iter().filter_map(|prefix| name.strip_prefix(prefix));
    is_among(OWN_FILTERS, name) || unprefixed.any(|it| helpers::serves(it, rules) && spelled(it) == name)
}

pub(in crate::twig) fn is_stock_filter(name: &str) -> bool {
    // The package for internationalisation has `format_*_number`.
    is_among(FILTERS, name) || name.strip_prefix("format_").is_some_and(|style| style.ends_with("_number"))
}

pub(in crate::twig) fn is_stock_function(name: &str) -> bool {
    is_among(FUNCTIONS, name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn few_helpers_get_a_prefix() {
        let respelled = helpers::names().filter(|name| spelled(name) != *name).map(spelled);
        let expected = ["polyplate_trans", "php_nl2br", "php_json_encode", "php_number_format", "php_format_date"];
        assert_eq!(Vec::from_iter(respelled), expected);
    }
}
