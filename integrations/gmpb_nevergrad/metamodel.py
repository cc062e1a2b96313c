"""The one change that this package makes to nevergrad: MetaModel's crash on NumPy 2.4.

nevergrad, from 1.0.5 to 1.0.12, calls `float` on a prediction of shape (1,), which NumPy 2.4 refuses. It
happens when the surrogate is fitted, so below 44 variables, in MetaModel and the wizards that choose it.
"""

from typing import Any

import nevergrad as ng
import numpy as np
from nevergrad.optimization import metamodel


def mend_metamodel() -> None:
    """Give that module a `float` that does what NumPy's older releases did. It has no other use of it."""
    is_known = np.lib.NumpyVersion(ng.__version__) <= "1.0.12"
    if is_known and np.lib.NumpyVersion(np.__version__) >= "2.4.0":
        metamodel.float = _only_element


def _only_element(prediction: Any) -> float:
    return float(np.asarray(prediction).item())
