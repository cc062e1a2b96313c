"""The CSV log of a run: one row for each environment, or for each stretch of a user's own problem."""

import csv
import io
import itertools
import json
import warnings
from collections.abc import Sequence
from os import PathLike
from typing import Any

import numpy as np

from gmpb_core.basics.paths import as_path

ENVIRONMENT_COLUMNS = ("environment", "best_value", "optimum_value", "error", "offline_error")
STRETCH_COLUMNS = ("index", "start", "end", "best_loss", "best_position")
HEADERS = (b"", *(",".join(columns).encode() for columns in (ENVIRONMENT_COLUMNS, STRETCH_COLUMNS)))
"""The first lines that a log may have."""


class RecordLog:
    """Appends a run's records to a file. Another run's rows there move to a file such as changes.1.csv."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self._path = as_path(path).absolute()
        self._columns: Sequence[str] = ()
        self._warned = False
        self._written: int | None = None
        """How many records the file is known to hold, or None if the file must be read first."""
        self._ahead = b""
        """What the file holds after those, such as the rows that a run wrote after its checkpoint."""
        if self._path.is_fifo() and not self._path.is_symlink():
            raise FileExistsError(f"{path} is a named pipe, which could block the run; choose another path")
        if self._path.is_file():
            with self._path.open("rb") as file:
                if file.readline(200).strip() not in HEADERS:
                    raise FileExistsError(f"{path} exists and is not a log of changes; choose another path")

    def start(self, columns: Sequence[str]) -> None:
        """Begin a new log. A wrong path is refused now, before the run has spent anything."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._columns = columns
        if self._content().strip() not in HEADERS:
            self._keep_earlier_log()
        self._path.open("w").close()
        self.update(())

    def update(self, records: Sequence[Any]) -> None:
        """Write the records that the file lacks. If that fails, the next call tries them again."""
        try:
            self._write(records)
        except OSError as error:
            self._written = None
            if not self._warned:
                self._warned = True
                warnings.warn(
                    f"the log {self._path} cannot be written ({error.strerror}), and may stay incomplete; "
                    "the run goes on, and its result has every record",
                    RuntimeWarning,
                    stacklevel=1,
                )

    def _write(self, records: Sequence[Any]) -> None:
        if self._written is None:
            self._ahead = self._content()
        text = _csv(records[self._written :], self._columns, with_header=self._written is None)
        if not (text.startswith(self._ahead) or self._ahead.startswith(text)):
            self._keep_earlier_log()
            text, self._ahead = _csv(records, self._columns, with_header=True), b""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("ab") as file:
            file.write(text[len(self._ahead) :])
        self._written, self._ahead = len(records), self._ahead[len(text) :]

    def _content(self) -> bytes:
        return self._path.read_bytes() if self._path.is_file() else b""

    def _keep_earlier_log(self) -> None:
        """Rename the file, with the first free number before its suffix."""
        path = self._path.resolve()
        for number in itertools.count(1):
            kept = path.with_name(f"{path.stem}.{number}{path.suffix}")
            try:
                kept.touch(exist_ok=False)  # This claims the name, which another process may want too.
            except FileExistsError:
                continue
            path.replace(kept)
            return

    def __getstate__(self) -> dict[str, object]:
        # By the time that a checkpoint is resumed, the file may have grown or may be another run's.
        return vars(self) | {"_warned": False, "_written": None, "_ahead": b""}


def _csv(records: Sequence[Any], columns: Sequence[str], with_header: bool) -> bytes:
    text = io.StringIO()
    rows = [[_cell(record, name) for name in columns] for record in records]
    csv.writer(text).writerows([columns, *rows] if with_header else rows)
    return text.getvalue().encode()


def _cell(record: Any, name: str) -> object:
    value = getattr(record, name)
    return json.dumps(value, default=_plain, skipkeys=True) if name == "best_position" else value


def _plain(value: object) -> object:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else repr(value)
