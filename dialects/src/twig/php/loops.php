<?php

// What loops need: their rounds, and the fields of their items as variables.

namespace Polyplate\Support;

#: chosen_fields
/** Each of `$wanted` is a name, or a map from variables to pairs of a field's name and a fallback. */
function chosen_fields(array $fields, array $wanted): array
{
    $variables = [];
    foreach ($wanted as $one) {
        if (is_array($one)) {
            $variables += array_map(fn (array $pair): mixed => ($fields + [$pair[0] => $pair[1]])[$pair[0]], $one);
        } elseif (array_key_exists($one, $fields)) {
            $variables[$one] = $fields[$one];
        }
    }
    return $variables;
}

#: fields needs chosen_fields, collection
/** Those of the named fields that are set, as variables for a `with` tag. */
function fields(mixed $item, string|array ...$wanted): array
{
    return chosen_fields(array_filter(collection($item) ?? [], fn (mixed $value): bool => $value !== null), $wanted);
}

#: all_fields needs chosen_fields, collection
/** Those of the named fields that exist, even as null. */
function all_fields(mixed $item, string|array ...$wanted): array
{
    return chosen_fields(collection($item) ?? [], $wanted);
}

#: over needs collection, is_map
/** The fields of an item that are set, in front of another map. */
function over(mixed $item, mixed $rest): array
{
    $own = array_filter(is_map($item) ? collection($item) : [], fn (mixed $value): bool => $value !== null);
    return array_replace(collection($rest) ?? [], $own);
}

#: Round
final class Round
{
    public bool $isLast = true;

    public function again(): void
    {
        $this->isLast = false;
    }
}

#: rounds needs Round
/** The rounds of a `while`. Another follows only if the body has called `again()`. */
function rounds(): \Generator
{
    do {
        $round = new Round();
        yield $round;
    } while (!$round->isLast);
}

#: LazyList
/** Items that are made as a loop asks for them. Twig needs their number for `loop.last`. */
final class LazyList implements \IteratorAggregate, \Countable
{
    public function __construct(private \Closure $items, private int $length)
    {
    }

    public function getIterator(): \Generator
    {
        return ($this->items)();
    }

    public function count(): int
    {
        return $this->length;
    }
}

#: keyed needs LazyList
/** Pairs as the keys and items of a loop. Unlike in an array, a key may be null or a numeral. */
function keyed(array $pairs): LazyList
{
    return new LazyList(function () use ($pairs): \Generator {
        foreach ($pairs as [$key, $item]) {
            yield $key => $item;
        }
    }, count($pairs));
}

#: count_while needs LazyList, php_number, truncated, unmarked
/** The numbers from the first on, for as long as the relation holds between each and the bound. */
function count_while(mixed $first, mixed $symbol, mixed $bound, mixed $step = null): iterable
{
    [$first, $symbol, $bound, $step] = [unmarked($first), (string) $symbol, unmarked($bound), php_number($step ?? 1)];
    $holds = match ($symbol) {
        '<' => fn (mixed $number): bool => $number < $bound,
        '<=' => fn (mixed $number): bool => $number <= $bound,
        '>' => fn (mixed $number): bool => $number > $bound,
        '>=' => fn (mixed $number): bool => $number >= $bound,
        '==' => fn (mixed $number): bool => $number == $bound,
        '!=' => fn (mixed $number): bool => $number != $bound,
    };
    $numbers = function () use ($first, $holds, $step): \Generator {
        for ($number = $first; $holds($number); $number = php_number($number) + $step) {
            yield $number;
        }
    };
    $few = [];
    foreach ($numbers() as $number) {
        if (array_push($few, $number) > 1000) {
            $steps = is_numeric($bound) ? fdiv($bound - php_number($first), $step) : INF;
            $isEndless = !($steps > 0) || $symbol === '!=' && $steps !== floor($steps);
            $length = $symbol === '<=' || $symbol === '>=' ? floor($steps) + 1 : ceil($steps);
            return new LazyList($numbers, $isEndless ? PHP_INT_MAX : truncated($length));
        }
    }
    return $few;
}
