"""Checkpoints of release 0.1 look for this class here."""

from gmpb_core.global_random import GlobalRandomState

__all__ = ["GlobalRandomState"]
