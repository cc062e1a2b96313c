"""Noting the environment variables that the user's code reads."""

import os
import sys
from collections.abc import Iterable
from types import FrameType

from gmpb_adapters.inputs.hashes import hash_of_variable
from gmpb_adapters.inputs.named import THREAD_VARIABLES
from gmpb_adapters.inputs.watching import GO_BETWEENS, Handlers, text_of
from gmpb_adapters.results.inputs import COMMAND_LINE, WRITTEN, Hashes
from gmpb_adapters.user_code.callers import first_outside, package_of_frame
from gmpb_adapters.user_code.ownership import COMMON_PACKAGES, is_users, package_of

PARSERS = ("argparse", "optparse", "getopt", "click", "typer")
"""These packages read the command line for whoever calls them."""


def present_variables() -> dict[str, str]:
    """Return the environment variables, and the program's arguments as one more."""
    return {**os.environ, COMMAND_LINE: repr(sys.argv[1:])}


class VariableWatch:
    """The environment variables that a run reads.

    Attributes:
        environment: as it was before any of the user's code ran.
        set_first: those that the code set before it read them.
    """

    def __init__(self) -> None:
        self.environment = present_variables()
        self.set_first: set[str] = set()
        self._readers: dict[str, set[str]] = {}
        self._lister: object = None
        self._listed: set[str] = set()

    def handlers(self) -> Handlers:
        return {
            "environ.get": self._on_get,
            "environ.list": self._on_list,
            "os.putenv": self._on_set,
            "argv.get": self._on_arguments,
        }

    def read_by(self, own_code: Iterable[object]) -> set[str]:
        """Return what the user's code has read, installed or not. Libraries read much that is no input."""
        modules = (getattr(getattr(each, "func", each), "__module__", None) or "" for each in own_code)
        installed = set(map(package_of, modules)) - COMMON_PACKAGES
        return {
            name
            for name, packages in self._readers.items()
            if name not in THREAD_VARIABLES and (packages & installed or any(map(is_users, packages)))
        }

    def hashes(self, names: Iterable[str]) -> Hashes:
        return {
            name: WRITTEN if name in self.set_first else hash_of_variable(name, self.environment.get(name))
            for name in sorted(names)
        }

    def _on_get(self, caller: FrameType, key: object) -> bool:
        """Note who reads a variable, and return whether it is now known to be an input."""
        caller, name = first_outside(caller, GO_BETWEENS, "expandvars"), text_of(key)
        if caller.f_code is self._lister and name in self._listed:
            self._listed.remove(name)  # A copy of the whole environment says nothing about what is used.
            return False
        self._readers.setdefault(name, set()).add(package_of_frame(caller))
        return is_users(package_of_frame(caller))

    def _on_arguments(self, caller: FrameType) -> None:
        self._readers.setdefault(COMMAND_LINE, set()).add(package_of_frame(first_outside(caller, PARSERS)))

    def _on_list(self, caller: FrameType) -> None:
        self._lister, self._listed = first_outside(caller, GO_BETWEENS).f_code, set(os.environ)

    def _on_set(self, _: FrameType, key: object, value: object) -> None:
        if text_of(key) not in self._readers:
            self.set_first.add(text_of(key))
