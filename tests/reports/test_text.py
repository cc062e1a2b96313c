import math
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gmpb_adapters.analysis.text import file_names, visible, with_error


@pytest.mark.parametrize(
    ("mean", "error", "text"),
    [
        (2.5371, 0.0234, "2.537 ± 0.023"),
        (1234.4, 56.7, "1234 ± 57"),
        (250.0, 0.004, "250.0 ± 0.004"),
        (1.5e-9, 2.5e-10, "1.500e-09 ± 2.5e-10"),
        (0.0, 0.0, "0 ± 0"),
        (7.0, math.nan, "7.000"),
        (math.inf, math.nan, "infinite"),
    ],
)
def test_a_mean_is_written_with_its_error(mean, error, text):
    assert with_error(mean, error) == text


def test_control_characters_are_spelled_out_and_other_scripts_kept():
    assert visible("\x1b[2J\u202e差分\r\nµ") == r"\x1b[2J\u202e差分 µ"


def test_file_names_hold_on_every_system():
    names = ["pymoo:DE", "pymoo/de", "../../up", "..", "NUL.txt"]
    assert file_names(names) == ["pymoo_DE", "pymoo_de-2", "up", "unnamed", "_NUL.txt"]


@settings(suppress_health_check=[HealthCheck.too_slow])
@given(st.lists(st.text() | st.sampled_from(["a", "A", "a-2", "é" * 300])))
def test_any_names_give_different_single_parts_of_a_path(names):
    stems = file_names(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    for stem in stems:
        assert PurePosixPath(stem).parts == PureWindowsPath(stem).parts == (stem,)
        assert stem[0] not in ".-"
        assert len(stem.encode()) < 100
