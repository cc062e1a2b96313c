"""Optimizers made for changing landscapes. Each sees an `Objective` and nothing else.

They are run by name, such as `baseline:mqso`. The one public name here is `dg2`.
"""

from gmpb_adapters.baselines.coevolution.grouping import dg2

__all__ = ["dg2"]
