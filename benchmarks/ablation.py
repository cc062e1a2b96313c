"""What each part of `baseline:cooperative-es` contributes: its errors with that part taken out.

python benchmarks/ablation.py > table.md
"""

import contextlib
import statistics
from collections.abc import Iterator
from unittest.mock import patch

import numpy as np

from gmpb_adapters import get_scenario, run
from gmpb_adapters.baselines.cooperative_es import optimizer, shifts, strategies

NAME = "baseline:cooperative-es"
SEEDS = range(201, 207)
SCENARIOS = {
    "f2": get_scenario("f2", environments=15),
    "f5": get_scenario("f5", environments=15),
    "cec2025-f8": get_scenario("cec2025-f8"),
    "cec2025-f12": get_scenario("cec2025-f12", environments=30),
}


def with_parameters(**values):
    """Give all groups these parameters in place of the usual ones."""
    usual = strategies.parameters
    return patch.object(strategies, "parameters", lambda sizes: usual(sizes) | values)


def strategies_alone(context, rng):
    return [strategies.Strategies(context, np.arange(len(context.sizes)), rng)]


VARIANTS = {
    "nothing": contextlib.nullcontext(),
    "interval search: strategies for single variables too": patch.object(
        optimizer, "choose_methods", strategies_alone
    ),
    "bids: every search runs in every round": patch.object(optimizer, "RIVALRY", 1e-300),
    "the path: steps only decay": with_parameters(path_gain=0.0),
    "the lean: finders start anywhere": with_parameters(lean=0.0),
    "wider steps for low tracks": patch.object(strategies, "DOUBT", 0.0),
    "the measured shift": patch.object(shifts.Shift, "record", lambda self, distance: None),
}


def cells() -> Iterator[str]:
    for scenario in SCENARIOS.values():
        results = [run(NAME, scenario, seed) for seed in SEEDS]
        e_bbc = statistics.mean(result.e_bbc for result in results)
        offline_error = statistics.mean(result.offline_error for result in results)
        yield f"{e_bbc:.2f} / {offline_error:.2f}"


def main() -> None:
    print("| taken out |", " | ".join(SCENARIOS), "|")
    print("|---" * (1 + len(SCENARIOS)) + "|")
    for name, variant in VARIANTS.items():
        with variant:
            print(f"| {name} |", " | ".join(cells()), "|", flush=True)


if __name__ == "__main__":
    main()
