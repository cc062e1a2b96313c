"""The registry of frameworks. A new one needs an entry here, and no edit elsewhere in this package."""

from typing import NamedTuple


class Framework(NamedTuple):
    """An optimization library that `run` knows by its import name.

    Attributes:
        module: has `from_name(name, options)`, `from_object(optimizer)` and `listing()`. If its solvers can
            cooperate, it also has `COOPERATING`, the names to list.
        integration: the import name of its adapter.
        distributions: those whose versions can affect its scores.
    """

    module: str
    integration: str
    distributions: tuple[str, ...]


FRAMEWORKS = {
    "pymoo": Framework("gmpb_adapters.optimizers.pymoo", "gmpb_pymoo", ("pymoo", "cma")),
    "nevergrad": Framework("gmpb_adapters.optimizers.nevergrad", "gmpb_nevergrad", ("nevergrad", "cma")),
}

RECORDED_DISTRIBUTIONS = (
    *("gmpb-adapters", "numpy", "numba", "scipy"),
    *dict.fromkeys(name for framework in FRAMEWORKS.values() for name in framework.distributions),
)
"""Every result holds the version of each of these."""

LIBRARY_PACKAGES = frozenset(
    ("gmpb_adapters", "gmpb_core", *FRAMEWORKS, *(each.integration for each in FRAMEWORKS.values()))
)
"""These never count as the user's own code, even where they are installed from a working copy."""
