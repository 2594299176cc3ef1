<?php
// Renders a template with an installed Castor:
//
//     CASTOR_HOME=/path/to/castor php castor.php TEMPLATE DATA.json
//
// Castor leaves its compiled templates in `.cache`, under the working folder.

namespace Jelix\SimpleLocalization {
    // Stands in for the package that words Castor's errors, so that Composer is not needed.
    class Container
    {
        public function get($key, $details = null)
        {
            return $key . ' ' . json_encode($details);
        }
    }
}

namespace {
    use Jelix\Castor\{Castor, Config};

    // As on a production server.
    error_reporting(0);
    date_default_timezone_set('UTC');

    spl_autoload_register(function (string $class) {
        require getenv('CASTOR_HOME') . '/lib/' . strtr(substr($class, strlen('Jelix\\')), '\\', '/') . '.php';
    });
    set_exception_handler(function (Throwable $error) {
        fwrite(STDERR, $error::class . ": {$error->getMessage()}\n");
        exit(1);
    });

    [, $template, $data] = $argv;
    $castor = new Castor(new Config(getcwd() . '/.cache/', getcwd()));
    $castor->assign(json_decode(file_get_contents($data), true, flags: JSON_THROW_ON_ERROR));
    echo $castor->fetch($template);
}
