<?php

// PHP's values, seen as the evaluator sees them, and their types.

namespace Polyplate\Support;

use Twig\Markup;

#: unmarked needs Twig\Markup
/** Text that Twig has marked as safe counts as its string. */
function unmarked(mixed $value): mixed
{
    return $value instanceof Markup ? (string) $value : $value;
}

#: collection needs Twig\Markup
/** The entries of an array or a Traversable, or the public fields of another object. */
function collection(mixed $value): ?array
{
    return match (true) {
        is_array($value) => $value,
        $value instanceof \Traversable => iterator_to_array($value),
        is_object($value) && !$value instanceof Markup => get_object_vars($value),
        default => null,
    };
}

#: plain needs collection
/** An object becomes its text if it has one, and otherwise an array. */
function plain(mixed $value): mixed
{
    if (!is_object($value)) {
        return $value;
    }
    return $value instanceof \Stringable && !is_iterable($value) ? (string) $value : collection($value);
}

#: is_map needs collection, Twig\Markup
/** An array is a list if its keys allow that. */
function is_map(mixed $value): bool
{
    if (is_iterable($value)) {
        return !array_is_list(collection($value));
    }
    return is_object($value) && !$value instanceof Markup;
}

#: field
/** The part under a key, or null. */
function field(mixed $whole, int|string $key): mixed
{
    if (is_array($whole) || $whole instanceof \ArrayAccess) {
        return $whole[$key] ?? null;
    }
    return is_object($whole) ? $whole->{$key} ?? null : null;
}

#: coalesce
function coalesce(mixed $value, mixed $fallback): mixed
{
    return $value ?? $fallback;
}

#: bytes
function bytes(mixed $text): string
{
    return rawurldecode((string) $text);
}

#: all_set
function all_set(mixed ...$values): bool
{
    return !in_array(null, $values, true);
}

#: exists
function exists(mixed $value): bool
{
    return $value !== null;
}

#: plain_true needs php_true, unmarked
function plain_true(mixed $value): bool
{
    return php_true($value) || unmarked($value) === '0';
}

#: php_true needs unmarked
function php_true(mixed $value): bool
{
    return (bool) unmarked($value);
}

#: is_bool_filter
function is_bool_filter(mixed $value): bool
{
    return is_bool($value);
}

#: is_int_filter
function is_int_filter(mixed $value): bool
{
    return is_int($value);
}

#: is_float_filter
function is_float_filter(mixed $value): bool
{
    return is_float($value);
}

#: is_numeric_filter needs unmarked
function is_numeric_filter(mixed $value): bool
{
    return is_numeric(unmarked($value));
}

#: is_string_filter needs unmarked
function is_string_filter(mixed $value): bool
{
    return is_string(unmarked($value));
}

#: is_array_filter
function is_array_filter(mixed $value): bool
{
    return is_array($value);
}

#: to_array needs collection, unmarked
function to_array(mixed $value): array
{
    return collection($value) ?? (array) unmarked($value);
}

#: get_type needs is_map, plain
function get_type(mixed $value): string
{
    return match (get_debug_type(plain($value))) {
        'null' => '*UNDEF*',
        'bool', 'int' => 'INTEGER',
        'float' => 'REAL',
        'string' => 'STRING',
        default => is_map($value) ? 'HASH' : 'ARRAY',
    };
}

#: gettype_filter needs is_map, plain
function gettype_filter(mixed $value): string
{
    return is_map($value) ? 'object' : gettype(plain($value));
}
