"""Studies: many runs on many cores or a cluster, stored as they end and resumed when asked again."""

from gmpb_adapters.studies.running import StudyError, run_study
from gmpb_adapters.studies.study import Study

__all__ = ["Study", "StudyError", "run_study"]
