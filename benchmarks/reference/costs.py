"""Measure what an evaluation costs each listed optimizer, and rewrite the leaderboard's page.

Run it on an idle machine. It takes ten to twenty minutes.
"""

import json
import sys

from benchmarks.reference.pages import write_pages
from benchmarks.reference.plan import listed_optimizers
from gmpb_adapters import get_scenario, run
from gmpb_adapters.archive.costs import COSTS, Costs
from gmpb_adapters.results.versions import processor
from gmpb_adapters.statistics.costs import microseconds

SEED = 101
SCENARIO = get_scenario("f1", environments=2, change_frequency=10_000)


def cost(optimizer: str) -> float:
    """The microseconds for each evaluation, in the faster of two equal runs.

    The first loads and compiles all the code that the second needs. A shorter run may not reach it all.
    """
    return min(microseconds([run(optimizer, SCENARIO, SEED)]) for _ in range(2))


def measure(optimizers: list[str]) -> Costs:
    """One after the other."""
    costs = {}
    for optimizer in optimizers:
        costs[optimizer] = round(cost(optimizer), 1)
        print(f"{optimizer}: {costs[optimizer]} microseconds", file=sys.stderr)
    return Costs(processor(), costs)


if __name__ == "__main__":
    COSTS.write_text(json.dumps(measure(listed_optimizers())._asdict(), indent=1) + "\n", "utf-8")
    write_pages()
