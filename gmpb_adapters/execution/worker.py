"""What happens in a worker process, which makes one run at a time."""

import contextlib
import functools
import os
import sys
import threading
import time
import traceback
from typing import NamedTuple

import psutil

from gmpb_adapters.optimizers.pickling import unpack
from gmpb_adapters.runs import execute
from gmpb_adapters.storage.format import encode
from gmpb_adapters.studies.study import Job


class RunFailure(NamedTuple):
    """Why a run gave no result. It is text, because not every exception survives a pickle."""

    cause: str
    traceback: str = ""

    @classmethod
    def of(cls, error: BaseException) -> "RunFailure":
        """The failure for an exception."""
        return cls(f"{type(error).__name__}: {error}", "".join(traceback.format_exception(error)))


def work(job: Job, parent: int) -> bytes | RunFailure:
    """Make the run, and give back the content of its file."""
    _settle_in(parent)
    pickled = job.optimizer.pickled
    try:
        return encode(execute(unpack(pickled), job.scenario, job.seed, pickled.code, job.optimizer.label))
    except BaseException as error:  # noqa: BLE001 (reported with the run, and sys.exit is a failure too)
        return RunFailure.of(error)
    finally:
        sys.stdout.flush()


@functools.cache
def _settle_in(parent: int) -> None:
    # Standard output is for results, so what an optimizer prints joins the progress.
    os.dup2(2, 1)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """After kill -9 nobody would stop this process, or take its result."""
    # Not by `os.getppid`, which stays the same on Windows when the parent has died.
    with contextlib.suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    os._exit(1)
