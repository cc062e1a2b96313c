"""Writing what was made, without harm to what is there."""

from collections.abc import Mapping
from pathlib import Path

from gmpb_adapters.storage.file_names import SUFFIX
from gmpb_adapters.storage.folder import write_atomically


def check_file(path: Path) -> None:
    """Refuse a path that cannot be the output, before the work is done."""
    if path.is_dir():
        raise IsADirectoryError(f"{path} is a folder; give --out the name of a file")
    if path.name.endswith(SUFFIX):
        raise ValueError(f"{path} is named like the file of a run; give --out another name")


def write_file(path: Path, content: str | bytes) -> None:
    """Write bytes, or text as UTF-8. An earlier file stays until the new one is whole."""
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # A pipe or a device, such as /dev/null, must not be replaced.
    else:
        write_atomically(path.resolve(), data)


def write_folder(folder: Path, files: Mapping[str, str]) -> list[str]:
    """Write the files, and return a warning if data of an earlier export could be taken for theirs."""
    if folder.is_file():
        raise NotADirectoryError(f"{folder} is a file; this format needs a folder as --out")
    for name, text in files.items():
        write_file(folder / name, text)
    found = [*folder.glob("*/*.dat"), *folder.glob("*/IOHprofiler_*.json")]
    stale = sorted({path.relative_to(folder).as_posix() for path in found} - set(files))
    listed = "; ".join(stale[:5]) + (f"; and {len(stale) - 5} more" if stale[5:] else "")
    return [f"{folder} also holds files that are not of this export: {listed}."] if stale else []
