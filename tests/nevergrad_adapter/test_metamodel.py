"""The one change to nevergrad."""

import nevergrad as ng
import numpy as np
import pytest
from nevergrad.optimization import metamodel

from gmpb_nevergrad.metamodel import mend_metamodel

NEW_NUMPY = np.lib.NumpyVersion(np.__version__) >= "2.4.0"


def surrogates_minimum():
    """Fit the surrogate to points of a parabola whose minimum is at (0.2, -0.1)."""
    optimizer = ng.optimizers.RandomSearch(2)
    for point in np.random.default_rng(1).normal(size=(20, 2)):
        loss = np.sum((point - [0.2, -0.1]) ** 2)
        optimizer.tell(optimizer.parametrization.spawn_child(new_value=point), loss)
    return metamodel.learn_on_k_best(optimizer.archive, 20)


def test_the_surrogate_finds_the_minimum_of_a_parabola():
    assert surrogates_minimum() == pytest.approx([0.2, -0.1], abs=1e-4)


@pytest.mark.skipif(not NEW_NUMPY, reason="older releases of NumPy need no fix")
def test_the_fix_is_still_needed(monkeypatch):
    monkeypatch.delattr(metamodel, "float")
    with pytest.raises(TypeError, match="0-dimensional"):
        surrogates_minimum()


@pytest.mark.parametrize(("library", "version"), [(ng, "1.0.13"), (np, "2.3.5")])
def test_other_releases_are_left_alone(library, version, monkeypatch):
    monkeypatch.delattr(metamodel, "float", raising=False)
    monkeypatch.setattr(library, "__version__", version)
    mend_metamodel()
    assert "float" not in vars(metamodel)
