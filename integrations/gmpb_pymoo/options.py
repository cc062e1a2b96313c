"""An algorithm from literal options. pymoo swallows any keyword, so they are checked here."""

import inspect
from collections.abc import Mapping
from typing import Any

import cma
import numpy as np
from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.base.local import LocalSearch
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES, SimpleCMAES
from pymoo.algorithms.soo.nonconvex.de import DE, Variant
from pymoo.algorithms.soo.nonconvex.direct import DIRECT
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.core.algorithm import Algorithm

from gmpb_core.basics.errors import BadValueError, unknown_name, whole_number

IGNORED = {
    DIRECT: ("eps", "initial", "n_sample_points", "sampling", "x0"),
    NelderMead: ("init_simplex_scale",),
}
"""Parameters that pymoo declares and never reads."""

LEAST = {"pop_size": 1, "popsize": 2, "n_mutants": 0, "restarts": 0, "max_iteration": 1, "family_size": 1}
"""The least value of each count; it is 1 for any other option that begins with `n_`."""

POINTS = ("x0", "initial", "sampling")


def known_options(kind: type) -> dict[str, Any]:
    """The options of a stock algorithm that bear on its search, with their defaults."""
    known: dict[str, Any] = {}
    for ancestor in reversed(kind.__mro__):
        known |= _parameters(ancestor) if ancestor is not GeneticAlgorithm else _GENETIC
        known |= _PASSED_ON.get(ancestor, {})
    unused = (*_parameters(Algorithm), *IGNORED.get(kind, ()))
    return {name: default for name, default in known.items() if name not in unused}


def configure(kind: type, options: Mapping[str, Any]) -> tuple[Algorithm, dict[str, Any]]:
    """A stock algorithm with these options, and the options in their one spelling (100 for 1e2)."""
    known = known_options(kind)
    checked = {name: _checked(kind, name, value, known) for name, value in options.items()}
    try:
        points = {name: np.array(checked[name], float) for name in POINTS if checked.get(name) is not None}
        # SimpleCMAES writes into the dictionary that it is given.
        copies = {name: dict(value) for name, value in checked.items() if isinstance(value, dict)}
        return kind(**checked | points | copies), checked
    except Exception as error:  # pymoo raises the base class
        raise BadValueError(f"pymoo's {kind.__name__} refuses the options {checked}: {error}") from error


def _checked(kind: type, name: str, value: Any, known: Mapping[str, Any]) -> Any:
    option = f"the option {name} of pymoo:{kind.__name__}"
    if name in _parameters(Algorithm):
        raise BadValueError(f"{option} cannot be given: a run has its own seed, termination and output")
    if name in IGNORED.get(kind, ()):
        raise BadValueError(f"{option} would have no effect, because pymoo never reads it")
    if name not in known:
        raise unknown_name(f"option of pymoo:{kind.__name__}", name, known)
    if issubclass(kind, CMAES | SimpleCMAES) and _has_text(value):
        raise BadValueError(f"{option} cannot be text, which the cma package would run as code")
    if isinstance(known[name], bool) and not isinstance(value, bool):
        raise BadValueError(f"{option} must be True or False, not {value!r}")
    if value is not None and (name in LEAST or name.startswith("n_")):
        return whole_number(option, value, LEAST.get(name, 1))
    return value


def _has_text(value: object) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    return isinstance(value, str | bytes) or (isinstance(value, list | tuple) and any(map(_has_text, value)))


def _parameters(kind: type) -> dict[str, Any]:
    parameters = inspect.signature(kind).parameters.values()
    return {each.name: each.default for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD}


# Its other parameters are operators, which an algorithm with a mating of its own accepts and ignores.
_GENETIC = dict.fromkeys(("n_offsprings", "eliminate_duplicates"))
_PASSED_ON = {
    DE: _parameters(Variant),
    CMAES: dict.fromkeys(cma.CMAOptions.defaults()),
    LocalSearch: {"x0": None},
}
