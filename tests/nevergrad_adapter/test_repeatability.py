"""Seeds and checkpoints."""

import cProfile
import pickle
from pathlib import Path

import nevergrad as ng
import numpy as np
import pytest
from nevergrad.optimization import optimizerlib

from gmpb_adapters import Scenario, Sentinel, run
from gmpb_adapters.nevergrad import ChangeCallback, GMPBFunction, ReactiveOptimizer
from tests.nevergrad_adapter.helpers import BUDGET, SMALL, finish, reactive, step

pytestmark = pytest.mark.filterwarnings("ignore:orphanated injected solution")

USES_GLOBAL_STATE = "LognormalDiscreteOnePlusOne"


class Checkpoints(list):
    """A callback that pickles its optimizer once, in the second environment."""

    def __call__(self, optimizer, *_):
        if optimizer.num_tell == 200 and not self:
            self.append(None)
            self[0] = pickle.dumps(optimizer)


def by_hand(optimizer):
    step(optimizer, optimizer.function, BUDGET)
    return optimizer.function.benchmark.result()


@pytest.mark.parametrize("name", ["DE", USES_GLOBAL_STATE])
def test_seed_zero_fixes_the_score_in_any_loop_and_leaves_the_global_state(name):
    results = []
    for disturbance, drive in enumerate([finish, by_hand]):
        np.random.seed(disturbance)
        np.random.normal()  # Normal numbers come in pairs, so the state now includes a spare one.
        before = np.random.get_state()
        results.append(drive(reactive(name, seed=0)))
        np.testing.assert_equal(np.random.get_state(), before)
    assert results[0] == results[1] != finish(reactive(name, seed=1))


def test_an_optimizer_that_no_seed_can_fix_says_so():
    before = np.random.get_state()
    assert run("nevergrad:CmaFmin2", SMALL, seed=0).details["reproducible"] is False
    np.testing.assert_equal(np.random.get_state(), before)
    assert "reproducible" not in run("nevergrad:OnePlusOne", SMALL, seed=0).details


def test_a_wizard_that_chooses_such_an_optimizer_says_so():
    scenario = Scenario(groups=(2,), separable=1, change_frequency=131, environments=3)
    details = reactive("NGOpt", scenario, reaction="none").details
    assert "CmaFmin2" in details["chosen"]
    assert details["reproducible"] is False


def test_metamodel_repeats_its_score_while_its_surrogate_is_at_work():
    scenario = Scenario(groups=(2,), change_frequency=40, environments=2)
    first = run("nevergrad:MetaModel", scenario, seed=0)
    with cProfile.Profile() as profile:  # A patched nevergrad would no longer be the stock one.
        second = run("nevergrad:MetaModel", scenario, seed=0)
    assert optimizerlib.learn_on_k_best.__code__ in [entry.code for entry in profile.getstats()]
    assert first.evaluations == 80
    assert first.records == second.records


@pytest.mark.parametrize(
    ("name", "reaction", "detection"),
    [
        ("OnePlusOne", "warm-restart", "informed"),
        ("DE", "diversify", "sentinel"),
        ("RealSpacePSO", "reevaluate", "informed"),
        ("CMA", "restart", "sentinel"),
        (USES_GLOBAL_STATE, "none", "informed"),
    ],
)
@pytest.mark.parametrize("moment", ["ask", "tell"])
def test_a_checkpoint_from_a_callback_resumes_exactly(name, reaction, detection, moment):
    optimizer, checkpoints = reactive(name, reaction=reaction, detection=detection), Checkpoints()
    optimizer.register_callback(moment, checkpoints)
    straight = finish(optimizer)
    resumed = pickle.loads(checkpoints[0])
    assert 200 <= resumed.function.benchmark.evaluations < 300
    assert finish(resumed) == straight
    assert resumed.detections == optimizer.detections


def until_finished(optimizer):
    while not optimizer.function.benchmark.finished:
        step(optimizer, optimizer.function)
    return optimizer.function.benchmark.result()


