"""The digest of the user's own code, which makes the runs of an edited optimizer other runs.

It covers what a worker receives: all that the optimizer reaches, the settings made in libraries, the top
level of the user's modules, and the builds of the installed packages that the code names.
"""

import contextlib
import hashlib
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from pathlib import Path

from gmpb_adapters.basics.warning import warn
from gmpb_adapters.results.migrations import is_earlier_digest
from gmpb_adapters.user_code import source
from gmpb_adapters.user_code.compiled import compiled
from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.installed import installed_marks
from gmpb_adapters.user_code.parts import cached_settings
from gmpb_adapters.user_code.settings import Settings, switches_restored
from gmpb_core.basics.digests import digest
from gmpb_core.basics.errors import BadValueError

WHOLE, CODE, PACKAGES = slice(0, 16), slice(16, 19), slice(19, 22)
"""The first digits of a digest tell versions apart. The others only say in what they differ."""

_left_by_runs: set[str] = set()
"""The digests of code whose values a run in this process has changed."""


class Snapshot:
    """The user's code as it is now. Take it before a run, which may change what the code holds.

    Attributes:
        reach: all that the code and its settings reach.
        settings: those that the user's program has made in libraries.
        code: the digest that goes into a run's identity.
        strings: the texts and the paths that the code names.
        sources: the files of the code, the script's included.
    """

    def __init__(self, roots: Iterable[object]) -> None:
        self.reach = Description(roots)
        self.settings = Settings.of(self.reach)
        self.reach.add(self.settings.as_they_are())
        modules = source.with_imports(self.reach.modules)
        top_levels = [_top_level(name) for name in modules]
        functions = [compiled(function.__code__).digest for function in self.reach.functions]
        code = digest([functions, [syntax for syntax, _ in top_levels if syntax]])
        packages = digest(installed_marks(self.reach.libraries))
        self.code = digest([self.reach.digest, code, packages])[WHOLE] + code[:3] + packages[:3]
        self.strings = frozenset(self.reach.strings).union(*(strings for _, strings in top_levels))
        files = {function.__code__.co_filename for function in self.reach.functions}
        files |= {getattr(sys.modules[name], "__file__", None) or "" for name in modules}
        self.sources = frozenset(str(Path(file).absolute()) for file in files if Path(file).is_file())

    def require_unedited(self, name: str) -> None:
        """Refuse code whose file no longer holds what is in memory. `name` is the optimizer's."""
        for file in source.edited_files(self.reach.functions, self.reach.modules):
            raise BadValueError(
                f"{file} has been edited since it was imported, so {name} would not run as it is written "
                "there; reload the module or restart Python"
            )


@contextlib.contextmanager
def snapshot_for_run(roots: Collection[object], name: str) -> Iterator[Snapshot]:
    """Take the snapshot for a run in this process, which shares the variables of modules and closures."""
    snapshot = Snapshot(roots)
    if snapshot.code in _left_by_runs:
        warn(
            f"an earlier call of run has changed a variable that {name} uses, so this run counts as one of "
            "another version. Make that variable inside the function, or use a study, which copies it for "
            "each run"
        )
    with switches_restored():
        yield snapshot
    for function in filter(cached_settings, snapshot.reach.empty_caches):
        function.cache_clear()  # Otherwise the next run would have another digest.
    with contextlib.suppress(ValueError):  # The next run is refused, if there is one.
        _left_by_runs.update({Snapshot(roots).code} - {snapshot.code})


def cause_of_change(old: str, new: str, old_versions: Mapping[str, str]) -> str:
    """Return why two digests differ, as a clause."""
    if not old or is_earlier_digest(old):
        return "a new release of gmpb-adapters has changed how your code is digested"
    python = old_versions.get("python")
    if python and not python.startswith("{}.{}.".format(*sys.version_info)):
        return f"Python has changed from {python}"
    if old[CODE] != new[CODE]:
        return "your code has changed"
    if old[PACKAGES] != new[PACKAGES]:
        return "an installed package that your code uses has changed its version or build"
    return "a value in your code (a constant, a setting, or one that differs at each import) has changed"


def _top_level(module_name: str) -> tuple[str, frozenset[str]]:
    """Return what a module does as it is imported, and the texts in that. A compiled one counts whole."""
    module = sys.modules[module_name]
    file = Path(getattr(module, "__file__", None) or "")
    if file.suffix != ".py" and file.is_file():
        return hashlib.sha256(file.read_bytes()).hexdigest(), frozenset()
    return source.effects(source.module_text(module))
