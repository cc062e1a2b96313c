"""Measure the parts of `baseline:cooperative-es` for ablation.md, and its weaknesses for docs/baselines.md.

python -m benchmarks.ablation
"""

import contextlib
from dataclasses import replace
from pathlib import Path
from statistics import fmean
from unittest.mock import patch

import numpy as np

from benchmarks.inexact import Inexact, in_single_precision, with_noise
from benchmarks.reference.markdown import Table, figure, filled
from gmpb_adapters import Benchmark, BlackBox, get_scenario
from gmpb_adapters.baselines import cooperative_es, mpso
from gmpb_adapters.baselines.coevolution.context import find_groups
from gmpb_adapters.baselines.cooperative_es import optimizer, shifts, strategies, watch

PAGES = Path(__file__).with_suffix(".md"), Path(__file__).parents[1] / "docs" / "baselines.md"
SEEDS = range(201, 213)
F2, f1, f5 = (
    get_scenario("cec2025-f2", environments=50),
    get_scenario("f1", environments=10),
    get_scenario("f5", environments=10),
)
SETTINGS = {
    "F2": {"scenario": F2},
    "F2 with sentinels": {"scenario": F2, "detection": "sentinel"},
    "F2 with noise of 1": {"scenario": F2, "distortion": with_noise(1.0)},
    "round cones": {"scenario": replace(F2, round_peaks=True, tau_range=0, width_exponent=2)},
    "f1": {"scenario": f1},
    "f1 in single precision": {"scenario": f1, "distortion": in_single_precision},
    "f1 with noise of 1e-6": {"scenario": f1, "distortion": with_noise(1e-6)},
    "f1 with noise of 0.1": {"scenario": f1, "distortion": with_noise(0.1)},
    "f1 with squared widths": {"scenario": replace(f1, width_exponent=2)},
    "f5": {"scenario": f5},
    "f5 with squared widths": {"scenario": replace(f5, width_exponent=2)},
}
ABLATED = {"f2": {"scenario": get_scenario("f2", environments=10)}} | {
    name: SETTINGS[name] for name in ("f5", "F2 with sentinels", "round cones")
}


def with_parameters(**values):
    """Give all groups these fields in place of the usual ones."""
    usual = strategies.parameters
    return patch.object(strategies, "parameters", lambda sizes: usual(sizes) | values)


VARIANTS = {
    "nothing": contextlib.nullcontext(),
    "grouping by sets: DG2 instead": patch.object(
        optimizer, "find_groups_by_sets", lambda objective, rng: find_groups(objective)
    ),
    "interval search: strategies instead": patch.object(
        optimizer, "Lines", lambda *groups: strategies.Strategies(*groups, np.random.default_rng(0))
    ),
    "bids: every search runs in every round": patch.object(optimizer, "RIVALRY", 1e-300),
    "the path: steps only decay": with_parameters(path_gain=0.0),
    "the lean: finders start anywhere": with_parameters(lean=0.0),
    "clues": with_parameters(usual_surprise=np.inf),
    "wider steps for low tracks": patch.object(strategies, "DOUBT", 0.0),
    "the measured shift": patch.object(shifts.Shift, "record", lambda self, distance: None),
    "the watch": patch.object(watch, "TRIALS", 0),
}


def errors(search, scenario, detection="informed", distortion=None) -> str:
    results = []
    for seed in SEEDS:
        benchmark = Benchmark(scenario, seed)
        problem = BlackBox(benchmark, detection)
        search(Inexact(problem, distortion) if distortion else problem, seed)
        results.append(benchmark.result())
    means = fmean(result.e_bbc for result in results), fmean(result.offline_error for result in results)
    return " / ".join(map(figure, means))


def ablation() -> Table:
    yield "taken out", *ABLATED
    for name, variant in VARIANTS.items():
        with variant:
            yield name, *(errors(cooperative_es, **setting) for setting in ABLATED.values())


def weaknesses() -> Table:
    yield "setting", "cooperative-es", "mPSO"
    for name, setting in SETTINGS.items():
        yield name, errors(cooperative_es, **setting), errors(mpso, **setting)


if __name__ == "__main__":
    tables = {"ablation": list(ablation()), "weaknesses": list(weaknesses())}
    for page in PAGES:
        page.write_text(filled(page.read_text("utf-8"), tables), "utf-8")
