"""What a worker needs of the operating system: its pipes, forks, and an end together with its parent."""

import contextlib
import ctypes
import io
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

import psutil

from gmpb_adapters.basics.streams import write
from gmpb_adapters.execution.ending import leave_finalizers_to_parent
from gmpb_adapters.execution.outcomes import RunFailure

PR_SET_PDEATHSIG = 1
POLL_SECONDS = 0.2
EXIT_SECONDS = 30
"""The threads and exit handlers of the user's code have this long after a run."""
FORK_SAFE_THREADS = ("jemalloc_bg_thd",)
"""pyarrow starts this one as pandas imports it."""


class _Lossy(io.FileIO):
    """Output that cannot be written, as into a closed pipe, must not fail the optimizer that prints it."""

    def write(self, data: Any, /) -> int:
        try:
            return super().write(data)
        except OSError:
            return len(data)


def open_channel() -> tuple[Any, IO[bytes]]:
    """Reserve standard input and output for jobs and outcomes. Printed text goes to standard error."""
    requests, replies = io.BufferedReader(io.FileIO(os.dup(0))), io.BufferedWriter(io.FileIO(os.dup(1), "w"))
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2 if sys.stderr else nowhere, 1)
    lossy = io.BufferedWriter(_Lossy(1, "w", closefd=False))
    sys.stdout = sys.stderr = io.TextIOWrapper(
        lossy, sys.stdout.encoding, "backslashreplace", line_buffering=True
    )
    if hasattr(os, "register_at_fork"):  # A fork that held the pipe would hide this process's death.
        os.register_at_fork(after_in_child=lambda: os.dup2(nowhere, replies.fileno(), inheritable=False))
    return requests, replies


def end_with(parent: int) -> None:
    """End this process when its parent dies. After kill -9, nothing else would stop it."""
    # The kernel's signal also ends compiled code that holds the interpreter's lock, which a thread cannot.
    if sys.platform != "linux" or ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL)):
        threading.Thread(target=_watch, args=(parent,), daemon=True).start()
    elif not _is_alive(parent):
        os._exit(1)


def end_tree(process_id: int) -> None:
    """Kill a process and all that it has started."""
    with contextlib.suppress(psutil.NoSuchProcess):
        root = psutil.Process(process_id)
        for process in (root, *root.children(recursive=True)):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.kill()


def can_fork() -> bool:
    """Return whether forking is safe, which it is only on Linux, and if no library has started a thread."""
    if sys.platform != "linux":
        return False
    try:
        names = [(task / "comm").read_text().strip() for task in Path("/proc/self/task").iterdir()]
    except OSError:  # A thread has just ended, or there is no /proc.
        return False
    return sum(name not in FORK_SAFE_THREADS for name in names) == 1


def read_files() -> set[str]:
    """Return the files that this process has open for reading. Only Linux tells."""
    files = psutil.Process().open_files() if sys.platform == "linux" else []
    return {file.path for file in files if getattr(file, "mode", "r").startswith("r")}


def ask_fork(question: Callable[[], Any]) -> Any:
    """Return what a function returns in a fork, which then vanishes without running any exit handler."""
    with _forked(question, os._exit) as answer:
        return answer


def program_in_fork(work: Callable[[], Any]) -> contextlib.AbstractContextManager[Any]:
    """Call a function in a fork, and give its result. Leaving the context waits for the fork's exit."""
    return _forked(work, sys.exit)


@contextlib.contextmanager
def _forked(work: Callable[[], Any], end: Callable[[int], object]) -> Iterator[Any]:
    """Give the result of `work` in a fork, or a `RunFailure` if the fork dies first."""
    receiver, sender = multiprocessing.Pipe(duplex=False)
    parent = os.getpid()
    if not (child := os.fork()):
        try:
            end_with(parent)
            leave_finalizers_to_parent()
            sender.send(work())
        finally:
            end(0)
    sender.close()
    answers = []
    with receiver:
        # The end of the pipe does not tell, because the fork's own children may hold it open.
        while not receiver.poll(POLL_SECONDS) and _is_alive(child):
            pass
        with contextlib.suppress(EOFError, OSError):
            answers += [receiver.recv()] if receiver.poll() else []
    if answers:
        yield answers[0]
        await_end(psutil.Process(child), EXIT_SECONDS)
    else:
        yield RunFailure.of_death(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))


def await_end(process: Any, seconds: float) -> None:
    """Wait for a child process to end by itself, and kill it if that takes too long."""
    try:
        process.wait(seconds)
    except (psutil.TimeoutExpired, subprocess.TimeoutExpired):
        end_tree(process.pid)
        process.wait()
        write(
            f"A thread or an exit handler of your code was stopped {seconds:g} s after its run.\n", sys.stderr
        )


def end_children() -> None:
    """Stop this process's children. A pool that the optimizer has left open would outlive the study."""
    with contextlib.suppress(ChildProcessError):
        if sys.platform != "win32":
            os.waitpid(-1, os.WNOHANG)  # It raises if there are none, which spares the search.
        for child in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                child.terminate()


def _watch(parent: int) -> None:
    # Not by `os.getppid`, which stays the same on Windows when the parent has died.
    while _is_alive(parent):
        time.sleep(POLL_SECONDS)
    os._exit(1)


def _is_alive(process_id: int) -> bool:
    try:
        return bool(psutil.Process(process_id).status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False
