<?php

// Dates. Local time is that of PHP's default time zone.

namespace Polyplate\Support;

#: timestamp
/** A build can fix the time with `SOURCE_DATE_EPOCH`. */
function timestamp(): int
{
    return is_numeric($fixed = getenv('SOURCE_DATE_EPOCH')) ? (int) $fixed : time();
}

#: moment
function moment(int $seconds, string $zone): \DateTimeImmutable
{
    return (new \DateTimeImmutable('@0'))->setTimestamp($seconds)->setTimezone(new \DateTimeZone($zone));
}

#: c_strftime needs strftime_field
/** GNU `strftime` in the C locale. PHP's own is deprecated, and follows the application's locale. */
function c_strftime(string $format, \DateTimeImmutable $moment): string
{
    $convert = function (array $parts) use ($moment): string {
        [$whole, $flags, $width, $letter] = $parts;
        [$text, $usualWidth, $padding] = strftime_field($letter, $moment) ?? [null, 0, ' '];
        if ($text === null) {
            return $whole;
        }
        $flag = substr(str_replace(['^', '#'], '', $flags), -1);
        $isSwapped = str_contains($flags, '#');
        if ($isSwapped && str_contains('pZ', $letter)) {
            $text = strtolower($text);
        } elseif ($letter !== 'P' && (str_contains($flags, '^') || $isSwapped && str_contains('aAbBh', $letter))) {
            $text = strtoupper($text);
        }
        $width = max((int) $width, $flag === '-' ? 0 : $usualWidth);
        $padded = str_pad($text, $width, ['' => $padding, '0' => '0'][$flag] ?? ' ', STR_PAD_LEFT);
        return ($letter === 'z' ? $moment->format('O')[0] : '') . $padded;
    };
    return preg_replace_callback('/%([-_0^#]*+)(\d*+)[EO]?+(.)/s', $convert, $format);
}

#: strftime_field needs c_strftime
/** The text for a letter, with its usual width and padding. */
function strftime_field(string $letter, \DateTimeImmutable $moment): ?array
{
    $number = fn (string $code): int => (int) $moment->format($code);
    $zeros = fn (int $number, int $width = 2): array => [(string) $number, $width, '0'];
    $text = fn (string $text, int $width = 0): array => [$text, $width, ' '];
    $inCentury = fn (int $year): int => ($year % 100 + 100) % 100;
    return match ($letter) {
        'a', 'A', 'b', 'h', 'B', 'p', 'P', 'Z', 's' => $text($moment->format(strtr($letter, 'aAbhBpPZs', 'DlMMFAaTU'))),
        'm', 'd', 'H', 'I', 'M', 'S', 'V' => $zeros($number(strtr($letter, 'IMSV', 'hisW'))),
        'e', 'k', 'l' => $text($moment->format(strtr($letter, 'ekl', 'jGg')), 2),
        'Y', 'G', 'u', 'w' => $zeros($number(strtr($letter, 'Gu', 'oN')), 1),
        'y', 'g' => $zeros($inCentury($number(strtr($letter, 'yg', 'Yo')))),
        'C' => $zeros((int) floor($number('Y') / 100), 1),
        'j' => $zeros($number('z') + 1, 3),
        'U' => $zeros(intdiv($number('z') + 7 - $number('w'), 7)),
        'W' => $zeros(intdiv($number('z') + 8 - $number('N'), 7)),
        'z' => $zeros(abs($number('O')), 4),
        'n', 't', '%' => $text(strtr($letter, 'nt', "\n\t")),
        'c' => $text(c_strftime('%a %b %e %H:%M:%S %Y', $moment)),
        'D', 'x' => $text(c_strftime('%m/%d/%y', $moment)),
        'F' => $text(c_strftime('%Y-%m-%d', $moment)),
        'r' => $text($moment->format('h:i:s A')),
        'R' => $text($moment->format('H:i')),
        'T', 'X' => $text($moment->format('H:i:s')),
        default => null,
    };
}

