"""Factories: nevergrad's optimizer classes and configured optimizers, and the reactions that suit each."""

import copy
import textwrap
import warnings
from typing import Any

import numpy as np
from nevergrad.optimization import base, oneshot, optimizerlib

from gmpb_core.adapting.global_random import GlobalRandomState
from gmpb_core.adapting.reactions import REACTIONS, NamedReaction, choose_reaction
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.scenario.memory import is_quick_to_try
from gmpb_core.scenario.scenario import Scenario
from gmpb_nevergrad import first_steps, needs
from gmpb_nevergrad.box import Box
from gmpb_nevergrad.memory import REFRESHABLE, WITH_POPULATION
from gmpb_nevergrad.threads import members, stop_threads, threaded


def registered() -> dict[str, Any]:
    """nevergrad's registry as it is now, without the stray space that ends one of its names."""
    return {name.strip(): factory for name, factory in base.registry.items()}


def as_factory(optimizer: object) -> Any:
    """The factory for a registry name, an optimizer class or a configured optimizer."""
    if isinstance(optimizer, str):
        known = registered()
        if optimizer.strip() not in known:
            raise unknown_name("nevergrad optimizer", optimizer, known)
        return known[optimizer.strip()]
    if isinstance(optimizer, base.ConfiguredOptimizer):
        return optimizer
    if isinstance(optimizer, type) and issubclass(optimizer, base.Optimizer):
        return optimizer
    raise BadTypeError(
        "expected a name such as 'DE', or what makes an optimizer, such as ng.optimizers.DE or "
        f"ng.families.DifferentialEvolution(popsize=50), not {optimizer!r}; each run and each restart "
        "needs a new optimizer"
    )


def reasons_against(factory: Any) -> dict[str, str]:
    """The reactions that cannot work with a factory's optimizers, each with its reason."""
    kind, settings = _unwrapped(factory)
    reasons = {}
    if not issubclass(kind, REFRESHABLE):
        reasons["reevaluate"] = "only the OnePlusOne, DE and PSO families have values that can be refreshed"
    if not issubclass(kind, WITH_POPULATION):
        reasons["diversify"] = "only the DE and PSO families have members that can be replaced"
    if obstacle := first_steps.obstacle(settings):
        reasons["warm-restart"] = obstacle
    return reasons


def reactions_of(factory: Any) -> tuple[str, ...]:
    """The words of the reactions that work with a factory's optimizers."""
    refused = reasons_against(factory)
    return tuple(word for word in REACTIONS if word not in refused)


def auto_reaction(factory: Any) -> str:
    """What "auto" stands for. A warm restart was the best reaction of every family that was measured."""
    return "restart" if "warm-restart" in reasons_against(factory) else "warm-restart"


def checked_reaction(reaction: object, factory: Any) -> NamedReaction:
    """Resolve "auto", and refuse a reaction that cannot work with a factory's optimizers."""
    supported, reasons = reactions_of(factory), reasons_against(factory)
    return choose_reaction(reaction, name_of(factory), supported, auto_reaction(factory), reasons)


def _unwrapped(factory: Any) -> tuple[type, dict[str, Any]]:
    """The class of a factory's optimizers, and their configuration."""
    settings = {}
    while isinstance(factory, base.ConfiguredOptimizer):
        factory, settings = factory._OptimizerClass, factory.config()
    return factory, settings


def inner_budget(reaction: object, scenario: Scenario, num_workers: int = 1) -> int:
    """The budget that an optimizer is given: the evaluations that it will live for."""
    if callable(reaction) or NamedReaction.parse(reaction).word not in ("restart", "warm-restart"):
        return scenario.budget
    # When one worker makes an environment's last evaluation, each of the others may hold a candidate.
    return scenario.change_frequency + num_workers - 1


def name_of(factory: Any) -> str:
    """What nevergrad calls a factory."""
    return str(factory.__name__ if isinstance(factory, type) else factory.name).strip()


def build(factory: Any, parametrization: Any, budget: int, num_workers: int) -> Any:
    """Make an optimizer. Wizards inside it choose at once, so that what they chose can be checked."""
    if num_workers > 1 and factory.no_parallelization:
        raise BadValueError(f"{name_of(factory)} takes one point at a time; use num_workers=1")
    optimizer = factory(parametrization, budget=budget, num_workers=num_workers)
    for member in members(optimizer):
        choice_of(member)
    return optimizer


def choice_of(optimizer: Any) -> str | None:
    """The name of the algorithm that a wizard has chosen. It chooses when it is first asked."""
    if not isinstance(optimizer, optimizerlib.NGOptBase | optimizerlib.ChoiceBase):
        return None
    # A portfolio's name lists all its members, and can take thousands of characters.
    return choice_of(optimizer.optim) or textwrap.shorten(optimizer.optim.name, 120)


def needed_bytes(factory: Any, dimension: int, budget: int) -> int:
    """The least memory that a factory's optimizer needs."""
    configured = needs.configured_bytes(factory, dimension, budget)
    if not is_quick_to_try(configured):
        return configured
    return max(configured, needs.built_bytes(_parts(factory, dimension, budget)))


def trial_run(factory: Any, dimension: int, budget: int) -> None:
    """Make an optimizer and ask each kind of part for a point, so that a missing package shows now.

    What is too large to try quickly is left alone.
    """
    if not is_quick_to_try(needs.configured_bytes(factory, dimension, budget)):
        return
    parts = _parts(factory, dimension, budget)
    with GlobalRandomState(0), warnings.catch_warnings(action="ignore"):
        try:
            for part in {(type(part), part.name): part for part in parts}.values():
                if not is_quick_to_try(needs.built_bytes([part]), dimension):
                    continue
                is_leaf = len(list(members(part))) == 1
                if is_leaf and not isinstance(part, oneshot.OneShotOptimizer):  # Those may draw all at once.
                    part.num_objectives = 1  # Some put off their start until they know.
                    part.ask()
        except RuntimeError as error:
            # Whether a thread's error comes as it is or wrapped is a race.
            raise (error.__cause__ or error) from None
        finally:
            stop_threads(threaded(parts))


def _parts(factory: Any, dimension: int, budget: int) -> list[Any]:
    """A new optimizer that nothing has asked yet, and all those inside it."""
    with GlobalRandomState(0), warnings.catch_warnings(action="ignore"):
        box = Box.whole(-np.ones(dimension), np.ones(dimension))
        return list(members(build(copy.deepcopy(factory), box, budget, num_workers=1)))


def is_reproducible(optimizer: Any) -> bool:
    """False if no seed can fix its path: CmaFmin2 seeds itself from the clock, and voxelize stops by it."""
    return not any(
        vars(member).get("method") == "CmaFmin2" or vars(member).get("algorithm") == "voxelize"
        for member in members(optimizer)
    )
