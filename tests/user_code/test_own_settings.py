"""What a script sets in the user's own modules reaches the workers, however the optimizer gets at it."""

import functools

import pytest

from gmpb_adapters import Scenario, run
from tests.user_code.programs import script, staying_at, write

CONFIG = """
import functools, types
LEVEL = 0.0
def set_level(level):
    global LEVEL
    LEVEL = level
@functools.cache
def settings():
    return types.SimpleNamespace(level=0.0)
"""
WAYS = {
    "a cached object": ("from config import settings", "settings().level", "config.settings().level = level"),
    "a computed import": (
        "import importlib\nNAME = 'config'",
        "importlib.import_module(NAME).LEVEL",
        "config.set_level(level)",
    ),
    "a late import": (
        "def level():\n    import config\n    return config.LEVEL",
        "level()",
        "config.LEVEL = level",
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_setting_gets_its_own_run(tmp_path, way):
    top, expression, statement = WAYS[way]
    write(tmp_path, config=CONFIG, mine=staying_at(expression, top))
    program = f"""
        import config
        from mine import search
        places = []
        for level in (1.0, 2.0):
            {statement}
            places += studied(search, out="results")
        print(places)
    """
    assert script(tmp_path, program)[0] == [1.0, 2.0]


def test_a_run_that_parses_the_command_line_has_it_as_an_input(tmp_path):
    parsing = """
        import argparse
        def level():
            parser = argparse.ArgumentParser()
            parser.add_argument("level", type=float)
            return parser.parse_args().level
    """
    write(tmp_path, mine=staying_at("level()", parsing), other=staying_at(3.0))
    program = """
        try:
            print(studied("other:search", out="results") + studied("mine:search", out="results"))
        except ValueError as error:
            print(repr(str(error)))
    """
    assert script(tmp_path, program, "1")[0] == script(tmp_path, program, "1")[0] == [3.0, 1.0]
    assert "for mine:search, the command line has changed" in script(tmp_path, program, "2")[0]


@functools.cache
def settings():
    return {"share": 0.5}


def corner(problem, seed):
    while not problem.finished:
        problem.evaluate(settings()["share"] * problem.lower)


@pytest.mark.filterwarnings("error")
def test_filling_a_cache_of_settings_makes_no_new_version():
    scenario = Scenario(groups=(2,), change_frequency=5, environments=1)
    assert run(corner, scenario, 1).code == run(corner, scenario, 2).code
