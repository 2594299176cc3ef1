<?php

// Castor's modifiers that lay text out or count its parts.

namespace Polyplate\Support;

#: php_wordwrap needs php_integer, php_true
function php_wordwrap(mixed $text, mixed $width = 75, mixed $lineEnd = "\n", mixed $cuts = false): string
{
    return wordwrap((string) $text, php_integer($width), (string) $lineEnd, php_true($cuts));
}

#: indent_lines needs php_integer
function indent_lines(mixed $text, mixed $count = 4, mixed $filling = ' '): string
{
    $indentation = str_repeat((string) $filling, php_integer($count));
    return $indentation . implode($indentation, preg_split('/(?<=\n)(?!\z)/', (string) $text));
}

#: spacify
function spacify(mixed $text, mixed $filling = ' '): string
{
    return implode((string) $filling, str_split((string) $text));
}

#: squeeze
function squeeze(mixed $text, mixed $filling = ' '): string
{
    return implode((string) $filling, preg_split('/\s+/', (string) $text));
}

#: stripws
function stripws(mixed $text): string
{
    return preg_replace('/[ \t]*[\r\n]+[ \t]*/', '', (string) $text);
}

#: jscompress
function jscompress(mixed $text): string
{
    return preg_replace(['#//.*\n#', '/[\t\n]+/', '#/\*.*?\*/#'], ' ', (string) $text) . "\n";
}

#: truncate_words needs characters, php_integer, php_true
function truncate_words(mixed $text, mixed $most = 80, mixed $tail = '...', mixed $cutsWords = false): string
{
    [$characters, $most] = [characters((string) $text), php_integer($most)];
    if ($most === 0 || count($characters) <= $most) {
        return $most === 0 ? '' : (string) $text;
    }
    $room = max(max($most, 0) - count(characters((string) $tail)), 0);
    // One character more shows whether the last word fits whole. A line feed there does not save it.
    $kept = preg_replace('/\n\z/', '', implode(array_slice($characters, 0, $room + 1)));
    $kept = php_true($cutsWords) ? $kept : preg_replace('/\s++\S*+\z/', '', $kept);
    return implode(array_slice(characters($kept), 0, $room)) . $tail;
}

#: count_characters needs characters, php_true
function count_characters(mixed $text, mixed $withSpaces = false): int
{
    $visible = '/[^\t-\r\x85\p{Z}]/u';
    return php_true($withSpaces) ? count(characters((string) $text)) : (int) preg_match_all($visible, (string) $text);
}

#: count_words
function count_words(mixed $text): int
{
    return preg_match_all('/\w\S*/', (string) $text);
}

#: count_sentences
function count_sentences(mixed $text): int
{
    return preg_match_all('/\S\.(?!\w)/', (string) $text);
}

#: count_paragraphs
function count_paragraphs(mixed $text): int
{
    return 1 + preg_match_all('/[\r\n]+/', (string) $text);
}
