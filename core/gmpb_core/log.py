"""The CSV log of a run: one row for each environment."""

import csv
from collections.abc import Sequence
from os import PathLike

from gmpb_core.indicators import Record
from gmpb_core.paths import as_path

COLUMNS = ("environment", "best_value", "optimum_value", "error", "offline_error")


class RecordLog:
    """Keeps a file equal to a growing list of records. It replaces an earlier log, but no other file."""

    def __init__(self, path: str | PathLike[str]) -> None:
        self._path = as_path(path).absolute()
        self._written: int | None = None
        if self._path.exists():
            with self._path.open("rb") as file:
                if file.readline(200).strip() not in (b"", ",".join(COLUMNS).encode()):
                    raise FileExistsError(f"{path} exists and is not a log of changes; choose another path")

    def update(self, records: Sequence[Record]) -> None:
        """Write the records that the file lacks, and close it so that nothing waits in a buffer."""
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("w" if self._written is None else "a", newline="", encoding="utf-8") as file:
            writer = csv.writer(file)
            if self._written is None:
                writer.writerow(COLUMNS)
            writer.writerows(
                [getattr(record, name) for name in COLUMNS] for record in records[self._written :]
            )
        self._written = len(records)

    def __getstate__(self) -> dict[str, object]:
        # The original may have gone on writing after a checkpoint, so a resumed log starts its file anew.
        return {"_path": self._path, "_written": None}
