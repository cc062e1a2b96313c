"""Looking at the inputs of stored runs as they are now. None of the user's code is called."""

import importlib.metadata
import os

from gmpb_adapters.inputs.hashes import hash_of_file, hash_of_listing, hash_of_variable
from gmpb_adapters.inputs.named import Named
from gmpb_adapters.inputs.paths import absolute, expanded, written
from gmpb_adapters.inputs.variables import present_variables
from gmpb_adapters.results.inputs import WRITTEN, Fingerprint

Question = tuple[Fingerprint, Named]
"""The inputs that the stored runs of a method have, and what its code names."""


def present_inputs(questions: list[Question]) -> list[Fingerprint]:
    """Return the present inputs for each question. What a run has written stays marked as an output."""
    return [_present(*question) for question in questions]


def _present(stored: Fingerprint, named: Named) -> Fingerprint:
    names = {path: written(path, absolute("."), {}) for path in named.files()} if named.texts else {}
    names |= {expanded(name): name for name in stored["named_files"]}
    files = dict.fromkeys(names.values()) | stored["named_files"]
    variables = dict.fromkeys(named.variables(os.environ)) | stored["named_variables"]
    values = present_variables()
    return {
        "distributions": {name: _version(name) for name in stored["distributions"]},
        "files": {name: hash_of_file(expanded(name)) for name in stored["files"]},
        "named_files": {
            name: old if old == WRITTEN else hash_of_file(expanded(name)) for name, old in files.items()
        },
        "listings": {name: hash_of_listing(expanded(name)) for name in stored["listings"]},
        "variables": {name: hash_of_variable(name, values.get(name)) for name in stored["variables"]},
        "named_variables": {
            name: old if old == WRITTEN else hash_of_variable(name, values.get(name))
            for name, old in variables.items()
        },
    }


def _version(distribution: str) -> str | None:
    try:
        return importlib.metadata.version(distribution)
    except importlib.metadata.PackageNotFoundError:
        return None
