"""Results on disk: one self-contained file for each run. docs/results.md defines the format."""

from gmpb_adapters.storage.folder import load_runs, save_run
from gmpb_adapters.storage.table import load_results
from gmpb_adapters.warning import ResultsWarning

__all__ = ["ResultsWarning", "load_results", "load_runs", "save_run"]
