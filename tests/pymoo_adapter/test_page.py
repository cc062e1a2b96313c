"""The page on pymoo stays true."""

from tests.pages import examples


def test_the_examples_run_and_every_way_scores_as_minimize(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec("".join(examples("docs/pymoo.md")), {})
    by_minimize, by_ask_and_tell, details, *names, resumed = capsys.readouterr().out.splitlines()
    assert float(by_minimize) == float(by_ask_and_tell) == float(resumed)
    assert details == "{'detections': 2, 'restarts': 2, 'revivals': 0, 'spread': 0.05}"
    assert names[0] == "pymoo:DE(CR=0.9,pop_size=50)"
    assert names[1] == "pymoo:GA(crossover=SBX(eta=5),pop_size=20)"
