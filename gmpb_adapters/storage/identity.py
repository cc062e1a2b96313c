"""What makes a run the run it is. Labels, library versions and times are no part of that."""

import re
from typing import Any, NamedTuple, Self

from gmpb_adapters.runs import RunResult
from gmpb_core.digests import digest
from gmpb_core.scenario import Scenario

SUFFIX = ".run.json"
CODE = "code_digest"
"""The entry of a result's details that identifies the user's own code, if any took part."""


class Method(NamedTuple):
    """A competitor. Runs may be pooled only if their methods and their problems are equal."""

    optimizer: str
    reaction: str
    detection: str
    code: str | None


class InstanceFamily(NamedTuple):
    """A family of instances, one for each seed."""

    scenario: Scenario
    generator_version: int


class Identity(NamedTuple):
    """The full specification of a run."""

    method: Method
    problem: InstanceFamily
    seed: int

    @classmethod
    def of(cls, result: RunResult) -> Self:
        """The specification that gave this result."""
        method = Method(result.optimizer, result.reaction, result.detection, result.details.get(CODE))
        return cls(method, InstanceFamily(result.scenario, result.generator_version), result.seed)

    def to_dict(self) -> dict[str, Any]:
        """The specification as a file holds it."""
        return self.method._asdict() | {
            "scenario": self.problem.scenario.to_dict(),
            "generator_version": self.problem.generator_version,
            "seed": self.seed,
        }

    @property
    def file_name(self) -> str:
        """Words for people, then the digest that tells it from every other run on any file system."""
        words = (self.method.optimizer, self.method.reaction, self.problem.scenario.name, f"seed{self.seed}")
        return "_".join([*map(_slug, words), digest(self.to_dict())[:16]]) + SUFFIX


def _slug(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9]+", "-", text)[:40].strip("-") or "x"
