"""Runs from wherever a user has them: folders, results in memory, or both."""

from collections.abc import Iterable, Iterator
from os import PathLike
from typing import TypeAlias

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.results.copies import keep_first
from gmpb_adapters.results.file_names import SUFFIX
from gmpb_adapters.results.folder import load_runs
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.results.run_result import RunResult
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.basics.paths import AnyPath, as_path
from gmpb_core.benchmark.indicators import Result

Sources: TypeAlias = AnyPath | RunResult | Iterable["Sources"]


def gather_runs(sources: Sources) -> list[RunResult]:
    """Return every run of the sources, each once, in the order given.

    Raises:
        FileNotFoundError: if a folder holds no run.
        ValueError: if a result in memory has the identity of another run, but other scores.
    """
    runs: dict[tuple[Identity, bool], RunResult] = {}
    in_memory = set()
    for run, stored in _each_run(sources):
        key = Identity.of(run), run.complete
        if not stored:
            in_memory.add(key)
        if other := keep_first(runs, key, run):
            clash = (
                f"there are two results of {run.optimizer} on {run.scenario.name} with seed {run.seed}, "
                f"which have the same settings but other scores (E_BBC {other.e_bbc:.6g} and {run.e_bbc:.6g})"
            )
            if key in in_memory:
                raise BadValueError(
                    f"{clash}; pass only one of them. If they are different optimizers, give them different "
                    "names or options, because labels do not tell runs apart"
                )
            warn(f"{clash}; the one that started first counts")
    if not runs:
        raise BadValueError(
            "there are no results; give a folder of results, or what run or run_study returned"
        )
    return list(runs.values())


def _each_run(source: object) -> Iterator[tuple[RunResult, bool]]:
    """Yield each run, and whether it comes from a file."""
    if isinstance(source, RunResult):
        yield source, False
    elif isinstance(source, str | PathLike):
        runs = load_runs(as_path(source))
        if not runs:
            raise FileNotFoundError(
                f"{source} holds no results (files named *{SUFFIX}); make some with gmpb run"
            )
        yield from ((run, True) for run in runs)
    elif isinstance(source, Result):
        raise BadTypeError(
            "the result of a benchmark does not say which optimizer made it; "
            "name it with RunResult.from_benchmark(benchmark, name), or make the run with "
            "gmpb_adapters.run(optimizer, scenario, seed), which returns a RunResult"
        )
    # A DataFrame or a dict would yield its keys, which are not folders.
    elif isinstance(source, Iterable) and not isinstance(source, bytes) and not hasattr(source, "keys"):
        for item in source:
            yield from _each_run(item)
    else:
        raise BadTypeError(f"results are given as folders or as RunResults, not as {type(source).__name__}")
