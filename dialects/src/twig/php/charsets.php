<?php

// Recoding between character sets, under the names that iconv and the web have for them.

namespace Polyplate\Support;

#: charset_label
/** Without punctuation, and with one way to write each number: `IBM-850` is `cp850`. */
function charset_label(string $name): string
{
    $plain = str_replace(['-', '_', '.', ':', ' '], '', strtolower(trim(explode('//', $name)[0], " \t\n\f\r")));
    return preg_replace(['/^(?=8859\d*$)/D', '/^(ibm|csibm|windows|win|ms)?(?=\d+$)/D'], ['iso', 'cp'], $plain);
}

#: charset needs charset_label, ctpp_text
/** PHP's name for a set. */
function charset(mixed $name): ?string
{
    $aliases = [
        'ASCII' => 'ansix34 ansix341968 ansix341986 cp367 csascii iso646us isoir6 us usascii xuserdefined',
        'BIG-5' => 'big5hkscs bigfive cnbig5 cp950 csbig5 xxbig5',
        'CP437' => 'cspc8codepage437',
        'CP720' => '',
        'CP737' => '',
        'CP775' => 'cspc775baltic',
        'CP850' => 'cspc850multilingual',
        'CP852' => 'cspcp852',
        'CP855' => '',
        'CP857' => '',
        'CP858' => '',
        'CP860' => '',
        'CP861' => '',
        'CP862' => 'cspc862latinhebrew',
        'CP863' => '',
        'CP865' => '',
        'CP866' => '',
        'CP874' => 'dos874 iso885911 isoir166 tis620 tis6200',
        'CP932' => 'csshiftjis cswindows31j mskanji shiftjis sjis sjisopen sjiswin windows31j xsjis',
        'CP936' => 'chinese cngb csgb2312 csiso58gb231280 euccn gb13000 gb2312 gb231280 gbk isoir58 xgbk',
        'EUC-JP' => 'cseucpkdfmtjapanese eucjpms eucjpwin ujis xeucjp',
        'GB18030' => '',
        'ISO-2022-JP' => 'csiso2022jp',
        'ISO-8859-1' => 'cp819 csisolatin1 iso885911987 isoir100 l1 latin1',
        'ISO-8859-10' => 'csisolatin6 iso8859101992 isoir157 l6 latin6',
        'ISO-8859-13' => 'baltic isoir179 l7 latin7',
        'ISO-8859-14' => 'iso8859141998 isoceltic isoir199 l8 latin8',
        'ISO-8859-15' => 'csisolatin9 iso8859151998 isoir203 l9 latin9',
        'ISO-8859-16' => 'iso8859162001 isoir226 l10 latin10',
        'ISO-8859-2' => 'cp912 csisolatin2 iso885921987 isoir101 l2 latin2',
        'ISO-8859-3' => 'csisolatin3 iso885931988 isoir109 l3 latin3',
        'ISO-8859-4' => 'csisolatin4 iso885941988 isoir110 l4 latin4',
        'ISO-8859-5' => 'cp915 csisolatincyrillic cyrillic iso885951988 isoir144',
        'ISO-8859-6' => 'arabic asmo708 csiso88596e csiso88596i csisolatinarabic ecma114 iso885961987 iso88596e '
            . 'iso88596i isoir127',
        'ISO-8859-7' => 'cp813 csisolatingreek ecma118 elot928 greek greek8 iso885971987 iso885972003 isoir126 '
            . 'suneugreek',
        'ISO-8859-8' => 'csiso88598e csiso88598i csisolatinhebrew hebrew iso885981988 iso88598e iso88598i isoir138 '
            . 'logical visual',
        'KOI8-R' => 'cskoi8r koi koi8',
        'KOI8-U' => 'koi8ru',
        'MACCYRILLIC' => 'macuk macukrainian xmaccyrillic xmacukrainian',
        'MACINTOSH' => 'csmacintosh mac macroman xmacroman',
        'UHC' => 'cp949 cseuckr csksc56011987 euckr isoir149 korean ksc5601 ksc56011987 ksc56011989',
        'UTF-16' => '',
        'UTF-16BE' => 'ucs2be unicodebig unicodefffe',
        'UTF-16LE' => 'csunicode iso10646ucs2 ucs2 ucs2le unicode unicodefeff unicodelittle',
        'UTF-32' => '',
        'UTF-32BE' => 'csucs4 ucs4 ucs4be',
        'UTF-32LE' => 'ucs4le',
        'UTF-8' => 'unicode11utf8 unicode20utf8 xunicode20utf8',
        'Windows-1250' => 'msee xcp1250',
        'Windows-1251' => 'ansi1251 mscyrl xcp1251',
        'Windows-1252' => 'msansi xcp1252',
        'Windows-1253' => 'msgreek xcp1253',
        'Windows-1254' => 'csisolatin5 iso88599 iso885991989 isoir148 l5 latin5 msturk xcp1254',
        'Windows-1255' => 'mshebr xcp1255',
        'Windows-1256' => 'msarab xcp1256',
        'Windows-1257' => 'winbaltrim xcp1257',
        'Windows-1258' => 'xcp1258',
    ];
    $name = ctpp_text($name);
    $label = strlen($name) < 40 ? charset_label($name) : '';
    foreach ($label === '' ? [] : $aliases as $charset => $others) {
        if (str_contains(" $others ", " $label ") || $label === charset_label($charset)) {
            return $charset;
        }
    }
    return null;
}

#: recoded
/** Leaves out what cannot be recoded. The sets that mbstring lacks need the extension iconv. */
function recoded(string $text, string $from, string $to): string
{
    if (array_diff([$from, $to], mb_list_encodings())) {
        return (string) @iconv($from, "$to//IGNORE", $text);
    }
    $substitute = mb_substitute_character();
    mb_substitute_character('none');
    $text = mb_convert_encoding($text, $to, $from);
    mb_substitute_character($substitute);
    return $text;
}

#: iconv_filter needs charset, ctpp_text, recoded
/** `(from, to, text)`, or `(text, from, to)` unless the first names a set. */
function iconv_filter(mixed $first, mixed $second, mixed $third): string
{
    [$from, $to, $text] = charset($first) ? [$first, $second, $third] : [$second, $third, $first];
    [$from, $to, $text] = [charset($from), charset($to), ctpp_text($text)];
    // These two are little-endian, unless a byte order mark says otherwise.
    $isMarked = fn (string $charset): bool => $charset === 'UTF-16' || $charset === 'UTF-32';
    if ($isMarked($from)) {
        $marks = array_map(fn (string $order): string => recoded("\u{feff}", 'UTF-8', $from . $order), ['BE', 'LE']);
        $start = substr($text, 0, strlen($marks[0]));
        $from .= $start === $marks[0] ? 'BE' : 'LE';
        $text = in_array($start, $marks, true) ? substr($text, strlen($start)) : $text;
    }
    $text = recoded($text, $from, 'UTF-8');
    if (str_starts_with($from, 'Windows-')) {
        // These stand for the bytes that the code page leaves unused.
        $text = preg_replace('/[\x80-\x9f]/u', '', $text);
    }
    return $isMarked($to) ? recoded("\u{feff}$text", 'UTF-8', "{$to}LE") : recoded($text, 'UTF-8', $to);
}
