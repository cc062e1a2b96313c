import base64
import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from gmpb_adapters import Scenario, Study, run, run_study, verify
from gmpb_adapters.archive import shipped_runs
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.folder import save_run
from gmpb_core.basics.digests import digest
from tests.studies.helpers import gmpb, gmpb_here

TESTS = Path(__file__).parents[1]
SMALL = Scenario(name="small", groups=(2, 3), separable=2, environments=3, change_frequency=300)
SHORT = "environments = 2\nchange_frequency = 50"
MINE = """
import pathlib
import numpy as np

def search(problem, seed):
    rng, reach = np.random.default_rng(seed), float(pathlib.Path("reach.txt").read_text())
    while not problem.finished:
        points = rng.uniform(-50, 50, (10, problem.dimension))
        problem.evaluate(points * reach if problem.environment else points)
"""


@pytest.fixture(scope="module")
def results():
    return [run("baseline:mqso", SMALL, seed) for seed in (101, 102)]


def forge(path, place, change):
    """Change one entry as someone would who knows the format, and so renews the checksum."""
    document = json.loads(path.read_text())
    *outer, key = place.split(".")
    table = document
    for name in outer:
        table = table[name]
    if outer in (["environments"], ["diagnosis"]):
        packed = isinstance(table[key], str)
        numbers = np.frombuffer(base64.b64decode(table[key])) if packed else np.array(table[key])
        table[key] = base64.b64encode(change(numbers).tobytes()).decode() if packed else list(change(numbers))
    else:
        table[key] = change(table.get(key))
    del document["checksum"]
    path.write_text(json.dumps(document | {"checksum": digest(document)}))


def last(change):
    return lambda numbers: np.append(numbers[:-1], change(numbers[-1]))


@pytest.mark.parametrize("folder", ["results/format-1", "results/format-2", "runs/release-0.1/results"])
def test_the_runs_of_every_release_pass(folder):
    table = verify(TESTS / folder)
    assert list(table) == ["label", "scenario", "seed", "ok", "reason"]
    assert list(table.reason) == [""] * len(list((TESTS / folder).glob("*.json")))
    assert table.ok.dtype == bool
    assert table.ok.all()


@pytest.mark.parametrize("change_frequency", [1, 2, 300])
@pytest.mark.parametrize("reach", [50, 1e4, 1e200])
def test_honest_runs_pass_also_far_outside_the_box(change_frequency, reach, tmp_path):
    def wander(problem, seed):
        problem.evaluate(reach * np.random.default_rng(seed).uniform(-1, 1, (problem.budget, 7)))

    save_run(run(wander, replace(SMALL, change_frequency=change_frequency), 101), tmp_path)
    assert list(verify(tmp_path).reason) == [""]


@pytest.mark.parametrize(
    ("place", "change", "cause"),
    [
        ("environments.best_value", last(lambda value: value + 1e-6), "2 the best position has the value"),
        ("environments.best_value", last(lambda _: np.nan), "2 the best position has the value"),
        ("environments.optimum_value", last(lambda value: value - 1e-6), "2 the optimum is"),
        ("environments.best_position", last(lambda x: x + 0.01), "2 the best position has the value"),
        ("environments.best_position", last(lambda _: np.nan), "not finite"),
        ("environments.offline_error", last(lambda error: error * 0.9), "2 the offline error is"),
        ("environments.offline_error", last(lambda error: error * 1.1), "2 the offline error is"),
        ("environments.trace", last(lambda error: error / 2), "2 the trace ends at"),
        ("environments.trace", lambda trace: np.append(0.0, trace[1:]), "0 the trace is not"),
        ("diagnosis.by_environment", np.flip, "stored parts"),
        ("diagnosis.by_group", np.flip, "stored parts"),
        ("diagnosis.by_group", lambda parts: parts[:5], "does not follow format 4"),
        ("e_bbc", lambda score: score * 0.999, "states an e_bbc"),
        ("offline_error", str, "states an offline_error"),
        ("trace_checkpoints", lambda counts: counts[::-1], "trace_checkpoints"),
        ("evaluations", lambda count: count - 1, "count of evaluations"),
        ("out_of_bounds", lambda _: -1, "outside the box"),
        ("out_of_bounds", lambda _: 901, "outside the box"),
        ("specification.seed", lambda _: 103, "0 the optimum is"),
        ("specification.seed", lambda _: -1, "does not follow"),
        ("specification.seed", str, "does not follow"),
        ("specification.optimizer", lambda _: "baseline:random", "optimizer's seed"),
        ("optimizer_seed", lambda seed: seed + 1, "optimizer's seed"),
        ("specification.scenario.generator", lambda _: "recorded", "no such instance"),
        ("specification.optimizer", list, "does not follow"),
        ("specification.generator_version", lambda _: 99, "version 99"),
        ("specification.scenario.shift_severity", lambda _: 5, "1 the best position"),
        ("specification.scenario.change_frequency", lambda _: 30, "count of evaluations"),
        ("specification.scenario.environments", lambda _: 30, "does not follow"),
        ("specification.scenario.peaks", lambda _: 10**7, "too large to rebuild"),
        ("started", lambda _: 0, "does not follow"),
        ("format_version", lambda _: 99, "format 99"),
    ],
)
def test_a_forged_file_fails_and_is_named_and_the_others_pass(results, tmp_path, place, change, cause):
    path, _ = (save_run(result, tmp_path) for result in results)
    forge(path, place, change)
    table = verify(tmp_path)
    (reason,) = table.reason[~table.ok]
    assert cause in reason
    assert path.name in reason
    assert list(table.seed[table.ok]) == [102]


