<?php

// What holds for a whole file, and what files and macros hand to each other.

namespace Polyplate\Support;

use Twig\Environment;
use Twig\Error\RuntimeError;
use Twig\Node\Node;
use Twig\Node\TextNode;
use Twig\Token;
use Twig\TokenParser\AbstractTokenParser;

#: FileTag needs Twig\Node\Node, Twig\Node\TextNode, Twig\Token, Twig\TokenParser\AbstractTokenParser
/** A tag with one string, which changes how the rest of its file is read. Other files are not affected. */
abstract class FileTag extends AbstractTokenParser
{
    public function parse(Token $token): Node
    {
        $stream = $this->parser->getStream();
        $setting = $stream->expect(Token::STRING_TYPE)->getValue();
        $stream->expect(Token::BLOCK_END_TYPE);
        $rest = [];
        while (!$stream->isEOF()) {
            $next = $stream->next();
            array_push($rest, ...$this->replace($next, $stream->getCurrent(), $setting));
        }
        $stream->injectTokens($rest);
        return new TextNode('', $token->getLine());
    }

    /** @return list<Token> */
    abstract protected function replace(Token $token, Token $following, string $setting): array;
}

#: RulesTag needs FileTag, Twig\Token
/** After `{% rules 'ctpp' %}`, `{{ a|raw }}` prints as that language did: it means `{{ a|ctpp_text|raw }}`. */
final class RulesTag extends FileTag
{
    public function getTag(): string
    {
        return 'rules';
    }

    protected function replace(Token $token, Token $following, string $setting): array
    {
        $isBar = $token->getValue() === '|' && !$token->test(Token::TEXT_TYPE) && !$token->test(Token::STRING_TYPE);
        if (!$isBar || !$following->test(Token::NAME_TYPE, 'raw')) {
            return [$token];
        }
        return [$token, new Token(Token::NAME_TYPE, "{$setting}_text", $token->getLine()), $token];
    }
}

#: LineEndsTag needs FileTag, Twig\Token
/** After `{% line_ends 'crlf' %}`, text keeps the CRLF that Twig would turn into LF. */
final class LineEndsTag extends FileTag
{
    public function getTag(): string
    {
        return 'line_ends';
    }

    protected function replace(Token $token, Token $following, string $setting): array
    {
        if ($setting !== 'crlf' || !$token->test(Token::TEXT_TYPE)) {
            return [$token];
        }
        return [new Token(Token::TEXT_TYPE, str_replace("\n", "\r\n", $token->getValue()), $token->getLine())];
    }
}

#: page_data
/** The data that the page was given. The first call keeps it for included files, as an object that no data can be. */
function page_data(array &$context, mixed $ignored): array
{
    if (!($context['#data'] ?? null) instanceof \ArrayObject) {
        $context['#data'] = new \ArrayObject($context);
    }
    return $context['#data']->getArrayCopy();
}

#: Exports
final class Exports
{
    public static array $values = [];
}

#: export needs Exports
/** The last thing that a file or a macro does: it leaves variables for its caller. */
function export(array $variables): void
{
    Exports::$values = $variables + Exports::$values;
}

#: exported needs Exports
/** The first thing that the caller does afterwards. */
function exported(string $name): mixed
{
    return Exports::$values[$name] ?? null;
}

#: loop_state
/** `loop` for an included file. As an object, it cannot be mistaken for data. */
function loop_state(array $loop): object
{
    return (object) $loop;
}

#: loop
function loop(mixed $value): bool
{
    return is_object($value) && isset($value->parent, $value->index0);
}

#: plugin needs Twig\Environment, Twig\Error\RuntimeError
/** Calls a function of the application whose name Twig's syntax does not allow, such as `App::version`. */
function plugin(Environment $twig, string $name, mixed ...$arguments): mixed
{
    $function = $twig->getFunction($name) ?? throw new RuntimeError("Unknown \"$name\" function.");
    return $function->getCallable()(...$arguments);
}
