"""The names of `gmpb_adapters.significance`."""

from gmpb_adapters.significance import ALPHA, seeds_needed

__all__ = ["ALPHA", "seeds_needed"]
