"""A benchmark belongs to one process: a copy in another gives no values until it is adopted there."""

import copy
import dataclasses
import importlib
import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor

import nevergrad as ng
import pytest
from joblib import Parallel, delayed
from joblib.externals import loky
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.optimize import minimize

from gmpb_adapters import Benchmark, BlackBox, IncompleteRunError, run
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.pymoo import GMPBProblem
from tests import warm
from tests.core.benchmark import pool_work
from tests.core.benchmark.pool_work import POINTS, SCENARIO, adopted_run, refusals, whole_run

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")


# From Python 3.14 that list also has joblib's "loky", which has tests of its own here.
@pytest.fixture(params=[each for each in multiprocessing.get_all_start_methods() if each != "loky"])
def context(request):
    context = multiprocessing.get_context(request.param)
    if request.param == "forkserver":  # Otherwise each worker would import these.
        context.set_forkserver_preload(["gmpb_adapters.nevergrad", "gmpb_adapters.pymoo"])
    return context


def as_task(context, evaluators):
    with context.Pool(1) as pool:
        return pool.apply(refusals, evaluators)


def as_argument(context, evaluators):
    process = context.Process(target=pool_work.exit_with_refusals, args=evaluators)
    process.start()
    process.join()
    return process.exitcode - pool_work.STATUS_OF_NO_REFUSAL


def to_initializer(context, evaluators):
    with ProcessPoolExecutor(1, context, pool_work.keep, evaluators) as pool:
        return pool.submit(pool_work.use_what_was_kept).result()


def by_joblib(evaluators):
    return Parallel(2)([delayed(refusals)(*evaluators)])[0]


def to_lokys_initializer(evaluators):
    with loky.ProcessPoolExecutor(1, initializer=pool_work.keep, initargs=evaluators) as pool:
        return pool.submit(pool_work.use_what_was_kept).result()


def by_bare_fork_and_pickle(evaluators):
    sent, count = pickle.dumps(evaluators), 0
    if not (child := os.fork()):
        try:
            count = refusals(*pickle.loads(sent))
        finally:
            os._exit(count)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


@pytest.mark.parametrize("send", [as_task, as_argument, to_initializer])
def test_a_worker_gets_no_value_and_the_original_keeps_its_score(context, send):
    benchmark, boxed = Benchmark(SCENARIO, 1), Benchmark(SCENARIO, 1)
    assert send(context, (benchmark.evaluate, BlackBox(boxed).evaluate)) == 2
    assert whole_run(benchmark) == whole_run(Benchmark(SCENARIO, 1))


def test_that_holds_for_a_problem_and_a_function(context):
    assert to_initializer(context, (GMPBProblem(SCENARIO, 1).evaluate, GMPBFunction(SCENARIO, 1))) == 2


@pytest.mark.parametrize("send", [by_joblib, to_lokys_initializer, by_bare_fork_and_pickle])
def test_that_holds_for_other_ways_to_start_a_worker(send):
    assert send((Benchmark(SCENARIO, 1).evaluate,)) == 1


def test_looking_at_a_copy_does_not_adopt_it():
    problem, function = GMPBProblem(SCENARIO, 1), GMPBFunction(SCENARIO, 1)

    def look_and_evaluate(point):
        function.parametrization.sample()
        function.copy()
        function.benchmark.result(partial=True)
        return function(point)

    def minimize_problem(_):
        minimize(problem, DE(), problem.termination())

    def minimize_function(_):
        ng.optimizers.DE(function.parametrization, 20).minimize(function)

    def minimize_reactively(_):
        ReactiveOptimizer("DE", function).minimize(function)

    attempts = look_and_evaluate, minimize_problem, minimize_function, minimize_reactively
    assert as_argument(multiprocessing.get_context("fork"), attempts) == 4


