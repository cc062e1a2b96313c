"""`--help` has whole descriptions, and none of Python's types."""

import inspect
import re

import pytest

from gmpb_adapters.cli import COMMANDS
from tests.output.reports.helpers import gmpb


@pytest.mark.parametrize("name", COMMANDS)
def test_the_list_of_commands_has_each_whole_description(name):
    summary = inspect.getdoc(COMMANDS[name]).splitlines()[0]
    assert f"{name} {summary}" in " ".join(gmpb("--help").stdout.split())


@pytest.mark.parametrize("name", COMMANDS)
def test_no_option_shows_a_type(name):
    """An option without a `metavar` would show one."""
    text = gmpb(name, "--help").stdout
    assert "Options:" in text
    assert not re.findall(r"<(?:str|int|float|path|list)\b.*>|\b(?:TEXT|INTEGER|FLOAT|PATH)\b", text)
