<?php

// Escaping, encoding and hashing text.

namespace Polyplate\Support;

#: eschtml
function eschtml(mixed $text): string
{
    return htmlspecialchars((string) $text, ENT_QUOTES | ENT_SUBSTITUTE, 'UTF-8');
}

#: htmlspecialchars_filter needs php_integer
function htmlspecialchars_filter(mixed $text, mixed $flags = ENT_QUOTES): string
{
    return htmlspecialchars((string) $text, php_integer($flags) & (ENT_QUOTES | ENT_XML1) | ENT_SUBSTITUTE, 'UTF-8');
}

#: encode_special needs php_integer
function encode_special(mixed $text, mixed $flags = 11, mixed $charset = null, mixed $again = true): string
{
    return htmlspecialchars((string) $text, php_integer($flags), (string) $charset, (bool) $again);
}

#: htmlentities_filter needs php_integer
function htmlentities_filter(mixed $text, mixed $flags = 11, mixed $charset = null, mixed $again = true): string
{
    return htmlentities((string) $text, php_integer($flags), (string) $charset, (bool) $again);
}

#: htmlspecialchars_decode_filter needs php_integer
function htmlspecialchars_decode_filter(mixed $text, mixed $flags = 11): string
{
    return htmlspecialchars_decode((string) $text, php_integer($flags));
}

#: html_entity_decode_filter needs php_integer
function html_entity_decode_filter(mixed $text, mixed $flags = 11, mixed $charset = null): string
{
    return html_entity_decode((string) $text, php_integer($flags), (string) $charset);
}

#: rawurlencode_filter
function rawurlencode_filter(mixed $text): string
{
    return rawurlencode((string) $text);
}

#: php_urlencode
function php_urlencode(mixed $text): string
{
    return urlencode((string) $text);
}

#: addslashes_filter
function addslashes_filter(mixed $text): string
{
    return addslashes((string) $text);
}

#: stripslashes_filter
function stripslashes_filter(mixed $text): string
{
    return stripslashes((string) $text);
}

#: md5_filter
function md5_filter(mixed $text): string
{
    return md5((string) $text);
}

#: base64_encode_filter
function base64_encode_filter(mixed $text): string
{
    return base64_encode((string) $text);
}

#: json_encode_filter needs php_integer
function json_encode_filter(mixed $value, mixed $flags = 0): string|false
{
    return json_encode($value, php_integer($flags));
}

#: json_decode_filter
function json_decode_filter(mixed $text): mixed
{
    return json_decode((string) $text, true);
}

#: htmlescape needs ctpp_text
/** Unlike `htmlspecialchars`, it keeps bytes that are not UTF-8. */
function htmlescape(mixed $value): string
{
    return strtr(ctpp_text($value), ['&' => '&amp;', '<' => '&lt;', '>' => '&gt;', '"' => '&quot;', "'" => '&#39;']);
}

#: xmlescape needs htmlescape
function xmlescape(mixed $value): string
{
    return str_replace('&#39;', '&apos;', htmlescape($value));
}

#: wmlescape needs xmlescape
function wmlescape(mixed $value): string
{
    return str_replace('$', '$$', preg_replace('/[\x00-\x1f]/', '', xmlescape($value)));
}

#: uriescape needs urlescape
function uriescape(mixed $value): string
{
    return str_replace('+', '%20', urlescape($value));
}

#: urlescape needs ctpp_text
function urlescape(mixed $value): string
{
    return str_replace('%2F', '/', urlencode(ctpp_text($value)));
}

#: backslashed
/** The inside of a JSON string, with some more escapes. Bytes that are not UTF-8 stay. */
function backslashed(string $text, array $more): string
{
    $escape = fn (array $found): string => $more[$found[0]] ?? substr(json_encode($found[0]), 1, -1);
    return preg_replace_callback('#[\x00-\x1f"\'<>/\\\\]|\xe2\x80[\xa8\xa9]#', $escape, $text);
}

#: jsonescape needs backslashed, ctpp_text
function jsonescape(mixed $value): string
{
    return backslashed(ctpp_text($value), ["'" => "\\'", "\v" => '\v', "\0" => '\0']);
}

#: ctpp_base64 needs ctpp_text
function ctpp_base64(mixed $value): string
{
    return base64_encode(ctpp_text($value));
}

#: base64_decode_filter needs ctpp_text
function base64_decode_filter(mixed $text): string
{
    return base64_decode(ctpp_text($text));
}

#: ctpp_md5 needs ctpp_text
function ctpp_md5(mixed $value): string
{
    return md5(ctpp_text($value));
}

#: hmac_md5 needs ctpp_text
function hmac_md5(mixed $value, mixed $key): string
{
    return hash_hmac('md5', ctpp_text($value), ctpp_text($key));
}
