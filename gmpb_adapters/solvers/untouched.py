"""Whether a framework's optimizer is still as the framework ships it.

A program can change what a stock name builds: pymoo's algorithms share their default operators, and
nevergrad's registry holds objects that anyone can edit. So they are compared with those of a fresh import.
"""

import importlib
import json
import subprocess
import sys
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from types import ModuleType

from gmpb_adapters.user_code.description import Description
from gmpb_adapters.user_code.ownership import OUR_PACKAGES, is_installed
from gmpb_adapters.user_code.places import patched_places
from gmpb_adapters.user_code.settings import modules_of
from gmpb_core.basics.errors import BadValueError

MODIFIED = "modified-"
"""It goes before the name of a stock optimizer whose changes the name cannot show."""
PROGRAM = """
import importlib, sys
sys.path += sys.argv[3:]
importlib.import_module(sys.argv[1]).print_digests(sys.argv[2])
"""

_fresh: dict[str, Mapping[str, str]] = {}
"""The digests of a fresh import, by the name of a family's module."""


def import_family(module_name: str, framework: str) -> ModuleType:
    """Import a family's module. If that imports its framework too, nobody can have changed the framework."""
    is_first = framework not in sys.modules
    module = importlib.import_module(module_name)
    if is_first:
        _fresh[module_name] = _digests(module.stock_objects())
    return module


def stock_names(module_name: str) -> Mapping[str, str]:
    """Return the names that a family has in a fresh interpreter, each with its digest there."""
    if module_name not in _fresh:
        # The user's folders stay off the path: a framework imports any file named like an optional package.
        ours = [sys.modules[name].__path__[0] for name in sorted(OUR_PACKAGES) if name in sys.modules]
        path = [
            *(entry for entry in sys.path if is_installed(entry)),
            *(str(Path(each).parent) for each in ours),
        ]
        command = [sys.executable, "-P", "-c", PROGRAM, __name__, module_name, *path]
        done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=False)
        if done.returncode:
            cause = done.stderr.decode(errors="replace")
            raise RuntimeError(f"a fresh interpreter could not import the stock optimizers:\n{cause}")
        _fresh[module_name] = json.loads(done.stdout.splitlines()[-1])
    return _fresh[module_name]


def print_digests(module_name: str) -> None:
    """Answer `stock_names`, in the fresh interpreter."""
    print(json.dumps(_digests(importlib.import_module(module_name).stock_objects())))


def change_to(module_name: str, framework: str, names: Iterable[str]) -> str | None:
    """Return what this program has changed of these stock optimizers, as a clause, or None."""
    for place in patched_places(modules_of([framework, "cma"])):
        return f"has replaced {'.'.join([place.module, *place.steps])}"
    objects, fresh = sys.modules[module_name].stock_objects(), stock_names(module_name)
    for name in names:
        try:
            is_same = name in objects and Description(objects[name]()).digest == fresh.get(name)
        except ValueError:  # It holds something that no stock optimizer holds.
            is_same = False
        if not is_same:
            return f"has changed {framework}'s {name}, or a default that all its objects share"
    return None


def refusal(name: str, change: str) -> BadValueError:
    """Return the error for a stock name that would build something else."""
    return BadValueError(
        f"{name} no longer means the stock optimizer, because this program {change}. Restart Python, and "
        "give your variant operators or settings of its own. To run the changed one, pass it as an object"
    )


def _digests(objects: Mapping[str, Callable[[], list[object]]]) -> dict[str, str]:
    return {name: Description(make()).digest for name, make in objects.items()}
