"""An optimizer with its reaction and its detection: all of a run but the instance."""

import functools
import importlib.metadata
import inspect
from dataclasses import dataclass
from typing import Self

from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.base import BuiltInSolver, Reaction, Solver
from gmpb_adapters.solvers.declaration import check_declaration, check_revision
from gmpb_adapters.solvers.names import callable_name
from gmpb_adapters.user_code.importing import import_callable
from gmpb_adapters.user_code.travel import PickledOptimizer, pack
from gmpb_core.adapting.detection import Detection, Sentinel, checked_detection, require_room_for_sentinels
from gmpb_core.adapting.reactions import choose_reaction
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import keyword, split_options, without_options
from gmpb_core.scenario.memory import require_memory
from gmpb_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class OptimizerSetup:
    """Make one with `checked`. Its reaction is never "auto"."""

    solver: Solver
    reaction: Reaction
    detection: Detection

    @classmethod
    def checked(
        cls, optimizer: object, reaction: Reaction, detection: Detection, *scenarios: Scenario
    ) -> Self:
        """Check everything that can be checked before a run on these scenarios starts."""
        solver = find_solver(optimizer)
        if not isinstance(solver, BuiltInSolver):
            check_declaration(solver)
        setup = cls(solver, _reaction(solver, reaction), _detection(solver, keyword(detection)))
        check_revision(solver, *setup.names[1:])
        for name in solver.distributions:
            try:
                importlib.metadata.version(name)
            except importlib.metadata.PackageNotFoundError as error:
                raise BadValueError(f"{solver.name} needs the distribution {name}; install it") from error
        for scenario in scenarios:
            try:
                solver.check(scenario, setup.reaction, setup.detection)
            except ValueError as error:
                if isinstance(solver, BuiltInSolver):
                    raise
                raise BadValueError(str(error)) from error  # It is then a refusal, shown without a traceback.
            require_room_for_sentinels(setup.detection, scenario)
            size = solver._needed_bytes(scenario, setup.reaction)
            require_memory(
                f"{solver.name} on {scenario.name}", size, scenario, "use fewer points or variables"
            )
        return setup

    @property
    def names(self) -> tuple[str, str, str]:
        """The names that results give to the optimizer, the reaction and the detection."""
        reaction = self.reaction if isinstance(self.reaction, str) else callable_name(self.reaction)
        return self.solver.name, reaction, str(self.detection)

    @property
    def own_code(self) -> list[object]:
        """The user's own objects that take part in the run."""
        return self.solver._own_code() + [self.reaction] * callable(self.reaction)

    def packed(self) -> PickledOptimizer:
        """Pickle it for a worker, with the user's code as it is now."""
        return pack(self, self.own_code, self.solver.name, type(self.solver).__module__)


def names_a_function(reaction: object) -> bool:
    """Return whether a reaction is given as `module:function`."""
    return isinstance(reaction, str) and ":" in without_options(reaction)


def _reaction(solver: Solver, reaction: Reaction) -> Reaction:
    """Resolve "auto" or a function's name, and refuse a reaction that cannot work."""
    if not (callable(reaction) or names_a_function(reaction)):
        auto = solver.auto or solver.reactions[0]
        return str(choose_reaction(keyword(reaction), solver.name, solver.reactions, auto, solver.reasons))
    if not solver.takes_own_reaction:
        raise BadValueError(
            f"a function as the reaction cannot work with {solver.name}; "
            f"use {', '.join(solver.reactions)} or auto"
        )
    if callable(reaction):
        return reaction
    name, options = split_options(reaction)
    function = import_callable(name)
    if isinstance(function, type):
        function, options = function(**options), {}
    try:
        inspect.signature(function).bind("optimizer", **options)
    except TypeError as error:
        raise BadValueError(f"{name} cannot be called as function(optimizer, **options): {error}") from error
    return functools.partial(function, **options) if options else function


def _detection(solver: Solver, detection: Detection) -> Detection:
    detection = "sentinel" if detection == Sentinel() else checked_detection(detection)
    if ("sentinel" if isinstance(detection, Sentinel) else detection) not in solver.detections:
        raise BadValueError(f"{solver.name} works only with the detection {' or '.join(solver.detections)}")
    return detection
