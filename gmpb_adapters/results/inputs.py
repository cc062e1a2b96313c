"""What a run's score depends on besides its identity."""

from typing import TypedDict


class Inputs(TypedDict, total=False):
    """A key is left out if it would be empty.

    Attributes:
        distributions: the installed packages whose entries in the run's `versions` are inputs.
        files: a hash of each file that the user's code read, or None if the file was absent.
        variables: a hash of each environment variable that it read, or None if the variable was not set.
    """

    distributions: list[str]
    files: dict[str, str | None]
    variables: dict[str, str | None]
