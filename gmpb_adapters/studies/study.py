"""A study: every optimizer on every scenario with every seed."""

import itertools
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from os import PathLike
from typing import Any, Self

from gmpb_adapters.labels.naming import Names
from gmpb_adapters.results.identity import Identity, InstanceFamily
from gmpb_adapters.solvers.base import Reaction
from gmpb_adapters.studies.files import read_study_file
from gmpb_adapters.studies.optimizers import StudyOptimizer, optimizer_entries, read_optimizers
from gmpb_adapters.studies.scenarios import SETTINGS, read_scenarios, scenario_entries
from gmpb_adapters.studies.suites import get_suite
from gmpb_adapters.studies.sweeps import count_varied, read_sweep
from gmpb_adapters.studies.values import MAX_RUNS, as_list, checked_keys, key_of, read_seeds
from gmpb_adapters.user_code.importing import user_modules
from gmpb_core.adapting.detection import Detection
from gmpb_core.basics.errors import BadTypeError, BadValueError, located
from gmpb_core.basics.paths import as_path
from gmpb_core.generation.dynamics import require_instance
from gmpb_core.generation.streams import GENERATOR_VERSION
from gmpb_core.scenario.scenario import Scenario


@dataclass(frozen=True)
class Job:
    """One run of a study.

    Attributes:
        optimizer_seed: that of a stored run which is made again. By default it follows from the names.
    """

    optimizer: StudyOptimizer
    scenario: Scenario
    seed: int
    optimizer_seed: int | None = None

    @property
    def identity(self) -> Identity:
        """The identity that its result will have."""
        return Identity(self.optimizer.method, InstanceFamily(self.scenario, GENERATOR_VERSION), self.seed)


class Study:
    """Every optimizer on every scenario with every seed. Making a study checks all of it, and runs nothing.

    Examples:
        >>> from gmpb_adapters import Study
        >>> len(Study(["baseline:mqso", "baseline:mpso"], "f1-f3", seeds="1-5", environments=3))
        30

    Args:
        optimizers: each is what `run` takes, or a dict with that as "name" and any of "options",
            "reaction", "detection", "label" and "vary".
        scenarios: each is a name, a range such as "f1-f15", a `Scenario`, or a dict of its fields, which
            may also have "base" and "vary".
        seeds: a number, several numbers, or text such as "1-31". By default 1.
        reaction: one or several, for each optimizer that has none of its own.
        detection: one or several, for each optimizer that has none of its own.
        challenging: the paper's challenging setting. This and the arguments below apply to each scenario,
            unless it is a dict with a value of its own.
        environments: the number of environments in a run.
        change_frequency: the number of evaluations in an environment.
        generator: "native", "edolab-matlab" or "edolab-python".
        vary: a list of values for each of some settings, as in `{"peaks": [5, 50]}`. The study has every
            combination. A name is a field of `Scenario`, or else an option of the optimizers.
        suite: a name such as "quick" or "standard". It gives the scenarios, the seeds, the number of
            environments and the generator, unless they are given too.
    """

    def __init__(
        self,
        optimizers: object,
        scenarios: str | Scenario | Iterable[str | Scenario | Mapping[str, Any]] | None = None,
        seeds: int | str | Iterable[int | str] | None = None,
        *,
        reaction: Reaction | Iterable[Reaction] = "auto",
        detection: Detection | Iterable[Detection] = "informed",
        challenging: bool | str | Iterable[str] = False,
        environments: int | None = None,
        change_frequency: int | None = None,
        generator: str | None = None,
        vary: Mapping[str, Iterable[Any]] | None = None,
        suite: str | None = None,
    ) -> None:
        shared = {"environments": environments, "change_frequency": change_frequency, "generator": generator}
        given = {k: v for k, v in {"scenarios": scenarios, "seeds": seeds, **shared}.items() if v is not None}
        sweep = read_sweep({} if vary is None else vary)
        fields = checked_keys({k: v for k, v in sweep.items() if key_of(k) in SETTINGS}, SETTINGS)
        options = {key: values for key, values in sweep.items() if key_of(key) not in SETTINGS}
        for key in fields.keys() & given.keys():
            raise BadValueError(f"{key} is both set and varied")
        settings = ({} if suite is None else get_suite(suite).settings) | given
        if "scenarios" not in settings:
            raise BadTypeError("a study needs scenarios, such as 'f1-f5', or a suite, such as suite='quick'")
        self._seeds = read_seeds(settings.pop("seeds", 1))
        usual = {"reaction": as_list(reaction), "detection": as_list(detection)}
        problems = list(scenario_entries(settings.pop("scenarios"), fields))
        methods = list(optimizer_entries(optimizers, usual, options))
        _check_count(len(self._seeds) * count_varied(problems) * count_varied(methods))
        self._scenarios = read_scenarios(problems, {"challenging": challenging, **settings})
        _check_count(len(self._seeds) * len(self._scenarios) * count_varied(methods))
        for scenario in self._scenarios:
            require_instance(scenario, self._seeds[-1])
        with located("; ".join(_taken_for_options(options))), user_modules():
            self._optimizers = read_optimizers(methods, self._scenarios)
        _check_count(len(self))

    @classmethod
    def from_file(cls, path: str | PathLike[str], **changes: Any) -> Self:
        """Read a TOML study file. `changes` are arguments of `Study`, and win over all that it says."""
        with located(str(path)), user_modules(as_path(path).absolute().parent):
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
    """Return the runs of one shard, seed by seed, so that an unfinished study can be compared in pairs."""
    index, shards = shard
    # The seed runs fastest, so that no shard gets all the runs of the slowest optimizer.
    every = itertools.product(study._scenarios, study._optimizers, study._seeds)
    dealt = [Job(optimizer, scenario, seed) for scenario, optimizer, seed in every][index - 1 :: shards]
    return sorted(dealt, key=lambda job: job.seed)


def names_of(study: Study) -> Names:
    """Return the names of the study's methods and scenarios, in the study's order."""
    labels = {optimizer.method: optimizer.label for optimizer in study._optimizers}
    return Names(labels, [InstanceFamily(scenario, GENERATOR_VERSION) for scenario in study._scenarios])


def _check_count(runs: int) -> None:
    if runs > MAX_RUNS:
        raise BadValueError(f"this study has {runs:,} runs or more, over the limit of {MAX_RUNS:,}; split it")


def _taken_for_options(names: Iterable[str]) -> Iterator[str]:
    """Yield a hint for each varied option whose name resembles a field of `Scenario`."""
    for name in names:
        for field in [each for each in SETTINGS if each.startswith(name)] or get_close_matches(
            name, SETTINGS, 1
        ):
            yield f"{name} is varied as an option of the optimizers (did you mean {field!r}?)"