SCRIPT = """
import multiprocessing, sys
from gmpb_adapters import Benchmark
from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_adapters.pymoo import GMPBProblem
from tests.core.benchmark.pool_work import POINTS, SCENARIO, adopted_run, refusals, whole_run

shared, whole, early = (Benchmark(SCENARIO, seed) for seed in (1, 2, 3))
problem, function = GMPBProblem(SCENARIO, 4), GMPBFunction(SCENARIO, 5)
early.evaluate(POINTS[0])
early.adopt()

def work():
    from tests.core.benchmark import pool_globals

    held = shared.evaluate, early.evaluate, problem.evaluate, function, pool_globals.evaluate
    return refusals(*held), adopted_run(whole).complete, whole_run(Benchmark(SCENARIO, 1)).complete

if __name__ == "__main__":
    context = multiprocessing.get_context(sys.argv[1])
    if sys.argv[1] == "forkserver":
        context.set_forkserver_preload(["tests.core.benchmark.pool_globals"])
    with context.Pool(1) as pool:
        print(*pool.apply(work), whole_run(shared).complete, whole_run(early).complete)
"""


def test_a_benchmark_that_a_module_holds_is_guarded_although_a_worker_makes_it_again(
    context, tmp_path, pytestconfig
):
    (tmp_path / "script.py").write_text(SCRIPT)
    environment = os.environ | {"PYTHONPATH": str(pytestconfig.rootpath)}
    command = [sys.executable, tmp_path / "script.py", context.get_start_method()]
    done = warm.run(command, env=environment, capture_output=True)
    assert (done.returncode, done.stdout) == (0, b"5 True True True True\n"), done.stderr


def test_a_worker_that_was_forked_during_an_import_owns_what_it_makes(tmp_path, monkeypatch):
    (tmp_path / "forks_at_import.py").write_text(
        "from tests.core.benchmark.pool_work import run_in_fork\nresult = run_in_fork()\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    assert importlib.import_module("forks_at_import").result.complete


def test_a_function_that_swallows_the_refusal_neither_scores_nor_runs_for_ever(context):
    def in_pool(problem, seed):
        with context.Pool(1) as pool:
            while not problem.finished:
                pool.apply(refusals, (problem.evaluate,))

    with pytest.raises(IncompleteRunError, match="process pool"):
        run(in_pool, SCENARIO, seed=1)


def test_that_holds_if_the_workers_got_their_copy_once():
    benchmark = Benchmark(SCENARIO, 1)

    def loop(pool):
        while not benchmark.finished:
            pool.apply(pool_work.use_what_was_kept)

    with (
        multiprocessing.get_context("fork").Pool(1, pool_work.keep, (benchmark.evaluate,)) as pool,
        pytest.raises(IncompleteRunError, match="process pool"),
    ):
        loop(pool)


def test_checkpoints_and_many_looks_at_the_clock_do_not_end_a_run():
    benchmark = Benchmark(dataclasses.replace(SCENARIO, change_frequency=200), 1)
    assert not any(benchmark.finished for _ in range(20_000))
    while not benchmark.finished:
        pickle.dumps(benchmark)
        benchmark.evaluate(POINTS[0])
    assert benchmark.result().evaluations == 400


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda box: pickle.loads(pickle.dumps(box))])
def test_a_copy_of_a_runs_black_box_counts_on_the_runs_clock(duplicate):
    def through_copies(problem, seed):
        for point in POINTS:
            duplicate(problem).evaluate(point)

    direct = Benchmark(SCENARIO, 1)
    direct.evaluate(POINTS)
    assert run(through_copies, SCENARIO, seed=1).records == direct.records


def test_an_adopted_run_goes_on_in_a_worker_and_leaves_the_original_alone(context):
    benchmark = Benchmark(SCENARIO, 1)
    benchmark.evaluate(POINTS[:13])
    with context.Pool(1) as pool:
        assert pool.apply(adopted_run, (benchmark,)) == whole_run(benchmark)


PROGRAM = """
import os, pickle, sys
os.getpid = os.getppid  # As if it had the original's process id.
from tests.core.benchmark.pool_work import refusals
benchmark = pickle.load(sys.stdin.buffer)
print(refusals(benchmark.evaluate))
benchmark.adopt()
print(benchmark.evaluate([0, 0, 0]))
"""


def test_another_program_must_adopt_a_checkpoint_whatever_its_process_id(pytestconfig):
    benchmark = Benchmark(SCENARIO, 1)
    command = [sys.executable, "-c", PROGRAM]
    printed = subprocess.check_output(command, input=pickle.dumps(benchmark), cwd=pytestconfig.rootpath)
    assert list(map(float, printed.split())) == [1, benchmark.landscape.evaluate([0, 0, 0])]
