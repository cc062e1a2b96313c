"""What a result records of the software and the machine that made it."""

import functools
import importlib.metadata
import platform
import re
from collections.abc import Iterable
from pathlib import Path

RECORDED_DISTRIBUTIONS = ("gmpb-adapters", "numpy", "numba", "scipy", "pymoo", "cma", "nevergrad")
"""Every result holds the version of each of these, so they are no part of a digest."""
PROCESSOR = "processor"

_version = functools.cache(importlib.metadata.version)


def versions_for(distributions: Iterable[str] = ()) -> dict[str, str]:
    """Return the versions of all that can affect a score, and of these further distributions."""
    libraries = {name: _version(name) for name in (*RECORDED_DISTRIBUTIONS, *distributions)}
    return {"python": platform.python_version(), **libraries, PROCESSOR: processor()}


@functools.cache
def processor() -> str:
    """Return the processor's model. Virtual machines reuse names, so its family and number are added."""
    info = Path("/proc/cpuinfo")
    text = info.read_text("utf-8", "replace") if info.is_file() else ""
    name, family, model = (
        re.search(rf"(?m)^{key}\s*: (.*)", text) for key in ("model name", "cpu family", "model")
    )
    if name and family and model:
        return f"{name[1].strip()} (family {family[1]}, model {model[1]})"
    return platform.processor() or platform.machine()
