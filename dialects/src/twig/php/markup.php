<?php

// Text that holds HTML tags.

namespace Polyplate\Support;

#: nl2br_filter needs php_true
function nl2br_filter(mixed $text, mixed $isXhtml = true): string
{
    return nl2br((string) $text, php_true($isXhtml));
}

#: strip_tags_filter needs php_text, texts
function strip_tags_filter(mixed $text, mixed $kept = null): string
{
    return strip_tags((string) $text, texts($kept, php_text(...)));
}

#: markup_pieces
/** Each piece of text and each tag, with whether it is a tag. Comments and tags that never end are left out. */
function markup_pieces(string $markup): array
{
    // Quotes may hold a `>`, and tags nest.
    $tag = '(?<tag><(?:"[^"]*+"|\'[^\']*+\'|<(?=\s)|(?&tag)|[^<>"\']++)*+>)';
    $comment = '<!(?=--)(?:.*?-->|.*)|<(?=\?)(?:.*?\?>|.*)';
    preg_match_all("/$comment|(?<text>(?:<(?=\s)|[^<])[^<]*+)|$tag|.+/s", $markup, $found, PREG_SET_ORDER);
    $isKept = fn (array $piece): bool => isset($piece['text']) && !str_starts_with($piece[0], '<!');
    return array_map(fn (array $piece): array => [$piece[0], isset($piece['tag'])], array_filter($found, $isKept));
}

#: truncatehtml needs characters_and_entities, markup_pieces, php_integer, squeeze
function truncatehtml(mixed $markup, mixed $room = 200, mixed $tail = ''): string
{
    [$bare, $out, $open, $room] = ['', '', [], php_integer($room)];
    foreach (markup_pieces((string) $markup) as [$piece, $isTag]) {
        $bare .= $isTag && str_ends_with($piece, '/>') ? '' : $piece;
    }
    foreach (markup_pieces(squeeze($bare)) as [$piece, $isTag]) {
        if ($room <= 0) {
            break;
        }
        if (!$isTag) {
            $characters = array_slice(characters_and_entities($piece), 0, $room);
            [$piece, $room] = [implode($characters), $room - count($characters)];
        } elseif ($piece[1] === '/') {
            array_pop($open);
        } elseif (preg_match('#^<(?!(?:br|hr|img|input|link|meta)[\s/>])([^\s/>]*)#i', $piece, $name)) {
            $open[] = "</$name[1]>";
        }
        $out .= $piece;
    }
    return $out . implode(array_reverse($open)) . $tail;
}

#: characters_and_entities needs characters
function characters_and_entities(string $text): array
{
    $parts = [];
    foreach (preg_split('/(&[A-Za-z0-9#]{1,32};)/', $text, -1, PREG_SPLIT_DELIM_CAPTURE) as $index => $part) {
        $parts[] = $index % 2 ? [$part] : characters($part);
    }
    return array_merge(...$parts);
}
