"""How often DG2 finds the exact groups of each of the 15 scenarios. It prints the text of grouping.csv."""

import argparse
from collections.abc import Iterable

from gmpb_adapters import Benchmark, get_scenario
from gmpb_adapters.baselines.coevolution.grouping import as_groups, dg2
from gmpb_adapters.output.reports.exports.tables import to_csv
from gmpb_core.scenario.catalog import LARGE_SCALE


def recovery(scenario: str, seeds: Iterable[int], challenging: bool = False) -> dict[str, object]:
    """A row of the table, from the first environment of each seed."""
    exact, evaluations = [], []
    for seed in seeds:
        benchmark = Benchmark(get_scenario(scenario, challenging), seed)
        found = dg2(benchmark.evaluate, benchmark.lower, benchmark.upper, vectorized=True)
        exact.append(found == as_groups(benchmark.landscape.groups))
        evaluations.append(benchmark.evaluations)
    return {"scenario": scenario, "seeds": len(exact), "exact": sum(exact), "evaluations": max(evaluations)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20, help="use the seeds from 1 to this one")
    parser.add_argument("--challenging", action="store_true")
    arguments = parser.parse_args()
    seeds = range(1, arguments.seeds + 1)
    print(to_csv(recovery(scenario, seeds, arguments.challenging) for scenario in LARGE_SCALE), end="")
