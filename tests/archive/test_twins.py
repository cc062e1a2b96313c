"""Optimizers that share a row still ask for the same points."""

import pytest

from gmpb_adapters import compare, get_scenario, leaderboard, run
from gmpb_adapters.archive.twins import TWINS
from gmpb_adapters.solvers import find_solver
from gmpb_core.adapting.global_random import seeded_globals

# MetaModel first tries its surrogate after 2,386 evaluations on 50 variables.
FREQUENCIES = {"nevergrad:OldCMA": 2500}


def records(optimizer, reaction, frequency):
    scenario = get_scenario("f1", environments=2, change_frequency=frequency)
    with seeded_globals(7):
        return find_solver(optimizer).solve(scenario, 101, reaction, "informed", 7).result.records


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("twins", TWINS, ids=lambda twins: twins.other)
def test_twins_take_the_same_path_under_one_seed(twins):
    frequency = FREQUENCIES.get(twins.shipped, 1000)
    assert find_solver(twins.shipped).auto == find_solver(twins.other).auto == twins.reaction
    assert records(twins.shipped, twins.reaction, frequency) == records(
        twins.other, twins.reaction, frequency
    )


def test_twins_have_one_row():
    names = leaderboard().set_index("optimizer").same_as
    assert names[names != ""].to_dict() == {twins.shipped: twins.other for twins in TWINS}
    assert not any(twins.other in names for twins in TWINS)


def test_a_twins_name_takes_the_runs_of_its_row_and_says_so():
    own = run("baseline:random", get_scenario("f1", environments=1), 1)
    comparison = compare(own, reference="pymoo:SRES")
    assert list(comparison.summary.optimizer) == ["baseline:random", "pymoo:ES"]
    assert any("pymoo:ES stand for pymoo:SRES" in caveat for caveat in comparison.caveats)
