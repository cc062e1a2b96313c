"""`vary` and suites stand for the very runs that could be written out by hand."""

import itertools
import json

import numpy as np
import pytest

from gmpb_adapters import Study, get_scenario, run_study
from gmpb_adapters.results.folder import load_runs
from gmpb_adapters.studies.study import jobs_of
from gmpb_adapters.studies.sweeps import parse_sweep
from tests.studies.helpers import gmpb_here

FILE = """
scenarios = [{base = "f1", vary = {shift_severity = [1, [2, 4]], environments = [2, 3]}, label = "A"}]
optimizers = [{name = "baseline:mqso", options = {particles = 3}, vary = {swarms = [2, 4]}, label = "Q"}]
"""


def runs(study):
    return [job.identity for job in jobs_of(study)]


@pytest.fixture
def file(tmp_path):
    (tmp_path / "study.toml").write_text(FILE)
    return tmp_path / "study.toml"


def by_hand(
    shifts=(1, (2, 4)), environments=(2, 3), options=("particles=3,swarms=2", "particles=3,swarms=4")
):
    pairs = itertools.product(shifts, environments)
    scenarios = [get_scenario("f1", shift_severity=shift, environments=count) for shift, count in pairs]
    return runs(Study([f"baseline:mqso({each})" for each in options], scenarios))


def test_vary_stands_for_every_combination_and_each_has_its_label(file):
    jobs = jobs_of(Study.from_file(file))
    assert [job.identity for job in jobs] == by_hand()
    assert (jobs[-1].optimizer.label, jobs[-1].scenario.label) == (
        "Q (swarms=4)",
        "A (shift_severity=[2, 4], environments=3)",
    )


def test_a_name_at_the_top_is_a_field_or_else_an_option():
    vary = {"Shift-Severity": [1, (2, 4)], "environments": range(2, 4), "swarms": np.array([2, 4])}
    assert runs(Study("baseline:mqso(particles=3)", "f1", vary=vary)) == by_hand()


def test_a_flag_overrides_what_a_table_sets_or_varies(file):
    assert runs(Study.from_file(file, environments=7)) == by_hand(environments=[7])
    varied = Study.from_file(file, vary={"shift_severity": [9], "particles": [5], "swarms": [6]})
    assert runs(varied) == by_hand(shifts=[9], options=["particles=5,swarms=6"])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("x=1,2.5, 1e3", [1, 2.5, 1000]),
        ("x=[1,3],[3, 5]", [[1, 3], [3, 5]]),
        ("x=[1,3]", [[1, 3]]),
        ("x=none,anchored", ["none", "anchored"]),
        ("x=DE/rand/1/bin,'a'", ["DE/rand/1/bin", "a"]),
        ("x=true,False", [True, False]),
    ],
)
def test_the_values_of_the_flag(text, values):
    assert repr(parse_sweep([text])) == repr({"x": values})


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--vary peaks", "a name and its values"),
        ("--vary peaks=1-5", "cannot read the value '1-5'"),
        ("--vary peaks=1,,2", "cannot read the value ''"),
        ("--vary peaks=1 --vary peaks=2", "given twice"),
        ("--vary swarm=1,2", "did you mean 'swarms'"),
        ("--vary shift=1,2", "did you mean 'shift_severity'"),
        ("--vary environments=1,2 --environments 3", "both set and varied"),
        ("--suite fast", "unknown suite"),
    ],
)
def test_a_bad_flag_is_refused(flags, cause):
    assert cause in " ".join(gmpb_here(f"run -o baseline:mqso -s f1 {flags}", status=2).stderr.split())


@pytest.mark.parametrize(
    ("scenario", "cause"),
    [
        ({"vary": {"peaks": 5}}, "needs a list of values"),
        ({"vary": {"peaks": []}}, "no values"),
        ({"vary": ["peaks"]}, "must be a table"),
        ({"vary": {"peak": [1]}}, "did you mean 'peaks'"),
        ({"vary": {"peaks": [1]}, "peaks": 2}, "both set and varied"),
    ],
)
def test_a_bad_table_is_refused(scenario, cause):
    with pytest.raises((TypeError, ValueError), match=f"scenario 1: .*{cause}"):
        Study("baseline:random", [{"base": "f1", **scenario}])


def test_the_limit_applies_before_anything_is_expanded():
    # No value here is valid, so making even one combination would give another error.
    optimizer = {"name": "baseline:mqso", "vary": {"swarms": [-1] * 100}, "reaction": ["a", "b"]}
    with pytest.raises(ValueError, match="200,000 runs or more"):
        Study(optimizer, {"base": "f1", "vary": {"peaks": [-1] * 100}}, "1-10")
    with pytest.raises(ValueError, match="over the limit"):
        Study("baseline:mqso", "f1", vary={"peaks": itertools.count()})


def test_a_scenarios_label_changes_no_run_and_is_written_into_stored_ones(tmp_path):
    def studied(**label):
        scenario = {"base": "f1", "environments": 1, "change_frequency": 9, **label}
        return run_study(Study("baseline:random", scenario), tmp_path, jobs=1, progress=False)

    assert studied() == studied(label="Easy")
    assert [result.scenario.label for result in load_runs(tmp_path)] == ["Easy"]
    with pytest.raises(ValueError, match="'A' and 'B' label the same scenario"):
        Study("baseline:random", [{"base": "f1", "label": label} for label in "AB"])


def test_a_suite_gives_what_is_not_given(file):
    name = "baseline:random"
    assert runs(Study(name, suite="quick")) == runs(Study(name, "f1-f5", "1-12", environments=5))
    assert runs(Study(name, "f6", 101, suite="Quick")) == runs(Study(name, "f6", 101, environments=5))
    assert runs(Study(name, suite="standard")) == runs(Study(name, "f1-f15", "1-31"))
    competition = Study(name, "cec2025-f1-cec2025-f12", "1-31", generator="edolab-matlab")
    assert runs(Study(name, suite="competition")) == runs(competition)
    assert runs(Study.from_file(file, suite="quick", optimizers=name)) == runs(Study(name, suite="quick"))
    plan = json.loads(gmpb_here(f"run -o {name} --suite quick --dry-run --json").stdout)
    assert (plan["runs"], plan["evaluations"]) == (60, 7_500_000)
