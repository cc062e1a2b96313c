"""The runs that are compared, with their names and what a reader must know of how they were chosen."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from gmpb_adapters.labels.labels import Labels
from gmpb_adapters.labels.optimizer_versions import successors
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.statistics.grid import Grid
from gmpb_core.basics.errors import BadValueError


@dataclass(frozen=True)
class Selection:
    """What a report is made from. Statistics take only its grid, and the output adds the labels.

    Attributes:
        successors: the latest version of each method that has a later one.
        incomplete: how many runs were left out because they did not use their whole budget.
        notes: the caveats that arose as the runs were chosen.
    """

    grid: Grid
    labels: Labels
    successors: dict[Method, Method]
    incomplete: int = 0
    notes: tuple[Caveat, ...] = ()

    def noting(self, notes: Iterable[Caveat]) -> "Selection":
        """Return the selection with these further notes."""
        return replace(self, notes=(*self.notes, *notes))

    def rearranged(
        self, runs: Iterable[RunResult], methods: Sequence[Method], families: Sequence[InstanceFamily]
    ) -> "Selection":
        """Return a selection of other runs that keeps this one's notes, and the names that they need."""
        new, old = arrange(runs, methods, families), self.labels
        labels = new.labels.with_absent(
            [*old.absent.items(), *old.optimizers.items(), *old.scenarios.items()]
        )
        return replace(new, labels=labels, incomplete=self.incomplete, notes=self.notes)

    def labelled(self, labels: Labels) -> "Selection":
        """Return the same runs under these labels, with the scenarios in their order."""
        cells = {family: self.grid.cells[family] for family in labels.scenarios}
        return replace(self, grid=replace(self.grid, cells=cells), labels=labels)


def arrange(
    runs: Iterable[RunResult], methods: Sequence[Method] = (), families: Sequence[InstanceFamily] = ()
) -> Selection:
    """Sort different runs into a grid. The given methods and families come first, then the rest by name."""
    given = sorted(runs, key=lambda run: run.seed)
    finished = [run for run in given if run.complete]
    if not finished:
        raise BadValueError("there is no finished run to read; make some with gmpb run")
    found: dict[InstanceFamily, dict[Method, dict[int, RunResult]]] = defaultdict(lambda: defaultdict(dict))
    for run in finished:
        method, family, seed = Identity.of(run)
        found[family][method][seed] = run
    labels = Labels.of(finished, methods, families)
    cells = {
        family: {method: found[family][method] for method in labels.optimizers if method in found[family]}
        for family in labels.scenarios
    }
    later = successors(finished, labels.names.given)
    return Selection(Grid(list(labels.optimizers), cells), labels, later, len(given) - len(finished))
