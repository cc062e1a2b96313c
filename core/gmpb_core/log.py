"""The CSV log of a run: one row for each environment."""

import contextlib
import csv
import errno
import io
import os
import warnings
from collections.abc import Sequence
from os import PathLike

from gmpb_core.indicators import Record
from gmpb_core.paths import as_path

COLUMNS = ("environment", "best_value", "optimum_value", "error", "offline_error")
_TAKES_NO_DATA = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EPIPE, errno.ENXIO)
"""The errors of a full disk or a closed pipe, as against those of a wrong path."""


class RecordLog:
    """Keeps a file equal to a growing list of records. It replaces an earlier log, but no other file."""

    _warned = False

    def __init__(self, path: str | PathLike[str]) -> None:
        self._path = as_path(path).absolute()
        self._written: int | None = None
        if self._path.is_file():
            with self._path.open("rb") as file:
                if file.readline(200).strip() not in (b"", ",".join(COLUMNS).encode()):
                    raise FileExistsError(f"{path} exists and is not a log of changes; choose another path")

    def start(self) -> None:
        """Write the header. A wrong path is refused now, while that costs nothing."""
        try:
            self._write(())
        except OSError as error:
            if error.errno not in _TAKES_NO_DATA:
                raise
            self._warn(error)

    def update(self, records: Sequence[Record]) -> None:
        """Write the records that the file lacks. If that fails, the next call tries them again."""
        try:
            self._write(records)
        except OSError as error:
            self._warn(error)

    def _write(self, records: Sequence[Record]) -> None:
        rows = [[getattr(record, name) for name in COLUMNS] for record in records[self._written :]]
        text = io.StringIO()
        csv.writer(text).writerows([COLUMNS, *rows] if self._written is None else rows)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        size = None
        try:
            with open(self._path, "wb" if self._written is None else "ab", opener=_open_at_once) as file:
                size = os.fstat(file.fileno()).st_size
                file.write(text.getvalue().encode())
        except OSError:
            if size is not None:
                with contextlib.suppress(OSError):
                    os.truncate(self._path, size)  # Half a row would read as other numbers.
            raise
        self._written = len(records)

    def _warn(self, error: OSError) -> None:
        if not self._warned:
            self._warned = True
            warnings.warn(
                f"the log {self._path} cannot be written ({error.strerror}), and may stay incomplete; the "
                "run goes on, and its result has every record",
                RuntimeWarning,
                stacklevel=1,
            )

    def __getstate__(self) -> dict[str, object]:
        # The original may have gone on writing after a checkpoint, so a resumed log starts its file anew.
        return {"_path": self._path, "_written": None}


def _open_at_once(path: str, flags: int) -> int:
    """Opening a named pipe whose reader has gone would wait for ever."""
    if os.name != "posix":
        return os.open(path, flags, 0o666)
    descriptor = os.open(path, flags | os.O_NONBLOCK, 0o666)
    os.set_blocking(descriptor, True)
    return descriptor
