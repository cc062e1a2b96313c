from pathlib import PurePosixPath, PureWindowsPath

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gmpb_adapters.storage.output import file_names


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
