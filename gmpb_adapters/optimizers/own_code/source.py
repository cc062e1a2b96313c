"""The user's code as text that is the same under every Python, and blind to comments and layout."""

import __future__

import ast
import contextlib
import dis
import functools
import importlib.util
import itertools
import linecache
import re
import sys
import warnings
from collections.abc import Collection, Iterable, Iterator
from importlib.util import decode_source
from types import CodeType, ModuleType
from typing import Any

from gmpb_adapters.optimizers.own_code.importing import SourceLoader
from gmpb_adapters.optimizers.own_code.ownership import is_users

Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda
NOTES = ("ctx", "kind", "type_comment")
CLASS_NOTES = ("__doc__", "__firstlineno__")
_forms: dict[int, tuple[CodeType, str | None]] = {}


def text_of(file: str, namespace: dict[str, Any]) -> str:
    """The source of a module or of a notebook's cell. It is empty if there is none."""
    loader = namespace.get("__loader__")
    if isinstance(loader, SourceLoader) and loader.source is not None and loader.path == file:
        return decode_source(loader.source)
    linecache.checkcache(file)
    return "".join(linecache.getlines(file, namespace))


def module_text(module: ModuleType | None) -> str:
    """As `text_of`, for a module that may have no file or a compiled one."""
    file = getattr(module, "__file__", None) or ""
    return text_of(file, vars(module)) if file.endswith(".py") else ""


def source_form(code: CodeType, namespace: dict[str, Any]) -> str | None:
    """A function's syntax tree as text. None if no source compiles to this code, as after an edit."""
    if id(code) not in _forms:  # The code is kept, so that its id is not reused.
        node = _definition(code, text_of(code.co_filename, namespace))
        _forms[id(code)] = code, None if node is None else dumped(node)
    return _forms[id(code)][1]


@functools.lru_cache(maxsize=4096)
def compiled_form(code: CodeType) -> str:
    """A function's instructions as text, without lines or docstring. It holds for one Python."""
    steps = [
        (step.opname, _constant(code.co_consts[step.arg or 0]) if step.opcode in dis.hasconst else step.arg)
        for step, after in itertools.pairwise([*dis.get_instructions(code), None])
        if step and not (after and after.opname == "STORE_NAME" and after.argval in CLASS_NOTES)
    ]
    arguments = code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount
    variables = code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars
    return ascii((arguments, variables, code.co_exceptiontable, steps))


def instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Those of a function, and of all that is defined inside it."""
    for each in _nested(code):
        yield from (step for step in dis.get_instructions(each) if step.opname != "EXTENDED_ARG")


def with_imports(names: Iterable[str]) -> list[str]:
    """The user's modules among these, their packages, and those that they import. A script is none."""
    found: list[str] = []
    pending = list(names)
    for name in pending:
        if name not in (*found, "__main__") and name in sys.modules and is_users(name):
            found.append(name)
            pending += [name.rpartition(".")[0], *imported_by(sys.modules[name])]
    return found


def imported_by(module: ModuleType) -> Iterator[str]:
    """The user's modules that an import statement of this one names, and that have been imported."""
    for node in ast.walk(parsed(module_text(module))):
        names = [alias.name for alias in node.names] if isinstance(node, ast.Import | ast.ImportFrom) else []
        if isinstance(node, ast.ImportFrom):
            with contextlib.suppress(ImportError):
                base = importlib.util.resolve_name("." * node.level + (node.module or ""), module.__package__)
                names = [base, *(f"{base}.{name}" for name in names)]
        yield from (name for name in names if name in sys.modules and name != "__main__" and is_users(name))


def effects(text: str, running: Collection[str] = ()) -> list[ast.stmt]:
    """The statements that may act on a library as a module is imported: bare calls, and `a.b = ...`.

    For a script, `running` names its functions that are under way, with "<module>". Theirs count too.
    """
    found = []
    pending: list[ast.AST] = list(reversed(parsed(text).body))
    while pending:
        node = pending.pop()
        if isinstance(node, ast.stmt) and _is_effect(node):
            found.append(node)
        is_guard = isinstance(node, ast.If) and "__main__" in ast.unparse(node.test)
        is_skipped = isinstance(node, Definition | ast.ClassDef | ast.expr) or (is_guard and not running)
        if not is_skipped or getattr(node, "name", None) in running:
            pending += reversed(list(ast.iter_child_nodes(node)))
    return found


