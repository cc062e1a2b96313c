"""The files and variables that the user's code names. C code and child processes read those unseen."""

import itertools
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gmpb_adapters.inputs.hashes import Stamp, stamp_of
from gmpb_adapters.inputs.paths import UsersPaths, absolute, home

DEPTH = 2
"""Up to this many texts may name folders on the way to a file, as in `HERE / "data" / "tables" / "a.h5"`."""
LONGEST_PATH = 1024
LONGEST_SCRIPT = 2**16
SHORTEST_BEGINNING = 3
ENDING = re.compile(r"[\w.-]*\.[A-Za-z]\w*")
WORD = re.compile(r"""[^\s"'`=,;:()<>|&@${}\[\]]+""")
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
"""A worker sets these to 1, whatever they were."""
SESSION_VARIABLES = ("HOME", "OLDPWD", "PATH", "PWD", "SHLVL", "TMPDIR", "USER")
"""These variables count only if the user's code is seen to read them."""

Stamps = dict[str, Stamp]


class Named(NamedTuple):
    """The texts in the user's code, and the files of that code, which the digest covers."""

    texts: frozenset[str] = frozenset()
    sources: frozenset[str] = frozenset()

    def folders(self) -> list[str]:
        """Return the working folder and those of the code."""
        return sorted({absolute("."), *(str(Path(absolute(source)).parent) for source in self.sources)})

    def files(self) -> Stamps:
        """Find the user's files that a text names, in `folders` or in a folder that another text names."""
        return self._users_files(self._places(self._path_texts())[0])

    def series(self) -> list[Stamps]:
        """Find each series of files that two texts may spell, as in f"table{dimension}.h5".

        A series has one ending, and either one beginning or a folder that a text names.
        """
        texts = self._path_texts()
        if not (endings := [text for text in texts if ENDING.fullmatch(text)]):
            return []
        halves = [text.rpartition("/") for text in texts]
        beginnings = [name for _, _, name in halves if len(name) >= SHORTEST_BEGINNING]
        general = {str(each) for folder in self.folders() for each in (Path(folder), *Path(folder).parents)}
        found = defaultdict(set)
        for folder in sorted(self._places(texts | {head for head, _, _ in halves if head})[1]):
            names = [name for name in _names_in(folder) if name.endswith(tuple(endings))]
            starts = beginnings if folder in general else [*beginnings, ""]
            for name, start in itertools.product(names, starts):
                for ending in endings if name.startswith(start) else ():
                    if name[len(start) + 1 :].endswith(ending):
                        found[folder, start, ending].add(absolute(name, folder))
        return [self._users_files(paths) for paths in found.values()]

    def variables(self, among: Iterable[str]) -> set[str]:
        """Return the variables whose name is a text, or begins with a text such as "MY_"."""
        prefixes = tuple(
            text for text in self.texts if len(text) > 2 and text.endswith("_") and text.isupper()
        )
        found = {
            name for name in among if len(name) > 2 and (name in self.texts or name.startswith(prefixes))
        }
        return found - {*THREAD_VARIABLES, *SESSION_VARIABLES}

    def _path_texts(self) -> set[str]:
        """Return the texts that may be paths, or may continue one as in f"{HERE}/table.h5"."""
        texts = {text for text in self.texts if 0 < len(text) <= LONGEST_PATH and text.isprintable()}
        from_home = {str(home() / text[2:]) for text in texts if text.startswith("~/")}
        return texts | {text.lstrip("/") for text in texts} | from_home

    def _places(self, texts: set[str]) -> tuple[set[str], set[str]]:
        """Return every path that the texts spell, and the folders from which they were tried."""
        users, paths, folders = UsersPaths(self.folders()), set[str](), set[str]()
        further = set(self.folders())
        for _ in range(DEPTH + 1):
            folders |= further
            new = {absolute(text, folder) for folder in further for text in texts} - paths
            paths |= new
            further = {path for path in new - folders if os.path.isdir(path) and path in users}  # noqa: PTH112
        return paths, folders

    def _users_files(self, paths: set[str]) -> Stamps:
        users, sources = UsersPaths(self.folders()), set(map(absolute, self.sources))
        return {path: stamp for path in paths - sources if (stamp := stamp_of(path)) and path in users}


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


def _names_in(folder: str) -> list[str]:
    try:
        return os.listdir(folder)  # noqa: PTH208
    except OSError:  # Then the user's code cannot list it either.
        return []
