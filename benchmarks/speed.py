"""Measure the tables of docs/limits.md, and write them into that page: python -m benchmarks.speed

It takes about four minutes, and needs an idle machine with two cores.
"""

import argparse
import os
import platform
from importlib.metadata import version
from pathlib import Path

from llvmlite.binding import get_host_cpu_name
from threadpoolctl import threadpool_limits

from benchmarks.measurements import frameworks, landscape, parallel, process, scaling, tracking
from benchmarks.reference.markdown import Table, filled

PAGE = Path(__file__).parents[1] / "docs" / "limits.md"


def machine() -> Table:
    processor = f"{platform.machine()} ({get_host_cpu_name()}), {os.cpu_count()} cores"
    libraries = (f"{name} {version(name)}" for name in ("NumPy", "Numba", "pymoo", "nevergrad"))
    software = ", ".join([f"Python {platform.python_version()}", *libraries])
    yield "processor", "load before the start", "software"
    yield processor, f"{os.getloadavg()[0]:.1f}", software


TABLES = {
    "machine": machine,
    "process": process.measure,  # Early, because a child inherits the peak memory of this process.
    "numpy": landscape.against_plain_numpy,
    "gmpb": landscape.against_pypi_gmpb,
    "calls": landscape.call_costs,
    "limits": scaling.limits,
    "adapters": frameworks.measure,
    "track": tracking.measure,
    "growth": scaling.growth,
    "cores": parallel.measure,
}


def measured(name: str) -> Table:
    rows = []
    with threadpool_limits(limits=1):
        for row in TABLES[name]():
            print(f"| {' | '.join(row)} |", flush=True)
            rows.append(row)
    print()
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=TABLES, help="print this table; write nothing")
    only = parser.parse_args().only
    tables = {name: measured(name) for name in only or TABLES}
    if not only:
        PAGE.write_text(filled(PAGE.read_text("utf-8"), tables), "utf-8")


if __name__ == "__main__":
    main()
