"""Keeping a study to one set of inputs: those of its stored runs, or else those of its first runs."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from gmpb_adapters.basics.text import listed
from gmpb_adapters.execution.outcomes import RunFailure
from gmpb_adapters.inputs.present import Question
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.inputs import Difference, Fingerprint, absorb, differences, fingerprint
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.optimizers import StudyOptimizer
from gmpb_core.basics.errors import BadValueError

MOST_NAMED = 3

Look = Callable[[list[Question]], list[Fingerprint]]
Stale = list[tuple[RunResult, list[Difference]]]
"""Each stored run, with those of its inputs that differ now."""


class InputCheck:
    """Knows the inputs of each method of a study, and refuses the runs that had others."""

    def __init__(self) -> None:
        self._known: dict[Method, Fingerprint] = {}

    def compare_stored(self, stored: Mapping[StudyOptimizer, Sequence[RunResult]], look: Look) -> Stale:
        """Compare the inputs of stored runs with the present ones, which `look` finds."""
        for optimizer, runs in stored.items():
            for run in runs:
                absorb(self._known.setdefault(optimizer.method, {}), _fingerprint(run))
        answers = look([(self._known[each.method], each.named) for each in stored]) if stored else []
        return [
            (run, differences(_fingerprint(run), now))
            for runs, now in zip(stored.values(), answers, strict=True)
            for run in runs
        ]

    def admit(self, run: RunResult) -> RunFailure | None:
        """Remember a new run's inputs, or return a failure if they differ from those of the earlier runs."""
        known, new = self._known.setdefault(Identity.of(run).method, {}), _fingerprint(run)
        if known and (found := differences(known, new)):
            return RunFailure(
                f"its inputs differ from those of the earlier runs: {_listed(found)}. Keep the inputs as "
                "they are during a study, and alike on every machine, or pass --trust-stored to pool the runs"
            )
        absorb(known, new)
        return None


def refuse_stale(stale: Stale, labels: Mapping[Method, str]) -> None:
    """Raise ValueError if an input of any stored run differs now."""
    by_method: dict[Method, list[Difference]] = {}
    for run, found in stale:
        if found:
            by_method.setdefault(Identity.of(run).method, []).extend(found)
    if by_method:
        causes = [f"for {labels[method]}, {_listed(found)}" for method, found in by_method.items()]
        raise BadValueError(
            f"the stored runs were made with other inputs: {listed(causes, MOST_NAMED)}. Nothing was run or "
            "changed. Undo the change, or run the study into a new folder. To use the stored runs all the "
            "same, pass --trust-stored (trust_stored=True); reports then carry a caveat"
        )


def _fingerprint(run: RunResult) -> Fingerprint:
    return fingerprint(run.inputs, run.versions)


def _listed(found: Iterable[Difference]) -> str:
    return listed(list({each.subject: str(each) for each in found}.values()))
