"""The rounds: the searches of all groups bid for evaluations, and the highest bidders share one batch."""

import numpy as np

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_adapters.baselines.cooperative_es.lines import Lines
from gmpb_adapters.baselines.cooperative_es.settings import SETTINGS, Settings
from gmpb_adapters.baselines.cooperative_es.strategies import Strategies
from gmpb_adapters.baselines.objective import ChangeNoticed


class CooperativeES(CooperativeOptimizer):
    """Interval search for each separable variable, and evolution strategies for each larger group."""

    def __init__(self, context: Context, rng: np.random.Generator, settings: Settings = SETTINGS) -> None:
        self._context, self._settings = context, settings
        self.searches: list[Lines | Strategies] = []
        if len(single := np.flatnonzero(context.sizes == 1)):
            self.searches.append(Lines(context, single, settings))
        if len(larger := np.flatnonzero(context.sizes > 1)):
            self.searches.append(Strategies(context, larger, rng, settings))
        self._answered, self._rounds = context.objective.changes, 0

    def iterate(self) -> None:
        context = self._context
        if self._answered < context.objective.changes and self._rounds >= self._settings.patience:
            self._answered, self._rounds = context.objective.changes, 0
            for search in self.searches:
                search.react()
        bids = [search.highest_bid() for search in self.searches]
        price = self._settings.rivalry * max(bids)
        for search, bid in zip(self.searches, bids, strict=True):
            if bid >= price:
                try:
                    search.tell(
                        context.score(*search.ask(price), persist=self._rounds < self._settings.patience)
                    )
                except ChangeNoticed:
                    return
        self._rounds += 1
