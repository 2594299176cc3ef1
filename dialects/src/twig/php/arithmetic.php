<?php

// Arithmetic for the languages whose integers wrap around, where PHP's become floats.

namespace Polyplate\Support;

#: wrapping_add
function wrapping_add(int|float $a, int|float $b): int|float
{
    $sum = $a + $b;
    // With the sign of one side flipped, nothing overflows.
    return is_float($sum) && is_int($a) && is_int($b) ? (($a ^ PHP_INT_MIN) + $b) ^ PHP_INT_MIN : $sum;
}

#: wrapping_sub
function wrapping_sub(int|float $a, int|float $b): int|float
{
    $difference = $a - $b;
    return is_float($difference) && is_int($a) && is_int($b) ? (($a ^ PHP_INT_MIN) - $b) ^ PHP_INT_MIN : $difference;
}

#: wrapping_mul needs wrapping_add
function wrapping_mul(int|float $a, int|float $b): int|float
{
    $product = $a * $b;
    if (is_float($product) && is_int($a) && is_int($b)) {
        for ($product = $bit = 0; $bit < 64; $bit++) {
            $product = wrapping_add($product, $b >> $bit & 1 ? $a << $bit : 0);
        }
    }
    return $product;
}

#: wrapping_div
function wrapping_div(int $a, int $b): int
{
    return $a === PHP_INT_MIN && $b === -1 ? $a : intdiv($a, $b);
}

#: ctpp_neg needs unmarked, wrapping_sub
function ctpp_neg(mixed $value): mixed
{
    return match (true) {
        is_float($value) => 0.0 - $value,
        is_string($value), is_array($value), is_object($value) => unmarked($value),
        default => wrapping_sub(0, (int) $value),
    };
}

#: ctpp_add needs ctpp_number, wrapping_add
function ctpp_add(mixed $a, mixed $b): int|float
{
    return wrapping_add(ctpp_number($a), ctpp_number($b));
}

#: ctpp_sub needs ctpp_number, wrapping_sub
function ctpp_sub(mixed $a, mixed $b): int|float
{
    return wrapping_sub(ctpp_number($a), ctpp_number($b));
}

#: ctpp_mul needs ctpp_number, wrapping_mul
function ctpp_mul(mixed $a, mixed $b): int|float
{
    return wrapping_mul(ctpp_number($a), ctpp_number($b));
}

#: ctpp_divide needs ctpp_number, wrapping_div
function ctpp_divide(mixed $a, mixed $b): int|float
{
    [$a, $b] = [ctpp_number($a), ctpp_number($b)];
    return is_int($a) && is_int($b) ? wrapping_div($a, $b) : fdiv($a, $b);
}

#: ctpp_div needs lenient_integer, wrapping_div
function ctpp_div(mixed $a, mixed $b): int
{
    return wrapping_div(lenient_integer($a), lenient_integer($b));
}

#: ctpp_mod needs lenient_integer
function ctpp_mod(mixed $a, mixed $b): int
{
    return lenient_integer($a) % lenient_integer($b);
}

#: plain_add needs strict_number, wrapping_add
function plain_add(mixed $a, mixed $b): int|float
{
    return wrapping_add(strict_number($a), strict_number($b));
}

#: ctpl_neg needs strict_number, wrapping_mul
function ctpl_neg(mixed $value): int|float
{
    return wrapping_mul(strict_number($value), -1);
}

#: ctpl_add needs ctpl_text, is_map, plain, plain_add
function ctpl_add(mixed $a, mixed $b): int|float|string|array
{
    [$a, $b] = [plain($a), plain($b)];
    return match (true) {
        is_string($a) => $a . ctpl_text($b),
        is_array($a) => array_merge($a, is_array($b) && !is_map($b) ? $b : [$b]),
        default => plain_add($a, $b),
    };
}

#: ctpl_sub needs strict_number
function ctpl_sub(mixed $a, mixed $b): float
{
    return (float) strict_number($a) - strict_number($b);
}

#: ctpl_mul needs plain, strict_number, wrapping_mul
function ctpl_mul(mixed $a, mixed $b): int|float|string
{
    [$a, $b] = [plain($a), plain($b)];
    return match (true) {
        is_string($a) => str_repeat($a, max((int) $b, 0)),
        is_string($b) => str_repeat($b, max((int) $a, 0)),
        default => wrapping_mul(strict_number($a), strict_number($b)),
    };
}

#: ctpl_divide needs strict_number
function ctpl_divide(mixed $a, mixed $b): float
{
    return (float) strict_number($a) / strict_number($b);
}

#: ctpl_mod needs strict_integer
function ctpl_mod(mixed $a, mixed $b): int
{
    return strict_integer($a) % strict_integer($b);
}
