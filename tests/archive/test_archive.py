"""The shipped runs are those that this code makes."""

import re
import statistics
import zipfile
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from benchmarks.reference import leaderboard_findings, pages, plan
from benchmarks.reference.markdown import figure
from benchmarks.reference.plan import is_quick, listed_optimizers, path_of, planned_parts, wanted_rows
from gmpb_adapters import Benchmark, Study, compare, get_scenario, leaderboard, load_reference, run
from gmpb_adapters.archive import (
    first_environments,
    published,
    published_means,
    quick_parts,
    shipped_parts,
    shipped_runs,
)
from gmpb_adapters.archive.costs import Costs
from gmpb_adapters.archive.format import read_part
from gmpb_adapters.archive.outdated import AWAITING_NEW_RUNS
from gmpb_adapters.archive.runs import is_tuned
from gmpb_adapters.archive.twins import TWINS
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.solvers.revisions import current_revision
from gmpb_adapters.studies.study import jobs_of
from gmpb_adapters.studies.suites import SUITES
from gmpb_core.benchmark.indicators import trace_checkpoints
from gmpb_core.generation.streams import GENERATOR_VERSION
from tests.archive.helpers import scores_on
from tests.output.reports.helpers import method as method_of
from tests.pages import section


def errors(result, name="error"):
    return [getattr(record, name) for record in result.records]


def test_every_part_is_of_this_code_or_awaits_new_runs_and_has_all_the_seeds_of_its_study():
    planned, outdated = planned_parts(), set()
    for parts, last_seed in ((shipped_parts(), 31), (quick_parts(), 12)):
        assert parts
        for method, family, seeds, path in parts:
            current = method._replace(revision=current_revision(*method[:3]))
            assert family.generator_version == GENERATOR_VERSION
            assert list(seeds) == planned[current, family] == list(range(1, last_seed + 1))
            assert path == path_of(method, family)
            if method != current:
                assert not path_of(current, family).exists(), f"{path.name} has been replaced"
                outdated.add(method)
    assert outdated == AWAITING_NEW_RUNS


def test_the_quick_suite_is_wanted_for_every_listed_optimizer_or_its_twin():
    wanted = [
        row.method.optimizer for row in wanted_rows() if row.suite == "quick" and not is_tuned(row.method)
    ]
    assert sorted([*wanted, *(twins.other for twins in TWINS)]) == sorted(listed_optimizers())


@pytest.mark.parametrize(("suite", "dearest"), [("quick", 2400), ("quick-100", 1200), ("quick-200", 600)])
def test_a_row_is_left_out_if_it_takes_over_five_hours(monkeypatch, suite, dearest):
    # The quick suite has 5 scenarios, 12 seeds and 5 environments of 25,000 evaluations: 7.5 million.
    costs = Costs("any", {"pymoo:GA": dearest - 1, "pymoo:DE": dearest + 1})
    monkeypatch.setattr(plan, "measured_costs", lambda: costs)
    left_out = [row for row in wanted_rows() if row.suite == suite and row not in plan.planned_rows()]
    assert [row.method.optimizer for row in left_out] == ["pymoo:DE"]


@pytest.mark.parametrize("suite", ["quick-100", "quick-200", "quick-challenging"])
def test_each_further_board_is_planned_for_both_frameworks_their_cooperation_and_the_baselines(suite):
    names = [row.method.optimizer for row in plan.planned_rows() if row.suite == suite]
    kinds = Counter(name.rpartition(":")[0] for name in names)
    assert min(kinds["pymoo"], kinds["nevergrad"]) >= 4
    assert (kinds["cooperative:pymoo"], kinds["cooperative:nevergrad"], kinds["baseline"]) == (1, 1, 5)


def test_it_stays_small_once_it_is_complete_and_holds_no_pickle():
    quick = [part.path.stat().st_size for part in quick_parts()]
    planned = sum(is_quick(family) for _, family in planned_parts())
    assert sum(part.path.stat().st_size for part in shipped_parts()) + planned * max(quick) <= 9_000_000
    for part in shipped_parts() + quick_parts():
        with zipfile.ZipFile(part.path) as file:
            assert not any(np.load(file.open(name)).dtype.hasobject for name in file.namelist())


def test_the_parts_of_each_quick_error_add_up_to_it():
    for shipped in (each for part in quick_parts() for each in read_part(part)):
        assert_allclose(
            np.sum(shipped.diagnosis.by_environment, axis=0), errors(shipped), rtol=1e-6, atol=1e-9
        )


