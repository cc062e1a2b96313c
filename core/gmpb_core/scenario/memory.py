"""Every limit on memory, and the refusals of what could only fill a machine.

Needs are worked out from sizes, as rough lower bounds. The limits are fixed, because a study is often checked
on another machine than the one that runs it.
"""

import math
from typing import TYPE_CHECKING

from gmpb_core.basics.errors import BadValueError
from gmpb_core.kernel.landscape_arrays import LANES

if TYPE_CHECKING:
    from gmpb_core.scenario.scenario import Scenario

MAX_MATRIX_BYTES = 2**31
"""The default limit on the rotation matrices of one environment."""
MEMORY_PER_MATRIX_BYTE = 8
"""Two environments with their layouts for the kernel take about so many times the rotation matrices."""
QUICK_BYTES, QUICK_VARIABLES, QUICK_BATCH = 2**28, 2000, 2000
"""A check or an estimate tries out no optimizer that exceeds one of these."""

FLOAT_BYTES = 8
MEMBER_BYTES = 1500
"""What pymoo or nevergrad keeps for a member of a population, apart from its point."""
GROUP_PEAK_BYTES, SEPARABLE_PEAK_BYTES = 1000, 400


def require_room_for_matrices(scenario: "Scenario") -> None:
    """Refuse a scenario whose rotation matrices could exceed its `max_matrix_bytes`."""
    if (size := _matrix_bytes(scenario)) > scenario.max_matrix_bytes:
        raise BadValueError(
            f"the rotation matrices of this scenario could take {size:,} bytes, over the limit "
            f"of {scenario.max_matrix_bytes:,}; use smaller groups or fewer peaks, or raise max_matrix_bytes"
        )


def require_memory(what: str, size: float, scenario: "Scenario | None", advice: str) -> None:
    """Refuse `what` if it needs more bytes than a run may take. Only a scenario can raise the limit."""
    limit = MEMORY_PER_MATRIX_BYTE * max(scenario.max_matrix_bytes if scenario else 0, MAX_MATRIX_BYTES)
    if size > limit:
        way_out = ", or raise the scenario's max_matrix_bytes" if scenario else ""
        raise BadValueError(
            f"{what} would need {_in_gibibytes(size)} of memory or more, over the limit of "
            f"{_in_gibibytes(limit)}; {advice}{way_out}"
        )


def is_quick_to_try(size: int, dimension: int = 0, batch: int = 0) -> bool:
    """Return whether an optimizer may be tried out, given its bytes, its variables and its largest batch."""
    return size <= QUICK_BYTES and dimension <= QUICK_VARIABLES and batch <= QUICK_BATCH


def points_bytes(count: int, dimension: int) -> int:
    """Return the memory of an array of points."""
    return FLOAT_BYTES * count * dimension


def population_bytes(members: int, dimension: int) -> int:
    """Return the memory of a framework's population."""
    return members * (MEMBER_BYTES + 2 * FLOAT_BYTES * dimension)


def peak_bytes(scenario: "Scenario") -> int:
    """Return the memory of a scenario's peaks, apart from their matrices, which have a limit of their own."""
    in_groups = separable = most = 0
    for size, peaks, count in scenario._kinds_of_subfunction():
        if size > 1:
            in_groups += peaks * count
        else:
            separable, most = separable + peaks * count, max(most, peaks)
    # The kernel holds separable variables side by side, and pads a set that is not full.
    return GROUP_PEAK_BYTES * in_groups + SEPARABLE_PEAK_BYTES * max(separable, LANES * most)


def landscape_bytes(scenario: "Scenario") -> int:
    """Return the memory of a scenario's peaks and their matrices."""
    return peak_bytes(scenario) + MEMORY_PER_MATRIX_BYTE * _matrix_bytes(scenario)


def _matrix_bytes(scenario: "Scenario") -> int:
    kinds = scenario._kinds_of_subfunction()
    return FLOAT_BYTES * sum(size * size * peaks * count for size, peaks, count in kinds)


def _in_gibibytes(size: float) -> str:
    return f"{math.ceil(min(size, 2**100) / 2**30):,} GiB"