def dumped(node: object) -> str:
    """As `ast.dump`, but without docstrings, and without the empty fields that each Python adds."""
    if isinstance(node, list):
        return f"[{','.join(map(dumped, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = {name: value for name, value in ast.iter_fields(node) if name not in NOTES}
    if isinstance(fields.get("body"), list):
        fields["body"] = [each for each in fields["body"] if not _is_docstring(each)]
    if isinstance(node, ast.JoinedStr):
        fields["values"] = [each for each in node.values if getattr(each, "value", None) != ""]
    listed = ",".join(f"{name}={dumped(value)}" for name, value in fields.items() if value not in (None, []))
    return f"{type(node).__name__}({listed})"


@functools.lru_cache(maxsize=64)
def parsed(text: str) -> ast.Module:
    """The tree of a source. One that an edit has broken counts as empty."""
    try:
        with warnings.catch_warnings(action="ignore"):  # The import has given them.
            return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def is_in_source(code: CodeType, namespace: dict[str, Any]) -> bool:
    """Whether the source still holds this code."""
    return _definition(code, text_of(code.co_filename, namespace)) is not None


def _definition(code: CodeType, text: str) -> Definition | None:
    """Where the text defines this very code."""
    future = code.co_flags & __future__.annotations.compiler_flag
    for by_statement in (False, True):  # A notebook compiles each statement alone, to other instructions.
        twins = [
            each
            for each in _compiled(text, future, by_statement)
            if each.co_qualname == code.co_qualname and compiled_form(each) == compiled_form(code)
        ]
        if twins:
            twin = min(twins, key=lambda each: abs(each.co_firstlineno - code.co_firstlineno))
            nodes = _definitions(text).get((twin.co_name, twin.co_firstlineno), [])
            nodes = [node for node in nodes if len(nodes) == 1 or _surrounds(node, twin)]
            return max(nodes, key=lambda node: node.col_offset, default=None)
    return None


@functools.lru_cache(maxsize=64)
def _compiled(text: str, flags: int, by_statement: bool) -> list[CodeType]:
    tree = parsed(text)
    units = [ast.Module([statement], []) for statement in tree.body] if by_statement else [tree]
    try:
        with warnings.catch_warnings(action="ignore"):
            modules = [compile(unit, "", "exec", flags, dont_inherit=True) for unit in units]
    except SyntaxError:
        return []
    return [code for module in modules for code in _nested(module)]


@functools.lru_cache(maxsize=64)
def _definitions(text: str) -> dict[tuple[str, int], list[Definition]]:
    """By name and first line, as code objects have them."""
    found: dict[tuple[str, int], list[Definition]] = {}
    for node in ast.walk(parsed(text)):
        if isinstance(node, Definition):
            first = [*getattr(node, "decorator_list", ()), node][0]
            found.setdefault((getattr(node, "name", "<lambda>"), first.lineno), []).append(node)
    return found


def _surrounds(node: Definition, code: CodeType) -> bool:
    """Whether the code is of this lambda's body. Only columns tell apart the lambdas of one line."""
    places = [(line or 0, start or 0) for line, _, start, end in code.co_positions() if end]
    body = node.body if isinstance(node, ast.Lambda) else node
    first, last = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    return bool(places) and all(first <= place < last for place in places)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _constant(value: object) -> object:
    if isinstance(value, CodeType):
        return compiled_form(value)
    return sorted(map(ascii, value)) if isinstance(value, frozenset) else value


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _is_effect(node: ast.stmt) -> bool:
    if isinstance(node, ast.Assign):
        return any(isinstance(target, ast.Attribute | ast.Subscript) for target in node.targets)
    is_call = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
    return is_call and not re.match(r"print\(", ast.unparse(node))
