"""The results that ship with the library, and the published means that they can be set beside."""

from gmpb_adapters.archive.format import ShippedPart
from gmpb_adapters.archive.published import CREDIT, PublishedMean, published_means
from gmpb_adapters.archive.runs import (
    first_environments,
    load_reference,
    quick_parts,
    shipped_parts,
    shipped_runs,
)
from gmpb_adapters.results.shipped import ShippedRun

__all__ = [
    "CREDIT",
    "PublishedMean",
    "ShippedPart",
    "ShippedRun",
    "first_environments",
    "load_reference",
    "published_means",
    "quick_parts",
    "shipped_parts",
    "shipped_runs",
]
