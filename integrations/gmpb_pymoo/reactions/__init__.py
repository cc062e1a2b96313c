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

from gmpb_core.adapting.reactions import BUILT_IN, NamedReaction, choose_reaction
from gmpb_pymoo.reactions import cmaes, populations, searches
from gmpb_pymoo.reactions.base import Reactions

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

_BY_CLASS = STOCK | {GeneticAlgorithm: populations.Genetic, NSGA2: populations.Genetic}


def reactions_for(kind: type) -> type[Reactions]:
    """The reactions of the nearest ancestor that is pymoo's own; the bare `Reactions` if that has none."""
    for ancestor in kind.__mro__:
        if ancestor.__module__.startswith("pymoo."):
            return _BY_CLASS.get(ancestor, Reactions)
    return Reactions


def reaction_of(kind: type, reaction: str) -> NamedReaction:
    """Resolve "auto", and refuse a reaction that cannot work with this class of algorithm."""
    if reaction == BUILT_IN and not kind.__module__.startswith("pymoo."):  # Its author knows.
        return NamedReaction.parse(reaction)
    reactions = reactions_for(kind)
    return choose_reaction(reaction, kind.__name__, reactions.supported, reactions.auto, reactions.reasons)
