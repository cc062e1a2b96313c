"""The state of all evolution strategies, in arrays that compiled functions can work on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gmpb_core.arrays import Array

Record = Any
"""One element of a structured array. Compiled code reads its fields as attributes."""

GROUP = np.dtype(
    [
        ("index", np.int64),  # among all the groups of the context
        ("start", np.int64),  # its first column
        ("size", np.int64),
        ("pairs", np.int64),  # of mirrored samples in a generation
        ("decay", np.float64),  # of the step's logarithm in a generation
        ("shift_step", np.float64),  # the step that suits a summit one shift away
        ("finders", np.int64),  # how many it lacks
        ("misses", np.float64),  # finders that ended on known peaks, lately
        ("searched", np.int64),  # evaluations of its finders since the last change
        ("slots", np.int64),  # no later slot has ever been used
    ]
)

STRATEGY = np.dtype(
    [
        ("alive", np.bool_),
        ("finder", np.bool_),  # otherwise it is a track
        ("stale", np.bool_),  # a track that has not been scored since the last change
        ("settled", np.bool_),  # its step has run out since the last change
        ("step", np.float64),
        ("ceiling", np.float64),  # of the step
        ("slope", np.float64),  # the deviation of a generation's scores, divided by the step
        ("best", np.float64),  # its highest score since the last change
        ("reach", np.float64),  # a finder ends this close to a better track
        ("hits", np.float64),  # finders that ended on this track, lately
        ("bid", np.float64),
        ("rows", np.int64),  # its candidates in the present round
    ],
    align=True,
)


class State(NamedTuple):
    """A strategy has a group and a slot. Its vectors are in the slot's row and the group's columns."""

    groups: NDArray[np.void]  # (groups,) of GROUP
    strategies: NDArray[np.void]  # (groups, slots) of STRATEGY
    means: Array  # (slots, columns)
    paths: Array  # (slots, columns): the recent moves of the mean
    summits: Array  # (slots, columns): where `best` was scored
    directions: Array  # (pairs, columns): orthogonal within a group, with a root mean square of 1
    box: Array  # (2, columns): the lower and upper bounds
