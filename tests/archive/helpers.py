"""The scores of the shipped runs, computed apart from the library's statistics."""

import functools

import numpy as np

from gmpb_adapters import load_reference


@functools.cache
def means_on(suite):
    """The mean E_BBC, by optimizer and scenario."""
    return load_reference(suite=suite).pivot_table("e_bbc", "optimizer", "scenario")


def scores_of(means):
    """The geometric mean of each row that has every scenario."""
    return np.exp(np.log(means.dropna()).mean(axis=1))


def scores_on(suite):
    return scores_of(means_on(suite))
