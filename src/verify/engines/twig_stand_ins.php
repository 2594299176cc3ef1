<?php

// Stand-ins for the application's plugins on Twig. Their text must be that of core/src/plugin/stub.rs.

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

function standIn(string $name, bool $isCondition = false): Closure
{
    return static function (mixed ...$arguments) use ($name, $isCondition): string|bool {
        if (($arguments[0] ?? null) instanceof Closure) {
            $body = array_shift($arguments);
            return describe($name, $arguments) . $body() . "[/$name]";
        }
        return $isCondition ?: describe($name, $arguments);
    };
}

/** An object that has every method. */
final class AnyObject
{
    /** @param list<mixed> $arguments */
    public function __call(string $name, array $arguments): string
    {
        return describe($name, $arguments);
    }
}

final class AnyObjectExpression extends AbstractExpression
{
    public function compile(Compiler $compiler): void
    {
        $compiler->raw('(new \\' . AnyObject::class . '())');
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
            $name = $node->getNode('attribute');
            if ($name instanceof ConstantExpression && in_array($name->getAttribute('value'), $this->names, true)) {
                $node->setNode('node', new AnyObjectExpression([], [], $node->getTemplateLine()));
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
 *     functions: array<string, array{name: string, is_condition: bool}>,
 *     filters: array<string, string>,
 *     constants: list<string>,
 *     methods: list<string>,
 * } $standIns
 */
function installStandIns(Environment $twig, array $standIns): void
{
    [$functions, $filters] = [[], []];
    foreach ($standIns['functions'] as $called => ['name' => $name, 'is_condition' => $isCondition]) {
        foreach (["$called", "{$called}_function"] as $each) {
            $functions[$each] ??= new TwigFunction($each, standIn($name, $isCondition));
        }
    }
    foreach ($standIns['filters'] as $called => $name) {
        $filters[$called] = new TwigFilter("$called", standIn($name));
    }
    $twig->registerUndefinedFunctionCallback(static fn (string $name) => $functions[$name] ?? false);
    $twig->registerUndefinedFilterCallback(static fn (string $name) => $filters[$name] ?? false);
    if ($constants = $standIns['constants']) {
        $constant = static fn (string $name): mixed => in_array($name, $constants, true) ? $name : constant($name);
        $twig->addFunction(new TwigFunction('constant', $constant));
    }
    $twig->addNodeVisitor(new MethodCalls($standIns['methods']));
}
