"""Render migrated templates on Jinja2 with default settings.

Each argument is a folder with `data.json` and `new/main.jinja`. It gets a file `output`, or `error`.
"""

import json
import runpy
import sys
from pathlib import Path

import jinja2


def render(folder: Path) -> bytes:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(folder / "new"))
    support = folder / "new" / "polyplate_support.py"
    if support.exists():
        runpy.run_path(str(support))["install"](environment)
    page = environment.get_template("main.jinja").render(json.loads((folder / "data.json").read_bytes()))
    return page.encode("utf-8", "surrogateescape")


def main() -> None:
    for folder in map(Path, sys.argv[1:]):
        try:
            (folder / "output").write_bytes(render(folder))
        except Exception as error:  # noqa: BLE001 - any failure of a template is a result
            (folder / "error").write_text(repr(error), encoding="utf-8")


if __name__ == "__main__":
    main()
