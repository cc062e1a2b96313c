"""Optimizers made for changing landscapes. Each sees an `Objective` and nothing else."""
