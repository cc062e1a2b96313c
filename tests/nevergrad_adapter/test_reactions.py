"""What each reaction of `ReactiveOptimizer` does, and what happens when something goes wrong."""

import nevergrad as ng
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from gmpb_adapters import IncompleteRunError, Scenario, Sentinel, run
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from gmpb_adapters.solvers.nevergrad import listing
from gmpb_core.adapting.reactions import SHARE, SPREAD
from tests.nevergrad_adapter.helpers import BUDGET, FREQUENCY, SMALL, finish, reactive, step

pytestmark = pytest.mark.filterwarnings("ignore:orphanated injected solution")

REFRESHABLE = [line.name.removeprefix("nevergrad:") for line in listing() if "reevaluate" in line.reactions]


def at_first_change(name, **options):
    """An optimizer that has yet to react, and the points of its first environment."""
    optimizer = reactive(name, **options)
    return optimizer, step(optimizer, optimizer.function, FREQUENCY)


def reachable(root):
    """Everything that an optimizer holds, found without knowing its attributes."""
    found, pending = {}, [root]
    while pending:
        item = pending.pop()
        if id(item) in found:
            continue
        found[id(item)] = item
        if isinstance(item, dict):
            pending += item.values()
        elif isinstance(item, list | tuple):
            pending += item
        elif type(item).__module__.startswith(("nevergrad", "gmpb_nevergrad")):
            # These hold a history for plots and the first generation's sampler. Neither steers the search.
            pending += [value for name, value in vars(item).items() if name not in ("optim_curve", "sampler")]
    return list(found.values())


def test_none_is_the_optimizer_as_shipped():
    functions = [GMPBFunction(SMALL, seed=1) for _ in range(2)]
    for function in functions:
        function.parametrization.random_state = np.random.RandomState(5)
    ours = ReactiveOptimizer("DE", functions[0], reaction="none")
    shipped = ng.optimizers.DE(functions[1].parametrization, BUDGET)
    assert isinstance(ours, ng.optimizers.base.Optimizer)
    assert_array_equal(step(ours, functions[0], BUDGET), step(shipped, functions[1], BUDGET))


@pytest.mark.parametrize(
    ("name", "reaction"),
    [
        (name, "reevaluate")
        for name in (*REFRESHABLE, "DiscreteDoerrOnePlusOne", "NoisyOnePlusOne", "RotationInvariantDE")
    ]
    + [("DE", "diversify"), ("QOPSO", "diversify")],
)
def test_no_stale_value_survives(name, reaction):
    optimizer = reactive(name, reaction=reaction)
    stale = set()
    optimizer.register_callback("tell", lambda _, candidate, loss: stale.add(loss))
    step(optimizer, optimizer.function, FREQUENCY)
    assert any(item in stale for item in reachable(optimizer.inner) if isinstance(item, float))
    optimizer.ask()
    held = reachable(optimizer.inner)
    assert not [item for item in held if isinstance(item, float) and item in stale]
    valued = [item for item in held if isinstance(item, ng.p.Array) and item.loss is not None]
    fresh = -optimizer.function.benchmark.landscape.evaluate([candidate.value for candidate in valued])
    assert_array_equal([candidate.loss for candidate in valued], fresh)
    assert optimizer.recommend().loss == fresh.min()


@pytest.mark.parametrize(("name", "cost"), [("OnePlusOne", 1), ("DE", 30)])
def test_reevaluation_costs_one_evaluation_for_each_remembered_point(name, cost):
    optimizer = reactive(name, reaction="reevaluate")
    assert finish(optimizer).evaluations == BUDGET
    assert (optimizer.details["overhead"], optimizer.num_tell) == (2 * cost, BUDGET - 2 * cost)


@pytest.mark.parametrize(
    ("name", "share", "kept"), [("DE", 0.3, 21), ("RealSpacePSO", 0.5, 20), ("DE", 1, 1), ("DE", 0.001, 29)]
)
def test_diversify_replaces_the_worst_share_but_never_the_best(name, share, kept):
    optimizer, _ = at_first_change(name, reaction=f"diversify(share={share})")
    before = sorted(optimizer.inner.population.values(), key=lambda member: member.loss)
    optimizer.ask()
    after = {member.value.tobytes() for member in optimizer.inner.population.values()}
    survived = [member.value.tobytes() in after for member in before]
    assert survived == [True] * kept + [False] * (len(after) - kept)


def test_restart_forgets_all_and_draws_new_random_numbers():
    optimizer, first = at_first_change("DE", reaction="restart")
    second = step(optimizer, optimizer.function, 30)
    assert (optimizer.details["restarts"], optimizer.inner.num_tell, len(optimizer.archive)) == (1, 30, 30)
    assert not np.isin(second, first).any()
    assert second.std() == pytest.approx(100 / 12**0.5, rel=0.15)


