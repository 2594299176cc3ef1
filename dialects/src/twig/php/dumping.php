<?php

// Whole values as CT++ writes them: as JSON, and for debugging.

namespace Polyplate\Support;

#: ctpp_json needs backslashed, ctpp_text, is_map, plain, sorted_entries
function ctpp_json(mixed $value): string
{
    $plain = plain($value);
    if (is_string($plain)) {
        return '"' . backslashed($plain, ['<' => '\u003c', '>' => '\u003e']) . '"';
    }
    if (!is_array($plain)) {
        return ctpp_text($plain ?? 'null');
    }
    $value = is_iterable($value) ? $plain : $value;
    $entry = fn (array $pair): string => (is_int($pair[0]) ? '' : ctpp_json($pair[0]) . ':') . ctpp_json($pair[1]);
    return sprintf(is_map($value) ? '{%s}' : '[%s]', implode(',', array_map($entry, sorted_entries($value))));
}

#: dumped needs ctpp_text, is_map, jsonescape, plain, sorted_entries
/** A value that starts in this column. */
function dumped(mixed $value, int $column): string
{
    $plain = plain($value);
    if (!is_array($plain)) {
        return is_string($plain) ? '"' . jsonescape($plain) . '"' : ctpp_text($plain);
    }
    [$value, $lines] = [is_iterable($value) ? $plain : $value, []];
    foreach (sorted_entries($value) as [$key, $item]) {
        $lead = str_repeat(' ', $column + 2) . (is_int($key) ? '' : "'$key' : ");
        $lines[] = "\n$lead" . dumped($item, strlen($lead));
    }
    $inside = $lines ? implode(',', $lines) . "\n" . str_repeat(' ', $column) : ' ';
    return sprintf(is_map($value) ? '{%s}' : '[%s]', $inside);
}

#: obj_dump needs dumped
function obj_dump(mixed ...$values): string
{
    $out = '';
    foreach ($values as $index => $value) {
        $out .= sprintf("Argument %d:\n%s", $index + 1, dumped($value, 0));
    }
    return $out;
}

#: dump_variables needs dumped, is_map, sorted_entries
function dump_variables(mixed $data): string
{
    $lines = [];
    foreach (is_map($data) ? sorted_entries($data) : [] as [$name, $value]) {
        $lead = "   $name = ";
        $lines[] = "\n$lead" . dumped($value, strlen($lead));
    }
    return "Global data object:\n" . ($lines ? implode(';', $lines) . "\n " : '');
}
