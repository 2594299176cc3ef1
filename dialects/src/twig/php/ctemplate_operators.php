<?php

// cTemplate's operators. They are PHP's, but `+` joins text, and a division by zero gives nothing.

namespace Polyplate\Support;

#: ctemplate_true needs php_true
function ctemplate_true(mixed $value): bool
{
    return php_true($value);
}

#: ctemplate_item needs array_key, characters, php_item, unmarked
function ctemplate_item(mixed $whole, mixed $key): mixed
{
    if (!is_string($whole = unmarked($whole))) {
        return php_item($whole, $key);
    }
    [$characters, $at] = [characters($whole), array_key($key)];
    return is_int($at) ? $characters[$at < 0 ? $at + count($characters) : $at] ?? null : null;
}

#: ctemplate_neg needs php_neg
function ctemplate_neg(mixed $value): int|float
{
    return php_neg($value);
}

#: ctemplate_add needs ctemplate_text, php_add, plain
function ctemplate_add(mixed $a, mixed $b): int|float|string
{
    return is_string(plain($a)) || is_string(plain($b)) ? ctemplate_text($a) . ctemplate_text($b) : php_add($a, $b);
}

#: ctemplate_divide needs php_divide, php_number
function ctemplate_divide(mixed $a, mixed $b): int|float|null
{
    return php_number($b) == 0 ? null : php_divide($a, $b);
}

#: ctemplate_mod needs php_integer, php_mod
function ctemplate_mod(mixed $a, mixed $b): ?int
{
    return php_integer($b) === 0 ? null : php_mod($a, $b);
}

#: ctemplate_sub needs php_sub
function ctemplate_sub(mixed $a, mixed $b): int|float
{
    return php_sub($a, $b);
}

#: ctemplate_mul needs php_mul
function ctemplate_mul(mixed $a, mixed $b): int|float
{
    return php_mul($a, $b);
}

#: ctemplate_pow needs php_pow
function ctemplate_pow(mixed $a, mixed $b): int|float
{
    return php_pow($a, $b);
}

#: ctemplate_bitand needs php_bitand
function ctemplate_bitand(mixed $a, mixed $b): int
{
    return php_bitand($a, $b);
}

#: ctemplate_bitor needs php_bitor
function ctemplate_bitor(mixed $a, mixed $b): int
{
    return php_bitor($a, $b);
}

#: ctemplate_bitxor needs php_bitxor
function ctemplate_bitxor(mixed $a, mixed $b): int
{
    return php_bitxor($a, $b);
}

#: ctemplate_shl needs php_shl
function ctemplate_shl(mixed $a, mixed $b): int
{
    return php_shl($a, $b);
}

#: ctemplate_shr needs php_shr
function ctemplate_shr(mixed $a, mixed $b): int
{
    return php_shr($a, $b);
}

#: ctemplate_inc needs php_inc
function ctemplate_inc(mixed $value): int|float|bool
{
    return php_inc($value);
}

#: ctemplate_dec needs php_dec
function ctemplate_dec(mixed $value): mixed
{
    return php_dec($value);
}

#: ctemplate_compare needs php_compare
function ctemplate_compare(mixed $a, mixed $b): int
{
    return php_compare($a, $b);
}

#: ctemplate_eq needs php_eq
function ctemplate_eq(mixed $a, mixed $b): bool
{
    return php_eq($a, $b);
}

#: ctemplate_ne needs php_ne
function ctemplate_ne(mixed $a, mixed $b): bool
{
    return php_ne($a, $b);
}

#: ctemplate_lt needs php_lt
function ctemplate_lt(mixed $a, mixed $b): bool
{
    return php_lt($a, $b);
}

#: ctemplate_le needs php_le
function ctemplate_le(mixed $a, mixed $b): bool
{
    return php_le($a, $b);
}

#: ctemplate_gt needs php_gt
function ctemplate_gt(mixed $a, mixed $b): bool
{
    return php_gt($a, $b);
}

#: ctemplate_ge needs php_ge
function ctemplate_ge(mixed $a, mixed $b): bool
{
    return php_ge($a, $b);
}

#: ctemplate_text_eq needs ctemplate_text
function ctemplate_text_eq(mixed $a, mixed $b): bool
{
    return ctemplate_text($a) === ctemplate_text($b);
}

#: ctemplate_text_ne needs ctemplate_text
function ctemplate_text_ne(mixed $a, mixed $b): bool
{
    return ctemplate_text($a) !== ctemplate_text($b);
}

#: ctemplate_identical needs identical
function ctemplate_identical(mixed $a, mixed $b): bool
{
    return identical($a, $b);
}

#: ctemplate_not_identical needs not_identical
function ctemplate_not_identical(mixed $a, mixed $b): bool
{
    return not_identical($a, $b);
}
