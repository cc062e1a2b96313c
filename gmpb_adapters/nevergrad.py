"""GMPB for nevergrad."""

from gmpb_nevergrad.callback import ChangeCallback
from gmpb_nevergrad.function import GMPBFunction
from gmpb_nevergrad.reactive import ReactiveOptimizer

__all__ = ["ChangeCallback", "GMPBFunction", "ReactiveOptimizer"]
