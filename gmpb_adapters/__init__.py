"""The large-scale Generalized Moving Peaks Benchmark for pymoo and nevergrad.

The adapters are in `gmpb_adapters.pymoo` and `gmpb_adapters.nevergrad`.
"""

from gmpb_adapters.analysis.diagnosis import diagnose
from gmpb_adapters.analysis.leaderboard import leaderboard
from gmpb_adapters.analysis.verification import verify
from gmpb_adapters.baselines.coevolution.grouping import dg2
from gmpb_adapters.execution.running import StudyError, run_study
from gmpb_adapters.optimizers.base import Solver
from gmpb_adapters.reference import load_reference
from gmpb_adapters.reports.comparison import Comparison, compare
from gmpb_adapters.runs import RunResult, run
from gmpb_adapters.storage import load_results
from gmpb_adapters.studies.study import Study
from gmpb_core.benchmark import Benchmark
from gmpb_core.blackbox import BlackBox
from gmpb_core.catalog import get_scenario
from gmpb_core.detection import Sentinel
from gmpb_core.errors import BudgetExhaustedError, IncompleteRunError
from gmpb_core.indicators import Record, Result
from gmpb_core.landscape import Landscape
from gmpb_core.scenario import Scenario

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
    "Study",
    "StudyError",
    "compare",
    "dg2",
    "diagnose",
    "get_scenario",
    "leaderboard",
    "load_reference",
    "load_results",
    "run",
    "run_study",
    "verify",
]
