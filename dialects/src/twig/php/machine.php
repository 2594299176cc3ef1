<?php

// What templates can learn about the machine, and tell it.

namespace Polyplate\Support;

use Twig\Error\RuntimeError;

#: scaled
function scaled(int $amount, int $step, string $small, string $medium, string $large): string
{
    return match (true) {
        $amount >= $step * $step => sprintf('%.3F%s', $amount / $step / $step, $large),
        $amount >= $step => sprintf('%.3F%s', $amount / $step, $medium),
        default => $amount . $small,
    };
}

#: system_filter needs scaled, timestamp
function system_filter(mixed $fact): int|string|null
{
    $usage = getrusage();
    $microseconds = fn (string $kind): int => $usage["$kind.tv_sec"] * 1_000_000 + $usage["$kind.tv_usec"];
    return match ((string) $fact) {
        'host_name' => gethostname() ?: null,
        'user_name' => getenv('LOGNAME') === false ? null : getenv('LOGNAME'),
        'timestamp' => timestamp(),
        'inside_docker' => str_contains((string) @file_get_contents('/proc/1/cgroup'), '/docker/') ? '1' : null,
        'cpu_time' => scaled($microseconds('ru_utime') + $microseconds('ru_stime'), 1000, 'us', 'ms', 's'),
        'peak_memory' => scaled($usage['ru_maxrss'] >> (PHP_OS_FAMILY === 'Darwin' ? 10 : 0), 1024, 'KB', 'MB', 'GB'),
    };
}

#: log_filter needs ctpp_text
function log_filter(mixed $message): string
{
    error_log(ctpp_text($message));
    return '';
}

#: fail needs ctpp_text, Twig\Error\RuntimeError
function fail(mixed $message): never
{
    throw new RuntimeError(ctpp_text($message));
}
