"""Checkpoints of release 0.1 look for the reactions under this name. Nothing else imports it."""

import sys

from gmpb_pymoo.reactions import base, cmaes, populations, searches

Recipe = base.Reactions
sys.modules |= {
    f"{__name__}.base": sys.modules[__name__],
    f"{__name__}.cmaes": cmaes,
    f"{__name__}.populations": populations,
    f"{__name__}.searches": searches,
}
