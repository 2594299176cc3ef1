<?php

// PHP's own operators. The helpers convert the operands first, so that PHP has nothing to warn of.

namespace Polyplate\Support;

#: php_neg needs php_number
function php_neg(mixed $value): int|float
{
    return -php_number($value);
}

#: php_bitnot needs php_integer
function php_bitnot(mixed $value): int
{
    return ~php_integer($value);
}

#: php_add needs php_number, plain
function php_add(mixed $a, mixed $b): int|float|array
{
    [$a, $b] = [plain($a), plain($b)];
    return is_array($a) ? $a + $b : php_number($a) + php_number($b);
}

#: php_sub needs php_number
function php_sub(mixed $a, mixed $b): int|float
{
    return php_number($a) - php_number($b);
}

#: php_mul needs php_number
function php_mul(mixed $a, mixed $b): int|float
{
    return php_number($a) * php_number($b);
}

#: php_divide needs php_number
function php_divide(mixed $a, mixed $b): int|float
{
    return php_number($a) / php_number($b);
}

#: php_pow needs php_number
function php_pow(mixed $a, mixed $b): int|float
{
    return php_number($a) ** php_number($b);
}

#: php_mod needs php_integer
function php_mod(mixed $a, mixed $b): int
{
    return php_integer($a) % php_integer($b);
}

#: php_bitand needs php_integer
function php_bitand(mixed $a, mixed $b): int
{
    return php_integer($a) & php_integer($b);
}

#: php_bitor needs php_integer
function php_bitor(mixed $a, mixed $b): int
{
    return php_integer($a) | php_integer($b);
}

#: php_bitxor needs php_integer
function php_bitxor(mixed $a, mixed $b): int
{
    return php_integer($a) ^ php_integer($b);
}

#: php_shl needs php_integer
function php_shl(mixed $a, mixed $b): int
{
    return php_integer($a) << php_integer($b);
}

#: php_shr needs php_integer
function php_shr(mixed $a, mixed $b): int
{
    return php_integer($a) >> php_integer($b);
}

#: intdiv_filter needs php_integer, wrapping_div
function intdiv_filter(mixed $a, mixed $b): int
{
    return wrapping_div(php_integer($a), php_integer($b));
}

#: remainder needs php_mod
function remainder(mixed $a, mixed $b): int
{
    return php_mod($a, $b);
}

#: php_inc needs php_number
function php_inc(mixed $value): int|float|bool
{
    return is_bool($value) ? $value : php_number($value) + 1;
}

#: php_dec needs unmarked
function php_dec(mixed $value): mixed
{
    return is_numeric($value = unmarked($value)) ? $value - 1 : $value;
}

#: php_compare needs unmarked
function php_compare(mixed $a, mixed $b): int
{
    return unmarked($a) <=> unmarked($b);
}

#: php_eq needs unmarked
function php_eq(mixed $a, mixed $b): bool
{
    return unmarked($a) == unmarked($b);
}

#: php_ne needs unmarked
function php_ne(mixed $a, mixed $b): bool
{
    return unmarked($a) != unmarked($b);
}

#: php_lt needs unmarked
function php_lt(mixed $a, mixed $b): bool
{
    return unmarked($a) < unmarked($b);
}

#: php_le needs unmarked
function php_le(mixed $a, mixed $b): bool
{
    return unmarked($a) <= unmarked($b);
}

#: php_gt needs unmarked
function php_gt(mixed $a, mixed $b): bool
{
    return unmarked($a) > unmarked($b);
}

#: php_ge needs unmarked
function php_ge(mixed $a, mixed $b): bool
{
    return unmarked($a) >= unmarked($b);
}

#: identical needs unmarked
function identical(mixed $a, mixed $b): bool
{
    return unmarked($a) === unmarked($b);
}

#: not_identical needs unmarked
function not_identical(mixed $a, mixed $b): bool
{
    return unmarked($a) !== unmarked($b);
}
