"""What release 0.1 has stored or pickled opens, resumes, and goes on."""

import dataclasses
import pickle
import shutil
from pathlib import Path

import pytest

from gmpb_adapters import Benchmark, Study, load_results, run, run_study
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.folder import load_runs
from tests.runs.release_programs import POINTS, SCENARIO, search, study
from tests.studies.helpers import files

RELEASE = Path(__file__).with_name("release-0.1")


def unpickled(name):
    return pickle.loads((RELEASE / f"{name}.pickle").read_bytes())


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(RELEASE / "results", tmp_path / "results")


def test_its_stock_runs_are_found_finished_and_only_those_of_the_users_code_are_made_again(folder):
    before = files(folder)
    with pytest.warns(ResultsWarning) as said:
        results = run_study(study(), folder, jobs=1, progress=False)
    after = files(folder)
    assert (len(results), len(after) - len(before), before.items() <= after.items()) == (14, 3, True)
    assert sum("because a new release of gmpb-adapters" in str(each.message) for each in said) == 3
    old = next(each for each in load_runs(RELEASE / "results") if each.optimizer.endswith(":search"))
    again = run(search, old.scenario, old.seed, optimizer_seed=old.optimizer_seed)
    assert again.offline_error == pytest.approx(old.offline_error, rel=1e-9)


def test_the_same_programs_give_the_same_names_and_scores():
    named = [each for each in load_runs(RELEASE / "results") if not each.code and "#" not in each.optimizer]
    unrevised = [stored for stored in named if stored.reaction != "warm-restart"]
    assert len(unrevised) == 12
    for stored in unrevised:
        given = stored.optimizer_seed if "(" in stored.optimizer else None  # Options once changed the seed.
        again = run(stored.optimizer, stored.scenario, stored.seed, stored.reaction, optimizer_seed=given)
        assert (again.optimizer_seed, again.revision) == (stored.optimizer_seed, 1)
        assert again.offline_error == pytest.approx(stored.offline_error, rel=1e-9), stored.optimizer


@pytest.mark.parametrize("limit", [2**31, 2**33])
def test_a_run_stored_with_a_raised_limit_is_found_whatever_the_limit(folder, limit):
    before, scenario = files(folder), dataclasses.replace(SCENARIO, max_matrix_bytes=limit)
    run_study(Study("baseline:random", scenario, 101), folder, jobs=1, progress=False)
    assert files(folder) == before


def test_a_revised_reaction_is_run_again_and_kept_apart(folder):
    (new,) = run_study(Study("nevergrad:PSO", SCENARIO, 101, reaction="warm-restart"), folder, progress=False)
    table = load_results(folder)
    both = table[table.optimizer.str.startswith("nevergrad:PSO")]
    assert (new.revision, sorted(both.revision), both.label.nunique()) == (4, [1, 4], 2)


@pytest.mark.parametrize("name", ["benchmark", "problem", "function"])
def test_its_pickles_go_on_exactly(name):
    whole, loaded = Benchmark(SCENARIO, 101), unpickled(name)
    whole.evaluate(POINTS)
    benchmark = getattr(loaded, "benchmark", loaded)
    benchmark.adopt()
    for point in POINTS[200:]:
        loaded(point) if name == "function" else loaded.evaluate(point)
    assert benchmark.scenario == SCENARIO
    assert benchmark.result().offline_error == pytest.approx(whole.result().offline_error, rel=1e-9)


def test_its_pickled_result_equals_its_stored_one():
    result = unpickled("result")
    assert result.code
    assert result in load_runs(RELEASE / "results")
