"""Recording what one run of the user's code reads."""

import contextlib
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, cast

from gmpb_adapters.inputs.files import FileWatch
from gmpb_adapters.inputs.named import WORD, Named, Stamps, words_of_script
from gmpb_adapters.inputs.paths import absolute, written
from gmpb_adapters.inputs.variables import VariableWatch
from gmpb_adapters.inputs.watching import (
    Handlers,
    text_of,
    watching,
    watching_arguments,
)
from gmpb_adapters.results.inputs import Inputs
from gmpb_adapters.results.run_result import RunResult


class Recorder:
    """Collects the inputs of one run. In a worker it first watches the top level of the user's modules."""

    def __init__(self, named: Named) -> None:
        self._folder = absolute(".")
        self._files, self._variables = FileWatch(named), VariableWatch()
        self._words: set[str] = set()
        self._variables_of_commands: set[str] = set()

    def watching(self) -> contextlib.AbstractContextManager[None]:
        """Note what is read while the context is open."""
        children: Handlers = {
            "subprocess.Popen": lambda _, program, command, folder, env: self._on_child(command, folder),
            "os.posix_spawn": lambda _, program, command, env: self._on_child(command),
            "os.system": lambda _, command: self._on_child(command),
        }
        return watching(self._files.handlers() | self._variables.handlers() | children)

    def record(
        self, make_run: Callable[[], RunResult], named: Named, own_code: Iterable[object]
    ) -> RunResult:
        """Make the run, and return its result with the inputs."""
        self._files.begin_run()
        self._words.clear()
        environment, before = self._variables.environment, named.files()
        if values := {environment[name] for name in named.variables(environment)}:
            self._files.hand_on(named._replace(texts=named.texts | values).files().keys() - before.keys())
        series = named.series()
        # What a top level makes of the command line is in the digest, so only the run's reading counts.
        with self.watching(), watching_arguments():
            result = make_run()
        self._files.add_untouched([each for each in named.series() if each in series] if series else [])
        return replace(result, inputs=result.inputs | self._inputs(named, before, own_code))

    def _inputs(self, named: Named, before: Stamps, own_code: Iterable[object]) -> Inputs:
        """Return the inputs that were noted. `before` holds the named files as they were before the run."""
        environment = self._variables.environment
        read = self._variables.read_by(own_code) | self._variables_of_commands
        mentioned = named.variables(environment)
        known = {name: environment[name] for name in read | mentioned if name in environment}
        by_path = {
            "files": self._files.read(),
            "named_files": self._files.among_named(before, named.files()),
            "listings": self._files.listings(),
        }
        found = {
            kind: dict(sorted((written(path, self._folder, known), each) for path, each in hashes.items()))
            for kind, hashes in by_path.items()
        }
        found["variables"] = self._variables.hashes(read - self._variables.set_first)
        found["named_variables"] = self._variables.hashes(
            mentioned | named.variables(self._variables.set_first)
        )
        return cast(Inputs, {kind: hashes for kind, hashes in found.items() if hashes})

    def _on_child(self, command: Any, folder: Any = None) -> None:
        """Count all that a child's command or script names as read, because its reading cannot be seen."""
        arguments = [text_of(each) for each in (command if isinstance(command, list | tuple) else [command])]
        line, folder = " ".join(arguments), text_of(folder)
        words = {*arguments, *WORD.findall(f"{line} {os.path.expandvars(line)}")} - self._words
        self._words |= words
        words |= {each for word in words for each in words_of_script(absolute(word, folder))}
        self._files.hand_on(absolute(word, folder) for word in words)
        self._files.on_child()
        variables = {*self._variables.environment, *re.findall(r"\$\{?([A-Z_]+\w*)", line)}
        self._variables_of_commands |= Named(frozenset(words)).variables(variables)
