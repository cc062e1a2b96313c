"""Stopping a function that ignores every error, so that its run still gets its score.

An exception from `evaluate` cannot end a loop with a bare `except` around that call. So another one is
raised in the handler, which the `try` does not cover. That needs the call stack and an opcode.
"""

import ctypes
import opcode
import sys
import traceback
from collections.abc import Callable
from types import FrameType
from typing import Any


class RunOver(BaseException):
    """Ends a function that ignores errors. As with Ctrl-C, `except Exception` lets it pass."""


def raise_in_handler(outermost: Callable[..., object]) -> None:
    """Raise `RunOver` at the next line that runs in any frame between our caller and `outermost`.

    This replaces the thread's trace function, which `outermost` must restore.
    """
    for frame, _ in traceback.walk_stack(sys._getframe(2)):
        if frame.f_code is outermost.__code__:
            break
        frame.f_trace = _raise_at_line
    sys.settrace(lambda *_: None)


def raise_in_thread(thread: int) -> None:
    """Raise `RunOver` in another thread, such as one that hands the evaluations to a pool."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(RunOver))


def _raise_at_line(frame: FrameType, event: str, _: object) -> Any:
    # Before a handler's first instruction, an exception would corrupt Python's stack of exceptions.
    if event == "line" and frame.f_code.co_code[frame.f_lasti] != opcode.opmap["PUSH_EXC_INFO"]:
        raise RunOver("the run is over")
    return _raise_at_line
