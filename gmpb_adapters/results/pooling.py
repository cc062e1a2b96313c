"""What a reader must be told if runs of one method are pooled although they were not made alike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.results.caveats import Caveat, worded
from gmpb_adapters.results.identity import Identity, Method
from gmpb_adapters.results.inputs import disagreements, fingerprint
from gmpb_adapters.results.notes import STALE_INPUTS
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.results.shipped import users_own
from gmpb_adapters.results.versions import PROCESSOR


def input_caveats(method: Method, runs: Sequence[RunResult]) -> Iterator[Caveat]:
    """Yield the caveats on the inputs of one method's runs."""
    own = users_own(runs)
    if trusted := [run.notes[STALE_INPUTS] for run in own if run.notes.get(STALE_INPUTS)]:
        inputs = list(dict.fromkeys(subject for each in trusted for subject in each))
        yield Caveat.of("stale_inputs", method, inputs=inputs, count=len(trusted), total=len(runs))
    if mixed := disagreements(fingerprint(run.inputs, run.versions) for run in own):
        yield Caveat.of("mixed_inputs", method, inputs=mixed)


def warn_of_unlike_runs(runs: Iterable[RunResult]) -> None:
    """Warn of each method whose runs have stale or different inputs, or different library versions."""
    by_method: defaultdict[Method, list[RunResult]] = defaultdict(list)
    for run in runs:
        by_method[Identity.of(run).method].append(run)
    for method, pooled in by_method.items():
        caveats = list(input_caveats(method, pooled))
        if mixed := mixed_versions(pooled):
            libraries = [f"{library} {' and '.join(versions)}" for library, versions in mixed.items()]
            caveats.append(Caveat.of("mixed_versions", method, libraries=libraries))
        for caveat in caveats:
            warn(worded(caveat, {method: method.optimizer}))


def library_versions(runs: Iterable[RunResult]) -> dict[str, list[str]]:
    """Return every version of each library that made one of the user's own runs, and every processor."""
    seen = defaultdict(set)
    for run in users_own(runs):
        for library, version in run.versions.items():
            seen[library].add(version)
    return {library: sorted(versions) for library, versions in seen.items()}


def mixed_versions(runs: Iterable[RunResult]) -> dict[str, list[str]]:
    """Return the versions of each library that has several among the user's own runs."""
    return {
        library: versions
        for library, versions in library_versions(runs).items()
        if len(versions) > 1 and library != PROCESSOR
    }
