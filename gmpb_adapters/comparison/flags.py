"""What can be unusual about the runs of one method, and what bars them from being scored."""

import math
from collections.abc import Callable, Iterable, Sequence

from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.basics.text import counted, listed, visible
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Method
from gmpb_adapters.results.notes import SEED_GIVEN
from gmpb_adapters.results.run_result import OWN_LOOP, RunResult
from gmpb_adapters.results.shipped import users_own
from gmpb_adapters.results.versions import versions_for
from gmpb_adapters.solvers.revisions import current_revision
from gmpb_adapters.statistics.indicators import DEFAULT
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import without_options

LIBRARY = "gmpb-adapters"
UNCLIPPED = "baseline:mqso"
"""Its quantum samples leave the box by design."""

FLAGS: dict[str, Callable[[RunResult], bool]] = {
    "minimising": lambda run: run.notes.get("minimising") is True,
    "true_groups": lambda run: run.notes.get("true_groups") is True,
    "grouping_given_up": lambda run: run.notes.get("grouping") == "given up",
    "grouping_unfinished": lambda run: run.notes.get("grouping") == "cut short by the end",
    "own_loop": lambda run: run.code == OWN_LOOP,
    "seed_given": lambda run: run.notes.get(SEED_GIVEN) is True,
    "not_reproducible": lambda run: run.notes.get("reproducible") is False,
    "out_of_bounds": lambda run: run.out_of_bounds > 0 and without_options(run.optimizer) != UNCLIPPED,
    "infinite_error": lambda run: any(math.isinf(each.of(run)) for each in DEFAULT.values()),
}
"""Whether a run has each flag, by the kind of its clause in the table of wordings."""
ADVICE = {"minimising": Caveat.of("check_the_sign")}


def flags_of(runs: Sequence[RunResult]) -> dict[str, int]:
    """Return those of `FLAGS` that hold for any of the runs, and for how many."""
    return {flag: count for flag, holds in FLAGS.items() if (count := sum(map(holds, runs)))}


def flagged(flag: str, methods: Sequence[Method], count: int, total: int) -> Caveat:
    """Return the caveat that so many of these methods' runs have the flag."""
    kind = "each_flagged" if len(methods) > 1 else "flagged"
    return Caveat.of(kind, *methods, flag=Caveat.of(flag), count=count, total=total, advice=ADVICE.get(flag))


def is_outdated(method: Method, runs: Iterable[RunResult]) -> bool:
    """Whether this release makes a later revision of the method that made these runs."""
    if method in AWAITING_NEW_RUNS:
        return True
    release = versions_for()[LIBRARY]
    # Runs of this release are up to date. Asking for the revision would import the framework, which is slow.
    if all(run.versions.get(LIBRARY) == release for run in users_own(runs)):
        return False
    return method.revision < current_revision(method.optimizer, method.reaction, method.detection)


def refuse_doubtful(runs: Iterable[RunResult]) -> None:
    """Refuse to score the runs that an earlier release made although their module had failed to import."""
    if doubtful := [run for run in runs if "import_error" in run.notes]:
        names = listed(list(dict.fromkeys(visible(run.label or run.optimizer) for run in doubtful)))
        raise BadValueError(
            f"{counted(len(doubtful), 'run')} of {names} lacked the top level of their module, which failed "
            "in a worker, so their scores may be wrong; run them again, or compare only the other "
            "optimizers. load_results still reads them"
        )
