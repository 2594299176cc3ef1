<?php

// The tag `call`. Twig's own nodes do all the printing, since its versions do that in different ways.

namespace Polyplate\Support;

use Twig\Compiler;
use Twig\Error\SyntaxError;
use Twig\Node\AutoEscapeNode;
use Twig\Node\Expression\AbstractExpression;
use Twig\Node\Expression\FunctionExpression;
use Twig\Node\Node;
use Twig\Node\PrintNode;
use Twig\Node\SetNode;
use Twig\Parser;
use Twig\Token;
use Twig\TokenParser\AbstractTokenParser;

#: Code needs Twig\Compiler, Twig\Node\Expression\AbstractExpression, Twig\Node\Node
/** PHP code with nodes between its pieces. */
final class Code extends AbstractExpression
{
    private array $pieces;

    public function __construct(int $line, string|Node ...$pieces)
    {
        parent::__construct(array_filter($pieces, is_object(...)), [], $line);
        $this->pieces = $pieces;
    }

    public function compile(Compiler $compiler): void
    {
        foreach ($this->pieces as $index => $piece) {
            if (is_string($piece)) {
                $compiler->raw($piece);
            } elseif ($this->hasNode((string) $index)) {
                // A visitor may have replaced the node, or removed it.
                $compiler->subcompile($this->getNode((string) $index));
            }
        }
    }
}

#: parse_last_expression needs Twig\Node\Expression\AbstractExpression, Twig\Parser, Twig\Token
/** Reads the expression with which a tag ends. */
function parse_last_expression(Parser $parser): AbstractExpression
{
    $reader = method_exists($parser, 'parseExpression') ? $parser : $parser->getExpressionParser();
    $expression = $reader->parseExpression();
    $parser->getStream()->expect(Token::BLOCK_END_TYPE);
    return $expression;
}

#: CallTag needs Code, parse_last_expression, Twig\Error\SyntaxError, Twig\Node\AutoEscapeNode
#: CallTag needs Twig\Node\Expression\FunctionExpression, Twig\Node\Node, Twig\Node\PrintNode, Twig\Node\SetNode
#: CallTag needs Twig\Token, Twig\TokenParser\AbstractTokenParser
/**
 * `{% call name(arguments) %}…{% endcall %}` prints what a function gives, unescaped.
 *
 * The function's first argument is a closure that renders the body. An array given to that sets variables.
 */
final class CallTag extends AbstractTokenParser
{
    public function getTag(): string
    {
        return 'call';
    }

    public function parse(Token $token): Node
    {
        [$line, $stream] = [$token->getLine(), $this->parser->getStream()];
        $call = parse_last_expression($this->parser);
        if (!$call instanceof FunctionExpression) {
            throw new SyntaxError('The "call" tag needs a call of a function.', $line, $stream->getSourceContext());
        }
        $body = $this->parser->subparse(fn (Token $next): bool => $next->test('endcall'), true);
        $stream->expect(Token::BLOCK_END_TYPE);

        $closure = new Code(
            $line,
            'function (array $variables = []) use (&$context, $macros, $blocks): string {' . "\n",
            '$context = array_replace($context, $variables);' . "\n",
            new SetNode(true, new Code($line, '$rendered'), $body, $line),
            'return (string) $rendered; }',
        );
        $arguments = $call->getNode('arguments');
        $given = iterator_to_array($arguments);
        foreach (array_keys($given) as $name) {
            $arguments->removeNode((string) $name);
        }
        foreach ([$closure, ...$given] as $name => $argument) {
            $arguments->setNode((string) $name, $argument);
        }
        // The call stands outside the `autoescape`, so that its body is escaped as usual.
        $print = new AutoEscapeNode(false, new PrintNode(new Code($line, '$called'), $line), $line);
        return new Code($line, '$called = (string) ', $call, ";\n", $print);
    }
}
