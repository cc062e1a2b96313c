"""nevergrad's optimizers for `run`: registry names, names with options, and configured objects."""

import contextlib
import functools
import gc
import inspect
import warnings
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np
from nevergrad.optimization.base import ConfiguredOptimizer

from gmpb_adapters.baselines.coevolution.context import Context, CooperativeOptimizer
from gmpb_adapters.baselines.coevolution.cooperation import Cooperation, Member, Subproblem
from gmpb_adapters.baselines.coevolution.nevergrad_member import NevergradMember, usable_dimension
from gmpb_adapters.results.run_result import FIRST
from gmpb_adapters.solvers.base import BuiltInSolver, Listing, Reaction, Solver
from gmpb_adapters.solvers.cooperative import CooperativeSolver, group_alone, new_seed
from gmpb_adapters.solvers.nevergrad_objects import FAMILIES, changed_options, own_name, parts_of, used_by
from gmpb_adapters.solvers.untouched import change_to, refusal, stock_names
from gmpb_adapters.user_code.description import Description
from gmpb_core.adapting.detection import Detection
from gmpb_core.adapting.problem import ChangingProblem
from gmpb_core.basics.errors import BadValueError, unknown_name
from gmpb_core.basics.options import join_options, split_options
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.scenario.memory import is_quick_to_try
from gmpb_core.scenario.scenario import Scenario
from gmpb_nevergrad import factories
from gmpb_nevergrad.function import CountedFunction, GMPBFunction
from gmpb_nevergrad.needs import configured_bytes
from gmpb_nevergrad.reactive import NEEDLESS_WARNINGS, ReactiveOptimizer

TESTED = (
    *("OnePlusOne", "CauchyOnePlusOne", "DiscreteOnePlusOne"),
    *("PortfolioDiscreteOnePlusOne", "DiscreteLenglerOnePlusOne"),
    *("DE", "TwoPointsDE", "RotatedTwoPointsDE", "NoisyDE", "LhsDE", "QODE"),
    *("PSO", "RealSpacePSO", "QOPSO", "SQOPSO"),
    *("CMA", "DiagonalCMA", "OldCMA", "TBPSA", "NaiveTBPSA", "ES", "EDA", "SPSA"),
    *("Powell", "Cobyla", "NelderMead", "SQP"),
    *("RandomSearch", "ScrHammersleySearch"),
    *("MetaModel", "Portfolio", "Shiwa", "NGOpt", "NgIohTuned"),
)
COOPERATING = ("OnePlusOne", "TwoPointsDE", "RealSpacePSO", "CMA")
BEGIN_AT_OLD_BEST = {
    f"nevergrad:{name}" for name in ("OnePlusOne", "DiscreteOnePlusOne", "Powell", "Cobyla", "NelderMead")
}
"""A warm restart of these always evaluated the old best point, so the revision that added that skips them."""
RANDOM_AT_IMPORT = ("PolyLN",)
"""nevergrad draws the scales of these as it is imported, so no two processes agree on them."""
CLIPPED_NAN = r"Clipping very high value (1e\+100|5e\+20) "
"""nevergrad warns of the stand-in for a user's NaN, and again of what it has clipped that to."""
LEAST_BUDGET = 100
"""The smallest that a nevergrad optimizer is given. Some cannot divide less among their stages."""


