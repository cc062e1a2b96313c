import pytest

from tests.nevergrad_adapter.helpers import optimizer_threads


@pytest.fixture
def new_threads():
    """A function that gives the optimizers' threads that have started during this test and still run."""
    before = optimizer_threads()
    return lambda: optimizer_threads() - before
