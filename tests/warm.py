"""Python processes that start quickly, as forks of a server that has imported the libraries.

`Popen` and `run` take what their namesakes in `subprocess` take. The process is a real child of its caller,
with its own streams, folder and variables, and it ends as a Python program does. Unlike a fresh interpreter
it finds the libraries imported, and it shares the server's hash seed. A test of those uses `subprocess`.

A fresh interpreter also starts wherever a fork cannot stand in for one: on other systems than Linux, with a
`preexec_fn`, and with other values of the variables that Python and the libraries read as they start.
"""

import atexit
import contextlib
import ctypes
import inspect
import os
import socket
import subprocess
import sys
import threading
import types
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from pathlib import Path

from gmpb_adapters.execution.local import ONE_THREAD

PR_SET_CHILD_SUBREAPER = 36
READ_AT_START = ("PYTHON", "LANG", "LC_", "NUMBA_", "NPY_", "OPENBLAS_", "OMP_", "MKL_", "XDG_", "MPL")
ENVIRONMENT = dict(os.environ)
OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""The frameworks make many small objects, and at Python's default the collector slows them by a tenth."""


class Server:
    """The caller's end of a process that runs `warm_server.serve`. `wait` waits for that process to end."""

    def __init__(self, end, wait):
        self._connection, self._wait = Connection(end.detach()), wait
        self._owner, self._lock = os.getpid(), threading.Lock()
        atexit.register(self.stop)

    def start(self, request, streams):
        """Start a program on these three file descriptors, and return its process id."""
        with self._lock, adopting_orphans():
            self._connection.send(request)
            for stream in streams:
                send_handle(self._connection, stream, None)
            return self._connection.recv()

    def stop(self):
        if os.getpid() == self._owner and not self._connection.closed:
            with self._connection:
                self._connection.send(None)
            self._wait()


servers = {}
"""The servers that have started, by whether they have imported the frameworks."""
_starting = threading.Lock()


def server(frameworks):
    with _starting:
        if frameworks not in servers:
            ours, theirs = socket.socketpair()
            command = [sys.executable, "-m", "tests.warm_server", *(["--frameworks"] if frameworks else [])]
            options = {"env": ENVIRONMENT | ONE_THREAD, "cwd": Path(__file__).parents[1]}
            with theirs:
                process = subprocess.Popen(command, stdin=theirs, process_group=0, **options)
            servers[frameworks] = Server(ours, process.wait)
        return servers[frameworks]


@contextlib.contextmanager
def adopting_orphans():
    prctl = ctypes.CDLL(None).prctl
    assert prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1)) == 0
    try:
        yield
    finally:
        prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(0))


def read_at_start(environment):
    """The variables that a fork cannot follow. It does follow PYTHONPATH, for what it has yet to import."""
    variables = (ONE_THREAD | environment | {"PYTHONPATH": ""}).items()
    return {name: value for name, value in variables if name.startswith(READ_AT_START)}


class Popen(subprocess.Popen):
    """With `frameworks=False`, the process and its workers have imported only what every worker imports."""

    def __init__(self, command, *, frameworks=True, **options):
        assert command[0] == sys.executable
        self._frameworks = frameworks
        super().__init__(command, **options)

    def _execute_child(self, *arguments):
        given = inspect.signature(super()._execute_child).bind(*arguments).arguments
        environment = dict(os.environ if given["env"] is None else given["env"])
        is_usual = read_at_start(environment) == read_at_start(ENVIRONMENT)
        if sys.platform != "linux" or given["preexec_fn"] or not is_usual:
            super()._execute_child(*arguments)
            return
        words = [str(word) for word in given["args"][1:]]
        group = os.getpgrp() if given["process_group"] == -1 else given["process_group"]
        request = words, str(Path(given["cwd"] or ".").absolute()), environment, group
        streams = given["p2cread"], given["c2pwrite"], given["errwrite"]
        streams = [usual if stream == -1 else stream for usual, stream in enumerate(streams)]
        self.pid, self._child_created = server(self._frameworks).start(request, streams), True
        pipes = "p2cread", "p2cwrite", "c2pread", "c2pwrite", "errread", "errwrite"
        self._close_pipe_fds(*(given[name] for name in pipes))


def run(command, *, capture_output=False, check=False, timeout=600, **options):
    """Run a program to its end. A hang fails the test."""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} if capture_output else {}
    with Popen(command, **pipes, **options) as process:
        try:
            stdout, stderr = process.communicate(timeout=timeout)
        finally:
            process.kill()
    done = subprocess.CompletedProcess(command, process.returncode, stdout, stderr)
    if check:
        done.check_returncode()
    return done


SUBPROCESS = types.SimpleNamespace(**vars(subprocess) | {"Popen": Popen, "run": run})
"""It takes the place of `subprocess` in a module of the library, whose processes are then warm."""
