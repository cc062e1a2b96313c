"""What the digest takes from a code object: its instructions, and the names and texts that it uses."""

import bisect
import dis
import functools
import hashlib
import inspect
import itertools
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple

PADDING = ("NOP", "EXTENDED_ARG")
CLASS_NOTES = ("__doc__", "__firstlineno__")
GLOBAL_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
BEHAVIOUR_FLAGS = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS | inspect.CO_GENERATOR | inspect.CO_COROUTINE


class Import(NamedTuple):
    """An import statement inside a function."""

    module: str
    members: tuple[str, ...]
    level: int


class Compiled(NamedTuple):
    """The facts of a function's code, together with all that is defined inside it.

    Attributes:
        digest: a hash that ignores comments, docstrings and line numbers. It holds for one version of Python.
        globals: the names of the global variables that it reads.
        class_globals: those of them that the body of a class inside it reads, which cloudpickle misses.
        names: the names of all the global variables and attributes that it uses.
        strings: the texts among its constants.
        imports: its import statements.
    """

    digest: str
    globals: frozenset[str]
    class_globals: frozenset[str]
    names: frozenset[str]
    strings: frozenset[str]
    imports: tuple[Import, ...]


@functools.lru_cache(maxsize=4096)
def compiled(code: CodeType) -> Compiled:
    """Read a code object."""
    steps = _instructions(code)
    offsets = [step.offset for step in steps]
    place = functools.partial(bisect.bisect_left, offsets)

    def argument(step: dis.Instruction) -> object:
        if step.opcode in dis.hasconst:  # `dis` leaves the names of keyword arguments unresolved.
            return _constant(code.co_consts[step.arg or 0])
        if step.opcode in dis.hasjrel:
            return place(step.argval)
        return (step.argval, step.argrepr) if step.opcode in dis.hasname else step.arg

    handlers = dis.Bytecode(code).exception_entries  # type: ignore[attr-defined]
    form = (
        (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags & BEHAVIOUR_FLAGS),
        (code.co_varnames, code.co_freevars, code.co_cellvars),
        [(step.opname, argument(step)) for step in steps],
        [(place(each.start), place(each.end), place(each.target), each.depth) for each in handlers],
    )
    constants = [code.co_consts[step.arg or 0] for step in steps if step.opcode in dis.hasconst]
    inner = [compiled(each) for each in constants if isinstance(each, CodeType)]
    loaded = frozenset(step.argval for step in steps if step.opname in GLOBAL_LOADS)
    in_body = frozenset() if code.co_flags & inspect.CO_OPTIMIZED else loaded
    imports = [
        Import(step.argval, members.argval or (), level.argval)
        for level, members, step in zip(steps, steps[1:], steps[2:], strict=False)
        if step.opname == "IMPORT_NAME"
    ]
    return Compiled(
        hashlib.sha256(ascii(form).encode()).hexdigest(),
        loaded.union(*(each.globals for each in inner)),
        in_body.union(*(each.class_globals for each in inner)),
        frozenset(code.co_names).union(*(each.names for each in inner)),
        frozenset(_strings(tuple(constants))).union(*(each.strings for each in inner)),
        (*imports, *(statement for each in inner for statement in each.imports)),
    )


def nested(code: CodeType) -> Iterator[CodeType]:
    """Yield a code object, and all that are defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested(constant)


def _instructions(code: CodeType) -> list[dis.Instruction]:
    """Return the instructions, without padding and without a class's docstring and first line number."""
    steps = [step for step in dis.get_instructions(code) if step.opname not in PADDING]
    notes: set[int] = set()
    for load, store in itertools.pairwise(steps):
        if store.opname == "STORE_NAME" and store.argval in CLASS_NOTES:
            notes |= {load.offset, store.offset}
    return [step for step in steps if step.offset not in notes]


def _constant(value: object) -> object:
    if isinstance(value, CodeType):
        return [compiled(value).digest]
    return ["set", sorted(map(ascii, value))] if isinstance(value, frozenset) else value


def _strings(constant: object) -> Iterator[str]:
    if isinstance(constant, str):
        yield constant
    elif isinstance(constant, tuple | frozenset):
        for item in constant:
            yield from _strings(item)
