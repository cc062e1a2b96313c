"""Which runs count for a suite, and which of its runs an optimizer lacks."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from gmpb_adapters.archive import first_environments
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.archive.runs import counted_parts, counts_as
from gmpb_adapters.labels.departures import title
from gmpb_adapters.results.caveats import Caveat
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.results.run_result import RunResult
from gmpb_adapters.studies.suites import Suite
from gmpb_core.scenario.scenario import Scenario


class Coverage(NamedTuple):
    """One method's runs for a suite.

    Attributes:
        counted: by the suite's scenario and seed, the run that counts there, at its own length.
        others: the runs that count nowhere.
    """

    suite: Suite
    counted: dict[tuple[Scenario, int], RunResult]
    others: list[RunResult]

    @property
    def complete(self) -> bool:
        """Whether it has every run of the suite."""
        return len(self.counted) == len(self.suite.scenarios) * len(self.suite.seeds)

    @property
    def is_cut(self) -> bool:
        """Whether any run that counts is longer than the suite's."""
        return any(run.scenario != scenario for (scenario, _), run in self.counted.items())

    def cut_runs(self) -> list[RunResult]:
        """Return the runs that count, in the suite's order and at its length."""
        places = ((scenario, seed) for scenario in self.suite.scenarios for seed in self.suite.seeds)
        return [first_environments(self.counted[each], each[0].environments) for each in places]

    def gaps(self, method: Method, is_shipped: bool) -> Caveat:
        """Return the caveat that says which of the suite's runs the method lacks."""
        scenarios = defaultdict(list)
        for scenario in self.suite.scenarios:
            if seeds := tuple(seed for seed in self.suite.seeds if (scenario, seed) not in self.counted):
                scenarios[seeds].append(scenario.name)
        lacking = {name for names in scenarios.values() for name in names}
        near = {
            title(run.scenario): None
            for run in self.others
            if run.scenario.name in lacking and not counts_as(Identity.of(run).family, self.suite)
        }
        return Caveat.of(
            "gaps_beside_shipped" if is_shipped else "unranked_gaps",
            method,
            count=sum(len(seeds) * len(names) for seeds, names in scenarios.items()),
            places=[Caveat.of("seeds_of", seeds=seeds, names=names) for seeds, names in scenarios.items()],
            aside=Caveat.of("not_the_suite", titles=list(near)) if near else None,
        )


def coverage(runs: Iterable[RunResult], suite: Suite) -> dict[Method, Coverage]:
    """Return each method's coverage. Of several runs that begin with one instance, the shortest counts."""
    found: dict[Method, Coverage] = defaultdict(lambda: Coverage(suite, {}, []))
    scenarios: dict[InstanceFamily, Scenario | None] = {}
    for run in sorted(runs, key=lambda run: run.scenario.environments):
        method, family, seed = Identity.of(run)
        if family not in scenarios:
            scenarios[family] = counts_as(family, suite)
        if (scenario := scenarios[family]) and run.complete and seed in suite.seeds:
            found[method].counted.setdefault((scenario, seed), run)
        else:
            found[method].others.append(run)
    return dict(found)


def shipped_coverage(suite: Suite) -> dict[Method, Coverage]:
    """Return the coverage of each shipped method that has all of the suite's runs."""
    complete = (parts for parts in counted_parts(suite).values() if len(parts) == len(suite.scenarios))
    return coverage((run for parts in complete for part in parts.values() for run in read_part(part)), suite)
