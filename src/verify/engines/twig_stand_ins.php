<?php

// Stand-ins for the application's plugins on Twig. The text of a call must be that of core/src/plugin/stub.rs.

declare(strict_types=1);

namespace Polyplate\Verify;

use Closure;
use Twig\Compiler;
use Twig\Environment;
use Twig\Loader\LoaderInterface;
use Twig\Node\Expression\AbstractExpression;
use Twig\Node\Expression\ConstantExpression;
use Twig\Node\Expression\GetAttrExpression;
use Twig\Node\Node;
use Twig\NodeVisitor\NodeVisitorInterface;
use Twig\Source;
use Twig\Template;
use Twig\TwigFilter;
use Twig\TwigFunction;

const LEVELS = 3;
const ITEMS = 20;
const BYTES = 4096;

/** @param list<mixed> $arguments */
function describe(string $name, array $arguments): string
{
    [$texts, $length] = [[], 0];
    foreach ($arguments as $argument) {
        if ($length >= BYTES) {
            break;
        }
        $length += strlen($texts[] = shown($argument, LEVELS));
    }
    return $texts ? "[$name " . implode(', ', $texts) . ']' : "[$name]";
}

function shown(mixed $value, int $levels): string
{
    if (is_string($value) || $value instanceof \Stringable) {
        return scrubbed(substr("$value", 0, BYTES)) . (strlen("$value") > BYTES ? '…' : '');
    }
    if (!is_array($value)) {
        return is_float($value) ? decimal($value) : (is_scalar($value) ? json_encode($value) : 'null');
    }
    [$kept, $entries] = [$levels > 0 ? ITEMS : 0, []];
    $hasKeys = $value !== [] && array_keys($value) !== range(0, count($value) - 1);
    foreach (array_slice($value, 0, $kept, true) as $key => $item) {
        $entries[] = ($hasKeys ? shown($key, 0) . ': ' : '') . shown($item, $levels - 1);
    }
    return '(' . implode(', ', count($value) > $kept ? [...$entries, '…'] : $entries) . ')';
}

/** The text with U+FFFD for what is not UTF-8. */
function scrubbed(string $text): string
{
    if (preg_match('//u', $text)) {
        return $text;
    }
    $usual = mb_substitute_character();
    mb_substitute_character(0xFFFD);
    $text = mb_scrub($text, 'UTF-8');
    mb_substitute_character($usual);
    return $text;
}

/** The fewest digits that give the number back, without an exponent. */
function decimal(float $number): string
{
    if (!is_finite($number)) {
        return is_nan($number) ? 'NaN' : ($number > 0 ? 'inf' : '-inf');
    }
    preg_match('/^(-?)(\d+)\.(\d+)(?:E(.+))?$/', var_export($number, true), $parts);
    [$digits, $point] = [$parts[2] . $parts[3], strlen($parts[2]) + (int) ($parts[4] ?? 0)];
    $digits = str_repeat('0', max(0, 1 - $point)) . str_pad($digits, max(0, $point), '0');
    return $parts[1] . rtrim(rtrim(substr_replace($digits, '.', max(1, $point), 0), '0'), '.');
}

/** The stand-ins, which must answer as in stand_ins/calls.rs, and the calls of the current rendering. */
final class Application
{
    /** @var array<string, string> */
    public static array $results = [];
    /** @var array<string, true> */
    public static array $calls = [];
    public static int $salt = 0;

    /** @param list<mixed> $arguments */
    public static function answer(string $name, array $arguments, ?string $gives = null): string|bool|array
    {
        [$call, $gives] = [describe($name, $arguments), $gives ?? self::$results[$name] ?? 'text'];
        if ($gives !== 'constant') {
            self::$calls[$call] = true;
        }
        return match ($gives) {
            'text', 'constant' => "$call&",
            'flag' => self::holds($call),
            'text-or-nothing' => self::holds($call) ? "$call&" : '',
            'list-or-nothing' => self::holds($call) ? ["{$call}1&", "{$call}2&"] : '',
            'nothing' => '',
        };
    }

    private static function holds(string $call): bool
    {
        return self::$salt === 0 || ord(hash('fnv1a32', $call . self::$salt, true)[0]) < 0x80;
    }
}

