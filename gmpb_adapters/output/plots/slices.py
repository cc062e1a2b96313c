"""A landscape along one or two of its variables, with all others held at the optimum."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadValueError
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


def default_variables(landscape: Landscape) -> tuple[int, ...]:
    """Two variables of the smallest non-separable group; failing that, the first two."""
    groups = [sorted(group) for group in landscape.groups if len(group) > 1]
    return tuple(min(groups, key=len, default=range(landscape.dimension))[:2])


def slices(
    scenario: Scenario, seed: int, environments: range, variables: Sequence[int] | None, resolution: int
) -> Iterator[Slice]:
    """The slice of each of the environments, with `resolution` points along each variable."""
    if not 0 <= environments.start < environments.stop <= scenario.environments:
        last = scenario.environments - 1
        raise BadValueError(f"the environments go from 0 to {last}; there is no {environments.start}")
    # Landscapes do not depend on the change frequency, so one evaluation can stand for an environment.
    benchmark = Benchmark(replace(scenario, change_frequency=1), seed)
    chosen = _checked(variables, scenario.dimension) if variables else default_variables(benchmark.landscape)
    for environment in range(environments.stop):
        if environment in environments:
            yield _slice(benchmark, chosen, resolution)
        benchmark.evaluate(benchmark.lower)


def interaction_matrix(landscape: Landscape) -> Array:
    """1 where two variables belong to one sub-function, and 0 elsewhere."""
    if landscape.dimension > LARGEST_MATRIX:
        raise BadValueError(
            f"the matrix is drawn for at most {LARGEST_MATRIX:,} variables, not {landscape.dimension:,}"
        )
    matrix = np.zeros((landscape.dimension, landscape.dimension))
    for group in landscape.groups:
        matrix[np.ix_(group, group)] = 1
    return matrix


def _checked(variables: Sequence[int], dimension: int) -> tuple[int, ...]:
    if len(variables) > 2 or len(set(variables)) < len(variables):
        raise BadValueError(f"choose one variable or two different ones, not {list(variables)}")
    for variable in variables:
        if not 0 <= variable < dimension:
            raise BadValueError(f"the variables go from 0 to {dimension - 1}; there is no {variable}")
    return tuple(variables)


def _slice(benchmark: Benchmark, variables: tuple[int, ...], resolution: int) -> Slice:
    landscape, optimum = benchmark.landscape, benchmark.landscape.optimum_position
    ticks = [np.linspace(benchmark.lower[index], benchmark.upper[index], resolution) for index in variables]
    for line, index in zip(ticks, variables, strict=True):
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
    return Slice(benchmark.environment, variables, ticks, values, optimum[list(variables)])