def test_another_processors_rounding_passes(results, tmp_path):
    path = save_run(results[0], tmp_path)
    forge(path, "environments.best_value", lambda values: values * (1 + 1e-11))
    forge(path, "environments.optimum_value", lambda values: values * (1 - 1e-11))
    assert list(verify(tmp_path).reason) == [""]


def test_a_best_position_outside_the_box_must_have_been_counted():
    result = run(lambda problem, _: problem.evaluate(np.full((900, 7), 60)), SMALL, 101)
    assert list(verify([result, replace(result, out_of_bounds=2)]).ok) == [True, False]


def test_equal_copies_count_once_and_a_sound_copy_hides_no_forged_one(results, tmp_path):
    paths = [save_run(results[0], tmp_path / name) for name in "abc"]
    forge(paths[2], "e_bbc", lambda _: 0.0)
    assert list(verify(tmp_path).ok) == [True, False]


def test_what_cannot_be_checked_does_not_pass(results):
    unfinished = replace(results[0], records=results[0].records[:2], complete=False)
    assert list(verify([unfinished, shipped_runs(["baseline:random"], ["f1"])[0]]).ok) == [False, False]


def test_no_results_are_an_error_and_not_a_pass(tmp_path):
    for nothing in (tmp_path, tmp_path / "absent", []):
        with pytest.raises((FileNotFoundError, ValueError), match=r"no results|no folder"):
            verify(nothing)


def test_the_command_shows_what_passed_and_fails_for_a_damaged_file(results, tmp_path):
    path, _ = (save_run(result, tmp_path) for result in results)
    said = gmpb_here(f"verify {tmp_path}").stdout
    assert "101-102" in said
    assert "2 of 2 runs passed" in said
    path.write_bytes(path.read_bytes()[:100])
    said = gmpb_here(f"verify {tmp_path}", status=1).stdout
    assert f"FAILED: {path} is damaged" in said
    assert "1 of 2 runs passed" in said
    assert "only with --study" in gmpb_here(f"verify {tmp_path} --sample 2", status=2).stderr


def test_a_study_makes_a_sample_of_each_scenario_again_and_misses_no_run(tmp_path):
    scenarios = [SMALL, replace(SMALL, name="other", peaks=2)]
    run_study(Study("baseline:random", scenarios, "101-104"), tmp_path, jobs=1, progress=False)
    with pytest.warns(ResultsWarning, match="2 runs that the study does not ask for"):
        table = verify(tmp_path, Study("baseline:random", scenarios, "102-105"), sample=2, jobs=1)
    assert sorted(table.scenario[table.remade]) == ["other", "small"]
    assert list(table.seed[~table.ok]) == [105, 105]


def test_a_seed_that_was_given_outright_is_listed_and_its_run_is_made_again_with_it(tmp_path):
    save_run(run("baseline:random", SMALL, 101, optimizer_seed=7), tmp_path)
    save_run(run("baseline:random", SMALL, 102), tmp_path)
    table = verify(tmp_path, Study("baseline:random", SMALL, "101-102"), jobs=1)
    assert table[["ok", "remade", "seed_given"]].to_numpy().tolist() == [
        [True, True, True],
        [True, True, False],
    ]
    said = " ".join(gmpb_here(f"verify {tmp_path}").stdout.split())
    assert "given outright for baseline:random on small, seed 101," in said


def test_a_study_that_matches_no_run_fails(results):
    with pytest.warns(ResultsWarning, match="does not ask for"):
        table = verify(results, Study("baseline:mpso", SMALL, "101-102"))
    assert list(table.label[~table.ok]) == ["baseline:mpso"] * 2


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--environments 1", "hold runs with environments=1 instead"),
        ("--reaction restart --seeds 103", "hold runs with reaction=restart, seed=103 instead"),
        ("--seeds 101", "do not hold it"),
    ],
)
def test_a_flag_that_overrode_the_study_file_is_named_as_the_cause(tmp_path, flags, cause):
    study, results = tmp_path / "study.toml", tmp_path / "results"
    study.write_text(f'optimizers = ["pymoo:DE"]\nscenarios = ["f1"]\nseeds = "101-102"\n{SHORT}')
    gmpb_here(f"run {study} {flags} --out {results} -j 1")
    said = " ".join(gmpb_here(f"verify {results} --study {study} -j 1", status=1).stdout.split())
    assert f"the results {cause}. If flags of gmpb run overrode the study file" in said


def test_only_the_study_shows_that_other_code_made_the_runs(tmp_path):
    study = f'optimizers = ["mine:search"]\nscenarios = ["f1"]\nseeds = 101\n{SHORT}'
    for name, text in {"study.toml": study, "mine.py": MINE, "reach.txt": "1"}.items():
        (tmp_path / name).write_text(text)
    gmpb("run study.toml --out results", tmp_path)
    (tmp_path / "mine.py").write_text(MINE.replace("-50, 50", "-50, 25 + problem.upper / 2"))
    shutil.rmtree(tmp_path / "__pycache__", ignore_errors=True)
    outcome = gmpb("verify results --study study.toml", tmp_path)
    assert "1 of 1 run passed after being made again" in outcome.stdout
    assert "made with other code" in outcome.stderr
    (tmp_path / "reach.txt").write_text("0.5")
    assert "differs from environment 1 on" in gmpb("verify results --study study.toml", tmp_path, 1).stdout
    assert verify(tmp_path / "results").ok.all()
