"""What the OnePlusOne, DE and PSO families remember, and how to refresh or diversify it.

nevergrad has no general way: a point that is told again is averaged with its stale value.
"""

from collections.abc import Callable, Iterable
from functools import singledispatch
from typing import Any

import numpy as np
from nevergrad.optimization import base, utils
from nevergrad.optimization.differentialevolution import _DE
from nevergrad.optimization.optimizerlib import _PSO, _OnePlusOne

from gmpb_core.adapting.reactions import number_to_replace
from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError
from gmpb_nevergrad import regions

WITH_POPULATION = (_DE, _PSO)
REFRESHABLE = (_OnePlusOne, *WITH_POPULATION)

Losses = Callable[[list[Any]], Array]
Renew = Callable[[Any], Any]


def refresh(optimizer: Any, losses: Losses) -> None:
    """Evaluate each distinct point that steers the search, and forget the rest of the archive.

    An infeasible point has an infinite loss, and stays out of the archive and the bests.
    """
    bests = [best.parameter for best in optimizer.current_bests.values()]
    remembered = [candidate for candidate in bests if candidate.loss is not None] + _population(optimizer)
    distinct = {regions.position(each): each for each in remembered if each.satisfies_constraints()}
    if not remembered:
        return
    values = losses(list(distinct.values())).tolist() if distinct else []
    fresh = dict(zip(distinct, values, strict=True))

    def renew(stale: Any) -> Any:
        # A copy, because the user may hold the candidate and its loss.
        candidate = regions.exact_copy(stale)
        candidate.heritage.pop("best_parent", None)
        candidate.loss = fresh.get(regions.position(stale), np.inf)
        candidate.freeze()
        return candidate

    root = optimizer.parametrization
    optimizer.archive = utils.Archive()
    for name in optimizer.current_bests:
        optimizer.current_bests[name] = utils.MultiValue(root, np.inf, reference=root)
    for candidate in map(renew, distinct.values()):
        if candidate.loss < np.inf:
            optimizer._update_archive_and_bests(candidate, candidate.loss)
    optimizer._asked.clear()
    _install(optimizer, renew)


def replace_worst(optimizer: Any, share: float, box: regions.Bounds | None) -> None:
    """Put uniform random points in place of the worst members. They have no value until `refresh`."""
    population = optimizer.population
    ranked = sorted(population, key=lambda lineage: base._loss(population[lineage]), reverse=True)
    for lineage in ranked[: number_to_replace(share, len(ranked))]:
        newcomer = regions.feasible_candidate(optimizer.parametrization, box)
        newcomer.heritage["lineage"] = lineage
        if isinstance(optimizer, _PSO):
            newcomer.heritage["speed"] = np.zeros(optimizer.dimension)
        population[lineage] = newcomer


def _population(optimizer: Any) -> list[Any]:
    """Return the members, each followed by its personal best if it has one."""
    population = optimizer.population.values() if isinstance(optimizer, WITH_POPULATION) else ()
    return [point for member in population for point in (member, _personal_best(member))]


def _personal_best(member: Any) -> Any:
    return member.heritage.get("best_parent", member)


@singledispatch
def _install(optimizer: Any, renew: Renew) -> None:
    """Replace the values that a family keeps outside the archive."""
    raise BadTypeError(f"the memory of {optimizer.name} cannot be refreshed")


@_install.register(_OnePlusOne)
def _install_in_one_plus_one(optimizer: Any, renew: Renew) -> None:
    best = optimizer.current_bests["pessimistic"].mean
    optimizer._previous_best_loss, optimizer._max_loss = best, -np.inf
    # Only some mutations have these.
    for name, value in (("_doerr_current_best", best), ("_best_recent_loss", np.inf)):
        if hasattr(optimizer, name):
            setattr(optimizer, name, value)


@_install.register(_DE)
def _install_in_de(optimizer: Any, renew: Renew) -> None:
    optimizer.population = {lineage: renew(member) for lineage, member in optimizer.population.items()}
    _requeue(optimizer._uid_queue)


@_install.register(_PSO)
def _install_in_pso(optimizer: Any, renew: Renew) -> None:
    for lineage, stale in optimizer.population.items():
        particle = optimizer.population[lineage] = renew(stale)
        particle.heritage["best_parent"] = _best_of([particle, renew(_personal_best(stale))])
    optimizer._best = optimizer.current_bests["minimum"].parameter
    if optimizer.previous_candidate is not None:
        # An opposition-based start keeps it for its position alone.
        optimizer.previous_candidate = optimizer.previous_candidate.copy()
        optimizer.previous_candidate.heritage.pop("best_parent", None)
    _requeue(optimizer._uid_queue)


def _best_of(candidates: Iterable[Any]) -> Any:
    return min(candidates, key=base._loss)


def _requeue(queue: Any) -> None:
    """Candidates that workers still hold will be dropped, so their parents are due again."""
    for lineage in list(queue.asked):
        queue.tell(lineage)
