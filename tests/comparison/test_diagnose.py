from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gmpb_adapters import Benchmark, RunResult, Scenario, compare, diagnose, get_scenario, run
from gmpb_adapters.archive import first_environments, shipped_runs
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.comparison.diagnosis import diagnosed
from gmpb_adapters.results import rebuilding
from gmpb_adapters.results.folder import load_runs, save_run
from tests.equations import plain_parts

STORAGE = Path(__file__).parents[1] / "results"
SMALL = Scenario(groups=(2, 3), separable=2, environments=3, change_frequency=40)
PARTS = ["wrong_peak", "unrefined"]


@pytest.fixture(scope="module")
def result():
    return run("baseline:random", SMALL, 101)


@pytest.fixture
def instances(monkeypatch):
    """The seed of each instance that is rebuilt."""
    seeds, dynamics = [], rebuilding.Dynamics
    monkeypatch.setattr(rebuilding, "Dynamics", lambda *given: seeds.append(given[1]) or dynamics(*given))
    return seeds


def expected_parts(result):
    """By environment, part and group."""
    benchmark, parts = Benchmark(replace(result.scenario, change_frequency=1), result.seed), []
    for record in result.records:
        parts.append(plain_parts(benchmark.landscape, record.best_position))
        benchmark.evaluate(record.best_position)
    return np.array(parts)


def assert_tables_follow_the_equations(result):
    expected = expected_parts(result)
    runs, environments, groups = (diagnose(result, per) for per in ("run", "environment", "group"))
    assert_allclose(runs[PARTS], [expected.sum(axis=2).mean(axis=0)])
    assert_allclose(environments[PARTS], expected.sum(axis=2))
    assert_allclose(groups[PARTS], expected.mean(axis=0).T)
    assert list(environments.environment) == list(range(len(expected)))
    assert list(zip(groups.group, groups["size"], strict=True)) == list(enumerate(result.scenario.sizes))
    assert_allclose([runs.error[0], environments.error.mean(), groups.error.sum()], result.e_bbc)
    for table in (runs, environments, groups):
        assert set(table.seed) == {result.seed}
        assert_allclose(table.wrong_peak + table.unrefined, table.error, rtol=0, atol=1e-9)


def test_a_new_run_is_diagnosed_from_its_file_alone(result, tmp_path, instances):
    save_run(result, tmp_path)
    assert_tables_follow_the_equations(*load_runs(tmp_path))
    assert list(diagnose(tmp_path)) == ["label", "scenario", "seed", "error", *PARTS]
    assert not instances


@pytest.mark.parametrize("folder", ["format-1", "format-2"])
def test_a_run_of_an_earlier_release_is_diagnosed(folder):
    stored = load_runs(STORAGE / folder)
    assert len(stored) == 3
    for each in stored:
        assert_tables_follow_the_equations(each)


def test_a_run_that_is_cut_short_is_diagnosed_on_what_is_left(result):
    assert_tables_follow_the_equations(first_environments(result, 2))
    assert_tables_follow_the_equations(replace(result, records=result.records[:2], complete=False))


def test_each_instance_is_rebuilt_once_whatever_its_clock_and_name(instances):
    other = replace(SMALL, environments=5, change_frequency=7, name="other")
    made = [run("baseline:random", scenario, seed) for scenario in (SMALL, other) for seed in (101, 102)]
    rebuilt, caveats = diagnosed(replace(each, diagnosis=None) for each in made)
    assert (instances, caveats) == ([101, 102], [])
    for before, after in zip(made, rebuilt, strict=True):
        assert_allclose(np.hstack(after.diagnosis), np.hstack(before.diagnosis))


def test_a_long_rebuilding_shows_its_progress_and_a_short_one_is_silent(result, capsys, monkeypatch):
    old = [replace(each, diagnosis=None) for each in (result, run("baseline:random", SMALL, 102))]
    diagnose(old)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("gmpb_adapters.basics.progress.BRIEF_SECONDS", 0)
    diagnose(old)
    printed = capsys.readouterr()
    assert printed.out == ""
    assert printed.err.startswith("[1/2] instances rebuilt; about ")


def huge(result):
    records = tuple(replace(record, best_position=np.zeros(3000)) for record in result.records)
    return replace(result, records=records, scenario=replace(SMALL, groups=(3000,), separable=0))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (huge, "too large to rebuild"),
        (lambda result: replace(result, generator_version=99), "version 99"),
        (lambda _: shipped_runs(["baseline:random"], ["f1"])[0], "shipped runs.*make the runs yourself"),
        (
            lambda _: RunResult(**vars(shipped_runs(["baseline:random"], ["f1"])[0])),
            "positions are not stored",
        ),
    ],
)
def test_a_run_that_cannot_be_rebuilt_has_empty_parts_and_a_warning(result, spoil, cause):
    spoilt = replace(spoil(result), diagnosis=None, optimizer="spoilt")
    with pytest.warns(ResultsWarning, match=f"for 1 run of spoilt on .*{cause}"):
        table = diagnose([spoilt, result])
    assert table[PARTS].isna().to_numpy().tolist() == [[True, True], [False, False]]
    assert list(table.error) == [spoilt.e_bbc, result.e_bbc]


@pytest.mark.parametrize("read", [diagnose, lambda runs: str(compare(runs))])
def test_a_run_that_does_not_fit_its_rebuilt_landscapes_is_refused(result, read):
    with pytest.raises(ValueError, match="with seed 102 do not fit the landscapes"):
        read([result, replace(result, seed=102, diagnosis=None)])


def test_the_limit_admits_every_standard_scenario_and_can_be_moved(result):
    for name in ("f11", "f14", "f15"):
        assert rebuilding.estimated_seconds(get_scenario(name, challenging=True), 30) < rebuilding.MAX_SECONDS
    with pytest.warns(ResultsWarning, match="too large"):
        diagnose(replace(result, diagnosis=None), max_seconds=0)


def test_an_unknown_kind_of_row_is_refused(result):
    with pytest.raises(ValueError, match="did you mean 'group'"):
        diagnose(result, per="groups")
