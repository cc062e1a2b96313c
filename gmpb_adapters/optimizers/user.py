"""The user's own optimizer: a function `optimize(problem, seed, **options)` that uses the whole budget."""

import ast
import contextlib
import functools
import importlib
import inspect
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from gmpb_adapters.optimizers import FAMILIES, family, find_solver, framework_of
from gmpb_adapters.optimizers.base import Outcome, Reaction, Solver
from gmpb_adapters.optimizers.digests.code import UserCode
from gmpb_core.benchmark import Benchmark
from gmpb_core.blackbox import SoleBlackBox
from gmpb_core.detection import Detection
from gmpb_core.errors import BudgetExhaustedError, IncompleteRunError, unknown_name
from gmpb_core.options import join_options, spelled
from gmpb_core.scenario import Scenario


class FunctionSolver(Solver):
    """Calls the function with a `BlackBox` and the optimizer's seed."""

    def __init__(self, name: str, function: Callable[..., object], options: dict[str, Any]) -> None:
        try:
            inspect.signature(function).bind("problem", "seed", **options)
        except TypeError as error:
            raise ValueError(
                f"{name} cannot be called as function(problem, seed, **options): {error}"
            ) from error
        self.name = join_options(name, options)
        self._function = function
        self._options = options

    def check(self, scenario: Scenario, reaction: Reaction, detection: Detection) -> None:
        if detection != "informed":
            raise ValueError(f"{self.name} reads problem.environment itself, so its detection is 'informed'")

    def solve(
        self, scenario: Scenario, seed: int, reaction: Reaction, detection: Detection, optimizer_seed: int
    ) -> Outcome:
        benchmark = Benchmark(scenario, seed)
        # Running into the end is a fair way to stop. Whether it was this benchmark's end is checked below.
        with contextlib.suppress(BudgetExhaustedError):
            self._function(SoleBlackBox(benchmark), optimizer_seed, **self._options)
        if not benchmark.finished:
            raise IncompleteRunError(
                f"{self.name} returned after {benchmark.evaluations:,} of {benchmark.budget:,} evaluations; "
                "it must go on until problem.finished is true, and evaluate in this process"
            )
        return Outcome(benchmark.result(), {})


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """The solver for `module:function`. The module may also lie in the working folder."""
    module_name, _, function_name = name.partition(":")
    if module_name.endswith(".py"):
        raise ValueError(f"name the module, not its file: {Path(module_name).stem}:{function_name or 'NAME'}")
    if not function_name or not all(part.isidentifier() for part in module_name.split(".")):
        raise _unknown_optimizer(name)
    try:
        with importable(Path.cwd()):
            module = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        if not f"{module_name}.".startswith(f"{error.name}."):
            raise ValueError(f"cannot import {module_name} for {name}: {error}") from error
        raise ValueError(f"there is no module {module_name!r}, and {_unknown_optimizer(name)}") from error
    functions = {key: value for key, value in vars(module).items() if callable(value)}
    if function_name not in functions:
        raise unknown_name(f"function of {module_name}", function_name, functions)
    found = functions[function_name]
    if framework_of(found):
        return find_solver(functools.partial(found, **options) if options else found)
    return FunctionSolver(name, found, options)


def from_object(function: object) -> Solver:
    """The solver for a function itself."""
    if not callable(function):
        raise TypeError(
            "an optimizer is a name such as 'pymoo:DE', a pymoo algorithm, a nevergrad optimizer class "
            f"or a function(problem, seed), not {function!r}"
        )
    if isinstance(function, functools.partial):
        if framework_of(function.func):
            raise TypeError(
                "options and functools.partial go with a function of your own, or with a name such as "
                "'pymoo:DE'; configure a framework's optimizer when you make it, as in DE(pop_size=50)"
            )
        if not function.args and all(map(_is_literal, function.keywords.values())):
            # It is then the very run that "module:function(option=...)" names.
            return FunctionSolver(callable_name(function.func), function.func, function.keywords)
    return FunctionSolver(callable_name(function), function, {})


def callable_name(function: object) -> str:
    """`module:name` of a function, or of the class of a callable object. A partial adds its arguments."""
    if isinstance(function, functools.partial):
        arguments = [*map(_argument_name, function.args)]
        arguments += [f"{key}={_argument_name(value)}" for key, value in sorted(function.keywords.items())]
        return callable_name(function.func) + (f"({','.join(arguments)})" if arguments else "")
    named: Any = function if hasattr(function, "__qualname__") else type(function)
    return f"{named.__module__}:{named.__qualname__}"


def _argument_name(value: object) -> str:
    if isinstance(value, np.generic):
        value = value.item()
    if _is_literal(value):
        return spelled(value)
    kind = getattr(value, "__name__", type(value).__name__)
    return f"{kind}#{UserCode([[value]]).digest}"  # In a list, a library's function stays a library's.


def _is_literal(value: object) -> bool:
    try:
        return bool(ast.literal_eval(repr(value)) == value) and type(value).__module__ == "builtins"
    except (SyntaxError, TypeError, ValueError):
        return False


def _unknown_optimizer(name: str) -> ValueError:
    known = [line.name for prefix in FAMILIES for line in family(prefix).listing()]
    same = [candidate for candidate in known if candidate.lower().endswith(f":{name.lower()}")]
    if same:
        return ValueError(f"unknown optimizer {name!r}; did you mean {' or '.join(map(repr, same[:3]))}?")
    return unknown_name("optimizer", name, known)


@contextlib.contextmanager
def importable(folder: Path) -> Iterator[None]:
    """Let the modules in a folder be imported, unless an installed one has the same name."""
    sys.path.append(str(folder))
    importlib.invalidate_caches()
    try:
        yield
    finally:
        del sys.path[len(sys.path) - 1 - sys.path[::-1].index(str(folder))]
