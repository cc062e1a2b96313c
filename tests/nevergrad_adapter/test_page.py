"""The page on nevergrad says what the code does."""

from gmpb_adapters.nevergrad import GMPBFunction, ReactiveOptimizer
from tests.pages import examples


def test_the_examples_run_and_each_loop_gives_the_score_of_minimize(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(examples("docs/nevergrad.md")), names := {})
    _, by_minimize, by_hand, *rest, resumed = capsys.readouterr().out.split()
    assert float(by_minimize) == float(by_hand)
    assert rest == ["1", "nevergrad:TwoPointsDE(popsize=50)", "nevergrad:ConfPSO(popsize=20)"]
    assert len((tmp_path / "changes.csv").read_text().splitlines()) == 1 + 3
    unbroken = GMPBFunction(names["scenario"], seed=1)
    ReactiveOptimizer("OnePlusOne", unbroken, seed=1).minimize(unbroken)
    assert float(resumed) == unbroken.benchmark.result().e_bbc
