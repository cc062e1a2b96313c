"""Printing to a stream that may be closed, full, or in a narrow encoding."""

import contextlib
import errno
import io
import os
import sys
from pathlib import Path
from typing import TextIO

CLOSED_PIPE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)


def write(text: str, stream: TextIO, utf8: bool = False) -> None:
    """Print text at once, in the stream's encoding or in UTF-8. A closed pipe is no error.

    Raises:
        OSError: if the text is lost in another way, as on a full disk.
    """
    try:
        if utf8:
            stream.buffer.write(text.encode())
        else:
            stream.write(text)
        stream.flush()
    except OSError as error:
        # Python would otherwise try again as it exits, and fail with status 120.
        with Path(os.devnull).open("wb") as nowhere, contextlib.suppress(io.UnsupportedOperation):
            os.dup2(nowhere.fileno(), stream.fileno())
        if error.errno not in CLOSED_PIPE:
            raise OSError(error.errno, error.strerror, getattr(stream, "name", None)) from error


def encodable(text: str, stream: TextIO) -> str:
    """Return the text as the stream will show it, with escapes for what its encoding lacks."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    return text.encode(encoding, "backslashreplace").decode(encoding)
