<?php

// Cutting text as CT++ and blogc do.

namespace Polyplate\Support;

#: characters
/** A byte that is no part of a UTF-8 character counts as one. */
function characters(string $text): array
{
    $two = '[\xc2-\xdf]';
    $three = '\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf]';
    $four = '(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]';
    preg_match_all("/(?:$two|$three|$four)[\\x80-\\xbf]|./s", $text, $found);
    return $found[0];
}

#: head needs characters
/** The first so many bytes or characters; null if the count is negative or the text shorter. */
function head(string $text, int $count, bool $inCharacters): ?string
{
    if (!$inCharacters) {
        return $count >= 0 && $count <= strlen($text) ? substr($text, 0, $count) : null;
    }
    $characters = characters($text);
    return $count >= 0 && $count <= count($characters) ? implode(array_slice($characters, 0, $count)) : null;
}

#: stretch needs ctpp_text, head, lenient_integer
/** What is before the stretch, in it and after it; null if it starts outside the text. */
function stretch(mixed $text, mixed $from, mixed $count, bool $inCharacters): ?array
{
    $text = ctpp_text($text);
    $before = head($text, lenient_integer($from), $inCharacters);
    if ($before === null) {
        return null;
    }
    $rest = substr($text, strlen($before));
    $inside = head($rest, lenient_integer($count), $inCharacters) ?? $rest;
    return [$before, $inside, substr($rest, strlen($inside))];
}

#: ctpp_substr needs stretch
function ctpp_substr(mixed $text, mixed $from, mixed $count = -1): string
{
    return stretch($text, $from, $count, false)[1] ?? '';
}

#: ctpp_mb_substr needs stretch
function ctpp_mb_substr(mixed $text, mixed $from, mixed $count = -1): string
{
    return stretch($text, $from, $count, true)[1] ?? '';
}

#: splice needs ctpp_text, stretch
function splice(mixed $text, mixed $from, mixed $count, mixed $new): string
{
    return ($parts = stretch($text, $from, $count, false)) ? $parts[0] . ctpp_text($new) . $parts[2] : '';
}

#: mb_splice needs ctpp_text, stretch
function mb_splice(mixed $text, mixed $from, mixed $count, mixed $new): string
{
    return ($parts = stretch($text, $from, $count, true)) ? $parts[0] . ctpp_text($new) . $parts[2] : '';
}

#: ctpp_truncate needs ctpp_text, first_bytes, lenient_integer
function ctpp_truncate(mixed $text, mixed $most, mixed $tail = ''): string
{
    return first_bytes(ctpp_text($text), lenient_integer($most), ctpp_text($tail));
}

#: mb_truncate needs ctpp_text, head, lenient_integer
/** The tail is added even if the text just fits. */
function mb_truncate(mixed $text, mixed $most, mixed $tail = ''): string
{
    $kept = head(ctpp_text($text), lenient_integer($most), true);
    return $kept === null ? ctpp_text($text) : $kept . ctpp_text($tail);
}

#: first_bytes needs plain_text, strict_integer
function first_bytes(mixed $text, mixed $most, mixed $tail = ''): string
{
    [$text, $most] = [plain_text($text), strict_integer($most)];
    return $most >= 0 && $most < strlen($text) ? substr($text, 0, $most) . plain_text($tail) : $text;
}

#: words needs plain_text
function words(mixed $text): array
{
    return preg_split('/ /', plain_text($text), -1, PREG_SPLIT_NO_EMPTY);
}

#: constant_case needs plain_text
function constant_case(mixed $text): string
{
    return strtoupper(preg_replace('/[^A-Za-z0-9]/', '_', plain_text($text)));
}

#: ctpp_constant_case needs constant_case, ctpp_text
function ctpp_constant_case(mixed $text): string
{
    return constant_case(ctpp_text($text));
}
