"""The label of an optimizer that a study's `vary` has made, such as "DE (CR=0.5, F=1)"."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from gmpb_adapters.results.notes import VARIED
from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.options import spelled


class VariedLabel(NamedTuple):
    """The label that the user gave, and the name and value of each varied setting as text."""

    base: str
    settings: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, base: str, choice: Mapping[str, Any]) -> "VariedLabel":
        """Return the label of one combination of settings."""
        return cls(base, tuple((name, spelled(value)) for name, value in choice.items()))

    @classmethod
    def of_run(cls, run: RunResult) -> "VariedLabel":
        """Return the parts that a run has stored. A label that has since been replaced is all base."""
        match run.notes.get(VARIED):
            case {"base": str(base), "settings": dict(settings)}:
                if (stored := cls(base, tuple(settings.items()))).text == run.label:
                    return stored
        return cls(run.label or "")

    @property
    def text(self) -> str:
        """The whole label."""
        settings = ", ".join(f"{name}={value}" for name, value in self.settings)
        return f"{self.base} ({settings})" if settings else self.base

    @property
    def notes(self) -> dict[str, Any]:
        """What a run stores beside its label."""
        return {VARIED: {"base": self.base, "settings": dict(self.settings)}} if self.settings else {}

    def without(self, option: str) -> str:
        """Return the label without this setting."""
        return self._replace(settings=tuple(each for each in self.settings if each[0] != option)).text
