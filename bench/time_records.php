<?php

// Prints the seconds that Twig needs to read a file of records, and to render a page with each.
// The arguments are the page and the file. `cargo run --release --features verify --bin verify` runs this.

declare(strict_types=1);

require 'Twig/autoload.php';

[, $page, $records] = $argv;
$twig = new Twig\Environment(new Twig\Loader\FilesystemLoader(dirname($page)));
$twig->addExtension(require dirname($page) . '/polyplate_support.php');
$template = $twig->load(basename($page));
// Holding all the records takes memory and would make each collection slow, which is no cost of rendering.
ini_set('memory_limit', '-1');
gc_disable();

$start = hrtime(true);
$allData = array_map(static fn (string $line): array => json_decode($line, true)['data'], file($records));
$read = hrtime(true);
foreach ($allData as $data) {
    $template->render($data);
}
echo json_encode([($read - $start) / 1e9, (hrtime(true) - $read) / 1e9]);
