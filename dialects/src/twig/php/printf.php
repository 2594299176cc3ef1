<?php

// C's `printf` as CT++ has it, where `long` has 32 bits.

namespace Polyplate\Support;

#: ctpp_sprintf needs c_conversion, ctpp_text, lenient_integer
function ctpp_sprintf(mixed $format, mixed ...$values): string
{
    $amount = function (string $written) use (&$values): int {
        return $written === '*' ? lenient_integer(array_shift($values)) : (int) $written;
    };
    $convert = function (array $parts) use (&$values, $amount): string {
        if ($parts[0] === '%%') {
            return '%';
        }
        [, $flags, $width, $point, $precision, $length, $letter] = $parts;
        [$width, $precision] = [$amount($width), $point === '' ? -1 : $amount($precision)];
        [$sign, $body] = c_conversion(array_shift($values), $flags, $precision, $length, $letter);
        return match (true) {
            str_contains($flags, '-') => str_pad($sign . $body, $width),
            !str_contains($flags, '0'),
            str_contains('fFeEgG', $letter) => str_pad($sign . $body, $width, ' ', STR_PAD_LEFT),
            default => $sign . str_pad($body, max($width, 0) - strlen($sign), '0', STR_PAD_LEFT),
        };
    };
    $conversion = '/%%|%([-0#+ ]*)(\*|\d*)(?:(\.)(\*|\d*))?(ll|[lLh]|)(.)/s';
    return preg_replace_callback($conversion, $convert, ctpp_text($format));
}

#: c_conversion needs c_float_text, ctpp_text, lenient_float, lenient_integer, unmarked
/** What stands before any zeros that fill the width, and what after. A negative precision is none. */
function c_conversion(mixed $value, string $flags, int $precision, string $length, string $letter): array
{
    $value = unmarked($value);
    if ($letter === 's') {
        return ['', substr(ctpp_text($value), 0, $precision < 0 ? null : $precision)];
    }
    if ($letter === 'c') {
        return ['', is_string($value) ? $value[0] ?? "\0" : chr(lenient_integer($value ?? 32) & 0xff)];
    }
    $plus = str_contains($flags, '+') ? '+' : (str_contains($flags, ' ') ? ' ' : '');
    if (str_contains('fFeEgG', $letter)) {
        $text = c_float_text(lenient_float($value), strtolower($letter), $precision < 0 ? 6 : $precision);
        $text = str_contains('FEG', $letter) ? strtoupper($text) : $text;
        return [$text[0] === '-' ? '' : $plus, $text];
    }
    $unused = 64 - (['ll' => 64, 'h' => 16][$length] ?? 32);
    $number = lenient_integer($value) << $unused >> $unused;
    $digits = str_contains('di', $letter) ? (string) $number : sprintf("%$letter", $number & ~(-1 << 64 - $unused));
    $base = str_contains($flags, '#') ? ['o' => '0', 'x' => '0x', 'X' => '0X'][$letter] ?? '' : '';
    return [($digits[0] === '-' ? '-' : $plus) . $base, str_pad(ltrim($digits, '-'), $precision, '0', STR_PAD_LEFT)];
}
