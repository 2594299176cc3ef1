<?php

// Checks generated support files on Twig. `TWIG` may name the autoloader of another Twig than the installed one.
//
// The argument is a folder. It has `all.php` with every helper and tag, a file for each of them in `alone/`, and
// `one.php` and `two.php`, which each translate their own name.

declare(strict_types=1);

use Twig\Environment;
use Twig\Error\Error;
use Twig\Loader\ArrayLoader;
use Twig\TwigFunction;

require getenv('TWIG') ?: 'Twig/autoload.php';

/** The files that pages can include. */
const PARTS = [
    'sets' => '{% set a = a + 1 %}{% set b = "new" %}{% for x in [1] %}{% endfor %}({{ loop.index }})',
];

/** Each page with what it prints, or with null if it fails. */
const PAGES = [
    '{% call box("<") %}{{ tag }}<{% endcall %}' => '<&lt;b&gt;<&lt;b&gt;<',
    '{% call box() %}{% endcall %}{% call box(before="-") %}a{% endcall %}{% call box() %}{{ 1 }}{% endcall %}'
        => '-aa11',
    '{% call box() %}{% set a = a + n %}{% endcall %}{{ a }}' => '4',
    '{% call box() %}{{ n }}{% call box("[") %}{{ n }}{% endcall %}]{% endcall %}' => '1[12]2[12]',
    '{% for x in [7, 8] %}{% call box() %}{{ loop.index }}{{ x }}{% endcall %}{% endfor %}' => '17172828',
    '{% macro m(x) %}{% call box() %}{{ x }}{% endcall %}{% endmacro %}{{ _self.m(3) }}' => '33',
    '{% macro m() %}m{% endmacro %}{% import _self as own %}{% call box() %}{{ own.m() }}{% endcall %}' => 'mm',
    '{% set text %}{% call box() %}{% include "sets" %}{% endcall %}{% endset %}{{ text }}{{ a }}' => '()()1',
    '{% call box %}{% endcall %}' => null,
    '{% for round in "again"|rounds %}{{ loop.index }}{% if loop.index < 3 %}{% do round.again() %}{% endif %}'
        . '{% endfor %}' => '123',
    '{% for i in 1|count_while("<=", 3) %}{{ i }}{{ loop.last ? "." }}{% endfor %}' => '123.',
    '{% for i in 0|count_while("<", 5000, 3) %}{{ loop.last ? i }}{% endfor %}' => '4998',
    '{% for i in 5000|count_while(">=", "0", -2) %}{{ loop.last ? i }}{% endfor %}' => '0',
    '{% for i in 0|count_while("!=", 2000) %}{{ loop.last ? i }}{% endfor %}' => '1999',
    '{{ 0|count_while("<", 1000000000000)|length }} {{ 0|count_while(">", -1)|slice(0, 3)|join }}'
        => '1000000000000 012',
    '{{ map|fields("z", "a", "n")|ctpp_json|raw }} {{ map|all_fields("n", "z")|ctpp_json|raw }}' => '{"a":1} {"n":null}',
    '{{ map|fields({x: ["a", 0], y: ["n", 7]})|join }} {{ map|all_fields({y: ["n", 7]})|join }}' => '17 ',
    '{% for x in [tag, [1], null, object] %}{{ x|fields("name", "secret")|join }}{% endfor %}' => 'ada',
    '{% for k, v in {1: "a"}|with_keys|keyed %}{{ k is same as("1") }}{{ v }}{{ loop.last }}{% endfor %}' => '1a1',
    '{% macro m() %}{% do {n: 5}|export %}{% endmacro %}{{ _self.m() }}{{ "n"|exported }}' => '5',
    '{% set d = d|page_data %}{% set a = 9 %}{{ (d|page_data).a }}' => '1',
    '{% for x in [1] %}{{ loop|loop_state is loop }}-{{ loop is loop }}{% endfor %}' => '1-',
    '{% rules "ctpp" %}{{ false|raw }}{{ false }}{{ "|raw"|raw }}|raw{% include "sets" %}' => '0|raw|raw()',
    "{% line_ends 'crlf' %}\r\na\r\n{{ 'b\\n' }}" => "a\r\nb\n",
    '{{ "absent"|plugin }}' => null,
    '{{ map|over({a: 0, n: 2})|over({z: 3})|ctpp_json|raw }} {{ (tag|over(map)).a }}' => '{"a":1,"n":2,"z":3} 1',
    '{% set t = a|table %}{{ t|counter }}{% set t = t|table %}{{ t|counter }}{{ null|table|counter }}' => '121',
    '{{ object|ctpp_json|raw }} {{ object|php_item("name") }}{{ object|php_item("secret") }} {{ object|size }}'
        => '{"name":"ada"} ada 1',
    '{{ empty|ctpp_json }} {{ empty|get_type }} {{ empty|ctemplate_true }}' => '{} HASH 1',
    '{{ rows|implode("-") }} {{ rows|sizeof }} {{ rows|ctpp_json|raw }} {{ rows|php_item(1) }}' => 'x-y 2 ["x","y"] y',
    '{{ tag|php_text }} {{ tag|eschtml }}' => '&lt;b&gt; &amp;lt;b&amp;gt;',
    '{{ "stop"|fail }}' => null,
    '{{ ("cpu_time"|system ~ "peak_memory"|system) matches "/^[0-9.]+[um]?s[0-9.]+[KMG]B$/" }}' => '1',
];

