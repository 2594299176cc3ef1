<?php

// Values as numbers, by each language's rules.

namespace Polyplate\Support;

#: truncated
/** Cuts the fraction off. A number that is too large gives the nearest integer. */
function truncated(int|float $number): int
{
    return match (true) {
        is_int($number) => $number,
        is_nan($number) => 0,
        abs($number) < 2 ** 63 => (int) $number,
        default => $number > 0 ? PHP_INT_MAX : PHP_INT_MIN,
    };
}

#: strtol needs php_number, truncated
/** C's `strtol`, for the bases 0, 8, 10 and 16. `intval` alone would also read `0b1`, `0o7` and `1e3`. */
function strtol(string $text, int $base): int
{
    preg_match($base === 16 ? '/.*/s' : '/^\s*[-+]?(0x[[:xdigit:]]+|\d*)/i', $text, $start);
    return $base === 10 ? truncated(php_number($start[0])) : intval($start[0], $base);
}

#: strtod
/** C's `strtod`. */
function strtod(string $text): float
{
    $hexadecimal = '0x([[:xdigit:]]+)(?:\.([[:xdigit:]]*))?(?:p([-+]?\d+))?';
    if (!preg_match("/^\s*([-+]?)(inf|nan|$hexadecimal)/", strtolower($text), $parts)) {
        return (float) ltrim($text, " \t..\r");
    }
    [, $sign, $word, $whole, $fraction, $power] = array_pad($parts, 6, '');
    if ($word === 'nan') {
        return unpack('E', str_pad($sign === '-' ? "\xff\xf8" : "\x7f\xf8", 8, "\0"))[1];
    }
    $shift = max(-2000, min((int) $power - 4 * strlen($fraction), 2000));
    // In two steps, since the whole power of two may itself be out of range.
    $number = $word === 'inf' ? INF : hexdec($whole . $fraction) * 2.0 ** ($shift >> 1) * 2.0 ** ($shift + 1 >> 1);
    return $sign === '-' ? -$number : $number;
}

#: spelled_number needs php_number, truncated
/** The number that a string spells in decimal, from end to end. A point needs a digit after it. */
function spelled_number(string $text): int|float|null
{
    return match (1) {
        preg_match('/^[-+]?\d*$/D', $text) => truncated(php_number($text)),
        preg_match('/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?(?<!\.)$/iD', $text) => (float) $text,
        default => null,
    };
}

#: lenient_number needs plain, spelled_number
/** CT++ makes a number of anything. */
function lenient_number(mixed $value): int|float
{
    $value = plain($value);
    return match (true) {
        is_float($value) => $value,
        is_string($value) => spelled_number($value) ?? 0.0,
        is_array($value) => 0,
        default => (int) $value,
    };
}

#: lenient_float needs lenient_number
function lenient_float(mixed $value): float
{
    return lenient_number($value);
}

#: lenient_integer needs lenient_number, truncated
function lenient_integer(mixed $value): int
{
    return truncated(lenient_number($value));
}

#: ctpp_number needs lenient_number, plain
/** As a side of `+ - * /`, a collection is its size. */
function ctpp_number(mixed $value): int|float
{
    return is_array($value = plain($value)) ? count($value) : lenient_number($value);
}

#: strict_number needs plain, strtod
function strict_number(mixed $value): int|float
{
    $value = plain($value);
    return is_string($value) ? strtod($value) : (is_float($value) ? $value : (int) $value);
}

#: strict_integer needs plain, strtol
function strict_integer(mixed $value): int
{
    return is_string($value = plain($value)) ? strtol($value, 0) : (int) $value;
}

#: ctpl_number needs strict_number
function ctpl_number(mixed $value): int|float
{
    return 0 + strict_number($value);
}

#: php_number needs plain
/** What PHP's operators take a value for, without their warning about text after a number. */
function php_number(mixed $value): int|float
{
    $value = plain($value);
    if (!is_string($value)) {
        return is_float($value) ? $value : (int) $value;
    }
    return preg_match('/^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i', $value, $start) ? $start[0] * 1 : 0;
}

#: php_integer needs php_number, plain, truncated
/** PHP 8.5 warns of a float that is too large. */
function php_integer(mixed $value): int
{
    return is_string($value = plain($value)) ? truncated(php_number($value)) : @(int) $value;
}

#: optional_integer needs php_integer
function optional_integer(mixed $value): ?int
{
    return $value === null ? null : php_integer($value);
}

#: intval_filter needs php_integer, plain
function intval_filter(mixed $value, mixed $base = 10): int
{
    return is_string($value = plain($value)) ? intval($value, php_integer($base)) : php_integer($value);
}

#: floatval_filter needs plain
function floatval_filter(mixed $value): float
{
    return (float) plain($value);
}

#: ctpp_float needs plain, strtod
function ctpp_float(mixed $value): float
{
    return is_string($value = plain($value)) ? strtod($value) : (float) $value;
}

#: integer_in_base needs lenient_integer, plain, strtol
function integer_in_base(mixed $value, int $base): int
{
    return is_string($value = plain($value)) ? strtol($value, $base) : lenient_integer($value);
}

#: ctpp_int needs integer_in_base
function ctpp_int(mixed $value): int
{
    return integer_in_base($value, 0);
}

#: ctpp_dec needs integer_in_base
function ctpp_dec(mixed $value): int
{
    return integer_in_base($value, 10);
}

#: ctpp_oct needs integer_in_base
function ctpp_oct(mixed $value): int
{
    return integer_in_base($value, 8);
}

#: ctpp_hex needs integer_in_base
function ctpp_hex(mixed $value): int
{
    return integer_in_base($value, 16);
}

#: cast needs ctpp_dec, ctpp_float, ctpp_hex, ctpp_int, ctpp_oct, ctpp_text
function cast(mixed $value, mixed $kind): int|float|string
{
    return match (strtolower(ctpp_text($kind)[0])) {
        's' => ctpp_text($value),
        'f' => ctpp_float($value),
        'i' => ctpp_int($value),
        'd' => ctpp_dec($value),
        'o' => ctpp_oct($value),
        'h' => ctpp_hex($value),
    };
}
