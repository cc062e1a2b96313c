"""The cache of compiled code. It only saves time: whatever is wrong with it, the code is compiled again.

Numba chooses the folder, and the files are ours. Numba's own are numbered in an index that nothing locks, so
processes that start together can leave one processor's code under another's entry. Numba also runs a damaged
file, and looks for changes only in a function's own source, not in that of its helpers.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import pickle
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

_KERNEL = Path(__file__).parent
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_warned = False


def cache_on_disk(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Give the dispatcher of a function a cache, if there is a folder for one."""
    try:
        dispatcher._cache = _Cache(function)
    except RuntimeError as error:
        if "no locator available" not in str(error):
            raise
        _warn_once("neither the install folder nor the user's cache folder is writable")


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _Entries(Path(self.cache_path), function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Load code with only Numba's runtime. Numba itself would first import all that it can compile."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            super().save_overload(signature, result)
        except OSError as error:
            _warn_once(f"{self.cache_path} cannot be written ({error.strerror})")


class _Entries:
    """A file for each key, which holds the signature and the processor. Each begins with its checksum."""

    def __init__(self, folder: Path, function: Callable[..., Any]) -> None:
        source = Path(inspect.getfile(function))
        self._folder, self._name = folder, f"{source.stem}.{function.__name__}"
        self._sources = b"".join(map(_digest_of_sources, (source.parent, _KERNEL)))

    def load(self, key: object) -> Any:
        try:
            content = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, code = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        return pickle.loads(code) if checksum == self._checksum(key, code) else None

    def save(self, key: object, result: Any) -> None:
        code, path = dumps(result), self._path(key)
        unfinished = path.with_suffix(f".{os.urandom(8).hex()}")
        try:
            unfinished.write_bytes(self._checksum(key, code) + code)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}-*.nbc"):
            with contextlib.suppress(OSError):
                path.unlink()

    def _path(self, key: object) -> Path:
        return self._folder / f"{self._name}-{hashlib.sha256(_described(key)).hexdigest()[:16]}.nbc"

    def _checksum(self, key: object, code: bytes) -> bytes:
        """Return a checksum of the code and of its sources, so that an outdated entry counts as damaged."""
        return hashlib.sha256(_described(key) + self._sources + code).digest()


def _described(key: object) -> bytes:
    return repr((key, sys.implementation.cache_tag, numba.__version__, llvmlite.__version__)).encode()


@functools.cache
def _digest_of_sources(folder: Path) -> bytes:
    sources = sorted(folder.glob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).digest()


def _warn_once(cause: str) -> None:
    global _warned
    if not _warned:
        _warned = True
        warnings.warn(
            f"{cause}, so every process compiles the GMPB kernel again; set NUMBA_CACHE_DIR to a writable "
            "folder",
            RuntimeWarning,
            stacklevel=1,
        )
