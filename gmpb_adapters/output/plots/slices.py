"""A landscape along one or two of its variables, with all others held at the optimum."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError, whole_number
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.scenario import Scenario

LARGEST_MATRIX = 5000


class Slice(NamedTuple):
    """Values on a grid that passes through the optimum.

    Attributes:
        environment: its index, from 0.
        variables: the one or two that vary.
        ticks: the grid's coordinates along each of them.
        values: by the second variable, if there is one, and then by the first, as matplotlib takes them.
        optimum: its coordinates in those variables.
    """

    environment: int
    variables: tuple[int, ...]
    ticks: list[Array]
    values: Array
    optimum: Array

    @property
    def holds_optimum(self) -> bool:
        """Whether the optimum lies within the grid."""
        return all(line[0] <= at <= line[-1] for line, at in zip(self.ticks, self.optimum, strict=True))


def checked_variables(variables: Iterable[int] | None, landscape: Landscape) -> tuple[int, ...]:
    """Return the variables to draw: by default two of the smallest group, or else the first two."""
    if variables is None:
        groups = [sorted(group) for group in landscape.groups if len(group) > 1]
        return tuple(min(groups, key=len, default=range(landscape.dimension))[:2])
    if not isinstance(variables, Iterable):
        raise BadTypeError(f"variables must be a list such as [0, 7], not {variables!r}")
    chosen = [whole_number("a variable", variable, 0) for variable in variables]
    if len(chosen) not in (1, 2) or len(set(chosen)) < len(chosen):
        raise BadValueError(f"choose one variable or two different ones, not {chosen}")
    if max(chosen) >= landscape.dimension:
        raise BadValueError(
            f"the variables go from 0 to {landscape.dimension - 1}; there is no {max(chosen)}"
        )
    return tuple(chosen)


def slices(
    scenario: Scenario, seed: int, environments: range, variables: Sequence[int] | None, resolution: int
) -> Iterator[Slice]:
    """Yield the slice of each of the environments, with `resolution` points along each variable."""
    if not 0 <= environments.start < environments.stop <= scenario.environments:
        last = scenario.environments - 1
        raise BadValueError(f"the environments go from 0 to {last}; there is no {environments.start}")
    # Landscapes do not depend on the change frequency, so one evaluation can stand for an environment.
    benchmark = Benchmark(replace(scenario, change_frequency=1), seed)
    chosen = checked_variables(variables, benchmark.landscape)
    for environment in range(environments.stop):
        if environment in environments:
            piece = slice_of(benchmark.landscape, chosen, benchmark.lower, benchmark.upper, resolution)
            yield piece._replace(environment=environment)
        benchmark.evaluate(benchmark.lower)


def interaction_matrix(landscape: Landscape) -> Array:
    """Return a matrix with 1 where two variables belong to one sub-function, and 0 elsewhere."""
    if landscape.dimension > LARGEST_MATRIX:
        raise BadValueError(
            f"the matrix is drawn for at most {LARGEST_MATRIX:,} variables, not {landscape.dimension:,}"
        )
    matrix = np.zeros((landscape.dimension, landscape.dimension))
    for group in landscape.groups:
        matrix[np.ix_(group, group)] = 1
    return matrix


def slice_of(
    landscape: Landscape, variables: tuple[int, ...], lower: Array, upper: Array, resolution: int
) -> Slice:
    """Return the slice of a landscape within a box, as that of environment 0."""
    optimum = landscape.optimum_position
    ticks = [np.linspace(lower[index], upper[index], resolution) for index in variables]
    for line, index in zip(ticks, variables, strict=True):
        if line[0] < optimum[index] < line[-1]:
            # A peak is sharp: a grid that missed its tip would show it too low.
            line[1 + np.abs(line[1:-1] - optimum[index]).argmin()] = optimum[index]
    points = np.tile(optimum, (resolution, 1))
    points[:, variables[0]] = ticks[0]
    if len(variables) == 1:
        values = landscape.evaluate(points)
    else:
        values = np.empty((resolution, resolution))
        for row, coordinate in enumerate(ticks[1]):
            points[:, variables[1]] = coordinate
            values[row] = landscape.evaluate(points)
    return Slice(0, variables, ticks, values, optimum[list(variables)])
