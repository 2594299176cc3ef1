<?php

// Comparisons for the languages that do not compare as PHP does.

namespace Polyplate\Support;

#: is_word needs plain, spelled_number
function is_word(mixed $value): bool
{
    return is_string($value = plain($value)) && spelled_number($value) === null;
}

#: ctpp_compare needs is_word, lenient_float
/** Two words compare as text, and all else as numbers. */
function ctpp_compare(mixed $a, mixed $b): int
{
    return is_word($a) && is_word($b) ? strcmp($a, $b) <=> 0 : lenient_float($a) <=> lenient_float($b);
}

#: ctpp_eq needs ctpp_compare
function ctpp_eq(mixed $a, mixed $b): bool
{
    return ctpp_compare($a, $b) === 0;
}

#: ctpp_ne needs ctpp_compare
function ctpp_ne(mixed $a, mixed $b): bool
{
    return ctpp_compare($a, $b) !== 0;
}

#: ctpp_lt needs lenient_float
function ctpp_lt(mixed $a, mixed $b): bool
{
    return lenient_float($a) < lenient_float($b);
}

#: ctpp_le needs lenient_float
function ctpp_le(mixed $a, mixed $b): bool
{
    return lenient_float($a) <= lenient_float($b);
}

#: ctpp_gt needs lenient_float
function ctpp_gt(mixed $a, mixed $b): bool
{
    return lenient_float($a) > lenient_float($b);
}

#: ctpp_ge needs lenient_float
function ctpp_ge(mixed $a, mixed $b): bool
{
    return lenient_float($a) >= lenient_float($b);
}

#: text_eq needs ctpp_text
function text_eq(mixed $a, mixed $b): bool
{
    return ctpp_text($a) === ctpp_text($b);
}

#: text_ne needs ctpp_text
function text_ne(mixed $a, mixed $b): bool
{
    return ctpp_text($a) !== ctpp_text($b);
}

#: text_lt needs ctpp_text
function text_lt(mixed $a, mixed $b): bool
{
    return strcmp(ctpp_text($a), ctpp_text($b)) < 0;
}

#: text_le needs ctpp_text
function text_le(mixed $a, mixed $b): bool
{
    return strcmp(ctpp_text($a), ctpp_text($b)) <= 0;
}

#: text_gt needs ctpp_text
function text_gt(mixed $a, mixed $b): bool
{
    return strcmp(ctpp_text($a), ctpp_text($b)) > 0;
}

#: text_ge needs ctpp_text
function text_ge(mixed $a, mixed $b): bool
{
    return strcmp(ctpp_text($a), ctpp_text($b)) >= 0;
}

#: ctpl_order needs ctpl_text, plain, strict_number
/** -1, 0 or 1, or NAN if the two have no order. The left one decides how they compare. */
function ctpl_order(mixed $a, mixed $b): float
{
    [$a, $b] = [plain($a), plain($b)];
    if (is_array($a)) {
        foreach (array_intersect_key($a, $b) as $index => $item) {
            if (($order = ctpl_order($item, $b[$index])) != 0) {
                return $order;
            }
        }
        return count($a) <=> count($b);
    }
    if (is_string($a)) {
        return strcmp($a, ctpl_text($b)) <=> 0;
    }
    [$a, $b] = [strict_number($a), strict_number($b)];
    return is_nan($a) || is_nan($b) ? NAN : $a <=> $b;
}

#: ctpl_compare needs ctpl_order
function ctpl_compare(mixed $a, mixed $b): int
{
    return ctpl_order($a, $b) <=> 0;
}

#: ctpl_eq needs ctpl_order
function ctpl_eq(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) == 0;
}

#: ctpl_ne needs ctpl_order
function ctpl_ne(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) != 0;
}

#: ctpl_lt needs ctpl_order
function ctpl_lt(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) < 0;
}

#: ctpl_le needs ctpl_order
function ctpl_le(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) <= 0;
}

#: ctpl_gt needs ctpl_order
function ctpl_gt(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) > 0;
}

#: ctpl_ge needs ctpl_order
function ctpl_ge(mixed $a, mixed $b): bool
{
    return ctpl_order($a, $b) >= 0;
}

#: blogc_eq needs plain_text
function blogc_eq(mixed $a, mixed $b): bool
{
    return isset($a, $b) && plain_text($a) === plain_text($b);
}

#: blogc_ne needs plain_text
function blogc_ne(mixed $a, mixed $b): bool
{
    return isset($a, $b) && plain_text($a) !== plain_text($b);
}

#: blogc_lt needs plain_text
function blogc_lt(mixed $a, mixed $b): bool
{
    return isset($a, $b) && strcmp(plain_text($a), plain_text($b)) < 0;
}

#: blogc_le needs plain_text
function blogc_le(mixed $a, mixed $b): bool
{
    return isset($a, $b) && strcmp(plain_text($a), plain_text($b)) <= 0;
}

#: blogc_gt needs plain_text
function blogc_gt(mixed $a, mixed $b): bool
{
    return isset($a, $b) && strcmp(plain_text($a), plain_text($b)) > 0;
}

#: blogc_ge needs plain_text
function blogc_ge(mixed $a, mixed $b): bool
{
    return isset($a, $b) && strcmp(plain_text($a), plain_text($b)) >= 0;
}