@pytest.mark.parametrize(
    "name",
    ["OnePlusOne", "LargeCMA", "RescaledCMA", "MiniDE", "SQOPSO", "CmaFmin2", "ChainCMAPowell"],
)
def test_relatives_of_the_listed_optimizers_step_by_the_spread_too(name, monkeypatch):
    # tests/contract/test_reactions.py has the listed ones.
    monkeypatch.setattr("time.time", lambda: 1.0)  # CmaFmin2 adds the time to a fresh seed from NumPy.
    optimizer, _ = at_first_change(name, reaction=lambda optimizer: optimizer.warm_restart(spread=0.04))
    best = optimizer.function.benchmark.records[0].best_position
    offsets = step(optimizer, optimizer.function, 4) - best
    optimizer.close()
    assert 2 < np.sqrt(np.mean(offsets**2)) < 8


@pytest.mark.parametrize(("name", "reason"), [("CauchyOnePlusOne", "Cauchy steps"), ("SQP", "the gradient")])
def test_an_optimizer_that_cannot_keep_a_spread_is_told_why_and_has_another_auto(name, reason):
    with pytest.raises(ValueError, match=f"because .*{reason}"):
        run(f"nevergrad:{name}", SMALL, seed=1, reaction="warm-restart")
    assert reactive(name).reaction == "restart"


@pytest.mark.parametrize("name", ["NoisyOnePlusOne", "QODE", "QOPSO", "CMA", "OldCMA", "ES"])
def test_auto_is_a_warm_restart_in_every_family(name):
    assert reactive(name).reaction == "warm-restart"


@pytest.mark.parametrize(
    ("reaction", "expected"),
    [
        ("warm-restart", {"restarts": 2, "spread": SPREAD}),
        ("warm-restart(spread=0.123)", {"restarts": 2, "spread": 0.123}),
        ("diversify", {"restarts": 0, "share": SHARE}),
    ],
)
def test_the_result_has_the_counters_and_the_options_in_force(reaction, expected):
    result = run("nevergrad:TwoPointsDE", SMALL, seed=1, reaction=reaction)
    assert result.reaction == reaction
    assert result.details.items() >= (expected | {"detections": 2, "revivals": 0}).items()


@pytest.mark.parametrize(("method", "option"), [("warm_restart", "spread"), ("diversify", "share")])
def test_a_method_refuses_an_option_that_is_no_fraction(method, option):
    with pytest.raises(ValueError, match=f"{option} must be above 0 and at most 1"):
        getattr(reactive("DE"), method)(**{option: 5})


def test_after_a_warm_restart_the_whole_box_is_within_reach():
    optimizer, _ = at_first_change("OnePlusOne", reaction="warm-restart")
    optimizer.ask()
    assert_array_equal(optimizer.inner.parametrization.bounds, [[-50] * 6, [50] * 6])


@pytest.mark.parametrize("reaction", ["none", "reevaluate", "restart", "warm-restart"])
def test_the_recommendation_is_from_the_last_environment(reaction):
    optimizer = reactive("OnePlusOne", reaction=reaction)
    last = finish(optimizer).records[-1]
    assert_array_equal(optimizer.recommend().value, last.best_position)


def test_a_candidate_from_before_a_restart_is_not_told_to_the_new_optimizer():
    optimizer = reactive("DE", reaction="restart")
    step(optimizer, optimizer.function, FREQUENCY - 1)
    late = optimizer.ask()
    loss = optimizer.function(late.value)
    optimizer.ask()
    optimizer.tell(late, loss)
    assert (optimizer.num_tell, optimizer.inner.num_tell) == (FREQUENCY, 0)


def test_a_suggestion_is_the_next_point():
    optimizer, _ = at_first_change("DE", reaction="restart")
    optimizer.suggest(np.arange(6.0))
    assert_array_equal(step(optimizer, optimizer.function), [np.arange(6.0)])


def test_the_users_own_reaction_is_called_at_each_change_and_pays_for_its_evaluations():
    calls = []

    def reaction(optimizer):
        calls.append(optimizer.function.benchmark.evaluations)
        optimizer.function(optimizer.recommend().value)
        optimizer.warm_restart()

    optimizer = reactive("CMA", reaction=reaction)
    assert finish(optimizer).evaluations == BUDGET
    assert (calls, optimizer.details["restarts"], optimizer.num_tell) == ([150, 300], 2, BUDGET - 2)


def test_a_reaction_that_raises_gives_no_score_and_is_tried_again():
    failures = [KeyError("from the reaction")]

    def reaction(optimizer):
        if failures:
            raise failures.pop()
        optimizer.reevaluate()

    optimizer = reactive("DE", reaction=reaction)
    with pytest.raises(KeyError, match="from the reaction"):
        finish(optimizer)
    with pytest.raises(IncompleteRunError):
        optimizer.function.benchmark.result()
    assert finish(optimizer) == finish(reactive("DE", reaction="reevaluate"))


