<?php

// Rounding, sums, averages, and numbers laid out for people.

namespace Polyplate\Support;

#: php_abs needs php_number
function php_abs(mixed $number): int|float
{
    return abs(php_number($number));
}

#: ceil_filter needs php_number
function ceil_filter(mixed $number): float
{
    return ceil(php_number($number));
}

#: floor_filter needs php_number
function floor_filter(mixed $number): float
{
    return floor(php_number($number));
}

#: php_round needs php_integer, php_number
function php_round(mixed $number, mixed $decimals = 0): float
{
    return round(php_number($number), php_integer($decimals));
}

#: number_format_filter needs php_integer, php_number
function number_format_filter(
    mixed $number,
    mixed $decimals = 0,
    mixed $point = null,
    mixed $separator = null,
): string {
    [$point, $separator] = [(string) ($point ?? '.'), (string) ($separator ?? ',')];
    return number_format((float) php_number($number), max(php_integer($decimals), 0), $point, $separator);
}

#: array_sum_filter needs collection, php_number, plain
function array_sum_filter(mixed $array): int|float
{
    $scalars = array_filter(array_map(plain(...), collection($array)), is_scalar(...));
    return array_sum(array_map(php_number(...), $scalars));
}

#: num_format needs ctpp_number, ctpp_text
function num_format(mixed $number, mixed $separator): string
{
    $separator = substr(ctpp_text($separator), 0, 1);
    $group = fn (array $whole): string => implode($separator, preg_split('/(?<=\d)(?=(\d{3})+$)/', $whole[0]));
    return preg_replace_callback('/^-?\d+/', $group, ctpp_text(ctpp_number($number)));
}

#: mean needs lenient_float
function mean(mixed ...$values): float
{
    return array_sum(array_map(lenient_float(...), $values)) / count($values);
}

#: geometric_mean needs lenient_float
function geometric_mean(mixed ...$values): float
{
    return array_product(array_map(lenient_float(...), $values)) ** (1.0 / count($values));
}

#: harmonic_mean needs lenient_float
function harmonic_mean(mixed ...$values): float
{
    $numbers = array_map(lenient_float(...), $values);
    $sum = array_sum(array_map(fn (float $number): float => fdiv(1, $number), $numbers));
    return in_array(0.0, $numbers) ? INF : fdiv(count($numbers), $sum);
}

#: quadratic_mean needs lenient_float, mean
function quadratic_mean(mixed ...$values): float
{
    $square = fn (mixed $value): float => lenient_float($value) * lenient_float($value);
    return sqrt(mean(...array_map($square, $values)));
}

#: avg needs ctpp_text, geometric_mean, harmonic_mean, mean, quadratic_mean
function avg(mixed $kind, mixed ...$values): float
{
    return match (strtolower(ctpp_text($kind)[0])) {
        'a' => mean(...$values),
        'g' => geometric_mean(...$values),
        'h' => harmonic_mean(...$values),
        'q' => quadratic_mean(...$values),
    };
}

#: logarithm needs lenient_float
function logarithm(mixed $number, mixed $base = M_E): float
{
    return fdiv(log(lenient_float($number)), log(lenient_float($base)));
}

#: ctpp_random
/** `([low,] high)`: a number from low up to but without high. */
function ctpp_random(mixed ...$bounds): int|float
{
    [$low, $high] = array_slice([0, ...$bounds], -2);
    return match (true) {
        is_int($low) && is_int($high) => random_int($low, $high - 1),
        !is_int($low) && !is_float($low), !is_int($high) && !is_float($high) => 0,
        default => $low + random_int(0, 2 ** 53 - 1) / 2.0 ** 53 * ($high - $low),
    };
}
