<?php

// Values as text, by each language's rules.

namespace Polyplate\Support;

#: has_minus
function has_minus(float $number): bool
{
    return ord(pack('E', $number)[0]) >= 0x80;
}

#: c_scientific
/** C's `%e`, for a finite number without its sign. PHP finds no more than 53 decimals. */
function c_scientific(float $number, int $decimals): string
{
    [$digits, $exponent] = explode('e', sprintf('%.*e', min($decimals, 53), abs($number)));
    return sprintf('%se%+03d', $digits . str_repeat('0', max($decimals - 53, 0)), $exponent);
}

#: c_fixed
/** The same for `%f`. */
function c_fixed(float $number, int $decimals): string
{
    return sprintf('%.*F', min($decimals, 53), abs($number)) . str_repeat('0', max($decimals - 53, 0));
}

#: c_general needs c_fixed, c_scientific
/** The same for `%g`. */
function c_general(float $number, int $digits): string
{
    $digits = max($digits, 1);
    $text = c_scientific($number, $digits - 1);
    $exponent = (int) explode('e', $text)[1];
    if ($exponent >= -4 && $exponent < $digits) {
        $text = c_fixed($number, $digits - 1 - $exponent);
    }
    return preg_replace('/(?:\.0*|(\.\d*[1-9])0+)(?=e|$)/', '$1', $text);
}

#: c_float_text needs c_fixed, c_general, c_scientific, has_minus
/** Any number, in the notation that the letter `e`, `f` or `g` names. */
function c_float_text(float $number, string $letter, int $precision): string
{
    return (has_minus($number) ? '-' : '') . match (true) {
        is_nan($number) => 'nan',
        is_infinite($number) => 'inf',
        $letter === 'e' => c_scientific($number, $precision),
        $letter === 'f' => c_fixed($number, $precision),
        default => c_general($number, $precision),
    };
}

#: shortest_text needs c_fixed, c_float_text, has_minus
/** The fewest digits that read back the same, as in JSON: `0.1`, `2.0`, `1e+16`. */
function shortest_text(float $number): string
{
    if (!is_finite($number)) {
        return c_float_text($number, 'f', 0);
    }
    $decimals = 0;
    while ((float) ($text = sprintf('%.*e', $decimals, abs($number))) !== abs($number)) {
        $decimals++;
    }
    $exponent = (int) explode('e', $text)[1];
    if ($exponent >= -5 && $exponent < 16) {
        $text = c_fixed($number, max($decimals - $exponent, 1));
    }
    return (has_minus($number) ? '-' : '') . $text;
}

#: php_text needs plain
function php_text(mixed $value): string
{
    return is_array($value = plain($value)) ? 'Array' : (string) $value;
}

#: ctpp_text needs c_float_text, is_map, plain
function ctpp_text(mixed $value): string
{
    return match (true) {
        is_string($value) => $value,
        is_bool($value) => $value ? '1' : '0',
        is_float($value) => strtoupper(c_float_text($value, 'g', 12)),
        is_array(plain($value)) => is_map($value) ? 'HASH' : 'ARRAY',
        default => (string) $value,
    };
}

#: ctpl_text needs c_float_text, plain
function ctpl_text(mixed $value): string
{
    $value = plain($value);
    return match (true) {
        is_bool($value) => $value ? '1' : '0',
        is_float($value) => c_float_text($value, 'g', 15),
        is_array($value) => '[' . implode(', ', array_map(ctpl_text(...), $value)) . ']',
        default => (string) $value,
    };
}

#: plain_text needs shortest_text
function plain_text(mixed $value): string
{
    return match (true) {
        is_bool($value) => $value ? 'true' : 'false',
        is_float($value) => shortest_text($value),
        default => (string) $value,
    };
}

#: ctemplate_text needs php_text
function ctemplate_text(mixed $value): string
{
    return is_bool($value) ? ($value ? 'true' : 'false') : php_text($value);
}
