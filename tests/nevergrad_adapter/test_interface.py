"""A `ReactiveOptimizer` does what a stock optimizer does, across restarts too, or refuses by name."""

import logging

import nevergrad as ng
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from tests.nevergrad_adapter.helpers import BUDGET, FREQUENCY, SMALL, finish, reactive, step


def both(name="DE"):
    """A stock optimizer and ours, with the same random numbers, each with its function."""
    functions = [GMPBFunction(SMALL, seed=1) for _ in range(2)]
    for function in functions:
        function.parametrization.random_state = np.random.RandomState(5)
    stock = ng.optimizers.registry[name](functions[0].parametrization, BUDGET)
    return zip((stock, ReactiveOptimizer(name, functions[1], reaction="none")), functions, strict=True)


def public_state(optimizer):
    names = "budget num_workers dimension num_objectives num_ask num_tell num_tell_not_asked optim_curve"
    flags = "skip_constraints recast one_shot no_parallelization"
    return {name: getattr(optimizer, name) for name in (*names.split(), *flags.split())} | {
        "archive": list(optimizer.archive.bytesdict),
        "bests": {name: best.mean for name, best in optimizer.current_bests.items()},
        "recommended": optimizer.provide_recommendation().value.tolist(),
        "front": [each.value.tolist() for each in optimizer.pareto_front()],
    }


@pytest.mark.parametrize("name", ["DE", "OnePlusOne", "RandomSearch"])
def test_a_tell_callback_sees_what_it_sees_in_a_stock_optimizer(name):
    seen = [[], []]
    for states, (optimizer, function) in zip(seen, both(name), strict=True):
        optimizer.register_callback("tell", lambda o, c, loss, s=states: s.append((public_state(o), c.loss)))
        optimizer.suggest(np.ones(6))
        optimizer.suggest(np.full(6, 2.0))
        step(optimizer, function, 40)
        optimizer.tell(optimizer.parametrization.spawn_child(new_value=np.zeros(6)), [function(np.zeros(6))])
        step(optimizer, function, 5)
        optimizer.remove_all_callbacks()
        step(optimizer, function)
    assert len(seen[0]) == 46
    assert seen[0] == seen[1]


def test_the_parameters_logger_writes_the_same_columns(tmp_path):
    rows = []
    for optimizer, function in both():
        logger = ng.callbacks.ParametersLogger(tmp_path / "log", append=False)
        optimizer.register_callback("tell", logger)
        step(optimizer, function, 2)
        rows.append(logger.load()[-1])
    assert rows[0].keys() == rows[1].keys() >= {"#optimizer#crossover", "0", "0#sigma"}


def test_nevergrads_callbacks_last_through_restarts(tmp_path, caplog, capsys):
    optimizer, logger = (
        reactive("OnePlusOne", reaction="restart"),
        ng.callbacks.ParametersLogger(tmp_path / "a"),
    )
    printing = ng.callbacks.OptimizationLogger(log_level=logging.WARNING), ng.callbacks.OptimizationPrinter()
    for callback in (logger, *printing):
        optimizer.register_callback("tell", callback)
    finish(optimizer)
    assert [row["#num-tell"] for row in logger.load()] == list(range(BUDGET))
    assert f"After {BUDGET - 1}," in caplog.text
    assert f"After {BUDGET - 1}," in capsys.readouterr().out


def test_the_progress_bar_counts_through_restarts():
    pytest.importorskip("tqdm")
    optimizer, bar = reactive("OnePlusOne", reaction="restart"), ng.callbacks.ProgressBar()
    optimizer.register_callback("tell", bar)
    finish(optimizer)
    assert bar._progress_bar.n == bar._progress_bar.total == BUDGET


def test_a_run_that_is_stopped_early_goes_on_from_its_dump(tmp_path):
    optimizer = reactive("OnePlusOne", reaction="warm-restart")
    step(optimizer, optimizer.function, 195)
    optimizer.register_callback("tell", ng.callbacks.OptimizerDump(tmp_path / "dump"))
    optimizer.register_callback("ask", ng.callbacks.EarlyStopping(has_asked_200))
    optimizer.minimize(optimizer.function)
    assert optimizer.function.benchmark.evaluations == 200
    loaded = ReactiveOptimizer.load(tmp_path / "dump")
    loaded.remove_all_callbacks()
    assert finish(loaded) == finish(reactive("OnePlusOne", reaction="warm-restart"))


def has_asked_200(optimizer):
    return optimizer.num_ask >= 200


def test_settings_made_afterwards_last_through_restarts():
    optimizer = reactive("DE", reaction="restart")
    optimizer.pruning = ng.optimizers.base.utils.Pruning(min_len=5, max_len=20)
    optimizer._constraints_manager.update(max_trials=7)
    optimizer.parametrization.specify_tabu_length(9)
    finish(optimizer)
    inner = optimizer.inner
    assert len(optimizer.archive) < 20
    assert (inner._constraints_manager.max_trials, inner.parametrization.tabu_length) == (7, 9)


def test_suggestions_outlast_a_restart():
    optimizer = reactive("DE", reaction="restart")
    step(optimizer, optimizer.function, FREQUENCY - 1)
    for value in (1.0, 2.0, 3.0):
        optimizer.suggest(np.full(6, value))
    assert_array_equal(step(optimizer, optimizer.function, 3)[:, 0], [3, 2, 1])


def test_a_point_told_after_a_warm_restart_does_not_bring_back_the_cold_step():
    optimizer = reactive("OnePlusOne", reaction="warm-restart(spread=0.005)")
    step(optimizer, optimizer.function, FREQUENCY + 1)
    optimizer.tell(optimizer.parametrization.spawn_child(new_value=np.ones(6)), -1e9)
    assert np.abs(optimizer.ask().value - 1).max() < 4


def test_a_point_that_violates_a_constraint_is_never_recommended():
    optimizer = reactive("DE", reaction="none")
    good, bad = optimizer.ask(), optimizer.ask()
    optimizer.tell(good, optimizer.function(good.value), constraint_violation=[-1.0])
    optimizer.tell(bad, optimizer.function(bad.value) - 1e9, constraint_violation=[1.0])
    assert optimizer.recommend() is good


def test_nan_is_clipped_with_nevergrads_warning():
    for optimizer, function in both():
        function((candidate := optimizer.ask()).value)
        with pytest.warns(ng.errors.LossTooLargeWarning):
            optimizer.tell(candidate, float("nan"))
        assert candidate.loss == 5e20


@pytest.mark.parametrize(
    ("loss", "error", "message"),
    [([1.0, 2.0], ValueError, "one objective"), ("1", TypeError, "must be a number")],
)
def test_what_is_not_one_loss_is_refused(loss, error, message):
    optimizer = reactive("DE")
    with pytest.raises(error, match=message):
        optimizer.tell(optimizer.ask(), loss)
