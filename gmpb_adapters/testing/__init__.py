"""The contract suite: tests that any adapter of the benchmark must pass. docs/new-adapter.md is its guide."""

try:
    import pytest
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "gmpb_adapters.testing needs pytest; install it, or install gmpb-adapters with the extra [testing]",
        name="pytest",
    ) from error

# By itself, pytest shows the values of a failed assertion only in the user's own test files.
pytest.register_assert_rewrite("gmpb_adapters.testing.contract")

from gmpb_adapters.testing.contract import AdapterContract  # noqa: E402
from gmpb_adapters.testing.driver import Driver  # noqa: E402

__all__ = ["AdapterContract", "Driver"]
