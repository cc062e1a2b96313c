"""Which of two copies of a run counts."""

from typing import TypeVar

from gmpb_adapters.runs import RunResult

Key = TypeVar("Key")


def keep_first(runs: dict[Key, RunResult], key: Key, run: RunResult) -> RunResult | None:
    """Add a run. Of two copies the one that started first stays, whatever its score.

    Returns the copy that was there before, if that has other scores.
    """
    other = runs.setdefault(key, run)
    if run.started < other.started:
        runs[key] = run
    return other if other is not run and other.records != run.records else None
