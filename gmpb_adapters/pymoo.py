"""GMPB for pymoo."""

from gmpb_pymoo.problem import GMPBProblem

__all__ = ["GMPBProblem"]
