"""Measure `baseline:cooperative-es` outside the settings that it was tuned on, for docs/cooperative-es.md.

python -m benchmarks.weaknesses
"""

from dataclasses import replace
from pathlib import Path
from statistics import fmean

import numpy as np

from benchmarks.reference.markdown import Table, figure, filled
from gmpb_adapters import get_scenario, run
from gmpb_adapters.baselines import cooperative_es, mpso

PAGE = Path(__file__).parents[1] / "docs" / "cooperative-es.md"
SEEDS = range(201, 207)
SMALL, LARGE = get_scenario("cec2025-f2", environments=30), get_scenario("f1", environments=10)


class SinglePrecision:
    """A problem whose values are rounded to float32. The score still comes from the exact ones."""

    def __init__(self, problem):
        self._problem, self.lower, self.upper = problem, problem.lower, problem.upper

    environment = property(lambda self: self._problem.environment)
    finished = property(lambda self: self._problem.finished)

    def evaluate(self, points):
        return self._problem.evaluate(points).astype(np.float32).astype(np.float64)


def errors(optimizer, scenario, detection="informed", rounded=False) -> str:
    def on_rounded_values(problem, seed):
        optimizer(SinglePrecision(problem), seed)

    search = on_rounded_values if rounded else optimizer
    results = [run(search, scenario, seed, detection=detection) for seed in SEEDS]
    means = fmean(result.e_bbc for result in results), fmean(result.offline_error for result in results)
    return " / ".join(map(figure, means))


SETTINGS = {
    "F2": {"scenario": SMALL},
    "F2 as the classic moving peaks": {
        "scenario": replace(SMALL, round_peaks=True, tau_range=0, width_exponent=2)
    },
    "F2 with sentinels": {"scenario": SMALL, "detection": "sentinel"},
    "f1": {"scenario": LARGE},
    "f1 with squared widths": {"scenario": replace(LARGE, width_exponent=2)},
    "f1 with float32 values": {"scenario": LARGE, "rounded": True},
}


def table() -> Table:
    yield "setting", "cooperative-es", "mPSO"
    for name, setting in SETTINGS.items():
        yield name, errors(cooperative_es, **setting), errors(mpso, **setting)


if __name__ == "__main__":
    tables = {"weaknesses": list(table())}
    PAGE.write_text(filled(PAGE.read_text("utf-8"), tables), "utf-8")
