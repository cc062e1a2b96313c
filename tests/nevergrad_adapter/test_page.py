"""The two pages on nevergrad say what the code does."""

from gmpb_adapters import get_scenario
from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from tests.pages import examples


def printed_by(page, capsys):
    exec("".join(examples(page)), {})
    return capsys.readouterr().out.split()


def test_the_guides_examples_run_and_both_loops_give_one_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, by_minimize, by_hand, *rest = printed_by("docs/nevergrad.md", capsys)
    assert float(by_minimize) == float(by_hand)
    assert rest == ["1", "nevergrad:TwoPointsDE(popsize=50)", "nevergrad:ConfPSO(popsize=20)"]
    assert len((tmp_path / "changes.csv").read_text().splitlines()) == 1 + 3


def test_the_checkpoint_example_resumes_to_the_same_score(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (resumed,) = printed_by("docs/nevergrad-details.md", capsys)
    function = GMPBFunction(get_scenario("f1", change_frequency=100, environments=3), seed=1)
    ReactiveOptimizer("OnePlusOne", function, seed=1).minimize(function)
    assert float(resumed) == function.benchmark.result().e_bbc
