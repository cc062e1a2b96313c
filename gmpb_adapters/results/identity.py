"""What makes two runs the same run, or runs of the same competitor."""

from typing import Any, NamedTuple, Self

from gmpb_adapters.results.run_result import FIRST, RunResult
from gmpb_core.scenario.scenario import Scenario


class Method(NamedTuple):
    """A competitor. Runs may be pooled only if their methods and their families of instances are equal."""

    optimizer: str
    reaction: str
    detection: str
    code: str | None
    revision: int = FIRST


class InstanceFamily(NamedTuple):
    """The instances of a scenario, one for each seed."""

    scenario: Scenario
    generator_version: int


class Identity(NamedTuple):
    """What makes a run the run it is. Labels, library versions and times are no part of that."""

    method: Method
    family: InstanceFamily
    seed: int

    @classmethod
    def of(cls, result: RunResult) -> Self:
        """Return the identity of the run that gave this result."""
        method = Method(result.optimizer, result.reaction, result.detection, result.code, result.revision)
        return cls(method, InstanceFamily(result.scenario, result.generator_version), result.seed)

    def to_dict(self) -> dict[str, Any]:
        """Return it ready for JSON. The first revision is left out, so that files keep their names."""
        data = self.method._asdict() | {
            "scenario": self.family.scenario._identity(),
            "generator_version": self.family.generator_version,
            "seed": self.seed,
        }
        if self.method.revision == FIRST:
            del data["revision"]
        return data