@pytest.mark.parametrize("hook", ["on_change", "tell"])
def test_a_hook_that_raises_loses_nothing(hook):
    failures = [KeyError("from the hook")]

    def fail_once(*_):
        if failures:
            raise failures.pop()

    optimizer = reactive("DE", on_change=fail_once if hook == "on_change" else None)
    if hook == "tell":
        optimizer.register_callback("tell", fail_once)
    with pytest.raises(KeyError, match="from the hook"):
        finish(optimizer)
    assert finish(optimizer) == finish(reactive("DE"))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("detection", ["informed", "sentinel"])
@pytest.mark.parametrize("name", ["DE", "RealSpacePSO"])
def test_the_budget_may_end_in_the_middle_of_a_reaction(name, detection):
    # A population of 30 or 40 cannot be refreshed within an environment of 25 evaluations.
    scenario = Scenario(groups=(2, 3), change_frequency=25, environments=4)
    seen = []
    optimizer = reactive(name, scenario, reaction="diversify", detection=detection, on_change=seen.append)
    assert finish(optimizer).evaluations == optimizer.num_ask == 100
    assert [record.environment for record in seen] == [0, 1, 2, 3]


def test_an_optimizer_is_never_asked_past_its_budget_when_a_sentinel_is_late():
    optimizer = reactive("ScrHammersleySearch", reaction="restart", detection=Sentinel(1, interval=200))
    assert finish(optimizer).evaluations == BUDGET
    # The checks come at 201 and 402, and the first and second optimizer are spent at 151 and 352.
    assert optimizer.details.items() >= {"detections": 2, "revivals": 2, "restarts": 4}.items()
    assert (optimizer.reaction_restarts, optimizer.revivals, optimizer.details["restarts"]) == (2, 2, 4)


def test_a_proposal_of_nan_is_an_error_and_uses_no_budget():
    # nevergrad's SPSA gives NaN for ever after a suggestion that comes before its first ask.
    optimizer = reactive("SPSA", reaction="none")
    optimizer.suggest(np.ones(6))
    with pytest.raises(ValueError, match="has nan for variable"):
        finish(optimizer)
    assert optimizer.function.benchmark.evaluations == optimizer.num_tell < 10


def test_a_pair_that_cannot_work_is_refused_with_those_that_do():
    with pytest.raises(
        ValueError,
        match=r"cannot work with CMA, because only the DE .*; use none, restart, warm-restart or auto",
    ):
        reactive("CMA", reaction="diversify")
    with pytest.raises(ValueError, match=r"cannot work with OnePlusOne, .*; use none, reevaluate, restart"):
        reactive("OnePlusOne").diversify()


@pytest.mark.parametrize(
    ("optimizer", "options", "error", "message"),
    [
        ("TwoPointDE", {}, ValueError, "did you mean 'TwoPointsDE'"),
        (ng.optimizers.DE(6), {}, TypeError, "each restart needs a new optimizer"),
        ("DE", {"reaction": "warm_restart"}, ValueError, "did you mean 'warm-restart'"),
        ("DE", {"seed": -1}, ValueError, "seed must be"),
        ("DE", {"num_workers": 0}, ValueError, "num_workers must be"),
        ("Powell", {"num_workers": 2}, ValueError, "Powell takes one point at a time"),
    ],
)
def test_bad_arguments_are_named(optimizer, options, error, message):
    with pytest.raises(error, match=message):
        reactive(optimizer, **options)


@pytest.mark.parametrize("reaction", ["none", "restart", "warm-restart"])
@pytest.mark.parametrize("on_function", [False, True])
def test_a_constraint_registered_afterwards_holds_from_the_start(reaction, on_function):
    optimizer = reactive("OnePlusOne", reaction=reaction)
    owner = optimizer.function if on_function else optimizer
    owner.parametrization.register_cheap_constraint(first_is_not_positive)
    assert step(optimizer, optimizer.function, BUDGET)[:, 0].max() <= 0


def first_is_not_positive(x):
    return x[0] <= 0


def test_it_can_be_seeded_afterwards_like_a_stock_optimizer():
    function = GMPBFunction(SMALL, seed=1)
    stock, ours = (
        ng.optimizers.DE(function.parametrization, BUDGET),
        reactive("DE", seed=None, reaction="none"),
    )
    for optimizer in (stock, ours):
        optimizer.parametrization.random_state = np.random.RandomState(3)
    assert_array_equal(step(ours, ours.function, 100), step(stock, function, 100))


@pytest.mark.filterwarnings("ignore:num_workers = . > 1 is suboptimal")
@pytest.mark.parametrize("workers", [4, 7, 8])
def test_batches_that_straddle_a_change_cause_one_restart(workers):
    optimizer = reactive("TwoPointsDE", reaction="restart", num_workers=workers)
    finish(optimizer)
    assert optimizer.details["restarts"] == SMALL.environments - 1
