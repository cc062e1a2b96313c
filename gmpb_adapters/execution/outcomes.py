"""What a worker gives back for a job."""

import signal
import traceback
from typing import NamedTuple

from gmpb_core.basics.errors import BadTypeError, BadValueError

PUBLIC_NAMES: dict[type, str] = {BadValueError: "ValueError", BadTypeError: "TypeError"}
"""The manual calls the library's refusals by their built-in classes."""


class RunFailure(NamedTuple):
    """Why a run gave no result. It is text, because not every exception survives a pickle."""

    cause: str
    traceback: str = ""

    @classmethod
    def of(cls, error: BaseException) -> "RunFailure":
        """Return the failure for an exception."""
        name = PUBLIC_NAMES.get(type(error), type(error).__name__)
        return cls(f"{name}: {error}", "".join(traceback.format_exception(error)))

    @classmethod
    def of_death(cls, code: int) -> "RunFailure":
        """Return the failure of a process that ended with this exit code."""
        names = {-each.value: f"{each.name}({-each.value})" for each in signal.Signals}
        return cls(
            f"its worker process died (exit code {names.get(code, code)}); "
            "the usual causes are a crash in compiled code and too little memory"
        )


JobOutcome = bytes | RunFailure
"""The bytes are the content of the run's file."""
