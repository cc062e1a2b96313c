"""A study: every optimizer on every scenario with every seed."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from typing import Any, Self

from gmpb_adapters.optimizers.base import Reaction
from gmpb_adapters.optimizers.user import importable
from gmpb_adapters.runs import Identity, InstanceFamily
from gmpb_adapters.storage.naming import Names
from gmpb_adapters.studies.errors import located
from gmpb_adapters.studies.files import read_study_file
from gmpb_adapters.studies.optimizers import StudyOptimizer, read_optimizers
from gmpb_adapters.studies.scenarios import read_scenarios
from gmpb_adapters.studies.values import MAX_RUNS, read_seeds
from gmpb_core.detection import Detection
from gmpb_core.paths import as_path
from gmpb_core.scenario import Scenario
from gmpb_core.streams import GENERATOR_VERSION


@dataclass(frozen=True)
class Job:
    """One run of a study."""

    optimizer: StudyOptimizer
    scenario: Scenario
    seed: int

    @property
    def identity(self) -> Identity:
        """The specification that its result will have."""
        return Identity(self.optimizer.method, InstanceFamily(self.scenario, GENERATOR_VERSION), self.seed)


class Study:
    """Every optimizer on every scenario with every seed. Making a study checks all of it, and runs nothing.

    Examples:
        >>> from gmpb_adapters import Study
        >>> len(Study(["baseline:mqso", "baseline:mpso"], "f1-f3", seeds="1-5", environments=3))
        30

    Args:
        optimizers: each is what `run` takes, or a dict with that as "name" and any of "options",
            "reaction", "detection" and "label".
        scenarios: each is a name, a range such as "f1-f15", a `Scenario`, or a dict of its fields.
        seeds: a number, several numbers, or text such as "1-31".
        reaction: one or several, for each optimizer that has none of its own.
        detection: one or several, for each optimizer that has none of its own.
        challenging: the paper's challenging setting. This and the arguments below apply to each scenario,
            unless it is a dict with a value of its own.
        environments: the number of environments in a run.
        change_frequency: the number of evaluations in an environment.
        generator: "native", "edolab-matlab" or "edolab-python".
    """

    def __init__(
        self,
        optimizers: object,
        scenarios: str | Scenario | Iterable[str | Scenario | Mapping[str, Any]],
        seeds: int | str | Iterable[int | str] = 1,
        *,
        reaction: Reaction | Iterable[Reaction] = "auto",
        detection: Detection | Iterable[Detection] = "informed",
        challenging: bool | str | Iterable[str] = False,
        environments: int | None = None,
        change_frequency: int | None = None,
        generator: str | None = None,
    ) -> None:
        shared = {"environments": environments, "change_frequency": change_frequency, "generator": generator}
        given = {key: value for key, value in shared.items() if value is not None}
        self._seeds = read_seeds(seeds)
        self._scenarios = read_scenarios(scenarios, {"challenging": challenging, **given})
        _check_count(len(self._seeds) * len(self._scenarios))
        self._optimizers = read_optimizers(
            optimizers, {"reaction": reaction, "detection": detection}, self._scenarios
        )
        _check_count(len(self))

    @classmethod
    def from_file(cls, path: str | PathLike[str], **changes: Any) -> Self:
        """Read a TOML study file. `changes` are arguments of `Study`, and win over all that it says."""
        with located(str(path)), importable(as_path(path).absolute().parent):
            return cls(**read_study_file(as_path(path), changes))

    def __len__(self) -> int:
        """The number of runs."""
        return len(self._optimizers) * len(self._scenarios) * len(self._seeds)

    def __repr__(self) -> str:
        return (
            f"<Study of {len(self):,} runs: optimizers {len(self._optimizers)}, "
            f"scenarios {len(self._scenarios)}, seeds {len(self._seeds):,}>"
        )


def jobs_of(study: Study, shard: tuple[int, int] = (1, 1)) -> list[Job]:
    """The runs of one shard, seed by seed, so that a study cut short can still be compared in pairs."""
    index, shards = shard
    # Dealt out with the seed running fastest, so that no shard gets all of the slowest optimizer.
    every = itertools.product(study._scenarios, study._optimizers, study._seeds)
    dealt = [Job(optimizer, scenario, seed) for scenario, optimizer, seed in every][index - 1 :: shards]
    return sorted(dealt, key=lambda job: job.seed)


def names_of(study: Study) -> Names:
    """What to call its methods and problems, which the names list in the study's order."""
    labels = {optimizer.method: optimizer.label for optimizer in study._optimizers}
    return Names(labels, [InstanceFamily(scenario, GENERATOR_VERSION) for scenario in study._scenarios])


def _check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise ValueError(f"this study has {runs:,} runs or more, over the limit of {MAX_RUNS:,}; split it")
