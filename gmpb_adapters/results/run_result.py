"""The result of one run."""

from dataclasses import dataclass, field
from typing import Any

from gmpb_adapters.results.inputs import Inputs
from gmpb_core.benchmark.indicators import Result
from gmpb_core.scenario.scenario import Scenario

FIRST = 1
"""The revision of whatever behaves as it did when it was first released."""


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
        optimizer_seed: the seed of the optimizer's own random numbers.
        label: what reports call the optimizer, if a study gave it a name.
        details: facts that depend on the optimizer, such as the number of restarts.
        versions: those of Python and of the libraries, and the model of the processor.
        started: the time in UTC, in ISO 8601.
        seconds: how long the run took.
        code: the digest of the user's own code, if any took part.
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
    optimizer_seed: int
    label: str | None
    details: dict[str, Any]
    versions: dict[str, str]
    started: str
    seconds: float
    code: str | None = None
    revision: int = FIRST
    notes: dict[str, Any] = field(default_factory=dict)
    inputs: Inputs = field(default_factory=Inputs)
