"""What a script sets in a library reaches the workers, and is part of the digest."""

import decimal
import importlib
import sys
import types

import pytest

from gmpb_adapters import Scenario, run
from gmpb_adapters.user_code.digest import Snapshot
from tests.user_code.programs import script, staying_at, write

LIBRARY = """
import contextvars, threading, types
LEVEL, _scale, OPTIONS, STAGES = 0, 0, {"a": 0, "b": 0, "c": 0}, [0]
config, _local = types.SimpleNamespace(x=0), threading.local()
_context = contextvars.ContextVar("context", default=0)
class Engine:
    gear = 0
def set_scale(scale):
    global _scale
    _scale = scale
def choose(value): _store(value)
def _store(value): _local.value = value
def enter(value): _context.set(value)
def get_config(): return config
def hook(): return 0
def total():
    plain = LEVEL + _scale + sum(OPTIONS.values()) + sum(STAGES) + config.x + Engine.gear
    return plain + getattr(_local, "value", 0) + _context.get() + hook()
"""
SETTINGS = [
    "tool.LEVEL = 1",
    "tool.set_scale(1)",
    "tool.OPTIONS['a'] += 1",
    "tool.OPTIONS.update(b=1)",
    "for key in 'c': tool.OPTIONS[key] = 1",
    "tool.STAGES.append(1)",
    "from tool import Engine as E; E.gear = 1",
    "tool.get_config().x = 1",
    "tool.choose(1)",
    "tool.enter(1)",
    "setattr(tool, 'hook', lambda: 1)",
]


@pytest.fixture(scope="module")
def site_packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("library") / "site-packages"
    write(folder, tool=LIBRARY)
    return folder


@pytest.fixture
def digest_after(site_packages, monkeypatch):
    """Runs a statement as a script would, with a library that is imported afresh."""
    monkeypatch.syspath_prepend(site_packages)

    def digest_after(statement):
        sys.modules.pop("tool", None)
        main = types.ModuleType("__main__")
        monkeypatch.setitem(sys.modules, "__main__", main)
        main._ih = ["import tool", statement, "def search(): return tool.total()"]
        for cell in main._ih:
            exec(cell, vars(main))
        return Snapshot([main.search]).code

    yield digest_after
    sys.modules.pop("tool", None)
    importlib.invalidate_caches()


@pytest.mark.parametrize("statement", [*SETTINGS, "alias = tool.config; alias.x = 1"])
def test_a_setting_counts_by_its_value(digest_after, statement):
    assert digest_after(statement) == digest_after(statement) != digest_after(statement.replace("1", "2"))


def test_what_concerns_only_the_script_does_not_count(digest_after):
    ordinary = (
        "import json, sys, numpy\nprint(tool.total())\nnumpy.zeros(1)\njson.dumps(1)\nsys.argv = sys.argv"
    )
    assert digest_after(ordinary) == digest_after("pass")


def test_a_worker_has_every_setting_of_the_script(tmp_path, monkeypatch):
    write(tmp_path / "site-packages", tool=LIBRARY)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site-packages"))
    write(
        tmp_path,
        mine=staying_at("tool.total() + float(Decimal(100) / 7)", "import tool\nfrom decimal import *"),
    )
    program = f"""
import decimal, pytest, tool, mine
import numpy as np
warnings.filterwarnings("ignore")
np.savetxt("start.txt", [1])
open("log", "a").write("x")
def search(problem, seed):
    class Inner:
        step = STEP
    with pytest.raises(FloatingPointError):
        np.float64(1) / 0
    with pytest.raises(FutureWarning):
        warnings.warn('', FutureWarning)
    problem.evaluate([[tool.total() + Inner.step + globals()["OTHER"], 0]] * problem.budget)
def main():
    decimal.getcontext().prec = 2
    np.seterr(divide="raise")
    warnings.simplefilter("error", FutureWarning)
    print(studied([search, mine.search]))
STEP, OTHER = 0.5, 0.25
{chr(10).join(SETTINGS)}
main()
"""
    assert script(tmp_path, program)[0] == [len(SETTINGS) + 0.75, len(SETTINGS) + 14]
    assert (tmp_path / "log").read_text() == "x"


def test_a_run_leaves_no_setting_behind_for_the_next():
    def meddle(problem, seed):
        problem.evaluate([[float(decimal.Decimal(100) / 7), 0]] * problem.budget)
        decimal.getcontext().prec = 1

    scenario = Scenario(groups=(2,), change_frequency=5, environments=1)
    first, second = (run(meddle, scenario, 1) for _ in range(2))
    assert (first.code, first.records) == (second.code, second.records)
