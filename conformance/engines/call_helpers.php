<?php

// Uses the helpers of a support file on Twig. `TWIG` may name the autoloader of another Twig than the installed one.
//
// The argument is the file. Standard input has a JSON list of jobs, and standard output gets the outcome of each:
// `{"ok": ...}` or `{"error": "..."}`. A job is an expression whose value is wanted, in a time zone.

declare(strict_types=1);

use Twig\Environment;
use Twig\Loader\ArrayLoader;
use Twig\Markup;
use Twig\TwigFunction;

require getenv('TWIG') ?: 'Twig/autoload.php';

/** A value from its tagged form. */
function decode(mixed $value): mixed
{
    if (!is_array($value)) {
        return $value;
    }
    return match (array_key_first($value)) {
        'text' => hex2bin($value['text']),
        'float' => unpack('E', hex2bin($value['float']))[1],
        'map' => array_combine(
            array_map(hex2bin(...), array_column($value['map'], 0)),
            array_map(decode(...), array_column($value['map'], 1)),
        ),
        'table' => new ArrayObject(),
        'undefined' => null,
        default => array_map(decode(...), $value),
    };
}

/** The same, but now and then a string is one that Twig has captured. */
function argument(mixed $tagged): mixed
{
    $value = decode($tagged);
    return is_string($value) && $value !== '' && mt_rand(0, 4) === 0 ? new Markup($value, 'UTF-8') : $value;
}

function encode(mixed $value): mixed
{
    $entry = fn (int|string $key): array => [bin2hex((string) $key), encode($value[$key])];
    return match (true) {
        is_string($value), $value instanceof Markup => ['text' => bin2hex((string) $value)],
        is_float($value) => ['float' => bin2hex(pack('E', $value))],
        !is_array($value) => $value,
        array_is_list($value) => array_map(encode(...), $value),
        default => ['map' => array_map($entry, array_keys($value))],
    };
}

ini_set('memory_limit', '-1');
ini_set('error_log', dirname($argv[1]) . '/log');
error_reporting(E_ALL);
set_error_handler(function (int $level, string $message): bool {
    return error_reporting() & $level || $level === E_USER_DEPRECATED ? throw new ErrorException($message) : true;
});
mt_srand(0);

$twig = new Environment(new ArrayLoader());
$twig->addExtension(require $argv[1]);
$twig->addFunction(new TwigFunction('keep', function (mixed $value) use (&$result): void {
    $result = encode($value);
}));
$outcomes = [];
foreach (json_decode(stream_get_contents(STDIN), true, 1024, JSON_THROW_ON_ERROR) as $job) {
    try {
        date_default_timezone_set($job['zone']);
        $twig->createTemplate("{% do keep($job[expression]) %}")->render(array_map(argument(...), $job['values']));
        $outcomes[] = ['ok' => $result];
    } catch (Throwable $error) {
        $outcomes[] = ['error' => $error->getMessage()];
    }
}
echo json_encode($outcomes, JSON_THROW_ON_ERROR | JSON_INVALID_UTF8_SUBSTITUTE, 1024);
