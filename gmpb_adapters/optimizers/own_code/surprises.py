"""Warnings where a study would run other code, or with other settings, than its author may think."""

import ast
import re
import sys
import traceback
from collections.abc import Collection, Iterator
from pathlib import Path
from types import ModuleType

import psutil

from gmpb_adapters.optimizers.own_code import source
from gmpb_adapters.optimizers.own_code.digest import Reach
from gmpb_adapters.optimizers.own_code.ownership import LIBRARY_PACKAGES, is_users, package_of

SETTING = re.compile(r"\bset|config|enable|disable|default|manual_seed|use_| = ")
HARMLESS = re.compile(r"print|log|verbos|warn|environ|sys\.")


def surprises(reach: Reach, name: str) -> Iterator[str]:
    """For the optimizer of this name."""
    for file in edited_files(reach):
        yield (
            f"{file} has been edited since it was imported, and {name} runs as it was then; restart Python "
            "or reload the module to run the new code"
        )
    script = sys.modules["__main__"]
    frames = [frame for frame, _ in traceback.walk_stack(sys._getframe()) if frame.f_globals is vars(script)]
    for statement in library_settings(script, reach, {"<module>", *(each.f_code.co_name for each in frames)}):
        yield (
            f"your script has `{statement}`, but the workers of a study run only the top level of modules, "
            f"so {name} may lack this setting; move it into the function, or into a module"
        )


def edited_files(reach: Reach) -> list[str]:
    """The files that no longer hold a function that is in memory, and were written while Python ran."""
    lost = [each for each in reach.functions if not source.is_in_source(each.__code__, each.__globals__)]
    files = {each.__code__.co_filename for each in lost}
    begun = psutil.Process().create_time()
    return sorted(file for file in files if Path(file).is_file() and Path(file).stat().st_mtime > begun)


def library_settings(module: ModuleType, reach: Reach, running: Collection[str] = ()) -> Iterator[str]:
    """Those of its `effects` that look as if they set up a library which the optimizer uses."""
    used = set(map(package_of, reach.libraries)) - LIBRARY_PACKAGES - {"builtins"}
    # A notebook has no file, but keeps its cells.
    for text in (source.module_text(module), *map(str, vars(module).get("_ih", ()))):
        for node in source.effects(text, running):
            subject = node.targets[0] if isinstance(node, ast.Assign) else node.value.func  # type: ignore[attr-defined]
            head = ast.unparse(subject) + " = " * isinstance(node, ast.Assign)
            owner = vars(module).get(re.split(r"\W", head)[0])
            library = owner.__name__ if isinstance(owner, ModuleType) else getattr(owner, "__module__", None)
            is_used = isinstance(library, str) and package_of(library) in used and not is_users(library)
            if is_used and SETTING.search(head) and not HARMLESS.search(head):
                yield ast.unparse(node)
