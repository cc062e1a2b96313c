"""Runs from the user's own loop, and `save_results`."""

import math
from dataclasses import replace

import numpy as np
import pytest

from gmpb_adapters import (
    Benchmark,
    BlackBox,
    IncompleteRunError,
    RunResult,
    Sentinel,
    Study,
    compare,
    get_scenario,
    load_results,
    run,
    save_results,
    verify,
)
from gmpb_adapters.execution.stored_runs import StoredRuns
from gmpb_adapters.labels.optimizer_versions import successors
from gmpb_adapters.results.folder import load_runs
from gmpb_adapters.results.identity import Identity
from gmpb_adapters.studies.study import jobs_of

SHORT = get_scenario("f1", environments=2, change_frequency=40)


def finished(benchmark, draws=0):
    rng = np.random.default_rng(draws)
    benchmark.evaluate(rng.uniform(-50, 50, (benchmark.budget, benchmark.dimension)))
    return benchmark


def own(name="mine", seed=1, draws=0, **facts):
    return RunResult.from_benchmark(finished(Benchmark(SHORT, seed), draws), name, **facts)


def corner(problem, seed):
    while not problem.finished:
        problem.evaluate(problem.lower)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_run_is_stored_compared_and_verified(tmp_path):
    benchmark = finished(Benchmark(SHORT, 3))
    mine = RunResult.from_benchmark(benchmark, "my DE", reaction="restart", details={"F": np.array([0.5])})
    save_results([mine, run("baseline:random", SHORT, 3, label="Random")], tmp_path)
    stored = load_runs(tmp_path)[1]
    assert (stored.optimizer, stored.reaction, stored.seed) == ("my DE", "restart", 3)
    assert (stored.records, stored.details) == (benchmark.records, {"F": [0.5]})
    assert stored.optimizer_seed is None
    assert math.isnan(stored.seconds)
    comparison = compare(tmp_path)
    assert set(comparison.summary.label) == {"my DE", "Random"}
    assert "only its name tells it from others" in " ".join(str(comparison).split())
    checked = verify(tmp_path).set_index("label")
    assert checked.ok.all()
    assert checked.seed_given.to_dict() == {"my DE": True, "Random": False}


@pytest.mark.parametrize("name", ["baseline:random", "Pymoo:DE(pop_size=5)", "cooperative:pymoo:DE"])
def test_a_stock_name_is_marked(name):
    assert own(name).optimizer == f"own-loop:{name}"


def test_a_namesake_is_neither_a_studys_run_nor_a_version_of_it(tmp_path):
    study = Study(optimizers=[corner], scenarios=[SHORT], seeds=[1])
    (job,) = jobs_of(study)
    method = job.identity.method
    mine = own(method.optimizer, reaction=method.reaction)
    save_results(mine, tmp_path)
    stored = StoredRuns(tmp_path, [method])
    assert stored.find(job) is None
    assert not stored.versions_of(method)
    runs = [replace(mine, started="2000-01-01T00:00:00+00:00"), run(corner, SHORT, 1)]
    assert successors(runs, {Identity.of(each).method: None for each in runs}) == {}
    assert load_results(runs).label.nunique() == 2
    with pytest.warns(UserWarning, match="1 run that the study does not ask for"):
        checked = verify(tmp_path, study)
    assert checked.ok.tolist() == [True, False]
    assert not checked.remade.any()


def test_the_detection_is_spelled_as_run_spells_it():
    for detection in ("informed", " Sentinel", Sentinel(), Sentinel(points=2, interval=9)):
        assert own(detection=detection).detection == run(corner, SHORT, 1, detection=detection).detection


def test_a_run_with_sentinels_never_passes_for_an_informed_one():
    benchmark = Benchmark(SHORT, 1)
    corner(BlackBox(benchmark, "sentinel"), 0)
    assert RunResult.from_benchmark(benchmark, "mine").detection == "sentinel"
    assert own().detection == "informed"
    with pytest.raises(ValueError, match="used the detection sentinel, not informed"):
        RunResult.from_benchmark(benchmark, "mine", detection="informed")


