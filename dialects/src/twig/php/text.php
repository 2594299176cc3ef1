<?php

// PHP's functions on text. The helpers convert the arguments first, so that null raises no deprecation.

namespace Polyplate\Support;

#: strlen_filter
function strlen_filter(mixed $text): int
{
    return strlen((string) $text);
}

#: mb_strlen_filter
function mb_strlen_filter(mixed $text): int
{
    return mb_strlen((string) $text, 'UTF-8');
}

#: substr_filter needs optional_integer, php_integer
function substr_filter(mixed $text, mixed $from, mixed $count = null): string
{
    return substr((string) $text, php_integer($from), optional_integer($count));
}

#: mb_substr_filter needs optional_integer, php_integer
function mb_substr_filter(mixed $text, mixed $from, mixed $count = null): string
{
    return mb_substr((string) $text, php_integer($from), optional_integer($count), 'UTF-8');
}

#: strpos_filter needs php_integer
function strpos_filter(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return strpos((string) $text, (string) $part, php_integer($from));
}

#: stripos_filter needs php_integer
function stripos_filter(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return stripos((string) $text, (string) $part, php_integer($from));
}

#: strrpos_filter needs php_integer
function strrpos_filter(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return strrpos((string) $text, (string) $part, php_integer($from));
}

#: mb_strpos_filter needs php_integer
function mb_strpos_filter(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return mb_strpos((string) $text, (string) $part, php_integer($from), 'UTF-8');
}

#: mb_strrpos_filter needs php_integer
function mb_strrpos_filter(mixed $text, mixed $part, mixed $from = 0): int|false
{
    return mb_strrpos((string) $text, (string) $part, php_integer($from), 'UTF-8');
}

#: strstr_filter needs php_true
function strstr_filter(mixed $text, mixed $part, mixed $before = false): string|false
{
    return strstr((string) $text, (string) $part, php_true($before));
}

#: str_contains_filter
function str_contains_filter(mixed $text, mixed $part): bool
{
    return str_contains((string) $text, (string) $part);
}

#: str_starts_with_filter
function str_starts_with_filter(mixed $text, mixed $part): bool
{
    return str_starts_with((string) $text, (string) $part);
}

#: str_ends_with_filter
function str_ends_with_filter(mixed $text, mixed $part): bool
{
    return str_ends_with((string) $text, (string) $part);
}

#: strtoupper_filter
function strtoupper_filter(mixed $text): string
{
    return strtoupper((string) $text);
}

#: strtolower_filter
function strtolower_filter(mixed $text): string
{
    return strtolower((string) $text);
}

#: mb_strtoupper_filter
function mb_strtoupper_filter(mixed $text): string
{
    return mb_strtoupper((string) $text, 'UTF-8');
}

#: mb_strtolower_filter
function mb_strtolower_filter(mixed $text): string
{
    return mb_strtolower((string) $text, 'UTF-8');
}

#: ucfirst_filter
function ucfirst_filter(mixed $text): string
{
    return ucfirst((string) $text);
}

#: ucwords_filter
/** PHP warns of a `..` among the separators that is no range. */
function ucwords_filter(mixed $text, mixed $separators = " \t\r\n\f\v"): string
{
    return @ucwords((string) $text, (string) $separators);
}

#: php_trim
/** PHP warns of a `..` in the set that is no range. */
function php_trim(mixed $text, mixed $set = " \n\r\t\v\0"): string
{
    return @trim((string) $text, (string) $set);
}

#: ltrim_filter
/** PHP warns of a `..` in the set that is no range. */
function ltrim_filter(mixed $text, mixed $set = " \n\r\t\v\0"): string
{
    return @ltrim((string) $text, (string) $set);
}

#: rtrim_filter
/** PHP warns of a `..` in the set that is no range. */
function rtrim_filter(mixed $text, mixed $set = " \n\r\t\v\0"): string
{
    return @rtrim((string) $text, (string) $set);
}

#: texts needs plain
/** The text of a value, or of each item of an array. */
function texts(mixed $value, \Closure $print): string|array
{
    return is_array($value = plain($value)) ? array_map($print, $value) : $print($value);
}

#: str_replace_filter needs php_text, texts
function str_replace_filter(mixed $text, mixed $old, mixed $new): string|array
{
    return str_replace(texts($old, php_text(...)), texts($new, php_text(...)), texts($text, php_text(...)));
}

#: str_repeat_filter needs php_integer
function str_repeat_filter(mixed $text, mixed $count): string
{
    return str_repeat((string) $text, php_integer($count));
}

#: str_pad_filter needs php_integer
function str_pad_filter(mixed $text, mixed $width, mixed $filling = ' ', mixed $side = STR_PAD_RIGHT): string
{
    return str_pad((string) $text, php_integer($width), (string) $filling, php_integer($side));
}

#: implode_filter needs collection, php_text
function implode_filter(mixed $array, mixed $glue = ''): string
{
    return implode((string) $glue, array_map(php_text(...), collection($array)));
}

#: explode_filter needs php_integer
function explode_filter(mixed $text, mixed $separator, mixed $limit = PHP_INT_MAX): array
{
    return explode((string) $separator, (string) $text, php_integer($limit));
}

#: sprintf_filter needs plain
/** PHP warns when it prints an array, or cuts a precision. */
function sprintf_filter(mixed $format, mixed ...$values): string
{
    return @sprintf((string) $format, ...array_map(plain(...), $values));
}
