"""Time exact and plain migrations on Jinja2. `cargo run --release --bin migration` runs this.

The argument is a folder of `DIALECT/PAGE` folders. Each has the source's output in `expected`, and the folders `exact`
and `plain` with `main.jinja` and `data.json`.
"""

import contextlib
import io
import json
import math
import runpy
import statistics
import sys
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import jinja2

ROUNDS = 30
#: Short enough to fit between two interruptions, and long enough for the clock.
BATCH_SECONDS = 0.002

Render = Callable[[], str]


def renderer(folder: Path) -> Render:
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(folder), auto_reload=False)
    support = folder / "polyplate_support.py"
    if support.exists():
        runpy.run_path(str(support))["install"](environment)
    template, data = environment.get_template("main.jinja"), json.loads((folder / "data.json").read_bytes())
    return lambda: template.render(data)


def best_times(renders: list[Render]) -> list[float]:
    """The seconds that each takes at best. They take turns, so that all meet the same conditions."""
    timers = [timeit.Timer(render, timer=time.thread_time) for render in renders]
    batches = [(timer, math.ceil(BATCH_SECONDS / min(timer.repeat(3, 1)))) for timer in timers]
    rounds = [[timer.timeit(count) / count for timer, count in batches] for _ in range(ROUNDS)]
    return [min(times) for times in zip(*rounds)]


def main() -> None:
    ratios: dict[str, dict[str, float]] = {}
    notes = []
    print("| page | plain | exact | ratio |\n| --- | --- | --- | --- |")
    for page in sorted(Path(sys.argv[1]).glob("*/*")):
        name, expected = f"{page.parent.name}/{page.name}", (page / "expected").read_bytes().decode()
        exact = renderer(page / "exact")
        if exact() != expected:
            sys.exit(f"{name}: the exact template prints something else than its source")
        try:
            plain = renderer(page / "plain")
            if plain() != expected:
                notes.append(f"{name}: timed, but the plain template prints something else than its source")
        except (jinja2.TemplateError, TypeError, ValueError) as error:
            # The page's data may break what the plain template assumes.
            notes.append(f"{name}: left out, since the plain template fails with {error!r}")
            continue
        plain_time, exact_time = best_times([plain, exact])
        ratio = ratios.setdefault(page.parent.name, {})[page.name] = exact_time / plain_time
        print(f"| {name} | {plain_time * 1e6:.0f} µs | {exact_time * 1e6:.0f} µs | {ratio:.1f} |")

    ratios["all"] = {f"{dialect}/{name}": ratio for dialect, own in ratios.items() for name, ratio in own.items()}
    print("\n| from | pages | median | worst | over 3 |\n| --- | --- | --- | --- | --- |")
    for dialect, own in ratios.items():
        worst, median = max(own, key=own.__getitem__), statistics.median(own.values())
        misses = sum(ratio > 3 for ratio in own.values())
        print(f"| {dialect} | {len(own)} | {median:.1f} | {own[worst]:.1f} (`{worst}`) | {misses} |")
    print("", *notes, sep="\n")


if __name__ == "__main__":
    # A page may write to the log each time that it is rendered.
    with contextlib.redirect_stderr(io.StringIO()):
        main()
