"""How an instance starts, and how it changes (equations 5 to 12)."""

from dataclasses import dataclass

import numpy as np

from gmpb_core.arrays import Array, Indices, starts
from gmpb_core.kernel.rotations import all_planes, apply_givens, orthonormalise_rows, shuffle
from gmpb_core.peaks import Layout, Peaks
from gmpb_core.scenario import Scenario
from gmpb_core.settings import INTERVAL_LIMITS
from gmpb_core.streams import Stream


@dataclass(frozen=True, eq=False)
class State:
    """One environment, with all that the next is made from. Its arrays are never written to."""

    environment: int
    peaks: Peaks
    angles: Array
    anchors: Array | None  # R(0), kept only for anchored rotation


def mirror(values: Array, low: Array, high: Array) -> Array:
    """Reflect each value at its bounds until it is inside (equation 12)."""
    span = high - low
    folded = np.mod(values - low, np.where(span > 0, 2 * span, 1.0))
    reflected = np.clip(low + np.minimum(folded, 2 * span - folded), low, high)
    return np.where((low <= values) & (values <= high), values, reflected)


def unit_vectors(vectors: Array, sizes: Indices) -> Array:
    """Scale to length 1 each of the vectors that lie end to end in `vectors`."""
    lengths: Array = np.sqrt(np.add.reduceat(vectors * vectors, starts(sizes)[:-1]))
    return vectors / np.repeat(lengths, sizes)


class Dynamics:
    """The sequence of environments of one scenario and seed. It has no state of its own to advance."""

    def __init__(self, scenario: Scenario, seed: int) -> None:
        self._seed = seed
        self._sizes = scenario.sizes
        self._settings = scenario.subfunction_settings()
        self._intervals = {
            name: np.array([settings.interval(name) for settings in self._settings], dtype=np.float64).T
            for name in INTERVAL_LIMITS
        }
        variables = np.arange(scenario.dimension)
        shuffle(variables, self._stream(0, "variables").raw(len(variables)))
        fewest, most = self._intervals["peaks"]
        counts = fewest + np.floor((most - fewest + 1) * self._stream(0, "peaks").uniform(len(most)))
        self.layout = Layout(variables, np.array(self._sizes), counts.astype(np.int64), self.drawn("weight"))
        self._rotated = [
            index
            for index, settings in enumerate(self._settings)
            if self._sizes[index] > 1 and settings.rotation != "none"
        ]

    def drawn(self, setting: str) -> Array:
        """Each sub-function's value of a setting that is drawn once, such as a severity."""
        low, high = self._intervals[setting]
        values: Array = low + (high - low) * self._stream(0, setting).uniform(len(low))
        return values

    def box(self) -> tuple[Array, Array]:
        """The lower and the upper bound of each variable."""
        bounds = np.empty((2, len(self.layout.variables)))
        bounds[:, self.layout.variables] = np.repeat(self._intervals["bounds"], self.layout.sizes, axis=1)
        return bounds[0], bounds[1]

    def start(self) -> State:
        """Environment 0, with every quantity uniform in its range."""
        counts, coordinates = self.layout.counts, self.layout.counts * self.layout.sizes

        def uniform(limits: str, repeats: Indices) -> Array:
            low, high = np.repeat(self._intervals[limits], repeats, axis=1)
            values: Array = low + (high - low) * self._stream(0, limits).uniform(len(low))
            return values

        peaks = Peaks(
            self.layout,
            centers=uniform("bounds", coordinates),
            heights=uniform("height_range", counts),
            widths=self._rounded(uniform("width_range", coordinates)),
            tau=uniform("tau_range", counts),
            eta=uniform("eta_range", 4 * counts),
            rotations=self._first_rotations(),
        )
        anchored = any(settings.rotation == "anchored" for settings in self._settings)
        return State(0, peaks, uniform("angle_range", counts), peaks.rotations if anchored else None)

    def change(self, state: State) -> State:
        """The environment after `state`."""
        environment, old = state.environment + 1, state.peaks
        counts, coordinates = self.layout.counts, self.layout.counts * self.layout.sizes

        def moved(values: Array, severity: str, limits: str, repeats: Indices) -> Array:
            steps = self._stream(environment, severity).normal(len(values))
            if severity == "shift_severity":  # A centre moves by exactly its severity.
                steps = unit_vectors(steps, self.layout.peak_sizes)
            low, high = np.repeat(self._intervals[limits], repeats, axis=1)
            return mirror(values + np.repeat(self.drawn(severity), repeats) * steps, low, high)

        angles = moved(state.angles, "angle_severity", "angle_range", counts)  # equation 9
        peaks = Peaks(
            self.layout,
            centers=moved(old.centers, "shift_severity", "bounds", coordinates),  # 6
            heights=moved(old.heights, "height_severity", "height_range", counts),  # 7
            widths=self._rounded(moved(old.widths, "width_severity", "width_range", coordinates)),  # 8
            eta=moved(old.eta, "eta_severity", "eta_range", 4 * counts),  # 10
            tau=moved(old.tau, "tau_severity", "tau_range", counts),  # 11
            rotations=self._next_rotations(state, angles),  # 5
        )
        return State(environment, peaks, angles, state.anchors)

    def _stream(self, environment: int, purpose: str) -> Stream:
        return Stream(self._seed, self._sizes, environment, purpose)

    def _rounded(self, widths: Array) -> Array:
        """Give each round peak its first width along all axes."""
        sizes = self.layout.peak_sizes
        is_round = np.repeat([settings.round_peaks for settings in self._settings], self.layout.counts)
        return np.where(np.repeat(is_round, sizes), np.repeat(widths[starts(sizes)[:-1]], sizes), widths)

    def _first_rotations(self) -> Array:
        rotations = np.ones(self.layout.first_entry[-1])
        for index in np.flatnonzero(self.layout.sizes > 1).tolist():
            self.layout.matrices(rotations, index)[:] = np.eye(self._sizes[index])
        for index in self._rotated:
            stream = self._stream(0, f"rotation {index}")
            draw = stream.normal if self._settings[index].initial_rotation == "normal" else stream.uniform
            for matrix in self.layout.matrices(rotations, index):
                columns = draw(matrix.size).reshape(matrix.shape)
                orthonormalise_rows(columns)
                matrix[:] = columns.T
        return rotations

    def _next_rotations(self, state: State, angles: Array) -> Array:
        rotations = state.peaks.rotations.copy()
        for index in self._rotated:
            stream = self._stream(state.environment + 1, f"rotation {index}")
            planes = all_planes(self._sizes[index])
            for k, matrix in enumerate(self.layout.matrices(rotations, index)):
                shuffle(planes, stream.raw(len(planes)))
                angle = angles[self.layout.first_peak[index] + k]
                if state.anchors is not None and self._settings[index].rotation == "anchored":
                    # R(0) G is the transpose of G' R(0)', and G_pq(angle)' is G_pq(-angle).
                    transposed = self.layout.matrices(state.anchors, index)[k].T.copy()
                    apply_givens(transposed, planes, -angle)
                    matrix[:] = transposed.T
                else:
                    apply_givens(matrix, planes, angle)
        return rotations
