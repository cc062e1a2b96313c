"""An optimizer with its reaction and its detection: all of a run but the instance."""

from dataclasses import dataclass
from typing import Self

from gmpb_adapters.optimizers import find_solver
from gmpb_adapters.optimizers.base import Reaction, Solver
from gmpb_adapters.optimizers.user import callable_name
from gmpb_core.detection import Detection, Sentinel, checked_detection
from gmpb_core.scenario import Scenario


@dataclass(frozen=True)
class OptimizerSetup:
    """Make one with `checked`. Its reaction is never "auto"."""

    solver: Solver
    reaction: Reaction
    detection: Detection

    @classmethod
    def checked(
        cls, optimizer: object, reaction: Reaction, detection: Detection, *scenarios: Scenario
    ) -> Self:
        """Check everything that can be checked before a run on these scenarios starts."""
        solver = find_solver(optimizer)
        reaction = solver.choose_reaction(reaction)
        detection = "sentinel" if detection == Sentinel() else checked_detection(detection)
        for scenario in scenarios:
            solver.check(scenario, reaction, detection)
        return cls(solver, reaction, detection)

    @property
    def names(self) -> tuple[str, str, str]:
        """What results call the optimizer, the reaction and the detection."""
        reaction = self.reaction if isinstance(self.reaction, str) else callable_name(self.reaction)
        return self.solver.name, reaction, str(self.detection)
