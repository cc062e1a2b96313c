"""The source of the user's modules: their text, what they import, and what their top level does."""

import ast
import contextlib
import functools
import importlib.util
import linecache
import sys
import warnings
import weakref
from collections.abc import Iterable, Iterator
from pathlib import Path
from types import FunctionType, ModuleType

import psutil

from gmpb_adapters.user_code.compiled import compiled, nested
from gmpb_adapters.user_code.importing import SourceLoader
from gmpb_adapters.user_code.ownership import home_of, is_users

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)

_first_texts: weakref.WeakKeyDictionary[ModuleType, tuple[object, str]] = weakref.WeakKeyDictionary()
"""The text of each module when it was first read, with the module's spec. A reload makes a new spec."""


def module_text(module: ModuleType) -> str:
    """Return the earliest known text of a module since its import, or nothing if it has no source."""
    spec = getattr(module, "__spec__", None)
    if module not in _first_texts or _first_texts[module][0] is not spec:
        _first_texts[module] = spec, _read(module)
    return _first_texts[module][1]


def texts_of(module: ModuleType) -> list[str]:
    """Return a module's source, the cells that a notebook has run, or the program of `python -c`."""
    is_command = module.__name__ == "__main__" and sys.argv[:1] == ["-c"]
    command = sys.orig_argv[-len(sys.argv) :][:1] if is_command else []
    return [module_text(module), *map(str, vars(module).get("_ih", ())), *command]


def edited_files(functions: Iterable[FunctionType], module_names: Iterable[str]) -> list[str]:
    """Return the files that now lack a function in memory, or have another top level than at first."""
    begun, files = psutil.Process().create_time(), set()
    for module in (sys.modules[name] for name in with_imports(module_names)):
        first, present = module_text(module), _read(module)
        if present not in ("", first) and _top_level(present) != _top_level(first):
            files.add(str(module.__file__))
    for function in functions:
        if (home := home_of(function)) in (None, "__main__"):
            continue
        module, file = sys.modules[str(home)], Path(function.__code__.co_filename)
        if str(file) != getattr(module, "__file__", None) or not file.is_file():
            continue
        if file.stat().st_mtime > begun and compiled(function.__code__).digest not in _digests(_read(module)):
            files.add(str(file))
    return sorted(files)


def with_imports(names: Iterable[str]) -> list[str]:
    """Return the user's modules among these, their packages, and those that they import, but no script."""
    found: list[str] = []
    pending = list(names)
    for name in pending:
        if name not in (*found, "__main__") and name in sys.modules and is_users(name):
            found.append(name)
            pending += [name.rpartition(".")[0], *imported_by(sys.modules[name])]
    return found


def imported_by(module: ModuleType) -> Iterator[str]:
    """Yield the user's modules that an import statement of this one names, if they have been imported."""
    for node in (each for text in texts_of(module) for each in import_statements(text)):
        names = [alias.name for alias in node.names]
        if isinstance(node, ast.ImportFrom):
            with contextlib.suppress(ImportError):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), module.__package__)
                names = [base, *(f"{base}.{name}" for name in names)]
        yield from (name for name in names if name in sys.modules and name != "__main__" and is_users(name))


@functools.lru_cache(maxsize=1024)
def import_statements(text: str) -> list[ast.Import | ast.ImportFrom]:
    """Return a source's import statements, at any depth."""
    return [node for node in ast.walk(parsed(text)) if isinstance(node, ast.Import | ast.ImportFrom)]


@functools.lru_cache(maxsize=1024)
def effects(text: str) -> tuple[str, frozenset[str]]:
    """Return the syntax of what a module's top level may do to a library, and the texts in that.

    These are the statements that hold a bare call or assign to a part of an object, together with those that
    define the names which they use. A worker runs them, but they leave nothing that a walk would reach.
    """
    statements = [each for each in _without_docstrings(text).body if not _is_main_guard(each)]
    chosen = [each for each in statements if _has_effect(each)]
    for statement in chosen:
        used = {node.id for node in ast.walk(statement) if isinstance(node, ast.Name)}
        chosen += [each for each in statements if each not in chosen and used & _bound_by(each)]
    constants = (node.value for each in chosen for node in ast.walk(each) if isinstance(node, ast.Constant))
    syntax = "".join(ast.dump(each) for each in statements if each in chosen)
    return syntax, frozenset(each for each in constants if isinstance(each, str))


@functools.lru_cache(maxsize=1024)
def parsed(text: str) -> ast.Module:
    """Return the tree of a source. One that Python cannot read, as a mistyped cell, counts as empty."""
    try:
        with warnings.catch_warnings(action="ignore"):  # The import has shown the warnings already.
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def _read(module: ModuleType) -> str:
    file, loader = getattr(module, "__file__", None) or "", vars(module).get("__loader__")
    if isinstance(loader, SourceLoader) and loader.source is not None:
        return importlib.util.decode_source(loader.source)
    if not file.endswith(".py"):
        return ""
    linecache.cache.pop(file, None)
    return "".join(linecache.getlines(file, vars(module)))


@functools.lru_cache(maxsize=64)
def _digests(text: str) -> set[str]:
    with warnings.catch_warnings(action="ignore"):
        return {
            compiled(each).digest for each in nested(compile(parsed(text), "", "exec", dont_inherit=True))
        }


def _top_level(text: str) -> list[str]:
    """Return the syntax of what an import runs. The bodies of functions are no part of that."""
    tree = _without_docstrings(text)
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            node.body = []
    statements = tree.body[ast.get_docstring(tree) is not None :]
    return [ast.dump(node) for node in statements if not _is_main_guard(node)]


def _without_docstrings(text: str) -> ast.Module:
    tree = parsed.__wrapped__(text)
    for node in ast.walk(tree):
        if isinstance(node, DEFINITIONS) and ast.get_docstring(node) is not None:
            del node.body[0]
    return tree


def _is_main_guard(node: ast.stmt) -> bool:
    tests = ("__name__ == '__main__'", "'__main__' == __name__")
    return isinstance(node, ast.If) and ast.unparse(node.test) in tests and not node.orelse


def _has_effect(node: ast.AST) -> bool:
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
        return False
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        return ast.unparse(node.value.func) != "print"
    if isinstance(node, ast.Attribute | ast.Subscript) and not isinstance(node.ctx, ast.Load):
        return True
    return any(map(_has_effect, ast.iter_child_nodes(node)))


def _bound_by(node: ast.AST) -> set[str]:
    if isinstance(node, DEFINITIONS):
        return {node.name}
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return {node.id}
    return set().union(*map(_bound_by, ast.iter_child_nodes(node)))
