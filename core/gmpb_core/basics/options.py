"""Names with options, such as `pymoo:DE(pop_size=50,CR=0.9)` or `diversify(share=0.5)`."""

import ast
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from gmpb_core.basics.errors import BadValueError


def split_options(text: str) -> tuple[str, dict[str, Any]]:
    """Separate a name from its options. They are read as literals, so nothing in them is run."""
    name, bracket, rest = text.strip().partition("(")
    name = ":".join(part.strip() for part in name.split(":"))
    if not bracket:
        return name, {}
    usage = (
        f"cannot read the options of {text!r}; write them like DE(pop_size=50,CR=0.9) or diversify(share=0.5)"
    )
    try:
        call = ast.parse(f"options({rest}", mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise BadValueError(usage) from error
    if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name) or call.args:
        raise BadValueError(usage)
    options: dict[str, Any] = {}
    for keyword in call.keywords:
        if keyword.arg is None:
            raise BadValueError(usage)
        if keyword.arg in options:
            raise BadValueError(f"the option {keyword.arg} is given twice in {text!r}")
        try:
            options[keyword.arg] = ast.literal_eval(keyword.value)
        except (TypeError, ValueError) as error:
            raise BadValueError(
                f"the option {keyword.arg} in {text!r} must be a literal: a number, True, False, None, "
                "text in quotes, or a list of those"
            ) from error
    return name, options


def keyword(text: Any) -> Any:
    """Return a word such as " Warm_Restart (Spread = 0.1)" in its one spelling. Only text is changed."""
    if not isinstance(text, str):
        return text
    word, bracket, options = text.lower().partition("(")
    return re.sub(r"[_\s]+", "-", word.strip()) + bracket + options.rstrip()


def join_options(name: str, options: Mapping[str, Any]) -> str:
    """The one spelling of a name with options: sorted, and without spaces between them."""
    listed = ",".join(f"{key}={spelled(options[key])}" for key in sorted(options))
    return f"{name}({listed})" if options else name


def spelled(value: object) -> str:
    """As `repr`, but NumPy's numbers are plain, and a set has the same order in every process."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if isinstance(value, set) and not all(isinstance(item, int | float) for item in value):
        return "{" + ", ".join(sorted(map(spelled, value))) + "}"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{spelled(key)}: {spelled(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(spelled, value)) + "]"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(spelled, value)) + "," * (len(value) == 1) + ")"
    return repr(value)
