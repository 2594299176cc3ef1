<?php

// Renders migrated pages on Twig: php render_twig.php JOBS.json
// A job has a folder, a page, a support file or null, and a list of data. For each, this prints a
// list of {"Ok": bytes} or {"Err": message}. TWIG may name the autoloader of another Twig.

declare(strict_types=1);

require getenv('TWIG') ?: 'Twig/autoload.php';

/**
 * @param array{folder: string, page: string, support: ?string} $job
 * @param array<mixed> $data
 * @return array{Ok: list<int>}|array{Err: string}
 */
function render(array $job, array $data): array
{
    // A result whose assumption is broken may never end.
    pcntl_alarm(5);
    try {
        $twig = new Twig\Environment(new Twig\Loader\FilesystemLoader($job['folder']));
        // Twig wants to know a plugin even if it is never called.
        $twig->registerUndefinedFunctionCallback(
            fn (string $name) => new Twig\TwigFunction($name, fn () => throw new LogicException("$name is missing")),
        );
        if ($job['support'] !== null) {
            $twig->addExtension(require $job['support']);
        }

        return ['Ok' => array_values(unpack('C*', $twig->render($job['page'], $data)))];
    } catch (Throwable $error) {
        return ['Err' => $error::class . ': ' . $error->getMessage()];
    } finally {
        pcntl_alarm(0);
    }
}

// The sources were rendered with PHP's warnings silenced too.
error_reporting(E_ERROR | E_COMPILE_ERROR | E_PARSE);
ini_set('display_errors', 'stderr');
ini_set('memory_limit', '-1');
date_default_timezone_set('UTC');
pcntl_async_signals(true);
pcntl_signal(SIGALRM, fn () => throw new RuntimeException('this takes too long'));

$results = [];
foreach (json_decode(file_get_contents($argv[1]), true, 4096, JSON_THROW_ON_ERROR) as $job) {
    $results[] = array_map(fn (array $data): array => render($job, $data), $job['data']);
}
echo json_encode($results, JSON_THROW_ON_ERROR | JSON_INVALID_UTF8_SUBSTITUTE);
