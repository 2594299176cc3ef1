"""What templates can learn about the machine: the time, names, usage and chance.

These take the context only so that Jinja2 does not work them out once, when it compiles a template.
"""

from __future__ import annotations

import os
import random
import socket
import sys
import time
from collections.abc import Callable, Sequence
from typing import Any

from jinja2 import pass_context

from .dates import _Moment
from .values import _plain, coalesce


#: _timestamp needs os, time
def _timestamp() -> int:
    return int(os.environ.get("SOURCE_DATE_EPOCH") or time.time())


#: now needs _Moment, _timestamp
def now(pattern: str) -> str:
    return _Moment(_timestamp()).format(pattern)


#: clock needs now, jinja2.pass_context
@pass_context
def clock(_context: Any, pattern: str) -> str:
    return now(pattern)


#: _scaled needs collections.abc.Sequence
def _scaled(amount: int, step: int, units: Sequence[str]) -> str:
    power = 2 if amount >= step * step else 1 if amount >= step else 0
    return f"{amount / step**power:.3f}{units[power]}" if power else f"{amount}{units[0]}"


#: _inside_docker
def _inside_docker() -> str | None:
    try:
        with open("/proc/1/cgroup", "rb") as groups:
            return "1" if b"/docker/" in groups.read() else None
    except OSError:
        return None


#: _peak_memory needs _scaled, sys
def _peak_memory() -> str | None:
    if sys.platform == "win32":
        return None
    import resource

    unit = 1024 if sys.platform == "darwin" else 1
    return _scaled(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // unit, 1024, ("KB", "MB", "GB"))


#: system needs collections.abc.Callable, _inside_docker, _peak_memory, _scaled, _timestamp, coalesce, os
#: system needs jinja2.pass_context, socket, time
@pass_context
def system(context: Any, fact: str) -> Any:
    facts: dict[str, Callable[[], Any]] = {
        "host_name": socket.gethostname,
        "user_name": lambda: os.environ.get("LOGNAME"),
        "timestamp": _timestamp,
        "inside_docker": _inside_docker,
        "cpu_time": lambda: _scaled(time.process_time_ns() // 1000, 1000, ("us", "ms", "s")),
        "peak_memory": _peak_memory,
    }
    return coalesce(facts[fact](), context.environment.undefined())


#: ctpp_random needs _plain, jinja2.pass_context, random
@pass_context
def ctpp_random(_context: Any, *bounds: Any) -> Any:
    """`([low,] high)`: a number from low up to but without high."""
    low, high = map(_plain, (0, *bounds)[-2:])
    if type(low) is int and type(high) is int:
        return random.randrange(low, high)
    return low + random.random() * (high - low) if {type(low), type(high)} <= {int, float} else 0
