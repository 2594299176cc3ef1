<?php

// Renders templates on Twig for `polyplate verify`. `driver.rs` describes what goes in and out.

declare(strict_types=1);

namespace Polyplate\Verify;

use Closure;
use Throwable;
use Twig\Environment;
use Twig\Error\Error;
use Twig\Extension\CoreExtension;
use Twig\Extension\ExtensionInterface;
use Twig\Loader\ChainLoader;
use Twig\Loader\FilesystemLoader;
use Twig\TwigFilter;
use Twig\TwigFunction;

const OUTPUT = '+';
const CALLS = '*';
const FAILURE = '-';
const MISSING = '?';

/** Answers are held back for this long at most, so that silence means a slow page. */
const FLUSH_NANOSECONDS = 20_000_000;
const FLUSH_BYTES = 1 << 16;

function frame(string $sign, string $content): string
{
    return $sign . strlen($content) . "\n" . $content;
}

function failure(Throwable $error, string $root): string
{
    $account = ['message' => get_class($error) . ': ' . $error->getMessage()];
    if ($error instanceof Error) {
        // For an include that fails, Twig gives only the name of the file that has it.
        $source = $error->getSourceContext();
        $named = $source === null ? '' : $root . DIRECTORY_SEPARATOR . $source->getName();
        $account = [
            'message' => $error->getPrevious()?->getMessage() ?: $error->getRawMessage(),
            'path' => $source?->getPath() ?: (is_file($named) ? $named : null),
            'line' => $error->getTemplateLine() > 0 ? $error->getTemplateLine() : null,
        ];
    }
    return frame(FAILURE, json_encode($account, JSON_INVALID_UTF8_SUBSTITUTE | JSON_THROW_ON_ERROR));
}

/**
 * The project's own Twig comes first, since that is the one that it will run.
 *
 * @param list<string> $autoloaders
 */
function loadTwig(array $autoloaders): bool
{
    foreach (array_filter([...$autoloaders, stream_resolve_include_path('Twig/autoload.php')]) as $autoloader) {
        require_once $autoloader;
        if (class_exists(Environment::class)) {
            return true;
        }
    }
    return false;
}

/** Makes "now" the time that the old side sees, for Twig's own `date`. */
function stopClock(Environment $twig, int $now): void
{
    $core = $twig->getExtension(CoreExtension::class);
    $stopped = static function (array $all) use ($twig, $now): Closure {
        $stock = current(array_filter($all, static fn (object $each): bool => $each->getName() === 'date'));
        $first = $stock->needsEnvironment() ? [$twig] : [];
        return static fn (mixed $date, mixed ...$rest): mixed
            => $stock->getCallable()(...[...$first, ($date ?? 'now') === 'now' ? $now : $date, ...$rest]);
    };
    [$filter, $function] = [$stopped($core->getFilters()), $stopped($core->getFunctions())];
    // The parameters have Twig's names, since a template may use those.
    $twig->addFilter(new TwigFilter(
        'date',
        static fn (mixed $date, mixed $format = null, mixed $timezone = null): mixed
            => $filter($date, $format, $timezone),
    ));
    $twig->addFunction(new TwigFunction(
        'date',
        static fn (mixed $date = null, mixed $timezone = null): mixed => $function($date, $timezone),
    ));
}

/**
 * The old side is not told these either, since they differ between two processes.
 *
 * @param list<string> $hidden
 */
function hideFacts(Environment $twig, ExtensionInterface $support, array $hidden): void
{
    foreach ($support->getFilters() as $filter) {
        if ($filter->getName() === 'system') {
            $ask = $filter->getCallable();
            $system = static fn (string $fact): mixed => in_array($fact, $hidden, true) ? null : $ask($fact);
            $twig->addFilter(new TwigFilter('system', $system));
        }
    }
}

/** @param array<string, mixed> $setup */
function environment(array $setup): Environment
{
    require __DIR__ . '/twig_stand_ins.php';
    $loader = new FilesystemLoader($setup['root']);
    $hasIncludes = $setup['stand_ins']['has_includes'];
    $twig = new Environment($hasIncludes ? new ChainLoader([$loader, new MissingIncludes()]) : $loader);
    if ($setup['support'] !== null) {
        $support = (static fn (string $path): mixed => require $path)($setup['support']);
        $twig->addExtension($support);
        hideFacts($twig, $support, $setup['hidden_facts']);
    }
    installStandIns($twig, $setup['stand_ins']);
    if (is_numeric($now = getenv('SOURCE_DATE_EPOCH'))) {
        stopClock($twig, (int) $now);
    }
    return $twig;
}

/** @param list<string> $pages */
function serve(Environment $twig, string $root, array $pages, int $most, int $lifeline): void
{
    $templates = [];
    while (($request = fgets(STDIN)) !== false) {
        set_time_limit($lifeline);
        [$answers, $due] = ['', hrtime(true) + FLUSH_NANOSECONDS];
        foreach (json_decode($request, true, 512, JSON_THROW_ON_ERROR) as [$page, $data, $salt]) {
            [Application::$salt, Application::$calls] = [$salt, []];
            try {
                $template = $templates[$page] ??= $twig->load($pages[$page]);
                $output = $data === null ? '' : $template->render($data);
                if (strlen($output) > $most) {
                    throw new \OverflowException("the output is too large: the `output_size` limit is $most");
                }
                if (Application::$calls) {
                    $answers .= frame(CALLS, json_encode(array_keys(Application::$calls), JSON_THROW_ON_ERROR));
                }
                $answers .= frame(OUTPUT, $output);
            } catch (Throwable $error) {
                $answers .= failure($error, $root);
            }
            if (strlen($answers) > FLUSH_BYTES || hrtime(true) > $due) {
                fwrite(STDOUT, $answers);
                set_time_limit($lifeline);
                [$answers, $due] = ['', hrtime(true) + FLUSH_NANOSECONDS];
            }
        }
        fwrite(STDOUT, $answers);
        set_time_limit(0);
    }
}

function main(): void
{
    error_reporting(E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR);
    ini_set('serialize_precision', '-1');
    date_default_timezone_set('UTC');
    // Whatever a support file prints must not get among the answers.
    ob_start(static fn (): string => '', FLUSH_BYTES);

    $setup = json_decode((string) fgets(STDIN), true, 512, JSON_THROW_ON_ERROR);
    ini_set('memory_limit', (string) $setup['memory']);
    try {
        if (!loadTwig($setup['autoloaders'])) {
            fwrite(STDOUT, frame(MISSING, ''));
            return;
        }
        $twig = environment($setup);
    } catch (Throwable $error) {
        fwrite(STDOUT, failure($error, $setup['root']));
        return;
    }
    fwrite(STDOUT, frame(OUTPUT, ''));
    serve($twig, $setup['root'], $setup['pages'], $setup['output_size'], $setup['lifeline']);
}

main();