function standIn(string $name): Closure
{
    return static function (mixed ...$arguments) use ($name): string|bool|array {
        if (($arguments[0] ?? null) instanceof Closure) {
            $body = array_shift($arguments);
            return Application::answer($name, $arguments, 'text') . $body() . "[/$name]";
        }
        return Application::answer($name, $arguments);
    };
}

function installTranslations(Environment $twig): void
{
    $singular = static fn (mixed ...$domainAndId): string => describe('gettext', $domainAndId) . '&';
    $plural = static function (mixed ...$arguments) use ($singular): mixed {
        [$plural, $count] = array_splice($arguments, -2);
        return in_array($count, [0, 1], true) ? $singular(...$arguments) : $plural;
    };
    foreach (['', 'd'] as $prefix) {
        $twig->addFunction(new TwigFunction("{$prefix}gettext", $singular));
        $twig->addFunction(new TwigFunction("{$prefix}ngettext", $plural));
    }
}

/** An object that has every method. */
final class AnyObject
{
    public function __construct(private mixed $receiver)
    {
    }

    /** @param list<mixed> $arguments */
    public function __call(string $name, array $arguments): string|bool|array
    {
        return Application::answer("->$name", [$this->receiver, ...$arguments]);
    }
}

final class AnyObjectExpression extends AbstractExpression
{
    public function compile(Compiler $compiler): void
    {
        $compiler->raw('(new \\' . AnyObject::class . '(')->subcompile($this->getNode('receiver'))->raw('))');
    }
}

/** Data has no methods, so these are called on an `AnyObject`. */
final class MethodCalls implements NodeVisitorInterface
{
    /** @param list<string> $names */
    public function __construct(private array $names)
    {
    }

    public function enterNode(Node $node, Environment $env): Node
    {
        if ($node instanceof GetAttrExpression && $node->getAttribute('type') === Template::METHOD_CALL) {
            [$receiver, $name] = [$node->getNode('node'), $node->getNode('attribute')];
            $isKnown = $name instanceof ConstantExpression && in_array($name->getAttribute('value'), $this->names, true);
            // Twig shares some nodes, such as those before `??`, so one may come by twice.
            if ($isKnown && !$receiver instanceof AnyObjectExpression) {
                $node->setNode('node', new AnyObjectExpression(['receiver' => $receiver], [], $node->getTemplateLine()));
            }
        }
        return $node;
    }

    public function leaveNode(Node $node, Environment $env): ?Node
    {
        return $node;
    }

    public function getPriority(): int
    {
        return 0;
    }
}

/** Has a stand-in under every name. */
final class MissingIncludes implements LoaderInterface
{
    public function getSourceContext(string $name): Source
    {
        $escaped = '\x' . implode('\x', str_split(bin2hex(describe('include', [$name])), 2));
        return new Source("{{ '$escaped'|raw }}", $name);
    }

    public function getCacheKey(string $name): string
    {
        return "include $name";
    }

    public function isFresh(string $name, int $time): bool
    {
        return true;
    }

    public function exists(string $name): bool
    {
        return true;
    }
}

/**
 * A stand-in never takes the place of what Twig or the support file has.
 *
 * @param array{
 *     results: array<string, string>,
 *     functions: list<string>,
 *     filters: array<string, string>,
 *     constants: list<string>,
 *     methods: list<string>,
 *     has_translations: bool,
 * } $standIns
 */
function installStandIns(Environment $twig, array $standIns): void
{
    Application::$results = $standIns['results'];
    [$functions, $filters] = [[], []];
    foreach ($standIns['functions'] as $name) {
        foreach ([$name, "{$name}_function"] as $each) {
            $functions[$each] ??= new TwigFunction($each, standIn($name));
        }
    }
    foreach ($standIns['filters'] as $called => $name) {
        $filters[$called] = new TwigFilter("$called", standIn($name));
    }
    $twig->registerUndefinedFunctionCallback(static fn (string $name) => $functions[$name] ?? false);
    $twig->registerUndefinedFilterCallback(static fn (string $name) => $filters[$name] ?? false);
    if ($constants = $standIns['constants']) {
        $constant = static fn (string $name): mixed
            => in_array($name, $constants, true) ? Application::answer($name, []) : constant($name);
        $twig->addFunction(new TwigFunction('constant', $constant));
    }
    if ($standIns['has_translations']) {
        installTranslations($twig);
    }
    $twig->addNodeVisitor(new MethodCalls($standIns['methods']));
}
