"""How an instance starts, and how it changes (equations 5 to 12)."""

import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np

from gmpb_core.basics.arrays import Array, Indices, starts
from gmpb_core.basics.errors import BadValueError
from gmpb_core.generation.draws import Draws, NativeDraws
from gmpb_core.generation.edolab.draws import MatlabDraws, PythonDraws
from gmpb_core.generation.streams import Stream
from gmpb_core.kernel.peaks import Layout, Peaks
from gmpb_core.kernel.rotations import apply_givens, shuffle
from gmpb_core.scenario import edolab_limits as limits
from gmpb_core.scenario.memory import peak_bytes, require_memory
from gmpb_core.scenario.scenario import NATIVE, RECORDED, Scenario
from gmpb_core.scenario.settings import INTERVAL_LIMITS

DRAWS: dict[str, type[Draws]] = {NATIVE: NativeDraws, limits.MATLAB: MatlabDraws, limits.PYTHON: PythonDraws}


@dataclass(frozen=True, eq=False)
class State:
    """One environment, with all that the next is made from. Its arrays are never written to."""

    environment: int
    peaks: Peaks
    angles: Array
    anchors: Array | None  # R(0), kept only for anchored rotation
    position: Any = None  # of the generator, after the draws for this environment


def unit_vectors(vectors: Array, sizes: Indices) -> Array:
    """Scale to length 1 each of the vectors that lie end to end in `vectors`."""
    lengths: Array = np.sqrt(np.add.reduceat(vectors * vectors, starts(sizes)[:-1]))
    return vectors / np.repeat(lengths, sizes)


