"""The label of an optimizer that a study's `vary` has made, such as "DE (CR=0.5, F=1)"."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gmpb_adapters.results.notes import VARIED
from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.options import spelled


class VariedLabel(NamedTuple):
    """The label that the user gave, and the value of each varied setting as text."""

    base: str
    settings: dict[str, str]

    @classmethod
    def of(cls, base: str, choice: Mapping[str, Any]) -> "VariedLabel":
        """Return the label of one combination of settings."""
        return cls(base, {name: spelled(value) for name, value in choice.items()})

    @classmethod
    def of_run(cls, run: RunResult) -> "VariedLabel":
        """Return the parts that a run has stored. A label that has since been replaced is all base."""
        match run.notes.get(VARIED):
            case {"base": str(base), "settings": dict(settings)} if cls(base, settings).text == run.label:
                return cls(base, settings)
        return cls(run.label or "", {})

    @property
    def text(self) -> str:
        """The whole label."""
        settings = ", ".join(f"{name}={value}" for name, value in self.settings.items())
        return f"{self.base} ({settings})" if settings else self.base

    @property
    def notes(self) -> dict[str, Any]:
        """What a run stores beside its label."""
        return {VARIED: self._asdict()} if self.settings else {}

    def without(self, option: str) -> str:
        """Return the label without this setting."""
        return self._replace(settings={k: v for k, v in self.settings.items() if k != option}).text
