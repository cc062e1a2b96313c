"""The digest follows all that the user wrote, and nothing that could not change a score."""

import importlib.util
import itertools
import os
import sys
import time

import pytest

from gmpb_adapters import Scenario, Study, compare, run
from gmpb_adapters.optimizers.own_code.digest import Reach, cause_of_change
from gmpb_adapters.storage import ResultsWarning
from gmpb_adapters.versions import versions_for

SCENARIO = Scenario(groups=(2,), change_frequency=10, environments=1)
MODULE = """
import collections, dataclasses, decimal, enum, functools, math, pathlib, types, typing
from math import sqrt

decimal.DefaultContext.clamp = 0
Fitness = types.new_class("Fitness", exec_body=lambda members: members.update(weight=-1.0))
Pair = collections.namedtuple("Pair", "low high", defaults=(1, 2))
UP, DOWN = (lambda x: x + 1), (lambda x: x - 1)
TABLE = collections.defaultdict(int, a=1)
PLACE, TAGS = pathlib.Path("data"), {"p", "q", 3}

class Mode(enum.Enum):
    FAST = 11

@dataclasses.dataclass(frozen=True)
class Box:
    side: float = 10
    items: list = dataclasses.field(default_factory=list)

class Point(typing.NamedTuple):
    x: float = 0.5

class Scale:
    __slots__ = ("factor",)
    def __init__(self, factor): self.factor = factor
    @staticmethod
    def shift(): return 7
    @property
    def double(self): return 2 * self.factor

@functools.singledispatch
def size(value): return 0
size.register(int, lambda value: 40)

def repeated(times):
    def decorate(function):
        @functools.wraps(function)
        def wrapper(*arguments): return times * function(*arguments)
        return wrapper
    return decorate

@repeated(3)
def step(): return max(1, 2, key=abs)

SCALE, ROUND = Scale(4), functools.partial(round, ndigits=2)

def search(problem, seed, rate=0.25):
    "Documented."
    used = Fitness, Pair, TABLE, PLACE, TAGS, Mode, Box, Point, SCALE, ROUND, size, step, sqrt
    return UP(rate), dict(loc=f"{seed:>{rate}}"), [each for each in used]

def unused(): return 99
"""
numbers = itertools.count()


@pytest.fixture
def load(tmp_path, monkeypatch):
    def load(old="", new="", from_file=True):
        assert old in MODULE
        path = tmp_path / f"{next(numbers)}.py"
        module = importlib.util.module_from_spec(importlib.util.spec_from_file_location("digested", path))
        monkeypatch.setitem(sys.modules, "digested", module)
        if from_file:
            path.write_text(MODULE.replace(old, new))
        exec(compile(MODULE.replace(old, new), str(path), "exec"), vars(module))
        return module

    return load


def code(function):
    return Reach([function]).code()


EDITS = [
    *(
        ("weight=-1.0", "weight=1.0"),
        ("(1, 2))", "(1, 3))"),
        ("x + 1", "x + 2"),
        ("UP, DOWN =", "DOWN, UP ="),
    ),
    *(("defaultdict(int", "defaultdict(float"), ('"data"', '"other"'), ('"q"', '"r"'), ("= 11", "= 12")),
    *(
        ("float = 10", "float = 20"),
        ("factory=list", "factory=set"),
        ("= 0.5", "= 0.6"),
        ("return 7", "return 8"),
    ),
    *(
        ("2 * self", "3 * self"),
        ("value: 40", "value: 41"),
        ("repeated(3)", "repeated(4)"),
        ("Scale(4)", "Scale(5)"),
    ),
    *(("key=abs", "default=abs"), ("ndigits=2", "ndigits=3"), ("rate=0.25", "rate=0.5"), ("loc=", "scale=")),
    ("from math import", "from cmath import"),
]
HARMLESS = [
    ("Documented.", "Told."),
    ("return 99", "return 98"),
    ("x - 1", "x - 2"),
    ("class Mode", "# Hm.\nclass Mode"),
]


@pytest.mark.parametrize("from_file", [True, False], ids=["source", "no source"])
def test_each_edit_that_can_matter_gives_a_digest_of_its_own_and_no_other_does(load, from_file):
    def after(old="", new=""):
        return code(load(old, new, from_file).search)

    assert [edit for edit in EDITS if after(*edit) == after()] == []
    assert [edit for edit in HARMLESS if after(*edit) != after()] == []


def test_layout_does_not_count_but_what_the_top_level_does_to_a_library_does(load):
    before = code(load().search)
    assert code(load("UP(rate), dict", "UP(\n  rate\n), dict").search) == before
    assert code(load("clamp = 0", "clamp = False").search) != before


def test_the_digest_is_the_same_under_every_python(load):
    # A pin, taken under Python 3.11 and equal under 3.13 and 3.14. If it moves, users' runs are made again.
    assert code(load().search) == "3c3bad1593b00604f50"


def test_a_file_edited_after_its_import_counts_as_the_code_in_memory(load):
    edited = code(load("loc=", "scale=").search)
    module = load()
    with open(module.__file__, "w") as file:  # noqa: PTH123
        file.write(MODULE.replace("loc=", "scale="))
    os.utime(module.__file__, (time.time() + 60,) * 2)
    assert code(module.search) != edited
    with pytest.warns(ResultsWarning, match="has been edited since it was imported"):
        Study(module.search, SCENARIO)


@pytest.mark.parametrize(
    ("edit", "from_file", "python", "cause"),
    [
        (("loc=", "scale="), True, "3.1.0", "your code has changed"),
        (("Scale(4)", "Scale(5)"), True, "3.1.0", "a value in your code"),
        (("loc=", "scale="), False, versions_for()["python"], "your code has changed"),
        (("loc=", "scale="), False, "3.1.0", "Python has changed from 3.1.0"),
    ],
)
def test_the_cause_of_a_change_is_named(load, edit, from_file, python, cause):
    old, new = code(load(from_file=from_file).search), code(load(*edit, from_file).search)
    assert cause in cause_of_change(old, new, {"python": python})


def test_run_tells_closures_apart_but_not_the_runs_of_a_function_that_keeps_a_log():
    def sampler(width):
        log = []

        def optimize(problem, seed):
            log.append(seed)
            problem.evaluate([[width, 0]] * problem.budget)

        return optimize

    narrow, wide = sampler(1), sampler(50)
    with pytest.warns(ResultsWarning, match="still holds values that an earlier call of run has changed"):
        results = [run(each, SCENARIO, seed) for each in (narrow, wide) for seed in (1, 2, 3)]
    assert len(Study([narrow, sampler(1)], SCENARIO)) == 2  # A study takes them as they are now.
    assert list(compare(results).summary.runs) == [3, 3]
    assert results[0].optimizer_seed == results[3].optimizer_seed


def test_a_function_that_computes_a_name_reaches_its_whole_module(load):
    dynamic = MODULE + "def pick(problem, seed): return globals()['un' + 'used']()"
    assert code(load(MODULE, dynamic).pick) != code(load(MODULE, dynamic.replace("99", "98")).pick)


def test_a_jitclass_has_one_digest_for_one_source(load):
    text = """
import numba
@numba.experimental.jitclass([("x", numba.float64)])
class Particle:
    def __init__(self): self.x = 1.5
def search(problem, seed): return Particle()
"""
    first, again, edited = (
        code(load(MODULE, each).search) for each in (text, text, text.replace("1.5", "2"))
    )
    assert first == again != edited
