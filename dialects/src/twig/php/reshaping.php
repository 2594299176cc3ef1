<?php

// New arrays from the entries of others, and choices among values.

namespace Polyplate\Support;

#: with_item needs array_key, collection
function with_item(mixed $array, mixed $key, mixed $item): array
{
    $array = collection($array) ?? [];
    if ($key === null) {
        $array[] = $item;
    } else {
        $array[array_key($key)] = $item;
    }
    return $array;
}

#: without_last needs collection
function without_last(mixed $array): array
{
    $array = collection($array);
    array_pop($array);
    return $array;
}

#: without_first needs collection
function without_first(mixed $array): array
{
    $array = collection($array);
    array_shift($array);
    return $array;
}

#: php_sort needs collection, unmarked
function php_sort(mixed $array): array
{
    $array = array_map(unmarked(...), collection($array));
    sort($array);
    return $array;
}

#: ksort_filter needs collection, php_compare
function ksort_filter(mixed $array): array
{
    $array = collection($array);
    // Before PHP 8.2, `ksort` compares numbers with text in an older way.
    uksort($array, php_compare(...));
    return $array;
}

#: array_merge_filter needs collection
function array_merge_filter(mixed ...$arrays): array
{
    return array_merge(...array_map(collection(...), $arrays));
}

#: array_column_filter needs array_key, collection
function array_column_filter(mixed $rows, mixed $column, mixed $index = null): array
{
    $key = fn (mixed $name): int|string|null => $name === null ? null : array_key($name);
    // PHP warns when it cuts a float to make a key of it.
    return @array_column(collection($rows), $key($column), $key($index));
}

#: array_slice_filter needs collection, optional_integer, php_integer, php_true
function array_slice_filter(mixed $array, mixed $from, mixed $count = null, mixed $keepsKeys = false): array
{
    return array_slice(collection($array), php_integer($from), optional_integer($count), php_true($keepsKeys));
}

#: array_reverse_filter needs collection, php_true
function array_reverse_filter(mixed $array, mixed $keepsKeys = false): array
{
    return array_reverse(collection($array), php_true($keepsKeys));
}

#: array_unique_filter needs collection, php_text
function array_unique_filter(mixed $array): array
{
    $array = collection($array);
    return array_intersect_key($array, array_unique(array_map(php_text(...), $array)));
}

#: array_filter_filter needs collection, php_true
function array_filter_filter(mixed $array): array
{
    return array_filter(collection($array), php_true(...));
}

#: array_chunk_filter needs collection, php_integer, php_true
function array_chunk_filter(mixed $array, mixed $size, mixed $keepsKeys = false): array
{
    return array_chunk(collection($array), php_integer($size), php_true($keepsKeys));
}

#: php_range needs php_number, unmarked
/** `range` gets only arguments on which all versions of PHP agree. */
function php_range(mixed $first, mixed $last, mixed $step = 1): array
{
    [$first, $last, $step] = [unmarked($first), unmarked($last), abs(php_number($step))];
    $isLetter = fn (mixed $end): bool => is_string($end) && $end !== '' && !is_numeric($end);
    if ($isLetter($first) && $isLetter($last) && is_int($step)) {
        return array_map(chr(...), range(ord($first[0]), ord($last[0]), $step));
    }
    return range(php_number($first), php_number($last), $step);
}

#: in_array_filter needs array_search_filter
function in_array_filter(mixed $wanted, mixed $array, mixed $isStrict = false): bool
{
    return array_search_filter($wanted, $array, $isStrict) !== false;
}

#: array_search_filter needs collection, php_true, unmarked
function array_search_filter(mixed $wanted, mixed $array, mixed $isStrict = false): int|string|false
{
    return array_search(unmarked($wanted), array_map(unmarked(...), collection($array)), php_true($isStrict));
}

#: php_min needs collection, unmarked
function php_min(mixed ...$values): mixed
{
    return min(array_map(unmarked(...), count($values) === 1 ? collection($values[0]) : $values));
}

#: php_max needs collection, unmarked
function php_max(mixed ...$values): mixed
{
    return max(array_map(unmarked(...), count($values) === 1 ? collection($values[0]) : $values));
}

#: ctpp_default needs plain_true
function ctpp_default(mixed $value, mixed $fallback): mixed
{
    return plain_true($value) ? $value : $fallback;
}

#: list_element needs lenient_integer
function list_element(mixed $index, mixed ...$choices): mixed
{
    return $choices[lenient_integer($index)];
}

#: in_set needs collection, ctpp_eq, plain, text_eq
function in_set(mixed $wanted, mixed $set): bool
{
    $wanted = plain($wanted);
    foreach (array_map(plain(...), collection($set) ?? []) as $item) {
        $isEqual = is_string($wanted) || is_string($item) ? text_eq(...) : ctpp_eq(...);
        if (!is_array($wanted) && !is_array($item) && $isEqual($wanted, $item)) {
            return true;
        }
    }
    return false;
}

#: ctpp_min needs ctpp_le
function ctpp_min(mixed $first, mixed ...$others): mixed
{
    return array_reduce($others, fn (mixed $best, mixed $next): mixed => ctpp_le($next, $best) ? $next : $best, $first);
}

#: ctpp_max needs ctpp_ge
function ctpp_max(mixed $first, mixed ...$others): mixed
{
    return array_reduce($others, fn (mixed $best, mixed $next): mixed => ctpp_ge($next, $best) ? $next : $best, $first);
}
