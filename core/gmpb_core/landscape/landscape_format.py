"""Landscapes as JSON-ready dictionaries. docs/api.md describes the format."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gmpb_core.basics.arrays import Array
from gmpb_core.basics.errors import BadTypeError, BadValueError
from gmpb_core.kernel.landscape_arrays import MARGIN
from gmpb_core.kernel.peaks import Layout, Peaks, Subfunction
from gmpb_core.scenario.settings import ANY_SIZE, ETA_LIMITS, POSITIVE, TAU_LIMITS

# key: (shape for m peaks and n variables, limits)
_ENTRIES = {
    "variables": ("n", (0, 1e12)),
    "heights": ("m", ANY_SIZE),
    "weight": ("", POSITIVE),
    "centers": ("mn", ANY_SIZE),
    "widths": ("mn", POSITIVE),
    "tau": ("m", TAU_LIMITS),
    "eta": ("m4", ETA_LIMITS),
    "rotations": ("mnn", ANY_SIZE),
}


def write_landscape(peaks: Peaks, width_exponent: int) -> dict[str, Any]:
    """Describe the peaks with lists and numbers only."""
    subfunctions = [
        {key: np.asarray(value).tolist() for key, value in subfunction._asdict().items()}
        for subfunction in peaks.subfunctions()
    ]
    return {"width_exponent": width_exponent, "subfunctions": subfunctions}


def read_landscape(data: Mapping[str, Any]) -> tuple[Peaks, int]:
    """Check a description, and return its peaks and its width exponent."""
    _require_keys("a landscape", data, ("width_exponent", "subfunctions"))
    if data["width_exponent"] not in (1, 2):
        raise BadValueError(f"width_exponent must be 1 or 2, not {data['width_exponent']!r}")
    if not isinstance(data["subfunctions"], Sequence) or not data["subfunctions"]:
        raise BadValueError("subfunctions must be a list of at least one sub-function")
    parts = [_read_subfunction(f"sub-function {i}", entry) for i, entry in enumerate(data["subfunctions"])]

    def joined(key: str) -> Array:
        return np.concatenate([part[key].ravel() for part in parts])

    variables = joined("variables")
    if not np.array_equal(np.sort(variables), np.arange(len(variables))):
        raise BadValueError(f"the sub-functions' variables must hold each of 0 to {len(variables) - 1} once")
    counts, sizes = np.array([part["centers"].shape for part in parts]).T
    layout = Layout(variables.astype(np.int64), sizes, counts, joined("weight"))
    arrays = {key: joined(key) for key in Subfunction._fields if key not in ("variables", "weight")}
    return Peaks(layout, **arrays), int(data["width_exponent"])


def _require_keys(name: str, data: object, keys: Sequence[str]) -> None:
    if not isinstance(data, Mapping):
        raise BadTypeError(f"{name} must be a dictionary, not {type(data).__name__}")
    if missing := [key for key in keys if key not in data]:
        raise BadValueError(f"{name} lacks {', '.join(missing)}")


def _read_subfunction(name: str, data: Mapping[str, Any]) -> dict[str, Array]:
    _require_keys(name, data, list(_ENTRIES))
    arrays = {}
    for key in _ENTRIES:
        try:
            arrays[key] = np.array(data[key], dtype=np.float64)
        except (TypeError, ValueError) as error:
            raise BadValueError(f"{name}: {key} is not a regular array of numbers") from error
    lengths = {"m": arrays["heights"].size, "n": arrays["variables"].size, "4": 4}
    if 0 in lengths.values():
        raise BadValueError(f"{name} needs at least one peak and one variable")
    for key, (axes, (least, most)) in _ENTRIES.items():
        shape = tuple(lengths[axis] for axis in axes)
        if arrays[key].shape != shape:
            raise BadValueError(f"{name}: {key} must have shape {shape}, not {arrays[key].shape}")
        if not np.all((least <= arrays[key]) & (arrays[key] <= most)):
            raise BadValueError(f"{name}: {key} must be finite and lie between {least:g} and {most:g}")
    # The kernel skips peaks on the grounds that a rotation keeps lengths, and drops those of size 1.
    tolerance = MARGIN if lengths["n"] > 1 else 0.0
    for k, matrix in enumerate(arrays["rotations"]):
        if np.linalg.norm(matrix.T @ matrix - np.eye(lengths["n"])) > tolerance:
            raise BadValueError(f"{name}: rotations[{k}] is not orthogonal (within {tolerance:g})")
    return arrays
