"""What `track` returns."""

from dataclasses import dataclass, field
from typing import Any

from gmpb_core.adapting.stretches import Stretch


@dataclass(frozen=True, eq=False)
class TrackResult:
    """What an optimizer found on a changing problem of your own.

    Examples:
        >>> from gmpb_adapters import track
        >>> found = track("baseline:mqso", lambda x: abs(x - 0.5).sum(), [0, 0], [1, 1], budget=3000, seed=1)
        >>> found.best_position.round(2).tolist(), found.detections
        ([0.5, 0.5], [])

    Attributes:
        optimizer: its name, with its options.
        reaction: the one that was used, never "auto".
        seed: pass it to `track` to repeat the run.
        records: one for each stretch between noticed changes.
        details: facts about the run, such as the number of restarts.
    """

    optimizer: str
    reaction: str
    seed: int
    records: tuple[Stretch, ...] = field(repr=False)
    details: dict[str, Any] = field(repr=False)

    @property
    def best_position(self) -> Any:
        """The best point since the last noticed change, or None if every loss since then was NaN."""
        return self.records[-1].best_position

    @property
    def best_loss(self) -> float:
        """The loss that this point had when it was evaluated."""
        return self.records[-1].best_loss

    @property
    def detections(self) -> list[int]:
        """The counts of evaluations at which changes were noticed."""
        return [record.start for record in self.records[1:]]

    @property
    def evaluations(self) -> int:
        """The number of points that the loss was called with."""
        return self.records[-1].end

    def __repr__(self) -> str:
        return (
            f"<TrackResult {self.optimizer}, {self.reaction}: best loss {self.best_loss:.6g} after "
            f"{self.evaluations:,} evaluations; changes noticed: {len(self.detections):,}>"
        )
