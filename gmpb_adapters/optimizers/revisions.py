"""The revisions of the built-in optimizers and reactions.

A revision is part of a run's identity. When an optimizer or a reaction asks for other points than it did in
a release, add a line here. Its stored runs then still open, but are neither resumed nor pooled with new ones.
"""

import re
from typing import NamedTuple

FIRST = 1
COOPERATING = "(cooperative:)?"


class Revision(NamedTuple):
    """It applies to a run if each pattern matches the start of the name that the run's result has."""

    number: int
    optimizer: str
    reaction: str = ""
    detection: str = ""


REVISIONS = (
    # pymoo's CMA-ES already stepped by the spread, and nevergrad already replaced the worst members.
    Revision(2, rf"{COOPERATING}(nevergrad:|pymoo:(?!(BIPOP|Simple)?CMAES\b))", reaction="warm-restart"),
    Revision(2, f"{COOPERATING}pymoo:", reaction="diversify"),
    # Sentinels take their first values before pymoo's first iteration.
    Revision(2, "pymoo:", detection="(?i)sentinel"),
    # The default spread is 0.15. A user's own reaction, named module:function, may call `warm_restart`.
    Revision(3, f"{COOPERATING}(nevergrad|pymoo):", reaction="warm-restart$"),
    Revision(3, "nevergrad:", reaction=".*:"),
)


def current_revision(optimizer: str, reaction: str, detection: str) -> int:
    """The revision that a run with these names gets in this release."""
    names = (optimizer, reaction, detection)
    return max(
        (number for number, *patterns in REVISIONS if all(map(re.match, patterns, names))), default=FIRST
    )
