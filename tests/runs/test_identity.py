"""A score depends on what was run, and on nothing else."""

import dataclasses
import functools
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pymoo.algorithms.soo.nonconvex.de import DE

from gmpb_adapters import Scenario, Study, run, run_study
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.results.file_names import file_name
from gmpb_adapters.results.identity import Identity, InstanceFamily, Method
from gmpb_adapters.solvers import find_solver
from gmpb_adapters.solvers.revisions import current_revision
from gmpb_adapters.studies.study import jobs_of
from gmpb_core.basics.options import join_options
from tests.studies.samples import search

SCENARIO = Scenario(groups=(3,), separable=2, change_frequency=150, environments=2)
SUBCLASS = """
from pymoo.algorithms.soo.nonconvex.de import DE

class Mine(DE):
    {doc}
    def setup(self, problem, **options):
        {doc}
        class Inner:
            "{word}"
        def helper(first=None):
            {doc}
            return None if first is None else "{text}"
        self.note = helper(first=1)
        return super().setup(problem, **options)
"""


def global_draws(problem, seed):
    while not problem.finished:
        problem.evaluate(np.random.uniform(-50, 50, problem.dimension))


def reactive_score(seed):
    function = GMPBFunction(SCENARIO, seed)
    ReactiveOptimizer("CMA", function, reaction="restart", seed=seed).minimize(function)
    return function.benchmark.result().e_bbc


@pytest.mark.parametrize(
    "score",
    [
        lambda seed: run("pymoo:CMAES", SCENARIO, seed).e_bbc,
        lambda seed: run(global_draws, SCENARIO, seed).e_bbc,
        reactive_score,
    ],
    ids=["CMAES", "function", "ReactiveOptimizer"],
)
def test_runs_in_threads_score_as_runs_in_turn(score):
    in_turn, interval = [score(1), score(2)], sys.getswitchinterval()
    np.random.seed(3)
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(2) as threads:
            assert list(threads.map(score, (1, 2))) == in_turn
    finally:
        sys.setswitchinterval(interval)
    assert np.random.random() == np.random.RandomState(3).random()


def method_of(doc="", word="a", text="b"):
    module = {"__name__": "__main__"}
    exec(SUBCLASS.format(doc=doc, word=word, text=text), module)
    return jobs_of(Study(module["Mine"](pop_size=10), SCENARIO))[0].identity.method


def test_a_docstring_changes_nothing_of_a_subclass_and_a_constant_only_its_digest():
    assert method_of() == method_of(doc='"Set up."') == method_of(doc='"Prepare."', word="other")
    assert method_of().optimizer == method_of(text="c").optimizer == "pymoo:__main__.Mine(pop_size=10)"
    assert method_of().code != method_of(text="c").code


def test_a_partial_is_named_by_its_function_and_its_arguments():
    def name(*arguments, **options):
        return find_solver(functools.partial(search, *arguments, **options)).name

    assert name(step=2) == name(step=np.int64(2)) == "tests.studies.samples:search(step=2)"
    steps = [3, np.ones(5), 2 * np.ones(5), np.linalg.norm, lambda: 1, lambda: 2]
    written = [name(step=step).removeprefix("tests.studies.samples:search(step=")[:-1] for step in steps]
    assert written == ["3", str([1.0] * 5), str([2.0] * 5), "norm", "<lambda>", "<lambda>"]
    assert len(Study([functools.partial(search, step=step) for step in steps], SCENARIO)) == len(steps)


def test_partial_reactions_are_told_apart():
    def react(algorithm, share):
        pass

    first, second = (run("pymoo:DE", SCENARIO, 1, functools.partial(react, share=s)) for s in (0.1, 0.2))
    assert (first.reaction[-11:], second.reaction[-11:]) == ("(share=0.1)", "(share=0.2)")


def test_a_function_takes_options_in_a_study_as_its_name_does():
    entries = [{"name": search, "options": {"step": 2}}, "tests.studies.samples:search(step=2)"]
    (result,) = run_study(Study([*entries, functools.partial(search, step=2)], SCENARIO), progress=False)
    assert result.e_bbc == run(entries[1], SCENARIO, 1).e_bbc != run(search, SCENARIO, 1).e_bbc


def test_a_partial_of_an_algorithm_is_refused_with_what_to_write():
    with pytest.raises(TypeError, match=r"DE\(pop_size=50\)"):
        run(functools.partial(DE, pop_size=10), SCENARIO, 1)


def test_a_set_among_the_options_has_one_spelling():
    assert join_options("f", {"a": [{"z", "y", "x", "w"}], "b": (1,)}) == "f(a=[{'w', 'x', 'y', 'z'}],b=(1,))"


def test_a_later_field_enters_the_identity_only_away_from_its_default():
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Later(Scenario):
        noise: float = 0.0

    def name(scenario):
        return file_name(Identity(Method("a", "none", "informed", None), InstanceFamily(scenario, 1), 1))

    assert (
        name(Scenario(groups=(2,)))
        == name(Later(groups=(2,)))
        == name(Later(groups=(2,), max_matrix_bytes=10**4))
    )
    others = [
        Later(groups=(2,), noise=1.0),
        Later(groups=(2,), generator="edolab-python"),
        Later(groups=(2,)),
    ]
    assert len(set(map(name, others))) == 3


@pytest.mark.parametrize(
    ("optimizer", "reaction", "detection", "revision"),
    [
        ("pymoo:DE", "reevaluate", "informed", 1),
        ("pymoo:DE", "none", "Sentinel(points=5, interval=None)", 2),
        ("pymoo:DE(pop_size=10)", "warm-restart(spread=0.05)", "informed", 2),
        ("pymoo:DE(pop_size=10)", "warm-restart", "sentinel", 3),
        ("cooperative:pymoo:DE", "diversify(share=0.5)", "informed", 2),
        ("cooperative:pymoo:CMAES", "warm-restart(spread=0.05)", "informed", 1),
        ("cooperative:pymoo:CMAES", "warm-restart", "informed", 3),
        ("nevergrad:CMA", "warm-restart", "informed", 4),
        ("nevergrad:CMA", "warm-restart(spread=0.05)", "informed", 3),
        ("nevergrad:OnePlusOne", "warm-restart", "informed", 3),
        ("cooperative:nevergrad:CMA", "warm-restart", "informed", 3),
        ("nevergrad:DE", "diversify", "sentinel", 1),
        ("nevergrad:DE", "mine:react", "informed", 4),
        ("baseline:mqso", "built-in", "sentinel", 1),
    ],
)
def test_only_what_behaves_differently_from_the_first_release_is_revised(
    optimizer, reaction, detection, revision
):
    assert current_revision(optimizer, reaction, detection) == revision
