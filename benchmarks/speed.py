"""Measure the ratios of docs/performance.md. Both sides of each are timed in turn, on one thread."""

import argparse
import platform

from threadpoolctl import threadpool_limits

from measurements import frameworks, landscape, process, scaling
from measurements.timing import Row

SECTIONS = {
    "process": lambda _: process.measure(),
    "landscape": lambda _: landscape.measure(),
    "frameworks": lambda arguments: frameworks.measure(whole_runs=arguments.whole_runs),
    "scaling": lambda _: scaling.measure(),
}


def print_row(row: Row) -> None:
    print(f"| {' | '.join(row)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=SECTIONS, help="a section; all by default")
    parser.add_argument("--whole-runs", action="store_true", help="time pymoo over 30 environments, not 1")
    arguments = parser.parse_args()
    print(f"Python {platform.python_version()} on {platform.platform()}\n")
    print_row(Row("work", "measured", "target"))
    print_row(Row("---", "---", "---"))
    with threadpool_limits(limits=1):
        for section in arguments.only or SECTIONS:
            for row in SECTIONS[section](arguments):
                print_row(row)


if __name__ == "__main__":
    main()
