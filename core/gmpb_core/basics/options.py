"""Names with options, such as `pymoo:DE(pop_size=50,CR=0.9)` or `diversify(share=0.5)`."""

import ast
import re
from collections.abc import Iterable, Mapping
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


def without_options(text: str) -> str:
    """Return the name before the options, which are not read."""
    return text.partition("(")[0]


def split_shown(text: str) -> tuple[str, list[str], dict[str, str]]:
    """Return the name, the positional arguments and the options of a stored name, each as text.

    The name of a user's object may show more than literals, as in `mine:GA(mutation=PM(eta=5))`. A name
    that cannot be read is returned whole.
    """
    name, bracket, rest = text.partition("(")
    try:
        call = ast.parse(f"options{bracket}{rest}".replace("<lambda>", "'<lambda>'"), mode="eval").body
    except (SyntaxError, ValueError):
        return text, [], {}
    if not isinstance(call, ast.Call):
        return text, [], {}
    options = {str(keyword.arg): ast.unparse(keyword.value) for keyword in call.keywords}
    return name, [ast.unparse(argument) for argument in call.args], options


def read_literal(text: str) -> Any:
    """Return the value of a Python literal, without running anything.

    Raises:
        ValueError: if the text is no literal.
    """
    try:
        return ast.literal_eval(text.strip())
    except (SyntaxError, TypeError, RecursionError, MemoryError) as error:
        raise ValueError(f"{text!r} is no literal") from error


def keyword(text: Any) -> Any:
    """Return a word such as " Warm_Restart (Spread = 0.1)" in its one spelling. Only text is changed."""
    if not isinstance(text, str):
        return text
    word, bracket, options = text.lower().partition("(")
    return re.sub(r"[_\s]+", "-", word.strip()) + bracket + options.rstrip()


def join_options(name: str, options: Mapping[str, Any]) -> str:
    """Return the one spelling of a name with options: sorted, and without spaces between them."""
    return join_shown(name, {key: spelled(value) for key, value in options.items()})


def join_shown(name: str, options: Mapping[str, str], arguments: Iterable[str] = ()) -> str:
    """Return a name with options, and perhaps positional arguments, whose values are spelled already."""
    listed = [*arguments, *(f"{key}={options[key]}" for key in sorted(options))]
    return f"{name}({','.join(listed)})" if listed else name


def spelled(value: object) -> str:
    """Return the `repr`, but with plain numbers for NumPy's, and with sets in a fixed order."""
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
