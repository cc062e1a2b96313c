"""Measure what an evaluation costs each listed optimizer, and rewrite the leaderboard's page.

Run it on an idle machine. It takes about five minutes.
"""

import json
import sys

from benchmarks.reference.leaderboard_page import write_page
from benchmarks.reference.plan import TOO_COSTLY, listed_optimizers
from gmpb_adapters import get_scenario, run
from gmpb_adapters.analysis.costs import microseconds
from gmpb_adapters.reference.costs import COSTS, Costs
from gmpb_adapters.versions import processor

SEED = 101
WARM_UP, BRIEF, TIMED = 100, 1000, 10_000
"""Evaluations in each of two environments. docs/leaderboard.md states the last two."""


def cost(optimizer: str, change_frequency: int) -> float:
    """The microseconds for each evaluation of a run on f1, through one change."""
    scenario = get_scenario("f1", environments=2, change_frequency=change_frequency)
    return microseconds([run(optimizer, scenario, SEED)])


def measure(optimizers: list[str]) -> Costs:
    """One after the other, each once its code is loaded and compiled."""
    costs = {}
    for optimizer in optimizers:
        cost(optimizer, WARM_UP)
        costs[optimizer] = round(cost(optimizer, BRIEF if optimizer in TOO_COSTLY else TIMED), 1)
        print(f"{optimizer}: {costs[optimizer]} microseconds", file=sys.stderr)
    return Costs(processor(), costs)


if __name__ == "__main__":
    COSTS.write_text(json.dumps(measure(listed_optimizers())._asdict(), indent=1) + "\n", "utf-8")
    write_page()
