"""A scenario: everything that defines a benchmark but the seed."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Self

from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name, whole_number
from gmpb_core.scenario import edolab_limits as limits
from gmpb_core.scenario.memory import MAX_MATRIX_BYTES, require_room_for_matrices
from gmpb_core.scenario.settings import Settings

EVALUATIONS_PER_VARIABLE = 500
NATIVE = "native"
GENERATORS = (NATIVE, limits.MATLAB, limits.PYTHON)
RECORDED = "recorded"
"""Stands for the generator in the scenario of a benchmark that plays recorded landscapes back."""
SETTING_NAMES = tuple(each.name for each in fields(Settings))

# The fields that the identity of every stored run lists. Never add to them.
ALWAYS_IN_IDENTITY = frozenset(
    (
        *("peaks", "weight", "shift_severity", "height_severity", "width_severity", "angle_severity"),
        *("tau_severity", "eta_severity", "bounds", "height_range", "width_range", "angle_range"),
        *("tau_range", "eta_range", "round_peaks", "rotation", "initial_rotation", "groups", "separable"),
        *("change_frequency", "environments", "width_exponent", "overrides", "max_matrix_bytes", "name"),
    )
)

Overrides = tuple[tuple[int, tuple[tuple[str, Any], ...]], ...]


@dataclass(frozen=True, kw_only=True)
class Scenario(Settings):
    """A frozen, validated description of a benchmark: everything but the seed.

    The defaults are the paper's. The settings from `peaks` on apply to every sub-function, unless
    `overrides` says otherwise. Each numeric one takes a pair `(low, high)`, or one number for both.

    Examples:
        >>> from gmpb_adapters import Scenario
        >>> scenario = Scenario(groups=(2, 3), separable=5, peaks=10, shift_severity=(1, 2))
        >>> scenario.dimension, scenario.change_frequency, scenario.budget
        (10, 5000, 150000)

    Attributes:
        groups: the sizes of the non-separable groups.
        separable: the number of variables that are each a sub-function of their own.
        change_frequency: evaluations in each environment; 500 per variable unless given.
        environments: the number of environments in a run.
        width_exponent: 1 as in the paper, or 2 as in its authors' earlier code.
        overrides: settings of single sub-functions, such as `{0: {"peaks": 3}}`. Sub-functions
            count from 0: first the groups, then the separable variables.
        max_matrix_bytes: the scenario is refused if its rotation matrices could be larger. Scenarios that
            differ only in this limit are equal.
        name: what results call the scenario. It has no effect on the landscapes, but the optimizer's own seed
            is derived from it.
        label: what reports call the scenario instead. It changes no run, and scenarios that differ only in
            their labels are equal.
        generator: how a seed becomes an instance: "native", or for a single group of variables
            "edolab-matlab" or "edolab-python", which draw the random numbers of the authors' platform.
        peaks: the number of peaks. Like the weight and the severities, it is drawn once for each
            sub-function, uniformly from its pair.
        weight: the factor of a sub-function in the sum.
        shift_severity: the distance that each peak moves at a change.
        height_severity: the standard deviation of a height's step at a change.
        width_severity: the standard deviation of a width's step.
        angle_severity: the standard deviation of the step of a peak's angle of rotation, in radians.
        tau_severity: the standard deviation of the step of tau.
        eta_severity: the standard deviation of the step of each eta.
        bounds: the box, which is also the range in which the peaks' centres start and stay.
        height_range: the range in which heights start and stay.
        width_range: the range of the widths. A larger width makes a steeper peak.
        angle_range: the range of the angles of rotation, in radians.
        tau_range: the range of tau, the depth of a peak's ripples. 0 gives smooth cones.
        eta_range: the range of the four etas, the frequencies of those ripples.
        round_peaks: whether a peak has one width along all of its axes.
        rotation: "cumulative" turns each peak further at every change, as in the paper. "anchored" turns its
            first matrix by the present angle, as in the authors' code. "none" leaves peaks unrotated.
        initial_rotation: whether a peak's first matrix is made from "normal" or from "uniform" numbers.
    """

    groups: tuple[int, ...] = ()
    separable: int = 0
    change_frequency: int = None  # type: ignore[assignment]  # an int once constructed
    environments: int = 30
    width_exponent: int = 1
    overrides: Mapping[int, Mapping[str, Any]] | Overrides = ()
    max_matrix_bytes: int = field(default=MAX_MATRIX_BYTES, compare=False)
    name: str = "custom"
    generator: str = NATIVE
    label: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        if isinstance(self.groups, str) or not isinstance(self.groups, Iterable):
            raise BadTypeError(f"groups must be a sequence of sizes, such as (2, 3), not {self.groups!r}")
        self._set("groups", tuple(whole_number("a size in groups", size, 1) for size in self.groups))
        self._set("separable", whole_number("separable", self.separable, 0))
        if self.dimension == 0:
            raise BadValueError("a scenario needs variables: give groups, separable or both")
        if self.change_frequency is None:
            self._set("change_frequency", EVALUATIONS_PER_VARIABLE * self.dimension)
        for name in ("change_frequency", "environments", "width_exponent", "max_matrix_bytes"):
            self._set(name, whole_number(name, getattr(self, name), 1))
        if self.width_exponent not in (1, 2):
            raise BadValueError(f"width_exponent must be 1 or 2, not {self.width_exponent}")
        if self.budget > 2**53:
            raise BadValueError("change_frequency times environments must not pass 2**53 evaluations")
        if not isinstance(self.name, str) or not self.name.strip():
            raise BadValueError(f"name must be some text, not {self.name!r}")
        if self.label is not None and not (isinstance(self.label, str) and self.label.strip()):
            raise BadValueError(f"label must be some text, not {self.label!r}")
        self._set("overrides", self._checked_overrides())
        require_room_for_matrices(self)
        self._check_generator()

    @property
    def dimension(self) -> int:
        """The number of variables."""
        return sum(self.groups) + self.separable

    @property
    def budget(self) -> int:
        """The number of evaluations in a whole run."""
        return self.change_frequency * self.environments

    @property
    def sizes(self) -> tuple[int, ...]:
        """The number of variables of each sub-function."""
        return self.groups + (1,) * self.separable

    def subfunction_settings(self) -> list[Settings]:
        """Return the settings of each sub-function, with the overrides applied."""
        settings = [self._settings_with({})] * len(self.sizes)
        for index, changes in self._overrides().items():
            settings[index] = self._settings_with(changes)
        return settings

    def to_dict(self) -> dict[str, Any]:
        """Return every field, ready for JSON. The label is there only if the scenario has one."""
        data = {each.name: _with_lists(getattr(self, each.name)) for each in fields(self)}
        data["overrides"] = {
            str(index): {name: _with_lists(value) for name, value in changes.items()}
            for index, changes in self._overrides().items()
        }
        if self.label is None:
            del data["label"]
        return data

    def _identity(self) -> dict[str, Any]:
        """Return the fields that identify it: not its limit, its label, or newer fields at their defaults."""
        data = self.to_dict() | {"max_matrix_bytes": MAX_MATRIX_BYTES, "label": None}
        for each in fields(self):
            if each.name not in ALWAYS_IN_IDENTITY and data[each.name] == each.default:
                del data[each.name]
        return data

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Make a scenario from what `to_dict` returned. A missing field takes its default."""
        known = [each.name for each in fields(cls)]
        for name in data:
            if name not in known:
                raise unknown_name("scenario field", name, known)
        return cls(**data)

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _overrides(self) -> dict[int, dict[str, Any]]:
        try:
            return {index: dict(changes) for index, changes in dict(self.overrides).items()}
        except (TypeError, ValueError) as error:
            raise BadTypeError(
                "overrides must map a sub-function's index to its settings, such as {0: {'peaks': 3}}, "
                f"not {self.overrides!r}"
            ) from error

    def _settings_with(self, changes: Mapping[str, Any]) -> Settings:
        for name in changes:
            if name not in SETTING_NAMES:
                raise unknown_name("sub-function setting", name, SETTING_NAMES)
        return Settings(**{name: changes.get(name, getattr(self, name)) for name in SETTING_NAMES})

    def _checked_overrides(self) -> Overrides:
        count = len(self.groups) + self.separable
        checked = {}
        for key, changes in self._overrides().items():
            # JSON and TOML have only text for keys.
            number = int(key) if isinstance(key, str) and key.isdecimal() else key
            index = whole_number("an index in overrides", number, 0)
            if index >= count:
                raise BadValueError(
                    f"overrides names sub-function {index}, but they go from 0 to {count - 1}"
                )
            if index in checked:
                raise BadValueError(f"overrides names sub-function {index} twice")
            settings = self._settings_with(changes)
            checked[index] = tuple((name, getattr(settings, name)) for name in sorted(changes))
        return tuple(sorted(checked.items()))

    def _check_generator(self) -> None:
        if self.generator not in (*GENERATORS, RECORDED):
            raise unknown_name("generator", self.generator, GENERATORS)
        if self.generator not in (NATIVE, RECORDED):
            first = self._settings_with(self._overrides().get(0, {}))
            limits.require_expressible(self.generator, len(self.groups) + self.separable, first)

    def _kinds_of_subfunction(self) -> list[tuple[int, int, int]]:
        """Return (size, most peaks, count) for each kind of sub-function, without listing every one."""
        usual = int(self.interval("peaks")[1])
        counts = Counter((size, usual) for size in self.groups)
        counts[1, usual] += self.separable
        for index, changes in self._overrides().items():
            size = self.groups[index] if index < len(self.groups) else 1
            counts[size, usual] -= 1
            counts[size, int(self._settings_with(changes).interval("peaks")[1])] += 1
        return [(size, peaks, count) for (size, peaks), count in counts.items() if count]


def _with_lists(value: object) -> object:
    return list(value) if isinstance(value, tuple) else value
