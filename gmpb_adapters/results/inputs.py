"""What a run's score depends on besides its identity, and how two such records are compared."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, TypedDict, cast

Hashes = dict[str, str | None]
"""The hash of each name. None stands for a file that is absent, or a variable that is not set."""
Fingerprint = dict[str, Hashes]
"""For each kind of input, the hashes. A distribution has its version in place of a hash."""

WRITTEN = "written"
"""In place of a hash: the run wrote this itself, so it is an output."""
CHANGED = "changed"
"""In place of a hash: the file changed during the run, by the run's C code or by someone else."""

COMMAND_LINE = "sys.argv"
"""Among the variables: the arguments of the program."""

NOUNS = {
    "distributions": "the version of",
    "files": "the file",
    "named_files": "the file",
    "listings": "the list of files",
    "variables": "the environment variable",
    "named_variables": "the environment variable",
}
COMPLETE = ("named_files", "named_variables")
"""All runs of a method name the same inputs of these kinds, so one that a run lacks did not exist then."""


class Inputs(TypedDict, total=False):
    """The inputs of a run, by their kind. A key is left out if it would be empty.

    Attributes:
        distributions: the installed packages whose entries in the run's `versions` are inputs.
        files: those that the user's code read, or handed to a child process.
        named_files: those that a text in the code names.
        listings: the patterns by which the code listed files.
        variables: the environment variables that it read.
        named_variables: those that a text in the code names.
    """

    distributions: list[str]
    files: Hashes
    named_files: Hashes
    listings: Hashes
    variables: Hashes
    named_variables: Hashes


class Difference(NamedTuple):
    """One input that is not as it was."""

    kind: str
    name: str
    then: str | None
    now: str | None

    @property
    def subject(self) -> str:
        """Name the input, as in "the file data.csv"."""
        return "the command line" if self.name == COMMAND_LINE else f"{NOUNS[self.kind]} {self.name}"

    def __str__(self) -> str:
        if self.now is None:
            return f"{self.subject} is gone"
        if self.kind == "distributions":
            return f"{self.subject} was {self.then} and is {self.now} now"
        return f"{self.subject} {'is new' if self.then is None else 'has changed'}"


def fingerprint(inputs: Inputs, versions: Mapping[str, str]) -> Fingerprint:
    """Return a run's inputs in the form in which they are compared."""
    found = {kind: cast(Hashes, inputs.get(kind, {})) for kind in NOUNS}
    return found | {"distributions": {name: versions.get(name) for name in inputs.get("distributions", ())}}


def differences(then: Fingerprint, now: Fingerprint) -> list[Difference]:
    """Compare the inputs that both know of."""
    found = []
    for kind in NOUNS:
        old, new = then[kind], now[kind]
        for name in sorted(old.keys() | new.keys() if kind in COMPLETE else old.keys() & new.keys()):
            if old.get(name) not in (new.get(name), WRITTEN, CHANGED) and new.get(name) != WRITTEN:
                found.append(Difference(kind, name, old.get(name), new.get(name)))
    return found


def absorb(known: Fingerprint, new: Fingerprint) -> None:
    """Add a further run's inputs to the known ones. The first hash stays, unless this run wrote the input."""
    for kind, hashes in new.items():
        old = known.setdefault(kind, {})
        old |= {
            name: each
            for name, each in hashes.items()
            if each == WRITTEN or old.get(name, CHANGED) == CHANGED
        }


def disagreements(fingerprints: Iterable[Fingerprint]) -> list[str]:
    """Name the inputs in which some of these runs differ from others."""
    known: Fingerprint = {}
    found: list[Difference] = []
    for each in fingerprints:
        found += differences(known, each) if known else ()
        absorb(known, each)
    sure = (each for each in found if each.now != CHANGED and known[each.kind].get(each.name) != WRITTEN)
    return list(dict.fromkeys(each.subject for each in sure))
