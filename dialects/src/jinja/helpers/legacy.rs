//! What the first writer asks of the helpers.

use polyplate_core::ir::{Op, Unit};
use polyplate_core::rules::{Indexing, Numbers, Rules};
use polyplate_migrate::Task;

use super::table;

/// Which rules a helper works by. A source gets the helpers of the rules that are nearest its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::jinja) enum Family {
    Ctpp,
    Ctpl,
    Php,
    /// PHP's, with booleans as words and strings of characters.
    Ctemplate,
    /// JSON's.
    Plain,
}

impl Family {
    pub(in crate::jinja) fn of(rules: &Rules) -> Self {
        match (rules.numbers, rules.indexing) {
            (Numbers::Lenient, _) => Self::Ctpp,
            (_, Indexing::ListsOnly) => Self::Ctpl,
            (_, Indexing::ByKey(Unit::Bytes)) => Self::Php,
            (_, Indexing::ByKey(_)) => Self::Ctemplate,
            _ => Self::Plain,
        }
    }

    pub(in crate::jinja) fn text(self) -> &'static str {
        ["ctpp_text", "ctpl_text", "php_text", "ctemplate_text", "plain_text"][self as usize]
    }

    pub(in crate::jinja) fn number(self) -> &'static str {
        ["ctpp_number", "ctpl_number", "php_number", "php_number", "ctpl_number"][self as usize]
    }

    pub(in crate::jinja) fn compare(self) -> &'static str {
        ["ctpp_compare", "ctpl_compare", "php_compare", "php_compare", "ctpl_compare"][self as usize]
    }

    pub(in crate::jinja) fn item(self) -> &'static str {
        ["php_item", "ctpl_item", "php_item", "ctemplate_item", "php_item"][self as usize]
    }
}

fn names(family: Family) -> &'static str {
    match family {
        Family::Ctpp => {
            "ctpp_text ctpp_compare htmlescape xmlescape wmlescape uriescape urlescape jsonescape ctpp_json \
             base64_decode ctpp_base64 ctpp_md5 hmac_md5 size mb_size ctpp_substr ctpp_mb_substr ctpp_truncate \
             mb_truncate hash_keys in_set ctpp_min ctpp_max num_format date_format ctpp_sprintf"
        }
        Family::Ctpl => "ctpl_text ctpl_compare",
        Family::Ctemplate => "ctemplate_text",
        Family::Plain => "plain_text first_bytes words constant_case reformat_date fail",
        Family::Php => {
            "php_text php_true php_compare eschtml rawurlencode php_urlencode addslashes stripslashes strlen \
             mb_strlen substr mb_substr strpos mb_strpos strstr str_contains str_starts_with str_ends_with \
             strtoupper strtolower mb_strtoupper mb_strtolower ucfirst ucwords php_trim ltrim rtrim str_replace \
             str_repeat str_pad implode explode sprintf php_wordwrap indent_lines squeeze stripws nl2br \
             strip_tags truncate_words count_words preg_test preg_replace preg_select json_encode json_decode md5 \
             ceil floor php_round number_format php_min php_max intval floatval is_array is_string is_numeric \
             has_key property_exists in_array array_keys array_values first_item last_item array_merge \
             array_slice array_reverse array_sum array_column array_unique array_filter array_chunk php_range \
             php_date php_datetime format_date add_days add_months add_years"
        }
    }
}

/// The helper for an operation, and which argument it is applied to.
pub(in crate::jinja) fn for_op(op: Op, family: Family) -> Option<(&'static str, usize)> {
    let near = if family == Family::Ctemplate { names(Family::Php) } else { "" };
    let is_known = |name| near.split(' ').chain(names(family).split(' ')).any(|known| known == name);
    let (_, entry) =
        table::entries().find(|(_, entry)| entry.task() == Some(Task::Apply(op)) && is_known(entry.name))?;
    Some((entry.name, entry.subject))
}

/// What a helper takes for granted. Jinja's strings are not bytes, and Python's library is not C's.
pub(in crate::jinja) fn caveat(op: Op) -> Option<&'static str> {
    match op {
        Op::Slice(Unit::Bytes)
        | Op::Truncate(Unit::Bytes, _)
        | Op::Substring(Unit::Bytes)
        | Op::Base64Decode
        | Op::Wrap
        | Op::Pad
        | Op::Printf(_)
        | Op::GroupDigits
        | Op::Trim(_)
        | Op::StripSlashes => Some("no string is cut inside a character"),
        Op::RegexTest | Op::RegexReplace | Op::RegexSelect => Some("Python reads the regular expressions as Perl does"),
        Op::Strftime | Op::ReformatDate | Op::FormatDate => {
            Some("the machine's `strftime` is the GNU one, and the years have four digits")
        }
        Op::ConvertDate | Op::FormatByCodes => {
            Some("dates exist, are in ISO form or have a format, and the years have four digits")
        }
        Op::StripTags => Some("no tag in stripped markup holds a `<`"),
        Op::Range => Some("ranges are of integers"),
        _ => None,
    }
}
