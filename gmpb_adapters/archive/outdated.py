"""The shipped runs that are of an earlier revision than this release makes.

They stay in the archive until new runs replace them, and whatever shows them says so. This list spares
the leaderboard the seconds that it takes to import a framework and ask. A test holds it to the archive.
"""

from gmpb_adapters.results.identity import Method

AWAITING_NEW_RUNS = frozenset(
    Method(f"nevergrad:{name}", "warm-restart", "informed", code=None, revision=3)
    for name in ("TBPSA", "TwoPointsDE")
)
"""The methods of the outdated parts. Remove a name when the last of its parts has been replaced."""