def test_an_unfinished_run_is_refused():
    with pytest.raises(IncompleteRunError, match="only 0 of 80"):
        RunResult.from_benchmark(Benchmark(SHORT, 1), "mine")


def test_only_a_benchmark_is_taken():
    with pytest.raises(TypeError, match=r"problem\.benchmark"):
        RunResult.from_benchmark(finished(Benchmark(SHORT, 1)).result(), "mine")


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"name": " "}, "name must be one line"),
        ({"name": None}, "name must be text"),
        ({"reaction": "Auto"}, "the reaction that was used"),
        ({"detection": "guess"}, "unknown detection"),
        ({"details": [1]}, "details must be a dict"),
        ({"details": {"rng": np.random.default_rng(0)}}, "JSON cannot hold a Generator"),
        ({"details": {(1, 2): 3}}, "keys must be"),
        ({"details": {"log": "x" * 2**20}}, "over the limit"),
    ],
)
def test_bad_facts_are_refused(facts, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        own(**facts)


def test_the_details_are_a_copy():
    details = {"errors": [1]}
    mine = own(details=details)
    details["errors"].append(2)
    assert mine.details == {"errors": [1]}


def test_recorded_landscapes_are_kept_apart_and_cannot_be_verified(tmp_path):
    benchmarks = [Benchmark.from_landscapes([Benchmark("f1", seed).landscape], 10) for seed in (1, 2)]
    save_results([RunResult.from_benchmark(finished(each), "mine") for each in benchmarks], tmp_path)
    assert load_results(tmp_path).scenario.nunique() == 2
    assert verify(tmp_path).reason.str.contains("cannot be checked").all()


@pytest.mark.parametrize("place", [".", "older"])
def test_other_scores_replace_a_stored_run_only_when_asked(tmp_path, place):
    save_results(own(), tmp_path / place)
    before, runs = contents(tmp_path), [own(seed=2), own(draws=1)]
    with pytest.raises(ValueError, match="replace=True"):
        save_results(runs, tmp_path)
    assert contents(tmp_path) == before
    files = save_results(runs, tmp_path, replace=True)
    assert set(files) == set(contents(tmp_path))
    assert load_results(tmp_path).e_bbc.tolist() == [runs[1].e_bbc, runs[0].e_bbc]


def test_the_same_scores_change_only_the_label(tmp_path):
    save_results(run("baseline:random", SHORT, 1, label="old"), tmp_path)
    before = contents(tmp_path)
    save_results(run("baseline:random", SHORT, 1), tmp_path)
    assert contents(tmp_path) == before
    save_results(run("baseline:random", SHORT, 1, label="new"), tmp_path)
    assert load_results(tmp_path).label.tolist() == ["new"]


@pytest.mark.parametrize("spoil", [{"complete": False}, {"seed": -1}, {"records": own(draws=1).records}])
def test_one_bad_run_keeps_all_from_being_written(tmp_path, spoil):
    with pytest.raises(ValueError, match=r"stored|two results"):
        save_results([own(), replace(own(), **spoil)], tmp_path, replace=True)
    assert not contents(tmp_path)


def test_two_folders_with_other_runs_under_one_name_are_not_merged(tmp_path):
    save_results(own(), tmp_path / "a")
    save_results(own(draws=1), tmp_path / "b")
    with pytest.raises(ValueError, match="another name"):
        load_results(tmp_path)


def test_the_repr_names_the_run():
    assert repr(own("my DE", seed=4)).startswith("RunResult(optimizer='my DE', scenario='f1', seed=4, e_bbc=")


def test_a_bad_label_is_refused_before_the_run():
    with pytest.raises(ValueError, match="label must be one line"):
        run("baseline:random", "f15", 1, label="a\nb")