#: date_fields
/** The six numbers in `YYYY-MM-DD[ hh[:mm[:ss…]]]`. */
function date_fields(string $text): ?array
{
    $date = '(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])';
    $isDate = preg_match("/^$date(?: ([01]\d|2[0-3])(?::([0-5]\d)(?::([0-5]\d|60).*)?)?)?\z/s", $text, $parts);
    return $isDate ? array_pad(array_map(intval(...), array_slice($parts, 1)), 6, 0) : null;
}

#: in_utc needs moment
/** Months, days and seconds too many roll over. */
function in_utc(array $fields): \DateTimeImmutable
{
    return moment(0, 'UTC')->setDate(...array_slice($fields, 0, 3))->setTime(...array_slice($fields, 3));
}

#: date_format_filter needs c_strftime, ctpp_text, lenient_integer, moment
function date_format_filter(mixed $seconds, mixed $format): string
{
    return c_strftime(ctpp_text($format), moment(lenient_integer($seconds), date_default_timezone_get()));
}

#: reformat_date needs c_strftime, date_fields, in_utc, moment, plain_text, unmarked
/** What is no date stays as it is. */
function reformat_date(mixed $date, mixed $format): mixed
{
    [$date, $format] = [unmarked($date), plain_text($format)];
    $fields = is_string($date) && $format !== '' ? date_fields($date) : null;
    if ($fields === null || $fields[0] < 1900) {
        return $date;
    }
    // A time that comes twice or never has the offset from before the change of the clocks.
    [$asIfUtc, $zone] = [in_utc($fields)->getTimestamp(), date_default_timezone_get()];
    [$before, $after] = [moment($asIfUtc - 86400, $zone)->getOffset(), moment($asIfUtc + 86400, $zone)->getOffset()];
    $fits = fn (int $offset): bool => moment($asIfUtc - $offset, $zone)->getOffset() === $offset;
    return c_strftime($format, moment($asIfUtc - ($fits($after) && !$fits($before) ? $after : $before), $zone));
}

#: format_date needs c_strftime, date_fields, in_utc, moment
function format_date(mixed $date, mixed $format): string
{
    return c_strftime((string) $format, is_int($date) ? moment($date, 'UTC') : in_utc(date_fields((string) $date)));
}

#: shifted_date needs c_strftime, date_fields, in_utc, php_integer
function shifted_date(mixed $date, int $field, mixed $count): string
{
    $fields = array_pad(array_slice(date_fields((string) $date), 0, 3), 6, 0);
    $fields[$field] += max(-1 << 32, min(php_integer($count), 1 << 32));
    return c_strftime('%4Y-%m-%d', in_utc($fields));
}

#: add_years needs shifted_date
function add_years(mixed $date, mixed $count): string
{
    return shifted_date($date, 0, $count);
}

#: add_months needs shifted_date
function add_months(mixed $date, mixed $count): string
{
    return shifted_date($date, 1, $count);
}

#: add_days needs shifted_date
function add_days(mixed $date, mixed $count): string
{
    return shifted_date($date, 2, $count);
}

#: clock needs format_date, timestamp
function clock(mixed $format): string
{
    return format_date(timestamp(), $format);
}

#: php_date needs optional_integer, timestamp
/** `(seconds, format)`, or only the format. */
function php_date(mixed ...$arguments): string
{
    [$seconds, $format] = array_pad($arguments, -2, null);
    return date((string) $format, optional_integer($seconds) ?? timestamp());
}

#: php_datetime needs moment, timestamp
/** Fields that the input format lacks are those of the first second of 1970. */
function php_datetime(mixed $text, mixed $format = 'Y-m-d', mixed $inputFormat = ''): string
{
    [$text, $inputFormat] = [(string) $text, (string) $inputFormat];
    $date = match (true) {
        $text === '', $text === '0000/00/00' => false,
        $inputFormat !== '' => \DateTimeImmutable::createFromFormat("!$inputFormat", $text),
        $text === 'now' => moment(timestamp(), date_default_timezone_get()),
        default => new \DateTimeImmutable($text),
    };
    return $date ? $date->format((string) $format) : '';
}
