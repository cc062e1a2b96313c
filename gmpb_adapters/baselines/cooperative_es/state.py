"""The state of all evolution strategies, in arrays that compiled functions can work on."""

from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.kernel.compiling import inlined
from gmpb_core.kernel.landscape_arrays import Struct, Structs

GROUP = np.dtype(
    [
        ("index", np.int64),  # among all the groups of the context
        ("start", np.int64),  # its first column
        ("size", np.int64),
        # Parameters that follow from its size:
        ("pairs", np.int64),  # of mirrored samples in a generation
        ("selection", np.float64),  # the weights of the samples fall by this many powers of e
        ("decay", np.float64),  # of the step's logarithm in a generation
        ("path_gain", np.float64),  # how much a long path makes the step grow
        ("curiosity", np.float64),  # a finder's highest gain, per unit of slope
        ("lean", np.float64),  # how far finders start from the middle, away from the tracks
        ("first_step", np.float64),  # of a finder
        ("most_finders", np.int64),
        # What has been measured and counted:
        ("shift_step", np.float64),  # the step that suits a summit one shift away
        ("slope", np.float64),  # as its finders measure it
        ("finders", np.int64),
        ("misses", np.float64),  # finders that ended on known peaks, lately
        ("searched", np.int64),  # evaluations by its finders since the last change
        ("surprise", np.float64),  # by how much its clue lies above the cones of its tracks
        ("usual_surprise", np.float64),
        ("slots", np.int64),  # no later slot has ever been used
    ]
)

STRATEGY = np.dtype(
    [
        ("alive", np.bool_),
        ("finder", np.bool_),  # otherwise it is a track
        ("stale", np.bool_),  # a track that has not been scored since the last change
        ("settled", np.bool_),  # a track whose step has run out since the last change
        ("step", np.float64),  # the root mean square distance of its samples from its mean
        ("ceiling", np.float64),  # of the step
        ("slope", np.float64),  # the standard deviation of a generation's scores, divided by the step
        ("fall", np.float64),  # the steepest slope from its summit to a finder's sample since the last change
        ("best", np.float64),  # its highest score since the last change
        ("reach", np.float64),  # a finder ends this close to a known peak
        ("hits", np.float64),  # finders that ended on this peak, lately
        ("bid", np.float64),
        ("rows", np.int64),  # its candidates in the present round
    ],
    align=True,
)


class State(NamedTuple):
    """A strategy has a group and a slot. Its vectors are in the slot's row and the group's columns."""

    groups: Structs  # (groups,) of GROUP
    strategies: Structs  # (groups, slots) of STRATEGY
    means: Array  # (slots, columns)
    paths: Array  # (slots, columns): the recent moves of the mean
    summits: Array  # (slots, columns): where `best` was scored
    clues: Array  # (columns,): each group's most surprising sample
    directions: Array  # (pairs, columns): orthogonal within a group, with a root mean square of 1
    box: Array  # (2, columns): the lower and upper bounds


@inlined
def columns(group: Struct) -> slice:
    """Return the columns that hold the group's variables."""
    return slice(group.start, group.start + group.size)
