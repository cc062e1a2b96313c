"""The user's own code is part of a run's name, and reaches the workers as it was when the study began."""

import functools
import sys

import pytest
from pymoo.algorithms.soo.nonconvex.de import DE

from gmpb_adapters import Study, get_scenario, run, run_study
from gmpb_adapters.studies.study import jobs_of
from tests.studies import samples

SHORT = get_scenario("f1", environments=2, change_frequency=50)
MAIN = '''
import functools, threading
from dataclasses import dataclass
from os import environ
from random import gauss

from numpy.random import uniform

import own_steps

LOCK = threading.Lock()
CALLS = []

@dataclass
class Box:
    side: float = 10

    @functools.cached_property
    def low(self):
        return -self.side

def optimize(problem, seed):
    """Draws from both global generators, and would carry state from run to run."""
    environ.get("JOB")
    CALLS.append(seed)
    while not problem.finished:
        problem.evaluate(uniform(Box().low, len(CALLS), problem.dimension) + gauss(0, own_steps.size(2)))

def locked(problem, seed):
    with LOCK:
        optimize(problem, seed)

def unrelated():
    return 1
'''
STEPS = "import functools\n@functools.cache\ndef size(n):\n    return 1.5 * n\n"


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes the user's two modules, with an edit, for a fresh import."""

    def forget():
        for name in ("own_main", "own_steps"):
            sys.modules.pop(name, None)

    def write(old="", new=""):
        assert old in MAIN + STEPS
        forget()
        (tmp_path / "own_main.py").write_text(MAIN.replace(old, new))
        (tmp_path / "own_steps.py").write_text(STEPS.replace(old, new))

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield write
    forget()


def code(optimizer="own_main:optimize"):
    return jobs_of(Study(optimizer, SHORT))[0].optimizer.method.code


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("gauss(0,", "gauss(1,", True),
        ("float = 10", "float = 20", True),
        ("-self.side", "+self.side", True),
        ("CALLS = []", "CALLS = [0]", True),
        ("1.5 * n", "2.5 * n", True),
        ("def optimize", "\n# A comment.\ndef optimize", False),
        ("Draws from", "It draws from", False),
        ("return 1\n", "return 2\n", False),
    ],
)
def test_only_an_edit_that_can_matter_makes_other_runs(write, old, new, counts):
    write()
    before = code()
    write(old, new)
    assert (code() != before) == counts


def test_the_state_of_a_library_is_no_part_of_the_code(write, monkeypatch):
    write()
    before = code()
    sys.modules["own_main"].uniform()
    sys.modules["own_main"].gauss()
    monkeypatch.setenv("JOB", "2")
    assert code() == before


def test_namesakes_with_other_values_are_other_optimizers():
    def closure(step):
        return lambda problem, seed: samples.search(problem, seed, step)

    partials = [functools.partial(samples.search, step=step) for step in (1, 2, 2)]
    assert len(Study([*partials, closure(1), closure(2), closure(2)], SHORT)) == 4
    assert len(Study([DE(pop_size=10), DE(pop_size=20), DE(pop_size=20)], SHORT)) == 2
    assert len(Study("pymoo:DE", SHORT, reaction=[lambda *_: 1, lambda *_: 2])) == 2


def fresh_records(write, optimizer, seed):
    write()
    return run(optimizer, SHORT, seed).records


def test_a_worker_runs_the_code_that_was_checked_and_scores_as_run_does(write):
    expected = [fresh_records(write, "own_main:optimize", seed) for seed in (1, 2)]
    write()
    study = Study(["own_main:optimize", "own_main:locked"], SHORT, "1-2")
    write("1.5 * n", "2.5 * n")
    results = run_study(study, jobs=1, progress=False)
    assert [result.records for result in results[::2]] == expected
    write()
    assert [result.records for result in results[1::2]] == [
        fresh_records(write, "own_main:locked", seed) for seed in (1, 2)
    ]


def test_code_that_cannot_travel_is_imported_afresh_for_each_run(write):
    write()
    results = run_study(Study("own_main:locked", SHORT, "1-2"), jobs=1, progress=False)
    for result in results:
        assert result.records == fresh_records(write, "own_main:locked", result.seed)


def test_a_module_that_fails_to_load_is_refused_with_the_cause(write):
    write("CALLS = []", "CALLS = 1 / 0")
    with pytest.raises(ValueError, match="cannot load own_main:optimize: ZeroDivisionError"):
        code()
