"""Powell, Cobyla and their like run in a thread, which must neither hang a run nor outlive it."""

import signal

import nevergrad as ng
import pytest

from gmpb_adapters import Scenario
from tests.nevergrad_adapter.helpers import finish, python, reactive, step

SHORT = Scenario(groups=(2,), separable=1, change_frequency=30, environments=3)
CHAIN = ng.families.Chaining([ng.optimizers.Powell, ng.optimizers.NelderMead], [20])
THREADED = ["Powell", "Cobyla", "NelderMead", "SQP", CHAIN]


@pytest.mark.parametrize("optimizer", THREADED, ids=str)
def test_restarts_and_the_end_leave_no_thread(optimizer, new_threads):
    kept, counts = [], []

    def watch(reactive_optimizer, *_):
        kept.append(reactive_optimizer.inner)  # Garbage collection cannot end a thread now.
        counts.append(len(new_threads()))

    optimizer = reactive(optimizer, SHORT, reaction="restart")
    optimizer.register_callback("tell", watch)
    finish(optimizer)
    assert (counts[0], counts[30], counts[60], len(new_threads())) == (1, 1, 1, 0)


@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
@pytest.mark.parametrize("optimizer", THREADED, ids=str)
def test_an_error_or_ctrl_c_leaves_no_thread(optimizer, error, new_threads):
    def fail(record):
        assert new_threads()
        raise error

    optimizer = reactive(optimizer, SHORT, on_change=fail)
    with pytest.raises(error):
        finish(optimizer)
    assert not new_threads()
    with pytest.raises(RuntimeError, match="thread that has been ended"):
        finish(optimizer)


def test_an_error_in_the_users_own_loop_leaves_no_thread(new_threads):
    optimizer = reactive("Powell", SHORT)
    step(optimizer, optimizer.function, 5)
    assert new_threads()
    with pytest.raises(ZeroDivisionError), optimizer:
        step(optimizer, lambda x: 1 / 0)
    assert not new_threads()


def test_the_interpreter_exits_after_a_real_ctrl_c_with_optimizers_left_running():
    program = """
import signal
import nevergrad as ng
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer

signal.signal(signal.SIGINT, signal.default_int_handler)
function = GMPBFunction("f1", seed=1)
stock, ours = ng.optimizers.Cobyla(function.parametrization, 100), ReactiveOptimizer("Powell", function)
stock.ask(), ours.ask()
signal.raise_signal(signal.SIGINT)
"""
    ended = python(program)
    assert ended.stderr.endswith("KeyboardInterrupt\n")
    assert ended.returncode == -signal.SIGINT


def test_a_chain_inside_a_portfolio_does_not_hang():
    # nevergrad alone waits for ever here, as it does in NGOptF.
    portfolio = ng.optimizers.ConfPortfolio(optimizers=[CHAIN, ng.optimizers.OnePlusOne])
    assert finish(reactive(portfolio, SHORT, reaction="none")).complete


def test_a_second_ask_is_refused_instead_of_waiting_for_ever():
    optimizer = reactive("Powell", SHORT)
    candidate = optimizer.ask()
    with pytest.raises(RuntimeError, match="tell the last candidate"):
        optimizer.ask()
    optimizer.tell(candidate, optimizer.function(candidate.value))
    assert finish(optimizer).complete


def test_workers_are_refused_when_a_part_takes_one_point_at_a_time():
    portfolio = ng.optimizers.ConfPortfolio(optimizers=[ng.optimizers.Powell, ng.optimizers.DE])
    with pytest.raises(ValueError, match="use num_workers=1"):
        reactive(portfolio, SHORT, num_workers=4)
