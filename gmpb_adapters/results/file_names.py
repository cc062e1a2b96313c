"""The names of run files: words for people, then a digest that tells the run from every other."""

import re

from gmpb_adapters.results.identity import Identity
from gmpb_core.basics.digests import digest

SUFFIX = ".run.json"


def file_name(identity: Identity) -> str:
    """Return the name of a run's file. No other run has that name, even if letter case is ignored."""
    method, family, seed = identity
    words = map(slug, (method.optimizer, method.reaction, family.scenario.name, f"seed{seed}"))
    return "_".join([*words, digest(identity.to_dict())[:16]]) + SUFFIX


def words_of(name: str) -> str:
    """Return the part of a file's name before the digest, in lower case."""
    return name.lower().rpartition("_")[0]


def slug(text: str) -> str:
    """Return the text as a short part of a file name."""
    return re.sub(r"[^A-Za-z0-9]+", "-", text)[:40].strip("-") or "x"
