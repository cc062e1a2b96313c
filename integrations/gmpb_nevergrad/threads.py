"""Minding the threads in which nevergrad runs Powell, Cobyla and their like.

Such a thread waits for ever for its next value, and keeps the interpreter from exiting.
"""

import contextlib
import queue
import threading
from collections.abc import Iterable, Iterator
from typing import Any

from nevergrad.optimization import base, recaster


def members(optimizer: Any) -> Iterator[Any]:
    """An optimizer and all those inside it, as in a chain, a portfolio or a wizard."""
    yield optimizer
    for attribute in list(vars(optimizer).values()):
        for item in attribute if isinstance(attribute, list) else [attribute]:
            if isinstance(item, base.Optimizer):
                yield from members(item)


def threaded(optimizers: Iterable[Any]) -> list[Any]:
    """Those that run in a thread, which starts at their first ask."""
    return [optimizer for optimizer in optimizers if isinstance(optimizer, recaster.RecastOptimizer)]


def pass_on(optimizers: Iterable[Any], candidate: Any, loss: float) -> None:
    """Call this after each tell: the threads get the value if they still wait for it, and make use of it."""
    for optimizer in optimizers:
        # A chain inside a portfolio stops telling its parts before it stops asking them, and then hangs.
        if candidate.uid in optimizer._asked:
            optimizer.tell(candidate, loss)
        wait_until_idle(optimizer)


def wait_until_idle(optimizer: Any) -> None:
    """Wait for a thread's next point. Threads that ran at once would race for shared random numbers."""
    handle = optimizer._messaging_thread
    if handle is None or optimizer._asked or not isinstance(optimizer, recaster.SequentialRecastOptimizer):
        return
    while handle.is_alive() and handle.messages_ask.empty():
        with contextlib.suppress(queue.Empty):
            handle.messages_ask.put(handle.messages_ask.get(timeout=0.1))


def stop_threads(optimizers: Iterable[Any]) -> bool:
    """End the threads of these threaded optimizers, and wait for that. Say whether there were any."""
    handles = [optimizer._messaging_thread for optimizer in optimizers if optimizer._messaging_thread]
    for handle in handles:
        _stop(handle._thread)
    return bool(handles)


def stop_threads_at_exit() -> None:
    """Let the interpreter exit although an optimizer was left in the middle of a run."""
    # `atexit` comes too late: threads are waited for first. These hooks run from last to first, so thread
    # pools have shut down by the time of this one.
    threading._threading_atexits.insert(0, _stop_remaining)  # type: ignore[attr-defined]


def _stop_remaining() -> None:
    if not any(map(_is_optimizer, threading.enumerate())):
        return
    for thread in threading.enumerate():
        if not (thread.daemon or thread is threading.current_thread() or _is_optimizer(thread)):
            thread.join()  # It may still be using an optimizer.
    for thread in filter(_is_optimizer, threading.enumerate()):
        _stop(thread)


def _is_optimizer(thread: threading.Thread) -> bool:
    return isinstance(thread, recaster._MessagingThread)


def _stop(thread: Any) -> None:
    while thread.is_alive():
        thread.stop()
        thread.join(timeout=0.1)
