"""GMPB for nevergrad."""

from gmpb_nevergrad.function import GMPBFunction

__all__ = ["GMPBFunction"]
