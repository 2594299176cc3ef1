"""Print the seconds that Jinja2 needs to read a file of records, and to render a page with each.

The arguments are the page and the file. `cargo run --release --features verify --bin verify` runs this.
"""

import gc
import json
import runpy
import sys
import time
from pathlib import Path

import jinja2


def main(page: Path, records: Path) -> None:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(page.parent), auto_reload=False)
    runpy.run_path(str(page.with_name("polyplate_support.py")))["install"](environment)
    template = environment.get_template(page.name)
    # Holding all the records would make each collection slow, which is no cost of rendering.
    gc.disable()
    start = time.perf_counter()
    with records.open("rb") as lines:
        all_data = [json.loads(line)["data"] for line in lines]
    read = time.perf_counter()
    for data in all_data:
        template.render(data)
    print(json.dumps([read - start, time.perf_counter() - read]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
