"""Another package's `Solver` needs no edit to the library."""

import dataclasses
import importlib
import shutil

import pytest

from gmpb_adapters import Benchmark, IncompleteRunError, Scenario, Solver, Study, run, run_study
from gmpb_adapters.solvers import find_solver
from tests.pages import ROOT

SCENARIO = Scenario(groups=(2,), change_frequency=100, environments=2)
STUDY = """
optimizers = [{name = "scipy_solver:SciPyDE", vary = {size = [10, 30]}}]
scenarios = [{groups = [2], change_frequency = 100, environments = 2}]
"""


class Corner(Solver):
    revision = 4
    distributions = ("pandas",)

    def __init__(self, seed_shift=0, share=1.0):
        self.seed_shift, self.share = seed_shift, share

    def solve(self, scenario, seed, reaction, detection, optimizer_seed):
        benchmark = Benchmark(scenario, seed + self.seed_shift)
        benchmark.evaluate([benchmark.upper] * int(self.share * benchmark.budget))
        return benchmark.result(partial=True), {"corner": "upper"}


class Harder(Corner):
    def solve(self, scenario, *arguments):
        return super().solve(dataclasses.replace(scenario, shift_severity=20), *arguments)


class Needy(Corner):
    distributions = ("no-such-distribution",)


def test_the_scipy_example_runs_from_a_study_file(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    (tmp_path / "study.toml").write_text(STUDY)
    results = run_study(Study.from_file(tmp_path / "study.toml"), jobs=1, progress=False)
    assert [(each.optimizer, each.reaction) for each in results] == [
        ("scipy:DE(size=10)", "reevaluate"),
        ("scipy:DE", "reevaluate"),
    ]
    monkeypatch.syspath_prepend(tmp_path)
    adapter = importlib.import_module("scipy_adapter")
    by_hand = adapter.solve(adapter.GMPBObjective(SCENARIO, 1), results[0].optimizer_seed, 10)
    assert results[0].records == by_hand.records


def test_a_result_has_what_the_solver_declares():
    result = run(Corner, SCENARIO, 1)
    assert (result.optimizer, result.revision, result.details) == (
        f"{__name__}:Corner",
        4,
        {"corner": "upper"},
    )
    assert result.versions["pandas"] == importlib.import_module("pandas").__version__
    assert "pandas" not in run("baseline:random", SCENARIO, 1).versions
    assert find_solver(f"{__name__}:Corner(share=2)").name == f"{__name__}:Corner(share=2)"


@pytest.mark.parametrize(
    ("solver", "arguments", "error", "cause"),
    [
        (Corner(seed_shift=1), {}, ValueError, "another instance"),
        (Harder(), {}, ValueError, "it has another scenario"),
        (Corner(share=0.5), {}, IncompleteRunError, "after 100 evaluations"),
        (Corner(), {"detection": "sentinel"}, ValueError, "only with the detection informed"),
        (Corner(), {"reaction": "restart"}, ValueError, "cannot work"),
        (Needy(), {}, ValueError, "needs the distribution no-such-distribution"),
        (f"{__name__}:Corner(size=1)", {}, ValueError, "unexpected keyword argument 'size'"),
    ],
)
def test_what_would_give_a_wrong_score_is_refused(solver, arguments, error, cause):
    with pytest.raises(error, match=cause):
        run(solver, SCENARIO, 1, **arguments)


@pytest.mark.parametrize(
    ("attribute", "value"),
    [
        *(("revision", each) for each in ("1.1", 0, True, 1.0)),
        *(("name", each) for each in (None, "", "two\nlines", "pymoo:DE")),
        *(("reactions", each) for each in ("restart", (), ("reboot",))),
        ("auto", "restart"),
        ("reasons", ["restart"]),
        ("detections", "informed"),
        ("takes_own_reaction", "no"),
        ("distributions", "scipy"),
        ("revision_for", lambda *_: "2"),
        ("solve", lambda self, scenario, seed: None),
    ],
)
def test_a_wrong_declaration_is_refused_before_any_run(attribute, value):
    with pytest.raises(ValueError, match=f"its {attribute} |{attribute} of"):
        Study(type("Declared", (Corner,), {attribute: value})(), SCENARIO)
