import resource
from pathlib import PurePosixPath, PureWindowsPath

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from gmpb_adapters.output.files import file_names, write_folder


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


def test_a_full_disk_replaces_no_file_of_an_export_and_names_the_one_that_failed(tmp_path):
    write_folder(tmp_path, {"a/F1.dat": "old", "a/F2.dat": "old"})
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError, match=r"no earlier file was replaced.*F2\.dat"):
            write_folder(tmp_path, {"a/F1.dat": "new", "a/F2.dat": "new" * 100})
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert {path.name: path.read_text() for path in tmp_path.glob("a/*")} == {
        "F1.dat": "old",
        "F2.dat": "old",
    }
