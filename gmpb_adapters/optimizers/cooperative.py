"""Stock optimizers in cooperation, such as `cooperative:pymoo:DE`."""

from gmpb_adapters.optimizers.base import Listing


def listing() -> list[Listing]:
    """Every optimizer that can cooperate."""
    return []
