"""The revision that a stored run would get today.

A revision is part of a run's identity, and each solver declares its own. Runs of an older one still open, but
are neither resumed nor pooled with new ones.
"""

from gmpb_adapters.results.migrations import without_options_or_mark
from gmpb_adapters.results.run_result import FIRST
from gmpb_adapters.solvers import FAMILIES, find_solver


def current_revision(optimizer: str, reaction: str, detection: str) -> int:
    """Return today's revision for a result's names. The user's code is not imported, and has the first."""
    name = without_options_or_mark(optimizer)
    if name.partition(":")[0] not in FAMILIES:
        return FIRST
    try:
        return find_solver(name).revision_for(reaction, detection)
    except ValueError:  # The user's subclass of a stock optimizer.
        return FIRST
