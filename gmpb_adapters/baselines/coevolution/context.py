"""What all cooperative optimizers share: groups found at the budget's cost, and the context vector."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

import numpy as np

from gmpb_adapters.baselines.coevolution.grouping import (
    TOLERANCE,
    DifferentialGrouping,
    Groups,
    checked_groups,
)
from gmpb_adapters.baselines.objective import ChangeNoticed, Objective
from gmpb_core.adapting.problem import WORST_LOSS
from gmpb_core.basics.arrays import Array, Indices, starts
from gmpb_core.basics.errors import BudgetExhaustedError
from gmpb_core.kernel.compiling import compiled

PATIENCE = 10
"""Grouping is given up if DG2 would take more environments than this, or grouping by sets more rounds."""

BATCH_NUMBERS = 2**16
"""The most coordinates in one batch of points, so that it stays in the processor's cache."""


def find_groups(objective: Objective) -> tuple[Groups, bool]:
    """Run DG2 on a changing function. Changes leave the groups as they are, so it goes on where it was.

    Returns:
        The groups, and whether all pairs were judged. If not, the variables in doubt form one group.
    """
    grouping = DifferentialGrouping(objective.lower, objective.upper)
    unsignalled = 0
    while not grouping.finished:
        # Sentinels may later signal a change that the grouping met first, so the two counts are not added.
        if max(objective.changes, unsignalled) > PATIENCE * grouping.progress:
            grouping.give_up()
            return grouping.groups(), False
        with contextlib.suppress(ChangeNoticed):
            _group_until_change(grouping, objective)
            unsignalled += 1
    return grouping.groups(), True


def _group_until_change(grouping: DifferentialGrouping, objective: Objective) -> None:
    single_moves = grouping.single_moves()
    singles = objective.evaluate(single_moves)
    while not grouping.finished:
        # The base point comes last once more, to expose a change that sentinels have not noticed yet.
        values = objective.evaluate(np.vstack((grouping.double_moves(), single_moves[0])))
        if abs(values[-1] - singles[0]) > TOLERANCE * abs(singles[0]):
            return
        grouping.judge(singles, values[:-1])


