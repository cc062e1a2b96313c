"""The digest follows all that the user wrote, and nothing that could not change a score."""

import contextlib
import importlib.util
import itertools
import os
import sqlite3
import sys
import time
import types

import numpy as np
import pytest

from gmpb_adapters import Benchmark, Scenario, Solver, Study, compare, run
from gmpb_adapters.basics.warning import ResultsWarning
from gmpb_adapters.results.migrations import is_earlier_digest
from gmpb_adapters.results.versions import versions_for
from gmpb_adapters.user_code.digest import Snapshot, cause_of_change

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
    return Snapshot([function]).code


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


def test_what_the_top_level_does_counts_with_the_definitions_that_it_uses(load):
    text = MODULE + "LIMIT = 7\ndef prepare():\n    'Told.'\n    abs(LIMIT)\nprepare()\nprint(1)\nOTHER = 5"

    def after(old="", new=""):
        return code(load(MODULE, text.replace(old, new)).search)

    counting = [("clamp = 0", "clamp = False"), ("LIMIT = 7", "LIMIT = 8"), ("abs(LIMIT)", "int(LIMIT)")]
    assert [edit for edit in counting if after(*edit) == after()] == []
    harmless = [("Told.", "Said."), ("print(1)", "print(2)"), ("OTHER = 5", "OTHER = 6")]
    assert [edit for edit in harmless if after(*edit) != after()] == []


def test_a_study_refuses_a_file_that_was_edited_after_its_import(load):
    edited = code(load("loc=", "scale=").search)
    module = load()
    with open(module.__file__, "w") as file:  # noqa: PTH123
        file.write(MODULE.replace("loc=", "scale="))
    os.utime(module.__file__, (time.time() + 60,) * 2)
    assert code(module.search) != edited
    with pytest.raises(ValueError, match="has been edited since it was imported"):
        Study(module.search, SCENARIO)


@pytest.mark.parametrize(
    ("edit", "python", "cause"),
    [
        (("loc=", "scale="), versions_for()["python"], "your code has changed"),
        (("Scale(4)", "Scale(5)"), versions_for()["python"], "a value in your code"),
        (("loc=", "scale="), "3.1.0", "Python has changed from 3.1.0"),
    ],
)
def test_the_cause_of_a_change_is_named(load, edit, python, cause):
    old, new = code(load().search), code(load(*edit).search)
    assert cause in cause_of_change(old, new, {"python": python})


def test_the_digests_of_earlier_releases_are_recognised(load):
    assert [is_earlier_digest(each) for each in ("0" * 12, "3c3bad1593b00604f50")] == [True, True]
    assert not is_earlier_digest(code(load().search))


def test_runs_of_a_function_are_pooled_only_while_it_holds_the_same_values():
    def sampler(width, remembers):
        widths = [width]

        def optimize(problem, seed):
            problem.evaluate([[widths[-1], 0]] * problem.budget)
            widths.extend([widths[-1] / 2] * remembers)

        return optimize

    optimizers = sampler(1, False), sampler(50, False), sampler(8, True)
    with pytest.warns(ResultsWarning, match="counts as one of another version") as said:
        results = [run(each, SCENARIO, seed) for each in optimizers for seed in (1, 2)]
    assert sorted(compare(results).summary.runs) == [1, 1, 2, 2]
    assert len(said) == 1


def generated(text, name="search"):
    namespace = {}
    exec(text, namespace)
    return namespace[name]


@pytest.mark.parametrize(
    "text",
    [
        "class search:\n    def __call__(self): return {}",
        "STEP = {}\ndef search():\n    class Inner:\n        step = STEP",
        "STEP = {}\ndef search(): return globals()['ST' + 'EP']",
        "STEP = {}\ndef search(): return eval('STEP')",
        "import functools, statistics\n@functools.wraps(statistics.mean)\ndef search(): return {}",
        "import contextlib\n@contextlib.contextmanager\ndef search(): yield {}",
        "import functools\n@functools.cache\ndef search(): return {}",
        "import numpy\nsearch = numpy.vectorize(lambda x: {})",
        "import numpy\nsearch = numpy.zeros(5000)\nsearch[2500] = {}",
        "import numpy\nsearch = numpy.random.default_rng({})",
        "import numba\nsearch = numba.njit(fastmath={} > 1)(lambda: 0)",
        "import numba\nsearch = numba.vectorize(lambda x: {})",
        "import struct\nsearch = struct.Struct('{}d')",
        "search = dict(a={}).values()",
        "import io\nsearch = io.StringIO('{}')",
        "search = dict(sorted(dict(a=0, b=0).items(), reverse={} > 1))",
        "class A: pass\na, b = A(), A()\nsearch = a.peers = b.peers = set([a, b])\nb.step = {}",
        "search = [{}]\nfor _ in range(5000): search = [search]",
        "def search():\n    try: a()\n    except KeyError: return {}",
    ],
)
def test_generated_code_has_one_digest_for_one_text(text):
    first, again, edited = (code(generated(text.format(number))) for number in (1, 1, 2))
    assert first == again != edited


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


def test_caches_compiling_and_resources_leave_the_digest_as_it_was():
    search = generated("""
import enum, functools, logging, numba, sys, threading
from random import gauss
Mode = enum.Flag("Mode", "A B")
LOG, LOCK, OUT = logging.getLogger("search"), threading.Lock(), sys.stderr
fast, cached = numba.njit(lambda x: x), functools.cache(lambda x: x)
def search():
    with LOCK:
        LOG.debug("%s", (fast(1), cached(1), gauss(), Mode.A | Mode.B, OUT))
""")
    before = code(search)
    search()
    assert code(search) == before


def test_numpys_numbers_are_plain():
    assert code([np.int64(3), np.float64(0.5), np.True_]) == code([3, 0.5, True]) != code([3.0, 0.5, 1])


@pytest.mark.parametrize("make", [lambda: sqlite3.connect(":memory:"), lambda: (each for each in "ab")])
def test_what_cannot_be_described_is_refused_with_its_place(make):
    with (
        contextlib.closing(make()) as held,
        pytest.raises(ValueError, match=r"<lambda>\) that cannot be rec"),
    ):
        run(lambda problem, seed: held, SCENARIO, 1)


def test_a_move_of_this_librarys_modules_changes_no_digest(monkeypatch):
    class Mine(Solver):
        def solve(self, *_):
            return Benchmark(SCENARIO, 1), run

    before = code(Mine())
    moved = types.ModuleType("gmpb_core.moved")
    monkeypatch.setitem(sys.modules, moved.__name__, moved)
    for each in (Solver, Benchmark, Scenario, run):
        setattr(moved, each.__name__, each)
        monkeypatch.setattr(each, "__module__", moved.__name__)
    assert code(Mine()) == before


def test_the_texts_and_paths_that_the_code_names_are_known(load):
    assert {"data", "p"} <= Snapshot([load().search]).strings
    assert "Documented." not in Snapshot([load().search]).strings