class NevergradSolver(BuiltInSolver):
    """Runs a factory's optimizer inside a `ReactiveOptimizer`."""

    takes_own_reaction = True
    distributions = ("nevergrad", "cma")

    def __init__(self, name: str, factory: Any) -> None:
        self.name = f"nevergrad:{name}"
        self.reactions = factories.reactions_of(factory)
        self.auto = factories.auto_reaction(factory)
        self.reasons = factories.reasons_against(factory)
        self.factory = factory

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        try:
            factories.trial_run(self.factory, scenario.dimension, factories.inner_budget(reaction, scenario))
        except ImportError as error:
            raise BadValueError(f"{self.name} needs a package that is missing or too new: {error}") from error
        except (AssertionError, ArithmeticError, LookupError, RuntimeError, TypeError, ValueError) as error:
            raise BadValueError(f"{self.name} cannot start on {scenario.name}: {error!r}") from error

    def revision_for(self, reaction: str, detection: str) -> int:
        revision = _member_revision(reaction)
        return revision + 1 if revision > FIRST and self.name not in BEGIN_AT_OLD_BEST else revision

    def cooperating(self, true_groups: dict[str, bool]) -> Solver:
        """Return the solver that gives each group of variables a copy of this optimizer."""
        return CooperativeNevergradSolver(self, true_groups)

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        function = GMPBFunction(problem) if isinstance(problem, Benchmark) else CountedFunction(problem)
        optimizer = ReactiveOptimizer(
            self.factory, function, reaction=reaction, detection=detection, seed=seed
        )
        # This is what `minimize` does with one worker, without its queues of jobs and its timers.
        with optimizer, _long_run(scenario.budget):
            while optimizer.num_ask < optimizer.budget:
                candidate = optimizer.ask()
                optimizer.tell(candidate, function._loss(candidate.value))
        return optimizer.details

    def _needed_bytes(self, scenario: Scenario, reaction: Reaction) -> int:
        budget = factories.inner_budget(reaction, scenario)
        return factories.needed_bytes(self.factory, scenario.dimension, budget)


class NamedSolver(NevergradSolver):
    """The optimizer of a name. A name that the user has put into nevergrad's registry is their own code."""

    def __init__(self, entry: str, options: dict[str, Any], factory: Any) -> None:
        super().__init__(join_options(entry, options), factory)
        self._entry = entry

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        if self._is_stock and (change := _change_to(self._entry)):
            raise refusal(self.name, change)
        super().check(scenario, reaction, detection)

    @functools.cached_property
    def _is_stock(self) -> bool:
        return self._entry in stock_names(__name__)

    def _own_code(self) -> list[object]:
        return [] if self._is_stock else parts_of(self.factory)


class OwnSolver(NevergradSolver):
    """An optimizer that no stock name builds, and so counts as the user's code."""

    def _own_code(self) -> list[object]:
        return parts_of(self.factory)


class CooperativeNevergradSolver(CooperativeSolver):
    """One nevergrad optimizer for each group, with the group's share of the budget it would have alone."""

    def revision_for(self, reaction: str, detection: str) -> int:
        return _member_revision(reaction)  # The context vector has always kept the old best point.

    def search(
        self,
        problem: ChangingProblem,
        scenario: Scenario,
        reaction: Reaction,
        detection: Detection,
        seed: int,
    ) -> dict[str, Any]:
        with _long_run(scenario.budget):
            return super().search(problem, scenario, reaction, detection, seed)

    def _group_alone(self, size: int, scenario: Scenario, reaction: Reaction) -> Scenario:
        factory, budget = self._stock.factory, _share_of_budget(size, scenario, reaction)
        can_be_built = is_quick_to_try(configured_bytes(factory, size, budget))
        return group_alone(
            scenario, usable_dimension(factory, size, budget) if can_be_built else size, budget
        )

    def _new_optimizer(
        self, context: Context, rng: np.random.Generator, scenario: Scenario, reaction: str
    ) -> CooperativeOptimizer:
        def new_member(subproblem: Subproblem) -> Member:
            budget = _share_of_budget(subproblem.size, scenario, reaction)
            return NevergradMember(subproblem, self._stock.factory, reaction, new_seed(rng), budget)

        return Cooperation(context, new_member, reaction)


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """Return the solver for a name in nevergrad's registry or in `ng.families`, with its options."""
    registry = factories.registered()
    if name not in registry and name not in FAMILIES:
        raise unknown_name(
            "optimizer", f"nevergrad:{name}", [f"nevergrad:{n}" for n in (*registry, *FAMILIES)]
        )
    is_plain = name in registry and not options
    return NamedSolver(name, options, registry[name] if is_plain else _configured(name, options))


