"""Every public class and function is in the API reference, with an example that runs."""

import dataclasses
import doctest
import importlib
import inspect
import re

import pytest

from gmpb_adapters import Scenario, baselines
from tests.pages import ROOT

MODULES = ("gmpb_adapters", "gmpb_adapters.pymoo", "gmpb_adapters.nevergrad", "gmpb_adapters.testing")
PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in map(importlib.import_module, MODULES)
    for name in module.__all__
}
# A baseline has the name of its module, so the API reference needs its full path.
PUBLIC |= {
    f"{function.__module__}.{function.__name__}": function
    for function in (getattr(baselines, name) for name in baselines.__all__ if name != "dg2")
}


def section(public, title):
    """The indented text under a heading of a docstring."""
    return "".join(re.findall(rf"^{title}:\n((?:    .*\n|\n)*)", inspect.getdoc(public) + "\n", re.MULTILINE))


def documented_names(public, title):
    entries = re.findall(r"^    ([\w*][\w*, ]*):", section(public, title), re.MULTILINE)
    return {name.strip(" *") for entry in entries for name in entry.split(",")}


@pytest.mark.parametrize("name", PUBLIC)
def test_each_public_name_has_an_example_that_runs(name, tmp_path_factory, monkeypatch):
    assert ">>> " in PUBLIC[name].__doc__, "its docstring needs an example"
    for docstring in doctest.DocTestFinder().find(PUBLIC[name], name, globs={"__name__": "__main__"}):
        if docstring.examples:
            monkeypatch.chdir(tmp_path_factory.mktemp("example"))
            report = []
            outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(docstring, out=report.append)
            assert outcome.attempted, "the whole example is skipped"
            assert not outcome.failed, "".join(report)


@pytest.mark.parametrize("name", [name for name, public in PUBLIC.items() if section(public, "Args")])
def test_the_documented_arguments_exist(name):
    assert documented_names(PUBLIC[name], "Args") <= set(inspect.signature(PUBLIC[name]).parameters)


def test_the_api_reference_lists_exactly_the_public_names():
    listed = re.findall(r"^::: (\S+)", (ROOT / "docs/api.md").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(PUBLIC)


def test_the_docstring_of_scenario_describes_every_field():
    assert documented_names(Scenario, "Attributes") == {field.name for field in dataclasses.fields(Scenario)}
