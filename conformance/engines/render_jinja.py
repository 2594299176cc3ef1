"""Render migrated templates on Jinja2.

The argument is a JSON file of jobs. For each job, this prints a list with a result for each of its data.
"""

from __future__ import annotations

import json
import runpy
import sys
from pathlib import Path
from typing import Any, TypedDict

import jinja2


class Job(TypedDict):
    folder: str
    page: str
    support: str | None
    settings: list[str]
    data: list[dict[str, Any]]


def load(job: Job) -> jinja2.Template:
    settings: dict[str, Any] = dict.fromkeys(job["settings"], True)
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(job["folder"]), **settings)
    if job["support"]:
        runpy.run_path(job["support"])["install"](environment)
    return environment.get_template(job["page"])


def results(job: Job) -> list[dict[str, object]]:
    found: list[dict[str, object]] = []
    page = None
    for data in job["data"]:
        try:
            page = page or load(job)
            found.append({"Ok": list(page.render(data).encode("utf-8", "surrogateescape"))})
        except Exception as error:  # noqa: BLE001 - any failure of a template is a result
            found.append({"Err": ascii(error)})
    return found


if __name__ == "__main__":
    json.dump([results(job) for job in json.loads(Path(sys.argv[1]).read_bytes())], sys.stdout)
