"""The large-scale Generalized Moving Peaks Benchmark for pymoo and nevergrad.

The adapters are in `gmpb_adapters.pymoo` and `gmpb_adapters.nevergrad`.
"""

from gmpb_adapters.runs import RunResult, run
from gmpb_core.benchmark import Benchmark
from gmpb_core.catalog import get_scenario
from gmpb_core.detection import Sentinel
from gmpb_core.errors import BudgetExhaustedError, IncompleteRunError
from gmpb_core.indicators import Record, Result
from gmpb_core.landscape import Landscape
from gmpb_core.scenario import Scenario

__all__ = [
    "Benchmark",
    "BudgetExhaustedError",
    "IncompleteRunError",
    "Landscape",
    "Record",
    "Result",
    "RunResult",
    "Scenario",
    "Sentinel",
    "get_scenario",
    "run",
]
