"""How often the 95% interval of a score covers the truth. Run `python benchmarks/intervals.py`.

The 31 shipped seeds of an optimizer serve as a population, whose score is known. Each simulated study draws
its seeds from them with replacement.
"""

import math

import numpy as np

from gmpb_adapters import get_scenario
from gmpb_adapters.archive import shipped_runs
from gmpb_adapters.statistics.scores import score
from gmpb_core.basics.arrays import Array

STUDIES, SEEDS = 1000, (5, 12, 31)
LARGE = [get_scenario(f"f{k}") for k in range(1, 6)]
SMALL = [get_scenario(f"cec2025-f{k}", generator="edolab-matlab") for k in range(1, 6)]
CASES = (
    ("nevergrad:TwoPointsDE", "baseline:cooperative-pso", LARGE),
    ("baseline:mpso", "baseline:mqso", SMALL),
    ("baseline:cooperative-es", "baseline:cooperative-pso", LARGE),
)


def coverage(errors: Array, seeds: int) -> Array:
    """For the first optimizer's score and its ratio, from errors by optimizer, scenario and seed."""
    rng = np.random.default_rng(101)
    truth, other = (math.exp(np.log(np.maximum(own.mean(axis=1), 1e-8)).mean()) for own in errors)
    hits = []
    for _ in range(STUDIES):
        sample = errors[..., rng.integers(errors.shape[-1], size=seeds)]
        table = {
            str(k): {"it": dict(enumerate(ours)), "control": dict(enumerate(theirs))}
            for k, (ours, theirs) in enumerate(zip(*sample, strict=True))
        }
        found = score(table, "control").scores["it"]
        hits.append((found.low <= truth <= found.high, found.ratio_low <= truth / other <= found.ratio_high))
    return np.asarray(np.mean(hits, axis=0))


def main() -> None:
    for *optimizers, scenarios in CASES:
        errors = np.array(
            [
                [[run.e_bbc for run in shipped_runs([name], [each])] for each in scenarios]
                for name in optimizers
            ]
        )
        print(f"{' against '.join(optimizers)} on {scenarios[0].name} to {scenarios[-1].name}")
        for seeds in SEEDS:
            of_score, of_ratio = coverage(errors, seeds)
            print(f"  {seeds} seeds: score {of_score:.1%}, ratio {of_ratio:.1%}", flush=True)


if __name__ == "__main__":
    main()
