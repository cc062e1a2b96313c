"""The server behind `tests.warm`. It imports the libraries once, and each of its forks becomes a program."""
# ruff: noqa: E402 (our exit handler must be registered before those of the libraries, so that it runs last)

import atexit
import ctypes
import gc
import os
import sys

WITH_FRAMEWORKS = "--frameworks" in sys.argv
libraries = []
"""The modules that the server has imported, apart from Python's own."""


@atexit.register
def end_cheaply():
    """Keep Python from taking the libraries apart as it ends, which costs more than most programs do.

    A worker of the server with the frameworks ends at once. Tests of how a run ends use the other server.
    """
    if WITH_FRAMEWORKS and local.START in sys.orig_argv:
        os._exit(hasattr(sys, "last_value"))
    ctypes.pythonapi.Py_IncRef(ctypes.py_object([sys.modules.pop(name, None) for name in libraries]))


gc.disable()

import contextlib
import importlib
import io
import runpy
import signal
import socket
import tempfile
import types
from importlib.machinery import SourceFileLoader
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle
from pathlib import Path

import numpy as np

from gmpb_adapters import Scenario, run
from gmpb_adapters.execution import local
from gmpb_adapters.solvers import family
from tests import warm

LIBRARIES = (
    "gmpb_adapters.cli",
    "gmpb_adapters.output.reports.page",
    "gmpb_adapters.output.plots",
    "matplotlib.pyplot",
    "pandas",
    "rich.progress",
    "scipy.stats",
)


def prepare():
    """Import the libraries and load the kernel. The programs must not find the tests' own modules."""
    del sys.path[0], sys.modules["tests"], sys.modules["tests.warm"]
    if WITH_FRAMEWORKS:
        family("pymoo")
        family("nevergrad")
        for name in LIBRARIES:
            importlib.import_module(name)
    run("baseline:random", Scenario(groups=(2,), separable=1, change_frequency=2, environments=2), 0)
    local.subprocess = warm.SUBPROCESS
    libraries.extend(name for name in sys.modules if not is_pythons(name))
    gc.freeze()  # In each fork, the collector would otherwise copy all memory.
    gc.set_threshold(warm.OBJECTS_BETWEEN_COLLECTIONS)
    gc.enable()


def is_pythons(module_name):
    return module_name.startswith("__") or module_name.partition(".")[0] in sys.stdlib_module_names


def serve(connection):
    """Fork twice for each request, so that the caller adopts the child. Only that child returns."""
    with contextlib.suppress(EOFError, ConnectionError):
        while request := connection.recv():
            streams = [recv_handle(connection) for _ in range(3)]
            reader, writer = os.pipe()
            if not (parent := os.fork()):
                if os.fork():
                    os._exit(0)
                os.close(writer)
                os.read(reader, 1)  # The server closes this pipe once the caller has adopted this process.
                os.close(reader)
                return request, streams
            os.waitpid(parent, 0)
            for descriptor in (*streams, reader, writer):
                os.close(descriptor)
    os._exit(0)


def next_program(connection):
    """Return a program's arguments, in a process that is ready for it."""
    while True:
        (arguments, folder, environment, group), streams = serve(connection)
        if local.START in arguments:
            break
        # A process can adopt only its descendants, so any program but a worker gets a server of its own.
        ours, theirs = socket.socketpair()
        if server := os.fork():
            theirs.close()
            keep_server(ours, server)
            break
        for inherited in (ours, connection):
            inherited.close()
        for stream in streams:
            os.close(stream)
        connection = Connection(theirs.detach())
    os.setpgid(0, group)
    with connection:
        connection.send(os.getpid())
    take_streams(streams)
    take_surroundings(folder, environment)
    return arguments


def keep_server(end, process_id):
    """Make it the server of this program's workers, which ask for the one with the frameworks."""
    warm.servers[True] = warm.Server(end, lambda: os.waitpid(process_id, 0))


def take_streams(streams):
    for number, (name, stream) in enumerate(zip(("stdin", "stdout", "stderr"), streams, strict=True)):
        os.dup2(stream, number)
        os.close(stream)
        old, file = getattr(sys, name), io.FileIO(number, "w" if number else "r", closefd=False)
        if not isinstance(old.buffer, io.FileIO):
            file = io.BufferedWriter(file) if number else io.BufferedReader(file)
        buffering = {"line_buffering": old.line_buffering, "write_through": old.write_through}
        new = io.TextIOWrapper(file, old.encoding, old.errors, **buffering)
        setattr(sys, name, new)
        setattr(sys, f"__{name}__", new)


def take_surroundings(folder, environment):
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    sys.path[:0] = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    tempfile.tempdir = None
    np.random.seed()
    signal.signal(signal.SIGINT, signal.default_int_handler)


def run_program(arguments):
    """Do what `python` does with `-B`, `-P`, and then `-c`, `-m` or a file."""
    sys.orig_argv, flags = [sys.executable, *arguments], set()
    while arguments[0] in ("-B", "-P"):
        flags.add(arguments.pop(0))
    sys.dont_write_bytecode |= "-B" in flags
    main = sys.modules["__main__"] = sys.modules["__mp_main__"] = types.ModuleType("__main__")
    first, *rest = arguments
    file = Path(first).absolute()
    if "-P" not in flags:
        sys.path.insert(0, {"-c": "", "-m": str(Path.cwd())}.get(first, str(file.parent)))
    sys.argv = [first, *rest[1:]] if first in ("-c", "-m") else arguments
    if first == "-m":
        runpy._run_module_as_main(rest[0])
    elif first == "-c":
        exec(compile(rest[0], "<string>", "exec"), vars(main))
    else:
        main.__file__, main.__loader__ = str(file), SourceFileLoader("__main__", str(file))
        exec(compile(file.read_bytes(), file, "exec"), vars(main))


if __name__ == "__main__":
    prepare()
    requests = Connection(os.dup(0))
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    run_program(next_program(requests))
