<?php

// Reading collections, and going over them.

namespace Polyplate\Support;

#: array_key needs php_integer
/** The key that PHP makes of a value. */
function array_key(mixed $value): int|string
{
    return array_key_first([is_float($value) || is_bool($value) ? php_integer($value) : (string) $value => true]);
}

#: php_item needs array_key, field, unmarked
function php_item(mixed $whole, mixed $key): mixed
{
    [$whole, $key] = [unmarked($whole), is_int($key) ? $key : array_key(is_array($key) ? null : $key)];
    return is_string($whole) && is_int($key) ? $whole[$key] ?? null : field($whole, $key);
}

#: ctpp_item needs field, lenient_integer, plain
function ctpp_item(mixed $whole, mixed $key): mixed
{
    $key = plain($key);
    return is_scalar($key) ? field($whole, is_string($key) ? $key : lenient_integer($key)) : null;
}

#: plain_item needs ctpp_item
function plain_item(mixed $whole, mixed $key): mixed
{
    return ctpp_item($whole, $key);
}

#: ctpl_item needs field, strict_integer
function ctpl_item(mixed $whole, mixed $key): mixed
{
    return field($whole, strict_integer($key));
}

#: size needs collection, plain
function size(mixed $value): int
{
    return is_string($value = plain($value)) ? strlen($value) : count(collection($value) ?? []);
}

#: mb_size needs characters, plain, size
function mb_size(mixed $value): int
{
    return is_string($value = plain($value)) ? count(characters($value)) : size($value);
}

#: sizeof_filter needs collection
function sizeof_filter(mixed $array): int
{
    return count(is_countable($array) ? $array : collection($array));
}

#: has_key needs array_key, collection
function has_key(mixed $array, mixed $key): bool
{
    return array_key_exists(array_key($key), collection($array));
}

#: property_exists_filter needs has_key
function property_exists_filter(mixed $object, mixed $name): bool
{
    return has_key($object, $name) || is_object($object) && property_exists($object, (string) $name);
}

#: array_keys_filter needs collection
function array_keys_filter(mixed $array): array
{
    return array_keys(collection($array));
}

#: array_values_filter needs collection
function array_values_filter(mixed $array): array
{
    return array_values(collection($array));
}

#: array_key_last_filter needs collection
function array_key_last_filter(mixed $array): int|string|null
{
    return array_key_last(collection($array));
}

#: first_item needs collection
function first_item(mixed $array): mixed
{
    $array = collection($array);
    return $array ? $array[array_key_first($array)] : false;
}

#: last_item needs collection
function last_item(mixed $array): mixed
{
    $array = collection($array);
    return $array ? $array[array_key_last($array)] : false;
}

#: php_items needs collection
function php_items(mixed $whole): array
{
    return $whole instanceof \Traversable ? iterator_to_array($whole, false) : array_values(collection($whole) ?? []);
}

#: entries needs collection
function entries(mixed $whole): array
{
    $pairs = [];
    foreach (is_iterable($whole) ? $whole : collection($whole) ?? [] as $key => $item) {
        $pairs[] = [$key, $item];
    }
    return $pairs;
}

#: sorted_entries needs collection, entries, is_map
/** Pairs of a key and an item. The keys of a map are text, and are sorted as text. */
function sorted_entries(mixed $whole): array
{
    $whole = is_iterable($whole) ? collection($whole) : $whole;
    if (!is_map($whole)) {
        return entries($whole);
    }
    $map = collection($whole);
    ksort($map, SORT_STRING);
    return array_map(fn (int|string $key, mixed $item): array => [(string) $key, $item], array_keys($map), $map);
}

#: ctpp_items needs sorted_entries
function ctpp_items(mixed $whole): array
{
    return is_array($whole) && array_is_list($whole) ? $whole : array_column(sorted_entries($whole), 1);
}

#: with_keys needs sorted_entries
function with_keys(mixed $whole): array
{
    return array_map(fn (array $pair): array => is_int($pair[0]) ? [null, $pair[1]] : $pair, sorted_entries($whole));
}

#: with_indexes needs sorted_entries
function with_indexes(mixed $whole): array
{
    return array_map(fn (array $pair): array => is_int($pair[0]) ? $pair : [null, $pair[1]], sorted_entries($whole));
}

#: hash_keys needs collection
function hash_keys(mixed $map): array
{
    $keys = array_map(strval(...), array_keys(collection($map)));
    sort($keys, SORT_STRING);
    return $keys;
}
