import hashlib
import random

import numpy as np
import pytest

from gmpb_adapters import Benchmark, IncompleteRunError, Scenario, Study, run, verify
from gmpb_adapters.studies.study import jobs_of
from tests.equations import plain, plain_optimum

SCENARIO = Scenario(groups=(2,), change_frequency=10, environments=1, name="tiny")


def stay_at(problem, seed, *, place=0.0):
    while True:
        problem.evaluate([place, place])


def draw_globally(problem, seed):
    while not problem.finished:
        problem.evaluate([np.random.uniform(-50, 50), random.uniform(-50, 50)])


def test_a_function_is_scored_on_the_instance_of_the_seed():
    landscape = Benchmark(SCENARIO, seed=4).landscape
    result = run(stay_at, SCENARIO, seed=4)
    assert result.e_bbc == pytest.approx(plain_optimum(landscape) - plain(landscape, [[0, 0]])[0])
    assert (result.seed, result.scenario, result.evaluations) == (4, SCENARIO, 10)


def test_a_module_in_the_working_folder_is_found_and_gets_its_options(tmp_path, monkeypatch):
    source = "def go(problem, seed, place):\n    problem.evaluate([[place, 1]] * problem.budget)\n"
    (tmp_path / "local_optimizer.py").write_text(source)
    monkeypatch.chdir(tmp_path)
    result = run("local_optimizer:go( place = -3 )", SCENARIO, seed=1)
    assert result.optimizer == "local_optimizer:go(place=-3)"
    assert result.records[0].best_position.tolist() == [-3, 1]


def test_a_function_that_stops_early_gets_no_score():
    with pytest.raises(IncompleteRunError, match="after 1 of 10 evaluations"):
        run(lambda problem, seed: problem.evaluate([0, 0]), SCENARIO, seed=1)


def test_a_function_sees_neither_landscape_nor_score():
    def look(problem, seed):
        seen.update(name for name in dir(problem) if not name.startswith("_"))
        stay_at(problem, seed)

    seen = set()
    run(look, SCENARIO, seed=1)
    box, clock = {"dimension", "lower", "upper"}, {"budget", "change_frequency", "evaluations", "environment"}
    assert seen == box | clock | {"finished", "evaluate", "loss", "evaluate_until_change"}


def test_the_optimizers_seed_is_a_hash_of_names():
    digest = hashlib.sha256(b"baseline:random\ntiny\n7").digest()
    expected = 1 + int.from_bytes(digest[:8], "big") % (2**31 - 2)
    assert run("baseline:random", SCENARIO, seed=7).optimizer_seed == expected


@pytest.mark.parametrize("name", ["pymoo:DE", "cooperative:pymoo:DE"])
def test_options_change_no_seed(name):
    plain, spelt_out, smaller = (
        run(name + options, SCENARIO, 1) for options in ("", "(pop_size=100)", "(pop_size=20)")
    )
    assert plain.records == spelt_out.records
    assert plain.optimizer_seed == smaller.optimizer_seed != run("pymoo:GA", SCENARIO, 1).optimizer_seed


def test_all_of_the_users_code_has_one_seed_for_an_instance():
    seeds = [run(each, SCENARIO, seed).optimizer_seed for seed in (1, 2) for each in (stay_at, draw_globally)]
    assert seeds[0] == seeds[1] != seeds[2] == seeds[3]


@pytest.mark.parametrize("given", [0, np.int64(7), 2**32 - 1])
def test_a_given_optimizer_seed_is_used_and_recorded(given):
    result = run(draw_globally, SCENARIO, 1, optimizer_seed=given)
    assert (result.optimizer_seed, result.notes) == (given, {"optimizer_seed_given": True})
    assert result.records[0].best_position[0] in np.random.RandomState(given).uniform(-50, 50, 10)
    assert verify(result).ok.all()


def test_a_study_reads_a_reaction_as_run_does():
    reaction = " Warm_Restart (spread = 0.05) "
    (job,) = jobs_of(Study("pymoo:DE", SCENARIO, reaction=reaction))
    assert job.identity.method.reaction == run("pymoo:DE", SCENARIO, 1, reaction).reaction
    assert job.identity.method.reaction == "warm-restart(spread=0.05)"


def test_global_generators_are_seeded_for_the_run_and_put_back():
    first = run(draw_globally, SCENARIO, seed=0)
    np.random.seed(5)
    random.seed(5)
    assert run(draw_globally, SCENARIO, seed=0).records == first.records
    assert np.random.random() == np.random.RandomState(5).random()
    assert random.random() == random.Random(5).random()


def test_options_have_one_spelling():
    result = run(" pymoo : DE( pop_size = 8, CR=0.9 ) ", SCENARIO, seed=1)
    assert result.optimizer == "pymoo:DE(CR=0.9,pop_size=8)"


@pytest.mark.parametrize(
    ("optimizer", "arguments", "cause"),
    [
        ("pymoo:DE", {"optimizer_seed": -1}, "optimizer_seed"),
        ("pymoo:DE", {"optimizer_seed": 2**32}, "optimizer_seed must be at most"),
        ("DE", {}, "did you mean 'pymoo:DE'"),
        ("pymo:DE", {}, "pymoo:DE"),
        ("pymoo:CMA-ES", {}, "pymoo:CMAES"),
        ("nevergrad:TwoPointDE", {}, "nevergrad:TwoPointsDE"),
        ("pymoo:DE(popsize=50)", {}, "pop_size"),
        ("pymoo:DE(50)", {}, "cannot read the options"),
        ("pymoo:DE(pop_size=50", {}, "cannot read the options"),
        ("pymoo:DE(pop_size=5,pop_size=6)", {}, "given twice"),
        ("pymoo:DE(pop_size=len('abcde'))", {}, "must be a literal"),
        ("math:nothing", {}, "function of math"),
        ("math:sqrt", {}, r"cannot be called as function\(problem, seed"),
        ("pymoo:DE", {"reaction": "reevalute"}, "reevaluate"),
        ("pymoo:CMAES", {"reaction": "diversify"}, "cannot work with pymoo:CMAES, because .*; use .*restart"),
        ("pymoo:DE", {"detection": "sentinal"}, "sentinel"),
        (stay_at, {"reaction": "math:sqrt"}, "a function as the reaction cannot work"),
        ("pymoo:DE", {"reaction": "math:nothing"}, "function of math"),
        ("pymoo:DE", {"reaction": "math:sqrt(share=1)"}, "cannot be called as function"),
    ],
)
def test_a_mistake_is_refused_with_its_cause(optimizer, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        run(optimizer, SCENARIO, seed=1, **arguments)
