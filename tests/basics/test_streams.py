"""Printing where nothing can be printed."""

import os
from pathlib import Path

import pytest

from gmpb_adapters.basics.streams import write


def test_a_closed_pipe_stops_nothing():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as stream:
        write("lost", stream)
        assert os.path.samestat(os.fstat(writer), Path(os.devnull).stat())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_an_error_once():
    with Path("/dev/full").open("w") as stream, pytest.raises(OSError, match=r"No space left.*/dev/full"):
        write("lost", stream)
