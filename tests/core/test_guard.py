"""Every value that an optimizer gets is counted, or the run has no score."""

import contextlib
import copy
import multiprocessing
import multiprocessing.util
import os
import pickle
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor

import pytest
from joblib import Parallel, delayed
from joblib.externals import loky

from gmpb_adapters import Benchmark, BlackBox, IncompleteRunError, run
from gmpb_adapters.nevergrad import GMPBFunction
from gmpb_adapters.pymoo import GMPBProblem
from tests.core import pool_work
from tests.core.pool_work import POINTS, SCENARIO, quietly, whole_run

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork.*:DeprecationWarning")


# From Python 3.14 that list also has joblib's "loky", which has tests of its own here.
@pytest.fixture(params=[each for each in multiprocessing.get_all_start_methods() if each != "loky"])
def context(request):
    return multiprocessing.get_context(request.param)


def finish(process):
    process.start()
    process.join()
    assert process.exitcode == 0


def as_task(context, evaluators):
    with context.Pool(1) as pool:
        pool.apply(quietly, evaluators)


def as_argument(context, evaluators):
    finish(context.Process(target=quietly, args=evaluators))


def to_initializer(context, evaluators):
    with ProcessPoolExecutor(1, context, pool_work.keep, evaluators) as pool:
        pool.submit(pool_work.use_what_was_kept).result()


def by_joblib(evaluators):
    Parallel(2)([delayed(quietly)(*evaluators)])


def to_lokys_initializer(evaluators):
    with loky.ProcessPoolExecutor(1, initializer=pool_work.keep, initargs=evaluators) as pool:
        pool.submit(pool_work.use_what_was_kept).result()


def by_bare_fork_and_pickle(evaluators):
    sent = pickle.dumps(evaluators)
    if not (child := os.fork()):
        try:
            quietly(*pickle.loads(sent))
        finally:
            os._exit(0)
    os.waitpid(child, 0)


def assert_no_score(benchmark):
    for spoiled in (copy.deepcopy(benchmark), pickle.loads(pickle.dumps(benchmark)), benchmark):
        with pytest.raises(IncompleteRunError, match="never counted"):
            spoiled.result(partial=True)


@pytest.mark.parametrize("send", [as_task, as_argument, to_initializer])
def test_an_evaluation_in_a_worker_leaves_no_score_and_no_file(context, send, tmp_path, monkeypatch):
    multiprocessing.util.get_temp_dir()  # The fork server's socket must outlast this test's folder.
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))  # A spawned worker does not know of this.
    benchmark, boxed = Benchmark(SCENARIO, 1), Benchmark(SCENARIO, 1)
    send(context, (benchmark.evaluate, BlackBox(boxed).evaluate))
    assert_no_score(benchmark)
    assert_no_score(boxed)
    assert not list(tmp_path.iterdir())


def test_that_holds_for_a_problem_and_a_function(context):
    problem, function = GMPBProblem(SCENARIO, 1), GMPBFunction(SCENARIO, 1)
    to_initializer(context, (problem.evaluate, function))
    assert_no_score(problem.benchmark)
    assert_no_score(function.benchmark)


@pytest.mark.parametrize("send", [by_joblib, to_lokys_initializer, by_bare_fork_and_pickle])
def test_that_holds_for_other_ways_to_start_a_worker(send):
    benchmark = Benchmark(SCENARIO, 1)
    send((benchmark.evaluate,))
    assert_no_score(benchmark)


SCRIPT = """
import multiprocessing, sys
from gmpb_adapters import Benchmark, IncompleteRunError
from tests.core import pool_globals
from tests.core.pool_work import POINTS, SCENARIO, whole_run

shared, idle, whole, early = (Benchmark(SCENARIO, seed) for seed in (1, 2, 3, 4))
early.evaluate(POINTS[0])

def work():
    shared.evaluate(POINTS[0])
    pool_globals.evaluate(POINTS[0])
    whole_run(whole)

def verdict(benchmark):
    try:
        return whole_run(benchmark).complete
    except IncompleteRunError:
        return None

if __name__ == "__main__":
    context = multiprocessing.get_context(sys.argv[1])
    if sys.argv[1] == "forkserver":
        context.set_forkserver_preload(["tests.core.pool_globals"])
    with context.Pool(1) as pool:
        pool.apply(work)
    later = Benchmark(SCENARIO, 1)
    print(*map(verdict, (shared, pool_globals.benchmark, idle, whole, early, later)))
"""


def test_a_benchmark_that_a_module_holds_is_guarded_although_a_worker_makes_it_again(
    context, tmp_path, pytestconfig
):
    (tmp_path / "script.py").write_text(SCRIPT)
    with tempfile.TemporaryDirectory() as temporary:
        environment = os.environ | {"TMPDIR": temporary, "PYTHONPATH": str(pytestconfig.rootpath)}
        command = [sys.executable, tmp_path / "script.py", context.get_start_method()]
        assert subprocess.check_output(command, env=environment) == b"None None True True True True\n"
        assert not os.listdir(temporary)  # noqa: PTH208


def test_a_function_that_swallows_the_refusal_neither_scores_nor_runs_for_ever(context):
    def in_pool(problem, seed):
        for _ in range(3):
            assert not problem.finished
            as_argument(context, (problem.evaluate,))

    with pytest.raises(IncompleteRunError, match="process pool"):
        run(in_pool, SCENARIO, seed=1)


def test_a_function_that_swallows_every_error_still_has_no_score():
    def deaf(problem, seed):
        by_joblib((problem.evaluate,))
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


def test_a_whole_run_may_go_on_in_a_worker_and_leaves_the_original_alone(context):
    benchmark = Benchmark(SCENARIO, 1)
    benchmark.evaluate(POINTS[:13])
    with context.Pool(1) as pool:
        assert pool.apply(whole_run, (benchmark,)) == whole_run(benchmark)


def test_whole_runs_from_one_benchmark_may_overlap(context):
    benchmark = Benchmark(SCENARIO, 1)
    with pool_work.paused_run(context, benchmark):
        finish(context.Process(target=whole_run, args=(benchmark,)))
    assert whole_run(benchmark).complete


def test_a_whole_run_does_not_hide_another_workers_evaluation():
    context, benchmark = multiprocessing.get_context(), Benchmark(SCENARIO, 1)
    with pool_work.paused_run(context, benchmark):
        as_argument(context, (benchmark.evaluate,))
    assert_no_score(benchmark)


def test_a_spawned_worker_may_start_with_a_function_and_make_the_whole_run():
    finish(
        multiprocessing.get_context("spawn").Process(target=pool_work.call, args=(GMPBFunction(SCENARIO, 1),))
    )


def test_a_checkpoint_may_resume_in_another_program_while_the_original_goes_on():
    benchmark = Benchmark(SCENARIO, 1)
    program = "import pickle, sys; b = pickle.load(sys.stdin.buffer); print(b.evaluate([0, 0, 0]))"
    done = subprocess.run([sys.executable, "-c", program], input=pickle.dumps(benchmark), capture_output=True)
    assert float(done.stdout) == benchmark.landscape.evaluate([0, 0, 0])
    assert whole_run(benchmark).complete
