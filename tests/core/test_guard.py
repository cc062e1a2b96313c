"""Every value that an optimizer gets is counted, or the run has no score."""

import contextlib
import copy
import multiprocessing
import pickle
import subprocess
import sys
import tempfile

import numpy as np
import pytest
from joblib import Parallel, delayed

from gmpb_adapters import Benchmark, BlackBox, IncompleteRunError, Scenario, run
from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_adapters.pymoo import GMPBProblem

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")

SCENARIO = Scenario(groups=(3,), change_frequency=10, environments=2)
POINTS = np.random.default_rng(0).uniform(-50, 50, (20, 3))
FORK = multiprocessing.get_context("fork")


def quietly(evaluate):
    with contextlib.suppress(Exception):
        evaluate(POINTS[0])


def by_pickle(evaluate):
    receiver, sender = FORK.Pipe()
    process = FORK.Process(target=lambda: quietly(receiver.recv()))
    process.start()
    sender.send(evaluate)
    process.join()


def by_fork(evaluate):
    process = FORK.Process(target=quietly, args=(evaluate,))
    process.start()
    process.join()


def by_joblib(evaluate):
    def swallowing(function, point):
        with contextlib.suppress(Exception):
            function(point)

    Parallel(2)([delayed(swallowing)(evaluate, POINTS[0])])


def routes():
    benchmark, boxed = Benchmark(SCENARIO, 1), Benchmark(SCENARIO, 1)
    problem, function = GMPBProblem(SCENARIO, 1), GMPBFunction(SCENARIO, 1)
    return {
        "benchmark": (benchmark.evaluate, benchmark),
        "black box": (BlackBox(boxed).evaluate, boxed),
        "pymoo": (problem.evaluate, problem.benchmark),
        "nevergrad": (function, function.benchmark),
    }


@pytest.mark.parametrize("send", [by_pickle, by_fork])
@pytest.mark.parametrize("route", routes())
def test_an_evaluation_in_a_worker_leaves_no_score_and_no_file(route, send, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    evaluate, benchmark = routes()[route]
    send(evaluate)
    for spoiled in (benchmark, copy.deepcopy(benchmark), pickle.loads(pickle.dumps(benchmark))):
        with pytest.raises(IncompleteRunError, match="never counted"):
            spoiled.result(partial=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("send", [by_pickle, by_fork, by_joblib])
def test_a_function_that_swallows_the_refusal_neither_scores_nor_runs_for_ever(send):
    def in_pool(problem, seed):
        for _ in range(3):
            assert not problem.finished
            send(problem.evaluate)

    with pytest.raises(IncompleteRunError, match="process pool"):
        run(in_pool, SCENARIO, seed=1)


def test_a_function_that_swallows_every_error_still_has_no_score():
    def deaf(problem, seed):
        by_fork(problem.evaluate)
        with contextlib.suppress(Exception):
            problem.evaluate(POINTS)

    with pytest.raises(IncompleteRunError, match="process pool"):
        run(deaf, SCENARIO, seed=1)


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda box: pickle.loads(pickle.dumps(box))])
def test_a_copy_of_a_runs_black_box_counts_on_the_runs_clock(duplicate):
    def through_copies(problem, seed):
        for point in POINTS:
            duplicate(problem).evaluate(point)

    direct = Benchmark(SCENARIO, 1)
    direct.evaluate(POINTS)
    assert run(through_copies, SCENARIO, seed=1).records == direct.records


def whole_run(benchmark):
    benchmark.evaluate(POINTS[benchmark.evaluations :])
    return benchmark.result()


def test_a_whole_run_may_go_on_in_a_worker_and_leaves_the_original_alone():
    benchmark = Benchmark(SCENARIO, 1)
    benchmark.evaluate(POINTS[:13])
    with FORK.Pool(1) as pool:
        assert pool.apply(whole_run, (benchmark,)) == whole_run(benchmark)


def test_a_checkpoint_may_resume_in_another_program_while_the_original_goes_on():
    benchmark = Benchmark(SCENARIO, 1)
    program = "import pickle, sys; b = pickle.load(sys.stdin.buffer); print(b.evaluate([0, 0, 0]))"
    done = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(benchmark), capture_output=True)
    assert float(done.stdout) == benchmark.landscape.evaluate([0, 0, 0])
    assert whole_run(benchmark).complete
