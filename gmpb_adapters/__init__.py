"""The large-scale Generalized Moving Peaks Benchmark for pymoo and nevergrad.

The adapters are in `gmpb_adapters.pymoo` and `gmpb_adapters.nevergrad`.
"""

from gmpb_adapters.archive import load_reference
from gmpb_adapters.baselines.coevolution.grouping import dg2
from gmpb_adapters.comparison.diagnosis import diagnose
from gmpb_adapters.comparison.leaderboard import leaderboard
from gmpb_adapters.execution.running import StudyError, run_study
from gmpb_adapters.labels.table import load_results
from gmpb_adapters.output.plots.landscape_figure import plot_landscape
from gmpb_adapters.output.reports.comparison import Comparison, compare
from gmpb_adapters.results import migrations as migrations
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.saving import save_results
from gmpb_adapters.runs.making import run
from gmpb_adapters.solvers.base import Solver
from gmpb_adapters.studies.study import Study
from gmpb_adapters.tracking.result import TrackResult
from gmpb_adapters.tracking.track import track
from gmpb_adapters.verification.verification import verify
from gmpb_core.adapting.blackbox import BlackBox
from gmpb_core.adapting.detection import Sentinel
from gmpb_core.adapting.stretches import Stretch
from gmpb_core.basics.errors import BudgetExhaustedError, IncompleteRunError
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Record, Result
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.catalog import get_scenario
from gmpb_core.scenario.scenario import Scenario

__all__ = [
    "Benchmark",
    "BlackBox",
    "BudgetExhaustedError",
    "Comparison",
    "IncompleteRunError",
    "Landscape",
    "Record",
    "Result",
    "RunResult",
    "Scenario",
    "Sentinel",
    "Solver",
    "Stretch",
    "Study",
    "StudyError",
    "TrackResult",
    "compare",
    "dg2",
    "diagnose",
    "get_scenario",
    "leaderboard",
    "load_reference",
    "load_results",
    "plot_landscape",
    "run",
    "run_study",
    "save_results",
    "track",
    "verify",
]
