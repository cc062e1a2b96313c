"""The check of what a user's `Solver` declares, so that no run is made that could not be stored."""

import inspect
from collections.abc import Collection, Iterator, Mapping

from gmpb_adapters.solvers import FAMILIES
from gmpb_adapters.solvers.base import Solver
from gmpb_core.adapting.detection import DETECTIONS
from gmpb_core.adapting.reactions import BUILT_IN, REACTIONS
from gmpb_core.basics.errors import BadValueError
from gmpb_core.basics.options import without_options

WORDS = (BUILT_IN, *REACTIONS)


def check_declaration(solver: Solver) -> None:
    """Raise ValueError with all that is wrong in a solver's attributes."""
    if faults := list(_faults(solver)):
        raise BadValueError(f"the solver {type(solver).__qualname__} cannot run: {'; '.join(faults)}")


def check_revision(solver: Solver, reaction: str, detection: str) -> None:
    """Raise ValueError unless `revision_for` gives a revision."""
    if not _is_revision(revision := solver.revision_for(reaction, detection)):
        raise BadValueError(
            f"revision_for of {solver.name} must return a whole number from 1, not {revision!r}"
        )


def _faults(solver: Solver) -> Iterator[str]:
    name = solver.name
    if not (isinstance(name, str) and name.strip() and name.isprintable()):
        yield f"its name must be one line of text, not {name!r}"
    elif name.partition(":")[0].strip().lower() in FAMILIES and ":" in name:
        yield f"its name {name!r} begins as only those of this library's optimizers do; choose another prefix"
    if not _is_revision(solver.revision):
        yield f"its revision must be a whole number from 1, not {solver.revision!r}"
    for attribute, known in (("reactions", WORDS), ("detections", DETECTIONS)):
        words = getattr(solver, attribute)
        if not (_is_texts(words) and words and set(words) <= set(known)):
            yield f"its {attribute} must be a tuple of words among {', '.join(known)}, not {words!r}"
    if not isinstance(solver.auto, str) or (
        solver.auto and _is_texts(solver.reactions) and without_options(solver.auto) not in solver.reactions
    ):
        yield f"its auto must be one of its reactions, not {solver.auto!r}"
    if not (isinstance(solver.reasons, Mapping) and _is_texts([*solver.reasons, *solver.reasons.values()])):
        yield f"its reasons must be a dict from reactions to text, not {solver.reasons!r}"
    if not isinstance(solver.takes_own_reaction, bool):
        yield f"its takes_own_reaction must be True or False, not {solver.takes_own_reaction!r}"
    if not (_is_texts(solver.distributions) and all(solver.distributions)):
        yield f"its distributions must be a tuple of names, such as ('scipy',), not {solver.distributions!r}"
    try:
        inspect.signature(solver.solve).bind(*range(5))
    except TypeError:
        yield "its solve must take scenario, seed, reaction, detection and optimizer_seed"


def _is_revision(value: object) -> bool:
    return type(value) is int and value >= 1


def _is_texts(value: Collection[object]) -> bool:
    return isinstance(value, tuple | list) and all(isinstance(item, str) for item in value)
