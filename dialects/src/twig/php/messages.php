<?php

// Translations: from the application's gettext functions, or else from the catalogs that a migration has copied.

namespace Polyplate\Support;

use Twig\Environment;

#: from_catalog needs Twig\Environment
/**
 * The extensions keep the catalogs, since a second support file replaces the filters of the first.
 *
 * For each id, a catalog has its translations, and for each count from 0 to 199 and for a million which of them
 * it takes, as a character from `0` on.
 */
function from_catalog(Environment $twig, string $id, ?int $count): ?string
{
    foreach (array_reverse($twig->getExtensions()) as $extension) {
        [$forms, $choices] = $extension->polyplateCatalog[$id] ?? [null, ''];
        if ($forms === null) {
            continue;
        }
        if ($count === null || $choices === '') {
            return $forms[0];
        }
        // Counts are unsigned in gettext. Plural rules repeat with each hundred, but some set the millions apart.
        $lastDigits = (int) substr(sprintf('%u', $count), -6);
        $sample = $count >= 0 && $count < 200 ? $count : ($lastDigits === 0 ? 200 : 100 + $lastDigits % 100);
        return $forms[ord($choices[$sample]) - ord('0')];
    }
    return null;
}

#: from_application needs Twig\Environment
/** What the application's Twig function of this name gives, if it has one. With a domain, the name starts with `d`. */
function from_application(
    Environment $twig,
    array $context,
    string $name,
    string $domain,
    array $arguments,
): ?string {
    // Only a function that has been added counts. `getFunction` would also ask the fallbacks for unknown ones.
    $function = $twig->getFunctions()[$domain === '' ? $name : "d$name"] ?? null;
    if (!$function) {
        return null;
    }
    $callable = $function->getCallable();
    if (is_array($callable) && !is_callable($callable)) {
        $callable[0] = $twig->getRuntime($callable[0]);
    }
    return (string) $callable(
        ...($function->needsEnvironment() ? [$twig] : []),
        ...($function->needsContext() ? [$context] : []),
        ...($domain === '' ? $arguments : [$domain, ...$arguments]),
    );
}

#: trans needs ctpp_text, from_application, from_catalog, Twig\Environment
function trans(Environment $twig, array $context, mixed $id, mixed $domain = ''): string
{
    [$id, $domain] = [ctpp_text($id), ctpp_text($domain)];
    return from_application($twig, $context, 'gettext', $domain, [$id])
        ?? ($domain === '' ? from_catalog($twig, $id, null) : null)
        ?? $id;
}

#: php_trans needs trans, Twig\Environment
function php_trans(Environment $twig, array $context, mixed $id): string
{
    return trans($twig, $context, (string) $id);
}

#: trans_plural needs ctpp_text, from_application, from_catalog, lenient_integer, Twig\Environment
function trans_plural(
    Environment $twig,
    array $context,
    mixed $singular,
    mixed $plural,
    mixed $count,
    mixed $domain = '',
): string {
    [$singular, $plural, $domain] = array_map(ctpp_text(...), [$singular, $plural, $domain]);
    $count = lenient_integer($count);
    return from_application($twig, $context, 'ngettext', $domain, [$singular, $plural, $count])
        ?? ($domain === '' ? from_catalog($twig, $singular, $count) : null)
        ?? ($count === 0 || $count === 1 ? $singular : $plural);
}
