"""The user's own optimizer, by its name or as an object: a function, a callable object or a `Solver`."""

import copy
import functools
import inspect
from collections.abc import Callable
from typing import Any, cast

import numpy as np

from gmpb_adapters.baselines.declaration import BASELINES
from gmpb_adapters.solvers import FAMILIES, family, find_solver, framework_of
from gmpb_adapters.solvers.base import Solver
from gmpb_adapters.solvers.baseline import BaselineSolver
from gmpb_adapters.solvers.function import FunctionSolver
from gmpb_adapters.solvers.names import callable_name, given, is_literal, settings_of
from gmpb_adapters.user_code.importing import NoSuchModuleError, import_callable
from gmpb_adapters.user_code.ownership import is_users
from gmpb_core.basics.errors import BadTypeError, BadValueError, unknown_name
from gmpb_core.basics.options import join_options, join_shown


def from_name(name: str, options: dict[str, Any]) -> Solver:
    """Return the solver for `module:name`."""
    if ":" not in name and not name.endswith(".py"):
        raise _unknown_optimizer(name)
    try:
        found = import_callable(name, _is_optimizer)
    except NoSuchModuleError as error:
        raise BadValueError(f"{error}, and {_unknown_optimizer(name)}") from error
    if (framework_of(found) or isinstance(found, Solver)) and not options:
        return find_solver(found)
    return _with_options(name, found, options)


def from_object(optimizer: object) -> Solver:
    """Return the solver for a function, a callable object, a `Solver` or a class of those."""
    if isinstance(optimizer, Solver):
        return _named(optimizer, {})
    if not callable(optimizer):
        raise BadTypeError(
            "an optimizer is a name such as 'pymoo:DE', a pymoo algorithm, a nevergrad optimizer class, "
            f"a Solver or a function(problem, seed), not {optimizer!r}"
        )
    if not isinstance(optimizer, functools.partial):
        return _with_options(callable_name(optimizer), optimizer, {})
    if framework_of(optimizer.func) and not is_users(optimizer.func.__module__):
        raise BadTypeError(
            "options and functools.partial go with code of your own, or with a name such as "
            "'pymoo:DE'; configure a framework's optimizer when you make it, as in DE(pop_size=50)"
        )
    if not optimizer.args:  # It is then the very run that "module:function(option=...)" names.
        return _with_options(callable_name(optimizer.func), optimizer.func, optimizer.keywords)
    return FunctionSolver(callable_name(optimizer), optimizer, {})


def _with_options(name: str, found: Callable[..., Any], options: dict[str, Any]) -> Solver:
    for word, baseline in BASELINES.items():
        if found is baseline.function:
            return BaselineSolver(word, options)
    options = {key: _plain(value) for key, value in sorted(options.items())}
    if (framework_of(found) or isinstance(found, Solver)) and not _is_class_of_optimizers(found):
        raise BadTypeError(f"{name} takes no options; configure it where you make it")
    if not _is_class_of_optimizers(found):
        if all(map(is_literal, options.values())):
            return FunctionSolver(join_options(name, options), found, options)
        bound = functools.partial(found, **options)
        return FunctionSolver(callable_name(bound), bound, {})
    try:
        inspect.signature(found).bind(**options)
    except TypeError as error:
        raise BadValueError(
            f"{name} cannot be made with the options {options}: {error}. A class is made from its options "
            "alone, and its object is then called with (problem, seed)"
        ) from error
    try:
        made = found(**options)
    except (TypeError, ValueError) as error:  # How a constructor refuses an option.
        raise BadValueError(f"{name} refuses the options {options}: {error}") from error
    if isinstance(made, Solver):
        return _named(made, options)
    if framework := framework_of(made):
        return cast(Solver, family(framework).from_object(made, options))
    if not callable(made):
        raise BadTypeError(
            f"an object of {name} is no optimizer; give the class a method __call__(problem, seed)"
        )
    return FunctionSolver(callable_name(made, options), made, {})


def _is_optimizer(found: object) -> bool:
    return bool(callable(found) or isinstance(found, Solver) or framework_of(found))


def _is_class_of_optimizers(found: object) -> bool:
    """Return whether it is a class that is built from its options. The run itself builds nevergrad's."""
    return isinstance(found, type) and framework_of(found) != "nevergrad"


def _plain(value: object) -> object:
    return value.item() if isinstance(value, np.integer | np.float64 | np.bool_ | np.str_) else value


def _named(solver: Solver, options: dict[str, Any]) -> Solver:
    """Return a copy of the solver whose name shows its options, unless the object has a name of its own."""
    declared = getattr(type(solver), "name", f"{type(solver).__module__}:{type(solver).__qualname__}")
    if "name" in vars(solver) or not isinstance(declared, str):
        return solver
    named = copy.copy(solver)
    vars(named)["name"] = join_shown(declared, given(type(solver), options) | settings_of(solver))
    return named


def _unknown_optimizer(name: str) -> BadValueError:
    known = [line.name for prefix in FAMILIES for line in family(prefix).listing()]
    same = [candidate for candidate in known if candidate.lower().endswith(f":{name.lower()}")]
    if same:
        return BadValueError(f"unknown optimizer {name!r}; did you mean {' or '.join(map(repr, same[:3]))}?")
    return unknown_name("optimizer", name, known)