class Context:
    """The best known values of all variables, inside which a candidate for one group is scored.

    The function is a sum over groups, so a candidate's score can be its own group's term, up to a
    constant. Scores stay comparable while other groups improve. At a change the constants are set anew,
    such that each part of the vector keeps its score.

    Attributes:
        sizes: of the groups.
        variables, first_variable: those of all groups end to end, and where each group begins.
        vector: the context vector.
        scores: for each group, the score of its part of the vector.
    """

    def __init__(self, objective: Objective, groups: Groups, rng: np.random.Generator) -> None:
        self.objective = objective
        self.sizes = np.array([len(group) for group in groups])
        self.variables: Indices = np.concatenate(groups)
        self.first_variable = starts(self.sizes)
        self.vector: Array = rng.uniform(objective.lower, objective.upper)
        self.scores = np.zeros(len(groups))
        self._owner_of_variable = np.repeat(np.arange(len(groups)), self.sizes)[np.argsort(self.variables)]
        self._value: float | None = None
        self._rng = rng
        self._last_best: Array | None = None
        self._lowest = np.inf

    def score(self, owners: Indices, coordinates: Array, persist: bool = True) -> Array:
        """Score candidates, and take each group's best into the vector if it is an improvement.

        Args:
            owners: the group of each candidate.
            coordinates: those of all the candidates, end to end.
            persist: at a change, evaluate again the candidates whose values it spoiled. Otherwise
                `ChangeNoticed` is raised.
        """
        scores = np.empty(len(owners))
        done, batch = 0, max(BATCH_NUMBERS // len(self.vector), 1)
        while done < len(owners):
            rows = slice(done, done + batch)
            try:
                scores[rows], used = self._score_batch(owners[rows], coordinates)
                done, coordinates = rows.stop, coordinates[used:]
            except ChangeNoticed:
                # Halved, because the batch may be longer than a whole environment.
                self._value, batch = None, (len(owners[rows]) + 1) // 2
                if not persist:
                    raise
        return scores

    def _score_batch(self, owners: Indices, coordinates: Array) -> tuple[Array, int]:
        if self._value is None:
            self._value = self._evaluate_vector()
        points, used = _embed(self.vector, self.variables, self.first_variable, owners, coordinates)
        values = self.objective.evaluate(points)
        self._lowest = _soften_worst(values, min(self._lowest, self._value), self._value)
        scores: Array = self.scores[owners] + (values - self._value)
        improved, row = _adopt(points, owners, scores, self.vector, self.scores, self._owner_of_variable)
        if improved:
            # Improvements of several groups make a point that has not been evaluated yet.
            self._value, self._last_best = values[row] if improved == 1 else None, points[row]
        return scores, used

    def _evaluate_vector(self) -> float:
        """Return the vector's value. Where a user's loss is NaN no score has meaning, so it moves away."""
        objective = self.objective
        while (value := objective.evaluate(self.vector).item()) <= -WORST_LOSS:
            known, self._last_best = self._last_best, None
            self.vector[:] = self._rng.uniform(objective.lower, objective.upper) if known is None else known
        return float(value)


class CooperativeOptimizer(ABC):
    """The optimizers of all groups. They score through one `Context`, and watch `objective.changes`."""

    @property
    def details(self) -> dict[str, Any]:
        """Facts about the run so far, ready for JSON."""
        return {}

    @abstractmethod
    def iterate(self) -> None:
        """React if there has been a change, and search on."""

    def close(self) -> None:  # noqa: B027
        """Release whatever would outlast the run."""


def cooperate(
    objective: Objective,
    seed: int,
    new_optimizer: Callable[[Context, np.random.Generator], CooperativeOptimizer],
    true_groups: Groups | None = None,
    find: Callable[[Objective], tuple[Groups, bool]] = find_groups,
) -> dict[str, Any]:
    """Find the groups unless they are given, optimize for the rest of the budget, and say how it went."""
    rng = np.random.default_rng(seed)
    details: dict[str, Any] = {"true_groups": true_groups is not None, "grouping": "cut short by the end"}
    with contextlib.suppress(BudgetExhaustedError):
        if true_groups is None:
            groups, complete = find(objective)
            details["grouping"] = "found" if complete else "given up"
        else:
            groups, details["grouping"] = checked_groups(true_groups, objective.dimension), "given"
        with contextlib.closing(new_optimizer(Context(objective, groups, rng), rng)) as optimizer:
            with contextlib.suppress(BudgetExhaustedError):
                while True:
                    optimizer.iterate()
            details |= {"groups": len(groups)} | optimizer.details
    return {"detections": objective.changes} | details


@compiled
def _embed(
    vector: Array, variables: Indices, first_variable: Indices, owners: Indices, coordinates: Array
) -> tuple[Array, int]:
    """Write each candidate into a copy of the vector. Return those, and the number of coordinates taken."""
    points = np.empty((len(owners), len(vector)))
    used = 0
    for row, owner in enumerate(owners):
        for variable in range(len(vector)):
            points[row, variable] = vector[variable]
        for place in range(first_variable[owner], first_variable[owner + 1]):
            points[row, variables[place]] = coordinates[used]
            used += 1
    return points, used


@compiled
def _soften_worst(values: Array, lowest: float, value: float) -> float:
    """Put the stand-ins for NaN a little below the lowest true value so far, and return that value.

    Optimizers share out evaluations by the differences between scores, which a huge one would swamp.
    """
    for row in range(len(values)):
        if values[row] > -WORST_LOSS:
            lowest = min(lowest, values[row])
    for row in range(len(values)):
        if values[row] <= -WORST_LOSS:
            values[row] = lowest - ((value - lowest) or abs(lowest) or 1.0)
    return lowest


@compiled
def _adopt(
    points: Array, owners: Indices, scores: Array, vector: Array, best: Array, owner_of_variable: Indices
) -> tuple[int, int]:
    """Update `vector` and `best`. Return the number of groups that improved, and the last row taken."""
    winners = np.full(len(best), -1)
    improved, last = 0, -1
    for row in range(len(points)):
        owner = owners[row]
        if scores[row] > best[owner]:
            improved += int(winners[owner] < 0)
            best[owner], winners[owner], last = scores[row], row, row
    for variable in range(len(vector)):
        row = winners[owner_of_variable[variable]]
        if row >= 0:
            vector[variable] = points[row, variable]
    return improved, last
