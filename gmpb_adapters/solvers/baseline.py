"""The baselines by name, such as `baseline:mqso(swarms=20)`."""

from typing import Any

from gmpb_adapters.baselines.coevolution.grouping import Groups
from gmpb_adapters.baselines.declaration import BASELINES, checked_counts
from gmpb_adapters.solvers.base import BuiltInSolver, Listing, Reaction, Solver
from gmpb_core.adapting.blackbox import BlackBox
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.adapting.reactions import BUILT_IN
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.options import join_options
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.memory import points_bytes
from gmpb_core.scenario.scenario import Scenario

TRUE_GROUPS = "true_groups"


class BaselineSolver(BuiltInSolver):
    """Calls a baseline with a `BlackBox`, and with the true groups only if it is asked to."""

    def __init__(self, name: str, options: dict[str, Any]) -> None:
        baseline = BASELINES[name]
        known = [*baseline.counts, *[TRUE_GROUPS] * baseline.takes_groups]
        for option in options:
            if option not in known:
                raise unknown_name(f"option of baseline:{name}", option, known)
        options, self._true_groups = split_true_groups(options)
        self._function, self._options = baseline.function, checked_counts(options, baseline.counts)
        self.name = join_options(f"baseline:{name}", self._options | self._true_groups)
        self.revision = baseline.revision
        self._rows = baseline.rows_with(self._options)
        self._finds_groups = baseline.takes_groups and not self._true_groups

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        groups = {"groups": true_groups_of(problem)} if self._true_groups else {}
        return self._function(BlackBox(problem, detection), seed, **self._options, **groups)

    def _needed_bytes(self, scenario: Scenario, reaction: Reaction) -> int:
        return points_bytes(self._rows, scenario.dimension) + self._finds_groups * grouping_bytes(scenario)


def grouping_bytes(scenario: Scenario) -> int:
    """Return the memory for finding the groups, which begins with up to two points for each variable."""
    return points_bytes(2 * scenario.dimension, scenario.dimension)


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """Return the solver for a baseline's name, in any letter case."""
    if name.lower() not in BASELINES:
        raise unknown_name("optimizer", f"baseline:{name}", (line.name for line in listing()))
    return BaselineSolver(name.lower(), options)


def listing() -> list[Listing]:
    """List every baseline."""
    return [Listing(f"baseline:{name}", (BUILT_IN,), BUILT_IN) for name in BASELINES]


def true_groups_of(problem: ChangingProblem) -> Groups:
    """Return the groups of variables that a benchmark is made of."""
    if not isinstance(problem, Benchmark):
        raise BadValueError(
            f"only the benchmark knows its groups; leave out {TRUE_GROUPS} to have them found"
        )
    return problem.landscape.groups


def split_true_groups(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, bool]]:
    """Take `true_groups` out of the options. It is returned only if it is true, as a name shows it."""
    others = dict(options)
    true_groups = others.pop(TRUE_GROUPS, False)
    if not isinstance(true_groups, bool):
        raise BadTypeError(f"{TRUE_GROUPS} must be True or False, not {true_groups!r}")
    return others, {TRUE_GROUPS: True} if true_groups else {}
