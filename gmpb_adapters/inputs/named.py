"""The files and variables that the user's code names. C code and child processes read those unseen."""

import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gmpb_adapters.inputs.hashes import Stamp, stamp_of
from gmpb_adapters.inputs.paths import UsersPaths, absolute

DEPTH = 2
"""So many texts may name folders on the way to a file, as in `HERE / "data" / "tables" / "a.h5"`."""
LONGEST_PATH = 1024
LONGEST_SCRIPT = 2**16
WORD = re.compile(r"""[^\s"'`=,;:()<>|&@${}\[\]]+""")
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
"""A worker sets these to 1, whatever they were."""
SESSION_VARIABLES = ("HOME", "OLDPWD", "PATH", "PWD", "SHLVL", "TMPDIR", "USER")
"""They count only if the user's code is seen to read them."""


class Named(NamedTuple):
    """The texts in the user's code, and the files of that code, which the digest covers."""

    texts: frozenset[str] = frozenset()
    sources: frozenset[str] = frozenset()

    def folders(self) -> list[str]:
        """Return the working folder and those of the code."""
        return sorted({absolute("."), *(str(Path(absolute(source)).parent) for source in self.sources)})

    def files(self) -> dict[str, Stamp]:
        """Find the user's files that a text names, from `folders` or from a folder that another names."""
        # A text may continue a path, as in f"{HERE}/table.h5".
        texts = {each for text in self.texts if _may_be_path(text) for each in (text, text.lstrip("/"))}
        texts |= {str(Path.home() / text[2:]) for text in texts if text.startswith("~/")}
        users, sources = UsersPaths(self.folders()), set(map(absolute, self.sources))
        folders, paths = set(self.folders()), set[str]()
        for _ in range(DEPTH + 1):
            new = {absolute(text, folder) for folder in folders for text in texts} - paths
            paths |= new
            folders = {path for path in new if os.path.isdir(path) and path in users}  # noqa: PTH112
        return {path: stamp for path in paths - sources if (stamp := stamp_of(path)) and path in users}

    def variables(self, among: Iterable[str]) -> set[str]:
        """Select the variables that a text names, or begins as "MY_" does."""
        prefixes = tuple(
            text for text in self.texts if len(text) > 2 and text.endswith("_") and text.isupper()
        )
        found = {
            name for name in among if len(name) > 2 and (name in self.texts or name.startswith(prefixes))
        }
        return found - {*THREAD_VARIABLES, *SESSION_VARIABLES}


def words_of_script(path: str) -> list[str]:
    """Return the words of a short text file. A script that a child process runs names its files in them."""
    if (stamp := stamp_of(path)) is None or stamp.size > LONGEST_SCRIPT:
        return []
    try:
        return [
            word for word in WORD.findall(Path(path).read_text("utf-8")) if re.search("[A-Za-z]{2}", word)
        ]
    except (OSError, UnicodeDecodeError):  # It is no script.
        return []


def _may_be_path(text: str) -> bool:
    return 0 < len(text) <= LONGEST_PATH and text.isprintable()
