"""The limit on a run's memory, so that what could only fill a machine is refused before it allocates.

Needs are worked out from sizes, as rough lower bounds. The limit is fixed, because a study is often checked
on another machine than the one that runs it.
"""

import math

from gmpb_core.basics.errors import BadValueError
from gmpb_core.kernel.landscape_arrays import LANES
from gmpb_core.scenario.scenario import MAX_MATRIX_BYTES, Scenario

MEMORY_PER_MATRIX_BYTE = 8
"""Two environments with their layouts for the kernel take about so many times the rotation matrices."""
QUICK_BYTES, QUICK_VARIABLES = 2**28, 2000
"""A check or an estimate tries out no optimizer beyond either."""

FLOAT_BYTES = 8
MEMBER_BYTES = 1500
"""What pymoo or nevergrad keeps for a member of a population, apart from its point."""
GROUP_PEAK_BYTES, SEPARABLE_PEAK_BYTES = 1000, 400


def require_memory(what: str, size: float, scenario: Scenario, advice: str) -> None:
    """Refuse `what` if it needs more bytes than a run on this scenario may take."""
    limit = MEMORY_PER_MATRIX_BYTE * max(scenario.max_matrix_bytes, MAX_MATRIX_BYTES)
    if size > limit:
        raise BadValueError(
            f"{what} would need {_in_gibibytes(size)} of memory or more, over the limit of "
            f"{_in_gibibytes(limit)}; {advice}, or raise the scenario's max_matrix_bytes"
        )


def is_quick_to_try(size: int, dimension: int) -> bool:
    """Whether an optimizer that needs so many bytes, on so many variables, may be tried out."""
    return size <= QUICK_BYTES and dimension <= QUICK_VARIABLES


def population_bytes(members: int, dimension: int) -> int:
    """The memory of a framework's population."""
    return members * (MEMBER_BYTES + 2 * FLOAT_BYTES * dimension)


def peak_bytes(scenario: Scenario) -> int:
    """The memory of a scenario's peaks, apart from their matrices, which have a limit of their own."""
    in_groups = separable = most = 0
    for size, peaks, count in scenario._kinds_of_subfunction():
        if size > 1:
            in_groups += peaks * count
        else:
            separable, most = separable + peaks * count, max(most, peaks)
    # The kernel holds separable variables side by side, and pads a set that is not full.
    return GROUP_PEAK_BYTES * in_groups + SEPARABLE_PEAK_BYTES * max(separable, LANES * most)


def landscape_bytes(scenario: Scenario) -> int:
    """The memory of a scenario's peaks and their matrices."""
    return peak_bytes(scenario) + MEMORY_PER_MATRIX_BYTE * scenario._matrix_bytes()


def _in_gibibytes(size: float) -> str:
    return f"{math.ceil(min(size, 2**100) / 2**30):,} GiB"
