"""Environments that were recorded from other code, in place of a generator's."""

import hashlib
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.generation.dynamics import State
from gmpb_core.landscape.landscape import Landscape
from gmpb_core.scenario.scenario import RECORDED, Scenario


class RecordedDynamics:
    """Plays landscapes back in turn.

    Attributes:
        scenario: their structure and their clock. Its name holds a digest of the landscapes.
    """

    def __init__(
        self,
        landscapes: Iterable[Landscape | Mapping[str, Any]],
        change_frequency: int,
        bounds: tuple[float, float],
    ) -> None:
        if isinstance(landscapes, Mapping | str) or not isinstance(landscapes, Iterable):
            raise BadTypeError(
                f"expected a list with a landscape for each environment, not {type(landscapes).__name__}"
            )
        read = [_as_landscape(index, entry) for index, entry in enumerate(landscapes)]
        if not read:
            raise BadValueError("a benchmark needs at least one landscape")
        self._peaks = [landscape._peaks for landscape in read]
        sizes = self._peaks[0].layout.sizes.tolist()
        self.scenario = Scenario(
            name=f"recorded-{self._digest()}",
            generator=RECORDED,
            groups=tuple(size for size in sizes if size > 1),
            separable=sizes.count(1),
            peaks=(self._peaks[0].layout.counts.min(), self._peaks[0].layout.counts.max()),
            bounds=bounds,
            width_exponent=read[0]._width_exponent,
            change_frequency=change_frequency,
            environments=len(read),
            max_matrix_bytes=2**62,  # They are in memory already.
        )
        for index, landscape in enumerate(read):
            self._require_fitting(index, landscape)

    def box(self) -> tuple[Array, Array]:
        """Return the lower and the upper bound of each variable."""
        low, high = self.scenario.interval("bounds")
        return np.full(self.scenario.dimension, low), np.full(self.scenario.dimension, high)

    def start(self) -> State:
        """Return the first environment."""
        return State(0, self._peaks[0], np.empty(0), None)

    def change(self, state: State) -> State:
        """Return the environment after `state`."""
        return State(state.environment + 1, self._peaks[state.environment + 1], state.angles, None)

    def _digest(self) -> str:
        digest = hashlib.sha256()
        for peaks in self._peaks:
            for subfunction in peaks.subfunctions():
                digest.update(b"".join(np.asarray(part, "<f8").tobytes() for part in subfunction))
        return digest.hexdigest()[:8]

    def _require_fitting(self, index: int, landscape: Landscape) -> None:
        scenario = self.scenario
        if (landscape.dimension, landscape._width_exponent) != (scenario.dimension, scenario.width_exponent):
            raise BadValueError(
                f"landscape {index} has {landscape.dimension} variables and the width exponent "
                f"{landscape._width_exponent}, but the first has {scenario.dimension} and "
                f"{scenario.width_exponent}"
            )
        low, high = scenario.interval("bounds")
        if not low <= landscape.optimum_position.min() <= landscape.optimum_position.max() <= high:
            raise BadValueError(
                f"the optimum of landscape {index} lies outside the box from {low:g} to {high:g}; "
                "give its box as bounds=(low, high)"
            )


def _as_landscape(index: int, entry: Landscape | Mapping[str, Any]) -> Landscape:
    try:
        return entry if isinstance(entry, Landscape) else Landscape.from_dict(entry)
    except (TypeError, ValueError) as error:
        refusal = BadTypeError if isinstance(error, TypeError) else BadValueError
        raise refusal(f"landscape {index}: {error}") from error
