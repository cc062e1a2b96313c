"""The library's one kind of warning."""

import warnings


class ResultsWarning(UserWarning):
    """Something about results that their user should know, such as a damaged file."""


def warn(message: str) -> None:
    """Issue a `ResultsWarning`."""
    warnings.warn(message, ResultsWarning, stacklevel=3)
