"""Print the table of docs/pymoo-details.md: each algorithm's reactions, and the CPU time of one evaluation.

Usage: python benchmarks/pymoo_costs.py
"""

import time

from gmpb_adapters import get_scenario
from gmpb_adapters.optimizers.base import Listing
from gmpb_adapters.optimizers.pymoo import listing
from gmpb_adapters.optimizers.setup import OptimizerSetup
from gmpb_adapters.runs import execute
from gmpb_core.reactions import BUILT_IN, REACTIONS

SCENARIOS = ("f1", "f11")
EVALUATIONS = 5000
COLUMNS = (*REACTIONS, BUILT_IN)


def marks(line: Listing) -> list[str]:
    return ["yes" if word in line.reactions else "-" for word in COLUMNS]


def microseconds(optimizer: str, scenario: str, evaluations: int = EVALUATIONS) -> float:
    shortened = get_scenario(scenario, change_frequency=evaluations, environments=1)
    setup = OptimizerSetup.checked(optimizer, "auto", "informed", shortened)
    start = time.process_time()
    execute(setup, shortened, seed=1, code=None)
    return 1e6 * (time.process_time() - start) / evaluations


def main() -> None:
    for scenario in SCENARIOS:
        microseconds("pymoo:DE", scenario, 100)  # loads the compiled kernel
    header = ["optimizer", *COLUMNS, *(f"µs on {scenario}" for scenario in SCENARIOS)]
    print(f"| {' | '.join(header)} |")
    print("|---" * (1 + len(COLUMNS)) + "|--:" * len(SCENARIOS) + "|")
    for line in listing():
        costs = [f"{round(microseconds(line.name, scenario), -1):,.0f}" for scenario in SCENARIOS]
        print(f"| `{line.name}` | {' | '.join([*marks(line), *costs])} |", flush=True)


if __name__ == "__main__":
    main()
