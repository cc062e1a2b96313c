"""The level of significance, and how many seeds it takes for a paired test to reach it."""

import itertools

ALPHA = 0.05


def least_p(seeds: int) -> float:
    """Return the two-sided p-value of Wilcoxon's test when one optimizer wins on every seed."""
    return 2.0 ** (1 - seeds)


def seeds_needed(tests: int) -> int:
    """Return the fewest seeds with which one of these tests can be significant after Holm's correction."""
    return next(seeds for seeds in itertools.count(1) if tests * least_p(seeds) < ALPHA)
