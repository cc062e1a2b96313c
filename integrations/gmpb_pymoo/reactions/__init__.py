"""Which reactions each of pymoo's algorithms follows."""

from pymoo.algorithms.base.genetic import GeneticAlgorithm
from pymoo.algorithms.moo.dnsga2 import DNSGA2
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.soo.nonconvex.brkga import BRKGA
from pymoo.algorithms.soo.nonconvex.cmaes import BIPOPCMAES, CMAES, SimpleCMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.direct import DIRECT
from pymoo.algorithms.soo.nonconvex.es import ES
from pymoo.algorithms.soo.nonconvex.g3pcx import G3PCX
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.ga_niching import NicheGA
from pymoo.algorithms.soo.nonconvex.isres import ISRES
from pymoo.algorithms.soo.nonconvex.nelder import NelderMead
from pymoo.algorithms.soo.nonconvex.nrbo import NRBO
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.algorithms.soo.nonconvex.pso_ep import EPPSO
from pymoo.algorithms.soo.nonconvex.random_search import RandomSearch
from pymoo.algorithms.soo.nonconvex.sres import SRES
from pymoo.core.algorithm import Algorithm
from pymoo.core.mixed import MixedVariableGA

from gmpb_core.adapting.reactions import BUILT_IN, NamedReaction, choose_reaction
from gmpb_pymoo.points import has_neighborhood
from gmpb_pymoo.reactions import cmaes, populations, searches
from gmpb_pymoo.reactions.base import Reactions, has_one_loss

STOCK: dict[type, type[Reactions]] = {
    GA: populations.Genetic,
    NicheGA: populations.Genetic,
    BRKGA: populations.Genetic,
    G3PCX: populations.ParentCentric,
    DE: populations.DifferentialEvolution,
    NRBO: populations.NewtonRaphson,
    PSO: populations.Swarm,
    EPPSO: populations.NeighborhoodSwarm,
    ES: populations.EvolutionStrategy,
    SRES: populations.EvolutionStrategy,
    ISRES: populations.EvolutionStrategy,
    CMAES: cmaes.Covariance,
    BIPOPCMAES: cmaes.Covariance,
    SimpleCMAES: cmaes.SimpleCovariance,
    NelderMead: searches.Simplex,
    PatternSearch: searches.Pattern,
    DIRECT: searches.Rectangles,
    RandomSearch: searches.Sampler,
    DNSGA2: populations.SelfReacting,
}
"""The algorithms that can be asked for by name."""

_BY_CLASS = STOCK | dict.fromkeys((GeneticAlgorithm, NSGA2, MixedVariableGA), populations.Genetic)


def reactions_for(kind: type) -> type[Reactions]:
    """Return the reactions of the nearest ancestor that is pymoo's, or else the bare `Reactions`."""
    for ancestor in kind.__mro__:
        if ancestor.__module__.startswith("pymoo."):
            return _BY_CLASS.get(ancestor, Reactions)
    return Reactions


def reaction_of(algorithm: Algorithm, reaction: str) -> NamedReaction:
    """Resolve "auto", and refuse a reaction that cannot work with this algorithm on its problem."""
    kind = type(algorithm)
    if reaction == BUILT_IN and not kind.__module__.startswith("pymoo."):  # Its author knows.
        return NamedReaction.parse(reaction)
    reactions = reactions_for(kind)
    supported, auto, reasons = reactions.supported, reactions.auto, reactions.reasons
    if "warm-restart" in supported and (obstacle := _obstacle_to_warm_restart(algorithm)):
        supported = tuple(word for word in supported if word != "warm-restart")
        reasons = {**reasons, "warm-restart": obstacle}
        if auto == "warm-restart":
            auto = "diversify" if "diversify" in supported else "restart"
    return choose_reaction(reaction, kind.__name__, supported, auto, reasons)


def _obstacle_to_warm_restart(algorithm: Algorithm) -> str | None:
    if not has_one_loss(algorithm.problem):
        return f"a problem with {algorithm.problem.n_obj} objectives has no one best point to start from"
    if not has_neighborhood(algorithm):
        return "points near the best need not be valid in a permutation, or in the integers of your sampling"
    return None
