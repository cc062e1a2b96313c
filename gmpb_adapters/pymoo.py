"""GMPB for pymoo."""

from gmpb_pymoo.callback import ChangeCallback
from gmpb_pymoo.problem import GMPBProblem

__all__ = ["ChangeCallback", "GMPBProblem"]
