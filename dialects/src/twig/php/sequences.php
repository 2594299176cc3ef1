<?php

// Castor's counters and cycles. Each keeps its state under its name in a table, which these change.

namespace Polyplate\Support;

#: Table
final class Table extends \ArrayObject
{
}

#: table needs Table
function table(mixed $old): \ArrayObject
{
    return $old instanceof Table ? $old : new Table();
}

#: sequence_name needs php_true
function sequence_name(mixed $name): string
{
    return php_true($name) ? (string) $name : 'default';
}

#: alphabet
/** The codes of the letters that a counter of this style counts in, if any. */
function alphabet(mixed $style): array
{
    return $style === 'aa' || $style === 'AA' ? range(ord($style[0]), ord($style[0]) + 25) : [];
}

#: counter_init needs alphabet, sequence_name, unmarked
function counter_init(
    \ArrayObject $table,
    mixed $name = null,
    mixed $style = '0',
    mixed $start = 1,
    mixed $step = 1,
): string {
    $style = unmarked($style);
    if ($letters = alphabet($style)) {
        $code = ord(((string) $start)[0] ?? ' ');
        $start = in_array($code, $letters) ? $code : $letters[0];
    }
    $table[sequence_name($name)] = [$style, unmarked($start), $step];
    return '';
}

#: counter needs alphabet, php_add, php_integer, php_true, sequence_name
function counter(\ArrayObject $table, mixed $name = null, mixed $isShown = true): mixed
{
    [$style, $value, $step] = $table[sequence_name($name)] ?? ['0', 1, 1];
    [$shown, $number, $letters] = [$value, php_integer($value), alphabet($style)];
    if (in_array($number, $letters)) {
        $shown = chr($number);
    } elseif ($letters) {
        [$style, $value, $shown] = ['0', 1, 1];
    } elseif ($style === '00' && abs($number) <= 9) {
        $shown = ($number < 0 ? '-0' : '0') . abs($number);
    }
    $table[sequence_name($name)] = [$style, php_add($value, $step), $step];
    return php_true($isShown) ? $shown : '';
}

#: counter_reset needs sequence_name
function counter_reset(\ArrayObject $table, mixed $name = null): string
{
    unset($table[sequence_name($name)]);
    return '';
}

#: counter_reset_all
function counter_reset_all(\ArrayObject $table): string
{
    $table->exchangeArray([]);
    return '';
}

#: cycle_init needs collection, sequence_name
/** `([name,] values)`, where the values are an array, or text with commas between them. */
function cycle_init(\ArrayObject $table, mixed ...$arguments): string
{
    [$name, $values] = array_pad($arguments, -2, null);
    $table[sequence_name($name)] = [array_values(collection($values) ?? explode(',', (string) $values)), 0];
    return '';
}

#: cycle needs collection, sequence_name
/** All cycles that are written with their values share one state, under a name that no template would choose. */
function cycle(\ArrayObject $table, mixed $name = null): mixed
{
    $own = collection($name);
    $name = $own === null ? sequence_name($name) : "\0";
    [$values, $position] = $table[$name] ?? [array_values($own), 0];
    $table[$name] = [$values, $position + 1];
    return $values ? $values[$position % count($values)] : null;
}

#: cycle_reset needs sequence_name
function cycle_reset(\ArrayObject $table, mixed $name = null): string
{
    $table[sequence_name($name)] = [$table[sequence_name($name)][0], 0];
    return '';
}
