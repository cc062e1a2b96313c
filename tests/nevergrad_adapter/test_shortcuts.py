"""The quick subclasses, held against nevergrad's own optimizers."""

import nevergrad as ng
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gmpb_nevergrad import shortcuts, threads
from gmpb_nevergrad.box import Box

pytestmark = pytest.mark.filterwarnings("ignore:orphanated injected solution")


def history(name, dimension, steps, quick):
    """The points, the four bests after each, and the archive at the end."""
    box = Box.whole(np.full(dimension, -5.0), np.full(dimension, 5.0))
    box.random_state = np.random.RandomState(3)
    optimizer = ng.optimizers.registry[name](box, budget=steps)
    getattr(optimizer, "optim", None)  # CMA chooses its variant now.
    for member in threads.members(optimizer):
        member.pruning.min_len, member.pruning.max_len = 20, 90
        if quick:
            shortcuts.install(member)
    assert (type(optimizer).__module__ == shortcuts.__name__) == quick
    rows = []
    for count in range(steps):
        # Points come again with other values, and values come again at other points.
        if count % 50 == 49:
            optimizer.suggest(optimizer.current_bests["pessimistic"].parameter.value)
        candidate = optimizer.ask()
        optimizer.tell(candidate, round(float(np.sum((candidate.value - 4 + count // 120) ** 2)), 2))
        rows.append([candidate.value, *(best.parameter.value for best in optimizer.current_bests.values())])
    return rows, [(key, entry.mean, entry.count) for key, entry in optimizer.archive.bytesdict.items()]


@pytest.mark.parametrize(
    ("name", "dimension"),
    [
        *[(name, 4) for name in ("OnePlusOne", "NoisyOnePlusOne", "DE", "TwoPointsDE", "RotatedTwoPointsDE")],
        *[("DE", 1), ("TwoPointsDE", 3), ("RealSpacePSO", 4), ("CMA", 2), ("OldCMA", 2)],
        *[("TBPSA", 4), ("NaiveTBPSA", 4)],
    ],
)
def test_points_bests_and_archive_are_those_of_the_stock_optimizer(name, dimension):
    (ours, our_archive), (stock, stock_archive) = (history(name, dimension, 400, q) for q in (True, False))
    assert_array_equal(ours, stock)
    assert our_archive == stock_archive