def test_a_quick_run_is_made_again():
    part = next(part for part in quick_parts() if part.method.optimizer == "baseline:random")
    shipped, again = read_part(part)[-1], run("baseline:random", part.scenario, 12)
    assert_allclose(shipped.diagnosis.by_environment, again.diagnosis.by_environment, rtol=1e-6)


def cheapest_parts():
    parts = sorted(shipped_parts(), key=lambda part: part.scenario.change_frequency)
    return {part.method.optimizer: part for part in reversed(parts)}


@pytest.mark.parametrize("optimizer", cheapest_parts())
def test_each_optimizers_cheapest_run_begins_as_it_is_shipped(optimizer):
    # Rounding differs between machines, and an optimizer amplifies that over a whole run.
    part = cheapest_parts()[optimizer]
    shipped = first_environments(read_part(part)[0], 1)
    again = run(optimizer, shipped.scenario, shipped.seed)
    if part.method in AWAITING_NEW_RUNS:  # The revisions differ only after the first change.
        shipped = replace(shipped, revision=again.revision)
    assert (Identity.of(again), again.optimizer_seed) == (Identity.of(shipped), shipped.optimizer_seed)
    # CMA-ES does so at once: OpenBLAS's kernels for other processors move this score by about 1e-4
    # on f1, which is the part taken here, and by as much as 2e-3 on f5.
    tolerance = 1e-3 if optimizer == "pymoo:CMAES" else 1e-6
    assert again.offline_error == pytest.approx(shipped.offline_error, rel=tolerance)


def test_a_whole_shipped_run_is_made_again():
    shipped = shipped_runs(["baseline:cooperative-pso"], [get_scenario("f4")])[6]
    again = run(shipped.optimizer, "f4", seed=7)
    for name in ("error", "offline_error", "optimum_value"):
        assert_allclose(errors(shipped, name), errors(again, name), rtol=1e-6)
    assert shipped.details == again.details
    kept = np.searchsorted(trace_checkpoints(25_000), [1, 500, 6000])
    assert_allclose(*(np.array(errors(each, "trace"))[:, kept] for each in (shipped, again)), rtol=0.022)


def test_every_part_is_on_the_instances_of_its_scenario():
    for part in {part.family: part for part in shipped_parts() + quick_parts()}.values():
        last = read_part(part)[-1]
        optimum = Benchmark(part.scenario, last.seed).landscape.optimum_value
        assert last.records[0].optimum_value == pytest.approx(optimum, rel=1e-6)


def test_no_shipped_run_is_set_beside_runs_of_another_generator_version():
    own = run("baseline:mpso", get_scenario("f1", environments=1), 1)
    for version, rows in ((GENERATOR_VERSION, 2), (GENERATOR_VERSION + 1, 1)):
        comparison = compare(replace(own, generator_version=version), reference="pymoo:DE")
        assert comparison.summary.label.nunique() == rows
    assert any("generator_version" in caveat for caveat in comparison.caveats)


@pytest.mark.filterwarnings("error")
def test_the_table_has_a_row_for_each_run():
    table = load_reference()
    assert len(table) == 31 * len(shipped_parts())
    assert set(table.groupby(["label", "scenario"]).size()) == {31}


def test_the_archive_has_one_version_of_each_library_that_an_optimizer_uses():
    versions = {
        item
        for part in shipped_parts() + quick_parts()
        for each in read_part(part)
        for item in each.versions.items()
    }
    mixed = {library for library, count in Counter(library for library, _ in versions).items() if count > 1}
    assert mixed <= {"python", "gmpb-adapters", "processor"}  # Revisions cover this library's changes.
    assert versions >= {("numpy", "2.4.6"), ("numba", "0.68.1")}  # docs/scores.md names these.


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("suite", "environments", "seeds"), [("quick", 5, 12), ("standard", 30, 31), ("competition", 100, 31)]
)
def test_the_table_of_a_suite_holds_its_runs_alone(suite, environments, seeds):
    table = load_reference(suite=suite)
    assert set(table.environments) == {environments}
    assert set(table.groupby(["label", "scenario"]).size()) == {seeds}
    assert table.scenario.nunique() == len(SUITES[suite].scenarios)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("suite", "names", "frequency"),
    [
        ("quick-100", range(6, 11), 50_000),
        ("quick-200", range(11, 16), 100_000),
        ("quick-challenging", range(1, 6), 10_000),
    ],
)
def test_the_table_and_the_board_of_a_further_suite_hold_its_runs_alone(suite, names, frequency):
    table = load_reference(suite=suite)
    assert set(table.scenario) == {f"f{number}" for number in names}
    assert (set(table.environments), set(table.change_frequency)) == ({5}, {frequency})
    assert set(table.groupby(["label", "scenario"]).size()) == {12}
    scores = leaderboard(suite=suite).set_index("optimizer").score
    assert scores.to_dict() == pytest.approx(scores_on(suite).to_dict())
    assert {job.scenario for job in jobs_of(Study("baseline:random", suite=suite))} == set(
        SUITES[suite].scenarios
    )


