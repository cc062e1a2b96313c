"""What the pickles of earlier releases need in order to open. The classes know only their present form."""

from collections.abc import Callable
from typing import Any

from gmpb_core.indicators import Result

State = dict[str, Any]
Migration = Callable[[State], State]


def migrates(kind: Any) -> Callable[[Migration], Migration]:
    """Pass the state of each unpickled object of this class through the decorated function first.

    The function also gets the states of this release, and must leave those as they are.
    """
    restore = getattr(kind, "__setstate__", lambda self, state: vars(self).update(state))

    def register(migrate: Migration) -> Migration:
        kind.__setstate__ = lambda self, state: restore(self, migrate(state))
        return migrate

    return register


@migrates(Result)
def _result(state: State) -> State:
    return {"scenario": None, "seed": None} | state
