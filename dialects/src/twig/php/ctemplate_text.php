<?php

// cTemplate's functions. They are PHP's, but count characters, and take booleans as words.

namespace Polyplate\Support;

#: ctemplate_explode needs ctemplate_text, php_integer
function ctemplate_explode(mixed $text, mixed $separator, mixed $limit = PHP_INT_MAX): array
{
    return explode(ctemplate_text($separator), ctemplate_text($text), php_integer($limit));
}

#: ctemplate_implode needs collection, ctemplate_text
function ctemplate_implode(mixed $array, mixed $glue): string
{
    return implode(ctemplate_text($glue), array_map(ctemplate_text(...), collection($array)));
}

#: ctemplate_upper needs ctemplate_text, mb_strtoupper_filter
function ctemplate_upper(mixed $text): string
{
    return mb_strtoupper_filter(ctemplate_text($text));
}

#: ctemplate_lower needs ctemplate_text, mb_strtolower_filter
function ctemplate_lower(mixed $text): string
{
    return mb_strtolower_filter(ctemplate_text($text));
}

#: ctemplate_strlen needs ctemplate_text, mb_strlen_filter
function ctemplate_strlen(mixed $text): int
{
    return mb_strlen_filter(ctemplate_text($text));
}

#: ctemplate_substr needs ctemplate_text, mb_substr_filter
function ctemplate_substr(mixed $text, mixed $from, mixed $count = null): string
{
    return mb_substr_filter(ctemplate_text($text), $from, $count);
}

#: ctemplate_strpos needs ctemplate_text, mb_strpos_filter
function ctemplate_strpos(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return mb_strpos_filter(ctemplate_text($text), ctemplate_text($part), $from);
}

#: ctemplate_strrpos needs ctemplate_text, mb_strrpos_filter
function ctemplate_strrpos(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return mb_strrpos_filter(ctemplate_text($text), ctemplate_text($part), $from);
}

#: ctemplate_strstr needs ctemplate_text, strstr_filter
function ctemplate_strstr(mixed $text, mixed $part, mixed $before = false): string|false
{
    return strstr_filter(ctemplate_text($text), ctemplate_text($part), $before);
}

#: ctemplate_trim needs ctemplate_text, php_trim
function ctemplate_trim(mixed $text, mixed ...$set): string
{
    return php_trim(...array_map(ctemplate_text(...), [$text, ...$set]));
}

#: ctemplate_ltrim needs ctemplate_text, ltrim_filter
function ctemplate_ltrim(mixed $text, mixed ...$set): string
{
    return ltrim_filter(...array_map(ctemplate_text(...), [$text, ...$set]));
}

#: ctemplate_rtrim needs ctemplate_text, rtrim_filter
function ctemplate_rtrim(mixed $text, mixed ...$set): string
{
    return rtrim_filter(...array_map(ctemplate_text(...), [$text, ...$set]));
}

#: ctemplate_format needs ctemplate_text, format_date
function ctemplate_format(mixed $date, mixed $format): string
{
    return format_date($date, ctemplate_text($format));
}

#: regex_match needs ctemplate_text, preg_test
function regex_match(mixed $text, mixed $pattern): bool
{
    return preg_test(ctemplate_text($text), $pattern);
}

#: regex_replace needs ctemplate_text, preg_replace_filter, texts
function regex_replace(mixed $text, mixed $pattern, mixed $new): string|array
{
    return preg_replace_filter(texts($text, ctemplate_text(...)), $pattern, texts($new, ctemplate_text(...)));
}

#: regex_select needs ctemplate_text, preg_select
function regex_select(mixed $text, mixed $pattern): string|array
{
    return preg_select(ctemplate_text($text), $pattern);
}

#: substitute needs ctemplate_text, regex_replace
function substitute(mixed $text, mixed $pattern, mixed $new): string
{
    return regex_replace(ctemplate_text($text), $pattern, ctemplate_text($new));
}

#: count_matches needs ctemplate_text, without_global_flag
function count_matches(mixed $text, mixed $pattern): int
{
    return (int) preg_match_all(without_global_flag($pattern), ctemplate_text($text));
}