function expect(mixed $expected, mixed $actual, string $subject): void
{
    if ($actual !== $expected) {
        $GLOBALS['failures'][] = sprintf("%s\n  gives %s\n", $subject, var_export($actual, true));
    }
}

function environment(array $files, array $options = []): Environment
{
    $twig = new Environment(new ArrayLoader(PARTS), $options);
    foreach ($files as $file) {
        $twig->addExtension(require "{$GLOBALS['argv'][1]}/$file");
    }
    $box = fn (Closure $body, string $before = ''): string => $before . $body(['n' => 1]) . $body(['n' => 2]);
    $twig->addFunction(new TwigFunction('box', $box));
    return $twig;
}

function render(Environment $twig, string $page): string
{
    $object = new class {
        public string $name = 'ada';
        private string $secret = 'hidden';
    };
    $data = ['a' => 1, 'tag' => '<b>', 'map' => ['a' => 1, 'n' => null], 'object' => $object];
    try {
        $data += ['empty' => new stdClass(), 'rows' => new ArrayObject(['x', 'y'])];
        return $twig->createTemplate($page)->render($data);
    } catch (Error $error) {
        return "error: {$error->getMessage()}";
    }
}

function check_pages(array $files, array $options): void
{
    $twig = environment($files, $options);
    foreach (PAGES as $page => $expected) {
        $actual = render($twig, $page);
        expect($expected, $expected === null && str_starts_with($actual, 'error: ') ? null : $actual, $page);
    }
}

/** A file must define all that it calls, and nothing else. No function of its own may hide one of PHP's. */
function check_declarations(string $path): void
{
    $matters = fn (PhpToken $token): bool => !$token->isIgnorable();
    $tokens = array_values(array_filter(PhpToken::tokenize(file_get_contents($path)), $matters));
    [$defined, $used, $depth, $ofPhp] = [[], [], 0, get_defined_functions()['internal']];
    foreach ($tokens as $at => $token) {
        $depth += (int) $token->is(['{', T_CURLY_OPEN]) - (int) $token->is('}');
        [$before, $after] = [$tokens[$at - 1] ?? $token, $tokens[$at + 1] ?? $token];
        if ($before->is(T_USE) && $token->is(T_NAME_QUALIFIED)) {
            $defined[] = basename(strtr($token->text, '\\', '/'));
        } elseif (!$token->is(T_STRING) || $before->is([T_OBJECT_OPERATOR, T_DOUBLE_COLON])) {
            continue;
        } elseif ($before->is([T_FUNCTION, T_CLASS])) {
            $defined = $depth === 1 ? [...$defined, $token->text] : $defined;
        } elseif ($after->is('(') ? !in_array($token->text, $ofPhp) : preg_match('/^[A-Z][a-z]/', $token->text)) {
            $used[] = $token->text;
        }
    }
    expect([], array_diff($used, $defined), "what $path lacks");
    expect([], array_diff($defined, $used), "what $path does not use");
}

function check_translations(): void
{
    $page = '{{ "one"|polyplate_trans|raw }} {{ "two"|polyplate_trans|raw }}';
    $text = '{$argv}"\\?>';
    expect("$text $text", render(environment(['one.php', 'two.php']), $page), 'two catalogs');
    expect("$text two", render(environment(['one.php']), $page), 'one catalog');

    $twig = environment(['all.php']);
    $twig->addFunction(new TwigFunction('gettext', 'strtoupper'));
    $joined = fn (array $context, mixed ...$arguments): string => implode([$context['a'], ...$arguments]);
    $twig->addFunction(new TwigFunction('dngettext', $joined, ['needs_context' => true]));
    $page = '{{ "a"|php_trans }} {{ "b"|polyplate_trans("shop") }} {{ "c"|trans_plural("cs", "2", "shop") }}';
    expect('A b 1shopccs2', render($twig, $page), "the application's translators");
}

function check_that_nothing_is_replaced(): void
{
    [$stock, $ours] = [environment([]), require "{$GLOBALS['argv'][1]}/all.php"];
    foreach (['getFilters' => 'getName', 'getTests' => 'getName', 'getTokenParsers' => 'getTag'] as $list => $name) {
        $names = fn (object $owner): array => array_map(fn (object $it): string => $it->$name(), $owner->$list());
        expect([], array_intersect($names($stock), $names($ours)), $list);
    }
}

error_reporting(E_ALL);
set_error_handler(function (int $level, string $message): bool {
    return error_reporting() & $level || $level === E_USER_DEPRECATED ? throw new ErrorException($message) : true;
});
$failures = [];

foreach (glob("$argv[1]/alone/*.php") as $path) {
    check_declarations($path);
    expect('()', render(environment(['alone/' . basename($path)]), '{% include "sets" %}'), $path);
}
copy("$argv[1]/all.php", "$argv[1]/copy.php");
// When this runs again, the templates come from the cache.
check_pages(['all.php'], ['cache' => "$argv[1]/cache"]);
check_pages(['all.php', 'alone/call.php'], ['use_yield' => true, 'debug' => true]);
check_pages(['alone/table.php', 'all.php', 'copy.php', 'alone/counter.php'], []);
check_translations();
check_that_nothing_is_replaced();

fwrite(STDERR, implode($failures));
exit($failures ? 1 : 0);
