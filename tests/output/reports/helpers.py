"""Results with chosen scores, and the command that reads them."""

import numpy as np
from typer.testing import CliRunner

from gmpb_adapters import Record, RunResult, get_scenario
from gmpb_adapters.cli import app
from gmpb_adapters.results.folder import save_run
from gmpb_adapters.results.identity import InstanceFamily, Method
from gmpb_core.benchmark.indicators import trace_checkpoints
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.landscape.diagnosis import Diagnosis, ErrorParts

ODD_LABELS = (
    "<script>alert(1)</script>&amp;",
    '=HYPERLINK("x","y")',
    r"_$\frac{1$ 100% #a~b^c",
    "[/bold] [red]x :smile:",
    "../../up",
)


def method(optimizer):
    """The method of the runs that `made` makes."""
    return Method(optimizer, "none", "informed", None)


def family(standard="f1", /, **changes):
    return InstanceFamily(short(standard, **changes), GENERATOR_VERSION)


def short(standard="f1", /, **changes):
    return get_scenario(standard, **{"environments": 2, "change_frequency": 4} | changes)


def made(optimizer, error, seed=1, scenario=None, *, offline=None, wrong_peak=None, **fields):
    """A run whose E_BBC is `error`.

    Unless they are given, its offline error is twice that, and a quarter of it is the wrong peak. A test of
    anything that depends on the indicator must give values that order the optimizers in another way.
    """
    scenario = scenario or short()
    offline = 2 * error if offline is None else offline
    parts = (error / 4, 0.75 * error) if wrong_peak is None else (wrong_peak, error - wrong_peak)
    groups = len(scenario.sizes)
    diagnosis = Diagnosis(
        ErrorParts(*(np.full(scenario.environments, float(part)) for part in parts)),
        ErrorParts(*(np.full(groups, part / groups) for part in parts)),
    )
    checkpoints = trace_checkpoints(scenario.change_frequency)
    trace = error * scenario.change_frequency / checkpoints
    # Without its positions, a run that lacks its parts is not rebuilt and found to be made up.
    position = np.zeros(scenario.dimension if fields.get("diagnosis", diagnosis) else 0)
    records = tuple(Record(k, -error, position, 0.0, offline, trace) for k in range(scenario.environments))
    usual = {
        "records": records,
        "evaluations": scenario.budget,
        "complete": True,
        "out_of_bounds": 0,
        "change_frequency": scenario.change_frequency,
        "generator_version": GENERATOR_VERSION,
        "reaction": "none",
        "detection": "informed",
        "optimizer_seed": 1,
        "label": None,
        "details": {},
        "versions": {"numpy": "2.0", "processor": "Z80"},
        "started": "2026-01-01T00:00:00+00:00",
        "seconds": 1.0,
        "diagnosis": diagnosis,
    }
    return RunResult(optimizer=optimizer, scenario=scenario, seed=seed, **usual | fields)


def series(optimizer, errors, scenario=None, **fields):
    """A run for each error, with seeds from 1."""
    return [made(optimizer, error, seed, scenario, **fields) for seed, error in enumerate(errors, 1)]


def crossed(scenarios, seeds):
    """A study in which "a" has the lower E_BBC on every instance, and "b" the lower offline error."""
    return [
        made(name, error + seed / 8, seed, scenario, offline=offline + seed / 4)
        for name, error, offline in (("a", 1, 9), ("b", 3, 5))
        for scenario in scenarios
        for seed in range(1, seeds + 1)
    ]


def ladder(labels, scenarios, seeds):
    """A study in which each optimizer is worse than the one before it on every instance."""
    return [
        made(f"test:optimizer{place}", place * (1 + seed / 8), seed, scenario, label=label)
        for place, label in enumerate(labels, 1)
        for scenario in scenarios
        for seed in range(1, seeds + 1)
    ]


def stored(runs, folder):
    for run in runs:
        save_run(run, folder)
    return folder


def gmpb(*arguments, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == status, result.output
    return result


def refusal(*arguments):
    """The message with which a command is refused."""
    return gmpb(*arguments, status=2).stderr
