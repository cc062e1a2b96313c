"""Compiled code without what documents it."""

import dis
import itertools
from types import CodeType

NOTES = ("__doc__", "__firstlineno__")


def without_notes(code: CodeType) -> CodeType:
    """The code as it would be compiled with no docstring. Code that has none comes back as it is."""
    steps = list(dis.get_instructions(code))
    loads = [step for step in steps if step.opcode in dis.hasconst and step.arg is not None]
    constants = list(code.co_consts)
    for load, store in itertools.pairwise(steps):  # the body of a class
        if store.opname == "STORE_NAME" and store.argval in NOTES and load in loads:
            constants[load.arg or 0] = None
    if not (constants and isinstance(constants[0], str)) or any(load.arg == 0 for load in loads):
        return code.replace(co_consts=tuple(constants))
    # A function's first constant is its docstring. Without one it is None, which then has no other place.
    instructions, constants[0] = bytearray(code.co_code), None
    place = next((k for k, constant in enumerate(constants) if k and constant is None), None)
    if place is not None and len(constants) <= 256:  # Larger indices take several instructions.
        del constants[place]
        for load in loads:
            index = load.arg or 0
            instructions[load.offset + 1] = 0 if index == place else index - (index > place)
    return code.replace(co_code=bytes(instructions), co_consts=tuple(constants))
