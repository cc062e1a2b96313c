"""Print the table of docs/nevergrad-details.md: each optimizer's reactions, and its CPU time per evaluation.

Usage: python benchmarks/nevergrad_costs.py
"""

import gc
import time
import warnings

from threadpoolctl import threadpool_limits

from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.optimizers.nevergrad import listing
from gmpb_core.reactions import REACTIONS

SCENARIOS = ("f1", "f11")
EVALUATIONS, SECONDS = 2000, 1.0


def cost(name: str, scenario: str) -> str:
    """Microseconds at the start of a full run, because wizards choose their algorithm by its budget."""
    function = GMPBFunction(scenario, seed=1)
    with ReactiveOptimizer(name, function, reaction="restart", seed=1) as optimizer:
        optimizer.tell(first := optimizer.ask(), function(first.value))  # imports, and loads the kernel
        gc.freeze()  # as `run` does
        start, done = time.process_time(), 0
        while done < EVALUATIONS and time.process_time() < start + SECONDS:
            candidate = optimizer.ask()
            optimizer.tell(candidate, function(candidate.value))
            done += 1
        microseconds = 1e6 * (time.process_time() - start) / done
        optimizer.close()
    gc.unfreeze()
    return f"{float(f'{microseconds:.2g}'):,.0f}"


def main() -> None:
    print("| optimizer |", *(f"{word} |" for word in REACTIONS), *(f"µs on {name} |" for name in SCENARIOS))
    print("|---|" + "---|" * len(REACTIONS) + "--:|" * len(SCENARIOS))
    for name, reactions, _ in listing():
        marks = dict.fromkeys(REACTIONS, "-") | dict.fromkeys(reactions, "yes")
        costs = [cost(name.removeprefix("nevergrad:"), scenario) for scenario in SCENARIOS]
        print("|", " | ".join([f"`{name}`", *marks.values(), *costs]), "|", flush=True)


if __name__ == "__main__":
    with threadpool_limits(limits=1), warnings.catch_warnings(action="ignore"):
        main()
