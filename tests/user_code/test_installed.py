"""An algorithm that is installed as a package is other code once it has been reinstalled."""

import hashlib
import importlib
import sys

import pytest

from gmpb_adapters import Study, get_scenario
from gmpb_adapters.studies.study import jobs_of

PACKAGE = """
from pymoo.algorithms.soo.nonconvex.de import DE
import nevergrad as ng

def optimize(problem, seed):
    return STEP

class MyDE(DE):
    def _advance(self, **kwargs):
        return STEP

class MySearch(ng.optimization.base.Optimizer):
    def _internal_ask(self):
        return STEP * self._rng.normal(size=self.dimension)
"""
WRAPPERS = """
import my_package
from my_package import MyDE, MySearch, optimize

def by_module(problem, seed):
    my_package.optimize(problem, seed)

def by_function(problem, seed):
    optimize(problem, seed)

def by_late_import(problem, seed):
    import my_package
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays the package out as pip does, always as version 1, and imports the user's wrappers afresh."""
    site = tmp_path / "site-packages"
    info = site / "my_package-1.dist-info"
    info.mkdir(parents=True)
    (info / "METADATA").write_text("Name: my-package\nVersion: 1\n")
    (tmp_path / "my_wrappers.py").write_text(WRAPPERS)
    monkeypatch.syspath_prepend(site)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def forget():
        for name in ("my_package", "my_wrappers"):
            sys.modules.pop(name, None)

    def install(step):
        source = PACKAGE.replace("STEP", str(step))
        (site / "my_package.py").write_text(source)
        (info / "RECORD").write_text(
            f"my_package.py,sha256={hashlib.sha256(source.encode()).hexdigest()},1\n"
        )
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("my_wrappers")

    yield install
    forget()


@pytest.mark.parametrize(
    "name", ["by_module", "by_function", "by_late_import", "optimize", "MyDE", "MySearch"]
)
def test_a_reinstall_with_other_code_makes_other_runs(install, name):
    def method(step):
        optimizer = getattr(install(step), name)
        study = Study(optimizer() if name == "MyDE" else optimizer, get_scenario("f1", change_frequency=500))
        return jobs_of(study)[0].optimizer.method

    assert method(1) == method(1) != method(2)