class Dynamics:
    """The sequence of environments of one scenario and seed. It has no state of its own to advance."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        require_instance(scenario, seed)
        _warn_of_foreign_settings(scenario)
        self._generator = scenario.generator
        self._seed = seed
        self._sizes = scenario.sizes
        self._settings = scenario.subfunction_settings()
        self._intervals = {
            name: np.array([settings.interval(name) for settings in self._settings], dtype=np.float64).T
            for name in INTERVAL_LIMITS
        }
        variables = np.arange(scenario.dimension)
        if DRAWS[self._generator].shuffles_variables:
            shuffle(variables, self._stream("variables").raw(len(variables)))
        fewest, most = self._intervals["peaks"]
        counts = fewest + np.floor((most - fewest + 1) * self._stream("peaks").uniform(len(most)))
        self.layout = Layout(variables, np.array(self._sizes), counts.astype(np.int64), self.drawn("weight"))
        self._rotated = [
            index
            for index, settings in enumerate(self._settings)
            if self._sizes[index] > 1 and settings.rotation != "none"
        ]

    def drawn(self, setting: str) -> Array:
        """Each sub-function's value of a setting that is drawn once, such as a severity."""
        low, high = self._intervals[setting]
        values: Array = low + (high - low) * self._stream(setting).uniform(len(low))
        return values

    def box(self) -> tuple[Array, Array]:
        """The lower and the upper bound of each variable."""
        bounds = np.empty((2, len(self.layout.variables)))
        bounds[:, self.layout.variables] = np.repeat(self._intervals["bounds"], self.layout.sizes, axis=1)
        return bounds[0], bounds[1]

    def start(self) -> State:
        """Environment 0, with every quantity uniform in its range."""
        counts, coordinates = self.layout.counts, self.layout.counts * self.layout.sizes
        draws = self._draws(0, None)

        def uniform(interval: str, repeats: Indices) -> Array:
            low, high = np.repeat(self._intervals[interval], repeats, axis=1)
            values: Array = low + (high - low) * draws.uniform(interval, len(low))
            return values

        peaks = Peaks(
            self.layout,
            centers=uniform("bounds", coordinates),
            heights=uniform("height_range", counts),
            widths=self._rounded(uniform("width_range", coordinates)),
            tau=uniform("tau_range", counts),
            eta=uniform("eta_range", 4 * counts),
            rotations=self._first_rotations(draws),
        )
        anchored = any(settings.rotation == "anchored" for settings in self._settings)
        return State(
            0, peaks, uniform("angle_range", counts), peaks.rotations if anchored else None, draws.position
        )

    def change(self, state: State) -> State:
        """The environment after `state`."""
        environment, old = state.environment + 1, state.peaks
        counts, coordinates = self.layout.counts, self.layout.counts * self.layout.sizes
        draws = self._draws(environment, state.position)

        def moved(values: Array, severity: str, interval: str, repeats: Indices) -> Array:
            steps = draws.normal(severity, len(values))
            if severity == "shift_severity":  # A centre moves by exactly its severity.
                steps = unit_vectors(steps, self.layout.peak_sizes)
            low, high = np.repeat(self._intervals[interval], repeats, axis=1)
            return draws.mirror(values + np.repeat(self.drawn(severity), repeats) * steps, low, high)

        angles = moved(state.angles, "angle_severity", "angle_range", counts)  # equation 9
        peaks = Peaks(
            self.layout,
            centers=moved(old.centers, "shift_severity", "bounds", coordinates),  # 6
            heights=moved(old.heights, "height_severity", "height_range", counts),  # 7
            widths=self._rounded(moved(old.widths, "width_severity", "width_range", coordinates)),  # 8
            eta=moved(old.eta, "eta_severity", "eta_range", 4 * counts),  # 10
            tau=moved(old.tau, "tau_severity", "tau_range", counts),  # 11
            rotations=self._next_rotations(state, draws.turn * angles, draws),  # 5
        )
        return State(environment, peaks, angles, state.anchors, draws.position)

    def _stream(self, purpose: str) -> Stream:
        """Return the stream for a quantity that is drawn once in a run. Every generator uses the same one."""
        return Stream(self._seed, self._sizes, 0, purpose)

    def _draws(self, environment: int, position: Any) -> Draws:
        return DRAWS[self._generator](self._seed, self.layout, self._settings, environment, position)

    def _rounded(self, widths: Array) -> Array:
        """Give each round peak its first width along all axes."""
        sizes = self.layout.peak_sizes
        is_round = np.repeat([settings.round_peaks for settings in self._settings], self.layout.counts)
        return np.where(np.repeat(is_round, sizes), np.repeat(widths[starts(sizes)[:-1]], sizes), widths)

    def _first_rotations(self, draws: Draws) -> Array:
        rotations = np.ones(self.layout.first_entry[-1])
        for index in np.flatnonzero(self.layout.sizes > 1).tolist():
            self.layout.matrices(rotations, index)[:] = np.eye(self._sizes[index])
        for index in self._rotated:
            for matrix, drawn in zip(
                self.layout.matrices(rotations, index), draws.first_rotations(index), strict=True
            ):
                matrix[:] = drawn
        return rotations

    def _next_rotations(self, state: State, angles: Array, draws: Draws) -> Array:
        rotations = state.peaks.rotations.copy()
        for index in self._rotated:
            matrices = self.layout.matrices(rotations, index)
            for k, (matrix, planes) in enumerate(zip(matrices, draws.plane_orders(index), strict=True)):
                angle = angles[self.layout.first_peak[index] + k]
                if state.anchors is not None and self._settings[index].rotation == "anchored":
                    # R(0) G is the transpose of G' R(0)', and G_pq(angle)' is G_pq(-angle).
                    transposed = self.layout.matrices(state.anchors, index)[k].T.copy()
                    apply_givens(transposed, planes, -angle)
                    matrix[:] = transposed.T
                else:
                    apply_givens(matrix, planes, angle)
        return rotations


def require_instance(scenario: Scenario, seed: int) -> None:
    """Refuse an instance that cannot be made. This makes nothing."""
    if scenario.generator == RECORDED:
        raise BadValueError(
            f"the scenario {scenario.name} only describes recorded landscapes, and no seed makes them; pass "
            "the benchmark of Benchmark.from_landscapes to GMPBProblem or GMPBFunction"
        )
    limits.require_seed(scenario.generator, seed)
    require_memory(f"the peaks of {scenario.name}", peak_bytes(scenario), scenario, "use fewer peaks")


def _warn_of_foreign_settings(scenario: Scenario) -> None:
    if scenario.generator != NATIVE and (
        foreign := limits.foreign_settings(scenario.subfunction_settings()[0])
    ):
        warnings.warn(
            f"{scenario.name} draws EDOLAB's random numbers, but its instances are not EDOLAB's, which has "
            f"no {', '.join(foreign)}. To get EDOLAB's, start from a competition scenario, as in "
            f"get_scenario('cec2025-f2', groups=(8,), peaks=20, generator={scenario.generator!r})",
            stacklevel=4,
        )