def test_runs_are_chosen_by_optimizer_and_by_scenario_or_its_name():
    def chosen(*arguments):
        return [(each.optimizer, each.scenario) for each in shipped_runs(*arguments) if each.seed == 1]

    name, variants = "baseline:cooperative-es", [get_scenario("f9"), get_scenario("f9", challenging=True)]
    assert chosen([name], ["f9"]) == [(name, each) for each in variants]
    assert chosen(None, variants[1:]) == [(name, variants[1])]
    assert chosen(["pymoo:DE"]) == [("pymoo:DE", get_scenario(f"f{k}")) for k in range(1, 6)]


def test_the_published_means_cover_29_algorithms_on_12_scenarios():
    means = published_means()
    assert len({each[:2] for each in means}) == len(means) == 29 * 12
    assert {each.runs for each in means} == {len(published.SEEDS)}
    assert list(published.SEEDS) == list(range(1, 32))
    best = [each.e_bbc for each in means if each.algorithm == "AMPPSO_GI"]
    assert statistics.geometric_mean(best) == pytest.approx(1.98, abs=0.005)


def test_the_pages_show_what_the_archive_holds():
    for page, text in pages.page_texts().items():
        assert page.read_text("utf-8") == text, "run make reference"


def test_a_figure_that_rounds_up_to_a_power_of_ten_keeps_three_digits():
    assert [figure(mean) for mean in (99.94, 99.96, 9.996, 0.09996)] == ["99.9", "100", "10.0", "0.100"]
    assert figure(99.96, 3.14) == "100 ± 3"


def test_the_readme_has_a_score_for_exactly_the_boards_that_its_leaders_are_on():
    rows = re.findall(r"^\| `(\S+)` \|(.*)\|$", section("README.md#the-leaders"), re.MULTILINE)
    assert rows
    for column, suite in enumerate(["quick", "quick-100", "quick-200"]):
        scores = scores_on(suite)
        cells = {name: row.split("|")[column].strip(" \N{DAGGER}") for name, row in rows}
        shown = {name: float(cell) for name, cell in cells.items() if cell}
        assert shown == pytest.approx(scores.filter(items=list(cells)).to_dict(), rel=0.005)
        assert scores.idxmin() in shown


def test_the_later_score_leaves_out_the_first_environment():
    rows = load_reference("environment", suite="quick").query("environment > 0 and optimizer == 'pymoo:GA'")
    expected = statistics.geometric_mean(rows.groupby("scenario").error.mean())
    header, *lines = (line.split(" | ") for line in section("docs/scores.md").splitlines() if " | " in line)
    cells = next(cells for cells in lines if cells[1] == "`pymoo:GA`")
    assert float(cells[header.index("later")]) == pytest.approx(expected, abs=0.05)


def test_the_shipped_runs_that_the_manual_names_have_their_parts():
    with_parts = {part.method.optimizer for part in shipped_parts() if read_part(part)[0].diagnosis}
    assert with_parts >= {"baseline:cooperative-es", "pymoo:GA", "nevergrad:TBPSA"}


def test_only_the_pairs_that_change_places_at_full_length_are_named():
    def errors_of(**factors):
        return {
            "f1": {method_of(name): {seed: k * seed for seed in range(1, 9)} for name, k in factors.items()}
        }

    quick = errors_of(a=1, b=2, c=9)
    assert leaderboard_findings.swaps(quick, quick, "it").startswith("By it, they are in the same order")
    text = leaderboard_findings.swaps(quick, errors_of(a=3, b=2, c=9), "it")
    assert re.findall(r"`(\w)`", text) == ["a", "b"]
    assert re.findall(r"([\d.]+) times", text) == ["0.50", "1.50"]
