"""The result of one run."""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any, Self

import numpy as np

from gmpb_adapters.basics.text import display_text
from gmpb_adapters.results.inputs import Inputs
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.versions import versions_for
from gmpb_core.adapting.detection import Detection, checked_detection, detection_name
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.basics.options import keyword
from gmpb_core.benchmark.benchmark import Benchmark
from gmpb_core.benchmark.indicators import Result
from gmpb_core.scenario.scenario import Scenario

FIRST = 1
"""The revision of whatever behaves as it did when it was first released."""
OWN_LOOP = "own loop"
"""It stands in place of a digest in a run from the user's own loop, so no study's run has that identity."""
STOCK_NAME = re.compile(r"(pymoo|nevergrad|baseline|cooperative)\s*:", re.IGNORECASE)
MAX_DETAILS_BYTES = 2**20


@dataclass(frozen=True, repr=False)
class RunResult(Result):
    """The score of a run, with all that is needed to repeat it.

    Examples:
        >>> from gmpb_adapters import get_scenario, run
        >>> result = run("baseline:random", get_scenario("f1", environments=3, change_frequency=100), seed=1)
        >>> result.optimizer, result.scenario.name, result.seed
        ('baseline:random', 'f1', 1)

    Attributes:
        optimizer: its name with its options.
        reaction: the one that was used, never "auto".
        detection: how changes were noticed.
        scenario: the whole scenario.
        seed: the seed of the instance.
        optimizer_seed: the seed of the optimizer's own random numbers; None for a run from your own loop.
        label: what reports call the optimizer, if `run` or a study gave it a name.
        details: facts that depend on the optimizer, such as the number of restarts.
        versions: those of Python and of the libraries, and the model of the processor.
        started: the time in UTC, in ISO 8601.
        seconds: how long the run took; NaN for a run from your own loop.
        code: the digest of the user's own code, if any took part; "own loop" for a run from your own loop.
        revision: goes up when an optimizer or a built-in reaction behaves differently from a release.
        notes: what the library has noticed about the run. Reports take their caveats from these.
        inputs: what the score depends on besides the code: hashes of the `files` and `variables` that the
            user's code read, and the names of the `distributions` whose `versions` count.
    """

    optimizer: str
    reaction: str
    detection: str
    scenario: Scenario
    seed: int
    optimizer_seed: int | None
    label: str | None
    details: dict[str, Any]
    versions: dict[str, str]
    started: str
    seconds: float
    code: str | None = None
    revision: int = FIRST
    notes: dict[str, Any] = field(default_factory=dict)
    inputs: Inputs = field(default_factory=Inputs)

    @classmethod
    def from_benchmark(
        cls,
        benchmark: Benchmark,
        name: str,
        reaction: str = "unstated",
        detection: Detection | None = None,
        *,
        details: Mapping[str, Any] | None = None,
    ) -> Self:
        """Return the run that a loop of your own has finished, to store, compare and verify like any other.

        The library has not seen your code, so runs with the same name, reaction and detection are pooled.
        Give each variant its own name. A study never takes such a run as finished.

        Examples:
            >>> from gmpb_adapters import Benchmark, RunResult, get_scenario
            >>> benchmark = Benchmark(get_scenario("f1", environments=2, change_frequency=10), seed=3)
            >>> while not benchmark.finished:
            ...     value = benchmark.evaluate(benchmark.lower)
            >>> result = RunResult.from_benchmark(benchmark, "corner", reaction="none")
            >>> result.optimizer, result.seed, result.evaluations
            ('corner', 3, 20)

        Args:
            benchmark: a finished one, such as `problem.benchmark` or `function.benchmark`.
            name: what results call the optimizer. A name that begins like a stock one, such as "pymoo:DE",
                becomes "own-loop:pymoo:DE".
            reaction: what the optimizer did at a change, in any words.
            detection: how it noticed the changes: "informed", "sentinel" or a `Sentinel`. By default it is
                that of the callback, `ReactiveOptimizer` or `BlackBox` that you used, or else "informed".
            details: facts to keep with the run, in JSON's types or NumPy's, up to 1 MiB.

        Raises:
            IncompleteRunError: if the benchmark's budget has not been used.
        """
        if not isinstance(benchmark, Benchmark):
            raise BadTypeError(
                f"expected a Benchmark, such as problem.benchmark or function.benchmark, not {benchmark!r}"
            )
        name, reaction = display_text("name", name), display_text("reaction", reaction)
        if keyword(reaction) == "auto":
            raise BadValueError("name the reaction that was used, such as 'reevaluate', in place of 'auto'")
        return cls(
            **vars(benchmark.result()),
            optimizer=f"own-loop:{name}" if STOCK_NAME.match(name) else name,
            reaction=reaction,
            detection=_detection_of(benchmark, detection),
            optimizer_seed=None,
            label=None,
            details=_as_json({} if details is None else details),
            versions=versions_for(),
            started=datetime.now(UTC).isoformat(timespec="seconds"),
            seconds=math.nan,
            code=OWN_LOOP,
            notes={SEED_GIVEN: True},
        )

    def __repr__(self) -> str:
        label = f", label={self.label!r}" if self.label else ""
        return (
            f"{type(self).__name__}(optimizer={self.optimizer!r}{label}, "
            f"scenario={self.scenario.label or self.scenario.name!r}, seed={self.seed}, "
            f"e_bbc={self.e_bbc:.6g}, offline_error={self.offline_error:.6g}"
            f"{'' if self.complete else ', complete=False'})"
        )


def _detection_of(benchmark: Benchmark, stated: Detection | None) -> str:
    """Return the name of a run's detection, and refuse a statement that the benchmark knows to be false."""
    used = benchmark._detection
    if stated is None:
        return used or "informed"
    name = detection_name(checked_detection(keyword(stated)))
    if used not in (None, name):
        raise BadValueError(f"this run used the detection {used}, not {name}; leave out detection=")
    return name


def _as_json(details: Mapping[str, Any]) -> dict[str, Any]:
    """Return a copy of the details in JSON's types, or refuse them."""
    if not isinstance(details, Mapping):
        raise BadTypeError(f"details must be a dict, not {details!r}")
    try:
        text = json.dumps(dict(details), default=_plain)
    except (RecursionError, TypeError, ValueError) as error:
        raise BadValueError(f"the details cannot be stored: {error}") from error
    if len(text) > MAX_DETAILS_BYTES:
        raise BadValueError(f"the details take {len(text):,} bytes, over the limit of {MAX_DETAILS_BYTES:,}")
    return dict(json.loads(text))


def _plain(value: object) -> object:
    if not isinstance(value, np.ndarray | np.generic):
        raise BadTypeError(f"JSON cannot hold a {type(value).__name__}; give numbers, text, lists and dicts")
    return value.tolist()
