<?php

// Regular expressions, which are PHP's own.

namespace Polyplate\Support;

#: without_global_flag
/** PHP has no flag `g`. */
function without_global_flag(mixed $pattern): string
{
    return preg_replace('/g(?=[A-Za-z \r\n]*\z)/', '', (string) $pattern);
}

#: preg_test needs without_global_flag
function preg_test(mixed $text, mixed $pattern): bool
{
    return (bool) preg_match(without_global_flag($pattern), (string) $text);
}

#: preg_replace_filter needs php_integer, php_text, texts, without_global_flag
function preg_replace_filter(mixed $text, mixed $pattern, mixed $new, mixed $limit = -1): string|array
{
    [$patterns, $new] = [texts($pattern, without_global_flag(...)), texts($new, php_text(...))];
    return preg_replace($patterns, $new, texts($text, php_text(...)), max(php_integer($limit), -1)) ?? '';
}

#: preg_select needs without_global_flag
/** The first match, or with the flag `g` a list of all. */
function preg_select(mixed $text, mixed $pattern): string|array
{
    $own = without_global_flag($pattern);
    if ($own === (string) $pattern) {
        return preg_match($own, (string) $text, $found) ? $found[0] : '';
    }
    return preg_match_all($own, (string) $text, $found) ? $found[0] : [];
}

#: preg_groups needs without_global_flag
function preg_groups(mixed $old, mixed $pattern, mixed $text): array
{
    return preg_match(without_global_flag($pattern), (string) $text, $groups) ? $groups : [];
}
