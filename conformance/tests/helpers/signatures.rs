//! What each helper is called with.

/// The kinds of the parameters, by the letters of [`Pools::draw`](super::pools::Pools::draw), and the helpers
/// that have them. Those after `[` are optional.
const SIGNATURES: &[(&str, &str)] = &[
    (
        "a",
        "ctpp_text ctpl_text php_text ctemplate_text plain_text plain_true php_true ctemplate_true exists is_bool \
         is_int is_float is_string is_array get_type gettype to_array size mb_size log php_items ctpp_items entries \
         sorted_entries with_keys with_indexes ctpp_json",
    ),
    (
        "n",
        "ctpp_number ctpl_number php_number ctpp_neg ctpl_neg php_neg ctemplate_neg php_bitnot php_inc php_dec \
         ctemplate_inc ctemplate_dec is_numeric floatval ctpp_float ctpp_int ctpp_dec ctpp_oct ctpp_hex php_abs ceil \
         floor",
    ),
    (
        "nn",
        "ctpp_add ctpp_sub ctpp_mul ctpp_divide ctpp_div ctpp_mod ctpl_sub ctpl_divide ctpl_mod plain_add php_sub \
         php_mul php_divide php_mod php_pow php_bitand php_bitor php_bitxor php_shl php_shr intdiv remainder \
         ctemplate_add ctemplate_sub ctemplate_mul ctemplate_divide ctemplate_mod ctemplate_pow ctemplate_bitand \
         ctemplate_bitor ctemplate_bitxor ctemplate_shl ctemplate_shr",
    ),
    (
        "a=",
        "php_add ctpl_add coalesce ctpp_default ctpp_compare ctpl_compare php_compare ctemplate_compare identical \
         not_identical ctpp_eq ctpp_ne ctpp_lt ctpp_le ctpp_gt ctpp_ge text_eq text_ne text_lt text_le text_gt \
         text_ge ctpl_eq ctpl_ne ctpl_lt ctpl_le ctpl_gt ctpl_ge blogc_eq blogc_ne blogc_lt blogc_le blogc_gt \
         blogc_ge php_eq php_ne php_lt php_le php_gt php_ge ctemplate_eq ctemplate_ne ctemplate_lt ctemplate_le \
         ctemplate_gt ctemplate_ge ctemplate_text_eq ctemplate_text_ne",
    ),
    // These compare maps by identity, which does not survive the way to Python.
    ("s=", "ctemplate_identical ctemplate_not_identical"),
    ("ai", "ctpl_mul"),
    ("a[aa", "all_set obj_dump php_min php_max ctpp_min ctpp_max"),
    ("n[nn", "mean geometric_mean harmonic_mean quadratic_mean"),
    ("Kn[nn", "avg"),
    ("nK", "cast"),
    ("n[n", "logarithm ctpp_random"),
    ("n[i", "intval php_round"),
    ("n[iuu", "number_format"),
    ("nu", "num_format"),
    ("IRn[I", "count_while"),
    ("rr[r", "php_range"),
    ("ia[aa", "list_element"),
    ("ak", "ctpp_item plain_item php_item ctemplate_item"),
    ("lk", "ctpl_item has_key property_exists"),
    ("lka", "with_item"),
    (
        "l",
        "sizeof array_keys array_values array_key_last first_item last_item without_last without_first hash_keys \
         dump_variables array_sum array_unique array_filter php_sort ksort",
    ),
    ("l[ll", "array_merge"),
    ("lk[k", "array_column"),
    ("li[ia", "array_slice"),
    ("l[a", "array_reverse"),
    ("li[a", "array_chunk"),
    ("sl", "in_set"),
    ("sl[a", "in_array array_search"),
    ("lu", "ctemplate_implode"),
    ("l[u", "implode"),
    (
        "t",
        "htmlescape xmlescape wmlescape uriescape urlescape jsonescape ctpp_base64 ctpp_md5 ctpp_constant_case words \
         constant_case eschtml rawurlencode php_urlencode addslashes stripslashes strlen mb_strlen strtoupper \
         strtolower mb_strtoupper mb_strtolower ucfirst stripws jscompress count_words count_sentences \
         count_paragraphs md5 base64_encode ctemplate_upper ctemplate_lower ctemplate_strlen",
    ),
    ("tu", "hmac_md5 str_contains str_starts_with str_ends_with"),
    ("t[u", "ucwords php_trim ltrim rtrim ctemplate_trim ctemplate_ltrim ctemplate_rtrim spacify squeeze"),
    ("t[a", "nl2br count_characters"),
    ("ti", "str_repeat"),
    ("ti[i", "ctpp_substr ctpp_mb_substr substr mb_substr ctemplate_substr"),
    ("tiiu", "splice mb_splice"),
    ("ti[u", "ctpp_truncate mb_truncate first_bytes"),
    (
        "tu[i",
        "strpos stripos strrpos mb_strpos mb_strrpos ctemplate_strpos ctemplate_strrpos explode ctemplate_explode",
    ),
    ("tu[a", "strstr ctemplate_strstr"),
    ("tuu", "str_replace"),
    ("ti[ui", "str_pad"),
    ("t[iua", "php_wordwrap truncate_words"),
    ("t[iu", "indent_lines"),
    ("h[h", "strip_tags"),
    ("h[iu", "truncatehtml"),
    ("tF", "htmlspecialchars"),
    ("e[EGa", "encode_special htmlentities"),
    ("e[E", "htmlspecialchars_decode"),
    ("e[EG", "html_entity_decode"),
    ("a[J", "json_encode"),
    ("j", "json_decode"),
    ("B", "base64_decode"),
    ("%", "bytes"),
    ("tCC", "iconv"),
    ("fnnn", "sprintf ctpp_sprintf"),
    ("wp", "preg_test preg_select regex_match regex_select count_matches"),
    ("wp$[i", "preg_replace"),
    ("wp$", "regex_replace substitute"),
    ("spw", "preg_groups"),
    ("TS", "date_format"),
    ("dS", "reformat_date format_date ctemplate_format"),
    ("di", "add_days add_months add_years"),
    ("T[c", "php_date"),
    ("D[cP", "php_datetime"),
    ("N", "clock now"),
    ("Y", "system"),
    ("m", "php_trans gettext"),
    ("m[u", "trans"),
    ("um", "dgettext"),
    ("mmn", "ngettext"),
    ("mmn[u", "trans_plural"),
    ("ummn", "dngettext"),
    // The table is left out of these.
    ("[qa", "counter"),
    ("[qQsi", "counter_init"),
    ("[q", "counter_reset cycle cycle_reset"),
    ("", "counter_reset_all"),
    ("q[q", "cycle_init"),
];

/// The kinds of the parameters that a helper needs, and of those that may follow.
pub fn of(helper: &str) -> (&'static str, &'static str) {
    let listed = SIGNATURES.iter().find(|(_, helpers)| helpers.split(' ').any(|name| name == helper));
    let (kinds, _) = listed.unwrap_or_else(|| panic!("`{helper}` needs a signature"));
    kinds.split_once('[').unwrap_or((kinds, ""))
}