@pytest.mark.parametrize("resume", [finish, until_finished])
def test_a_checkpoint_from_a_tell_in_the_users_own_loop_keeps_that_value(resume):
    optimizer, checkpoints = reactive("OnePlusOne", reaction="none"), Checkpoints()
    optimizer.register_callback("tell", checkpoints)
    straight = until_finished(optimizer)
    resumed = pickle.loads(checkpoints[0])
    assert (resume(resumed), resumed.num_tell) == (straight, BUDGET)


class Saver:
    """Pickles its optimizer at each call: as `on_change`, or as a reaction before or after it acts."""

    def __init__(self):
        self.optimizer, self.checkpoints = None, []

    def save(self, _):
        self.checkpoints.append(pickle.dumps(self.optimizer))

    def save_and_act(self, optimizer):
        self.save(optimizer)
        optimizer.diversify()

    def act_and_save(self, optimizer):
        optimizer.diversify()
        self.save(optimizer)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("method", ["save", "save_and_act", "act_and_save"])
def test_a_checkpoint_from_on_change_or_a_reaction_resumes_exactly(method):
    saver = Saver()
    hook = (
        {"on_change": saver.save, "reaction": "none"}
        if method == "save"
        else {"reaction": getattr(saver, method)}
    )
    # The first environment ends within a check of these sentinels.
    optimizer = saver.optimizer = reactive("DE", detection=Sentinel(points=4, interval=33), **hook)
    straight = finish(optimizer)
    resumed = pickle.loads(saver.checkpoints[0])
    assert (finish(resumed), resumed.details) == (straight, optimizer.details)


@pytest.mark.skipif(
    ng.__version__ != "1.0.12" or np.lib.NumpyVersion(np.__version__) < "2.0.0",
    reason="the pickle holds objects of nevergrad 1.0.12 and NumPy 2",
)
def test_a_checkpoint_of_the_first_release_goes_on():
    # Release 0.1 made it: reactive("DE", reaction="reevaluate"), after 40 steps.
    resumed = ReactiveOptimizer.load(Path(__file__).with_name("release_0_1_checkpoint.pickle"))
    assert finish(resumed).e_bbc == pytest.approx(finish(reactive("DE", reaction="reevaluate")).e_bbc)


def test_a_loaded_optimizer_refuses_the_function_that_was_left_behind(tmp_path):
    optimizer = reactive("DE")
    step(optimizer, optimizer.function, 200)
    optimizer.dump(tmp_path / "checkpoint")
    loaded = ReactiveOptimizer.load(tmp_path / "checkpoint")
    with pytest.raises(ValueError, match=r"optimizer\.minimize\(optimizer\.function\)"):
        loaded.minimize(optimizer.function)
    assert finish(loaded) == finish(optimizer)


def test_a_stock_optimizer_resumes_with_its_function_callback_and_log(tmp_path):
    function, log = GMPBFunction(SMALL, seed=1), tmp_path / "log.csv"
    optimizer = ng.optimizers.DE(function.parametrization, BUDGET)
    ChangeCallback(function, detection="sentinel", log=log).register(optimizer)
    step(optimizer, function, 200)
    resumed, its_function = pickle.loads(pickle.dumps((optimizer, function)))
    optimizer.minimize(function)
    rows = log.read_text()
    resumed.minimize(its_function)
    assert its_function.benchmark.result() == function.benchmark.result()
    assert log.read_text() == rows


def test_an_optimizer_in_a_thread_refuses_a_checkpoint_and_leaves_the_last_one(tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    reactive("DE").dump("~/checkpoint")
    with pytest.raises(TypeError, match="Powell runs in a thread"):
        reactive("Powell").dump(tmp_path / "checkpoint")
    with pytest.raises(TypeError, match="Powell runs in a thread"):
        reactive("Powell").enable_pickling()
    assert ReactiveOptimizer.load("~/checkpoint").name == "ReactiveDE"
