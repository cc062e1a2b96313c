"""Some optimizers draw from NumPy's global generator, and some reseed it."""

from typing import Any

import numpy as np


class GlobalRandomState:
    """Inside `with`, the global generator goes on with a stream of its own. Outside, it is as it was.

    A swap costs as much as an evaluation, so only the outermost of nested blocks makes one.
    """

    def __init__(self, seed: int) -> None:
        self._other = np.random.RandomState(seed).get_state()
        self._depth = 0

    def __enter__(self) -> None:
        if not self._depth:
            self._swap()
        self._depth += 1

    def __exit__(self, *error: object) -> None:
        self._depth -= 1
        if not self._depth:
            self._swap()

    def _swap(self) -> None:
        present = np.random.get_state()
        np.random.set_state(self._other)
        self._other = present

    def __getstate__(self) -> dict[str, Any]:
        # A checkpoint made by a callback is made inside the block, and resumes outside it.
        return {"_other": np.random.get_state() if self._depth else self._other, "_depth": 0}
