"""Names with options, such as `pymoo:DE(pop_size=50,CR=0.9)` or `diversify(share=0.5)`."""

import ast
from collections.abc import Callable, Mapping
from typing import Any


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
        raise ValueError(usage) from error
    if not isinstance(call, ast.Call) or not isinstance(call.func, ast.Name) or call.args:
        raise ValueError(usage)
    options: dict[str, Any] = {}
    for keyword in call.keywords:
        if keyword.arg is None:
            raise ValueError(usage)
        if keyword.arg in options:
            raise ValueError(f"the option {keyword.arg} is given twice in {text!r}")
        try:
            options[keyword.arg] = ast.literal_eval(keyword.value)
        except (TypeError, ValueError) as error:
            raise ValueError(
                f"the option {keyword.arg} in {text!r} must be a literal: a number, True, False, None, "
                "text in quotes, or a list of those"
            ) from error
    return name, options


def join_options(name: str, options: Mapping[str, Any]) -> str:
    """The one spelling of a name with options: sorted, and without spaces between them."""
    listed = ",".join(f"{key}={spelled(options[key])}" for key in sorted(options))
    return f"{name}({listed})" if options else name


def spelled(value: object, single: Callable[[object], str] = repr, sort_keys: bool = False) -> str:
    """As `repr`, with `single` for all but containers. A set has the same order in every process."""

    def part(item: object) -> str:
        return spelled(item, single, sort_keys)

    if isinstance(value, set) and not all(isinstance(item, int | float) for item in value):
        return "{" + ", ".join(sorted(map(part, value))) + "}"
    if isinstance(value, dict):
        entries = [f"{key!r}: {part(item)}" for key, item in value.items()]
        return "{" + ", ".join(sorted(entries) if sort_keys else entries) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(part, value)) + "]"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(part, value)) + "," * (len(value) == 1) + ")"
    return single(value)
