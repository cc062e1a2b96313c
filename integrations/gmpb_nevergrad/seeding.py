"""Some optimizers draw from NumPy's global generator, and some reseed it."""

import numpy as np


class GlobalRandomState:
    """Inside `with`, the global generator goes on with a stream of its own. Outside, it is as it was."""

    def __init__(self, seed: int) -> None:
        self._other = np.random.RandomState(seed).get_state()

    def __enter__(self) -> None:
        self._swap()

    def __exit__(self, *error: object) -> None:
        self._swap()

    def _swap(self) -> None:
        present = np.random.get_state()
        np.random.set_state(self._other)
        self._other = present
