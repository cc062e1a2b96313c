"""Optimizers made for changing landscapes. Each is a function of a problem and a seed.

`run` also knows them by name, such as `baseline:mqso`.
"""

from gmpb_adapters.baselines.coevolution.grouping import dg2
from gmpb_adapters.baselines.cooperative_es.optimizer import cooperative_es
from gmpb_adapters.baselines.cooperative_pso import cooperative_pso
from gmpb_adapters.baselines.mpso import mpso
from gmpb_adapters.baselines.mqso import mqso
from gmpb_adapters.baselines.random_search import random_search

__all__ = ["cooperative_es", "cooperative_pso", "dg2", "mpso", "mqso", "random_search"]