def from_object(optimizer: object, options: Mapping[str, object]) -> Solver:
    """Return the solver for an optimizer class, or for a configured optimizer with its own options."""
    factory = factories.as_factory(optimizer)
    name, kind = factories.name_of(factory), type(factory)
    if factories.registered().get(name) is factory:
        if name not in stock_names(__name__) or not _change_to(name):
            return NamedSolver(name, {}, factory)
    elif FAMILIES.get(kind.__name__) is kind and not _change_to(kind.__name__):
        with contextlib.suppress(ValueError):  # Its settings are not all literals, or nevergrad refuses them.
            named = from_name(*split_options(join_options(kind.__name__, changed_options(factory))))
            if isinstance(named, NamedSolver) and _digest(named.factory) == _digest(factory):
                return named
    return OwnSolver(own_name(factory), factory)


def stock_objects() -> dict[str, Callable[[], list[object]]]:
    """Return for each name a function that gives all that its optimizer or its family consists of."""
    entries = FAMILIES | factories.registered()
    return {name: functools.partial(_stock_parts, name, entry) for name, entry in entries.items()}


def listing() -> list[Listing]:
    """List the optimizers that are tested with every reaction. Other registry names work too."""
    solvers = [from_name(name, {}) for name in TESTED]
    return [Listing(solver.name, solver.reactions, solver.auto) for solver in solvers]


@contextlib.contextmanager
def _long_run(budget: int) -> Iterator[None]:
    """Hide needless warnings, and keep the garbage collector to the objects that the run makes.

    nevergrad's archive sets off a full collection every 20,000 evaluations, which would visit every module.
    Counting the frozen objects visits them too, so a shorter run leaves the collector alone.
    """
    with warnings.catch_warnings(), contextlib.ExitStack() as stack:
        warnings.filterwarnings("ignore", NEEDLESS_WARNINGS)
        warnings.filterwarnings("ignore", CLIPPED_NAN)
        if budget >= 20_000 and not gc.get_freeze_count():
            gc.freeze()
            stack.callback(gc.unfreeze)
        yield


def _stock_parts(name: str, entry: Any) -> list[object]:
    return [type(entry)] if name in RANDOM_AT_IMPORT else parts_of(entry)


def _change_to(name: str) -> str | None:
    return change_to(__name__, "nevergrad", used_by(name))


def _digest(factory: Any) -> str:
    return Description(parts_of(factory)).digest


def _configured(name: str, options: dict[str, Any]) -> Any:
    registry = factories.registered()
    if name not in registry:
        family, settings = FAMILIES[name], {}
    elif isinstance(registry[name], ConfiguredOptimizer):
        family, settings = type(registry[name]), registry[name].config()
    else:
        raise BadValueError(f"nevergrad:{name} takes no options")
    known = inspect.signature(family).parameters
    for option in options:
        if option not in known:
            raise unknown_name(f"option of nevergrad:{name}", option, known)
    try:
        return family(**settings | options)
    except (AssertionError, KeyError, TypeError, ValueError) as error:
        raise BadValueError(f"nevergrad refuses {join_options(name, options)}: {error!r}") from error


def _member_revision(reaction: str) -> int:
    """Return the revision of the `Reactor`, which an optimizer uses both alone and in cooperation."""
    # The default spread is 0.15. The user's own reaction, named module:function, may call `warm_restart`.
    if reaction == "warm-restart" or ":" in reaction:
        return 3
    return 2 if reaction.startswith("warm-restart") else FIRST


def _share_of_budget(size: int, scenario: Scenario, reaction: Reaction) -> int:
    return max(factories.inner_budget(reaction, scenario) * size // scenario.dimension, LEAST_BUDGET)
