"""The arguments that several commands share."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gmpb_adapters.statistics.indicators import NAMED
from gmpb_core.basics.errors import BadValueError
from gmpb_core.scenario.scenario import GENERATORS

Generator = Annotated[
    str | None,
    Option(
        metavar="NAME", help=f"How a seed becomes an instance: {', '.join(GENERATORS)}. By default native."
    ),
]

Folders = Annotated[list[Path], Argument(help="Folders of results, each read with its subfolders.")]
Optimizers = Annotated[
    list[str] | None,
    Option(
        "--optimizer", "-o", metavar="LABEL", help="Keep this optimizer. Repeat it, in the order to show."
    ),
]
Scenarios = Annotated[
    list[str] | None,
    Option(
        "--scenario", "-s", metavar="NAME", help="Keep this scenario, or a range such as f1-f5. Repeatable."
    ),
]
StudyFile = Annotated[
    Path | None, Option("--study", metavar="FILE", help="Keep exactly the runs of this study file.")
]
Latest = Annotated[bool, Option("--latest", help="Keep only the latest version of each optimizer.")]
Control = Annotated[
    str | None,
    Option(metavar="LABEL", help="Test only this optimizer against each other one, not all pairs."),
]
Reference = Annotated[
    list[str] | None,
    Option(
        metavar="NAME",
        help="Add the shipped runs of this optimizer (see gmpb list reference), of the best of each kind "
        "with 'best', or of 'all'. Repeatable.",
    ),
]
LABEL_HELP = "Show an optimizer under another name, as in pymoo:DE=DE. Repeatable."
NewLabels = Annotated[list[str] | None, Option("--label", metavar="OLD=NEW", help=LABEL_HELP)]
Seeds = Annotated[
    str | None, Option("--seeds", metavar="SEEDS", help="Keep these seeds, such as 1-31 or 1,4,10-12.")
]
Indicators = Annotated[
    list[str] | None,
    Option(
        "--indicator",
        metavar="NAME",
        help=f"Compare by this indicator: {', '.join(NAMED)}, or module:function. Options go in "
        "brackets, as in 'miss_rate(target=5)'. Repeatable. By default e_bbc and offline_error.",
    ),
]


def parse_labels(assignments: Iterable[str]) -> dict[str, str]:
    """Return the new name for each old one, from the values of --label."""
    labels: dict[str, str] = {}
    for text in assignments:
        old, new = _split_label(text)
        if labels.setdefault(old, new) != new:
            raise BadValueError(f"--label gives {old} two names, {labels[old]!r} and {new!r}")
    return labels


def _split_label(text: str) -> tuple[str, str]:
    """Split at the first "=" outside brackets, since a name such as pymoo:DE(CR=0.5) has its own."""
    depth = 0
    for place, char in enumerate(text):
        depth += (char in "([") - (char in ")]")
        if char == "=" and not depth:
            return text[:place].strip(), text[place + 1 :].strip()
    raise BadValueError(f"--label takes an optimizer and its new name, as in pymoo:DE=DE, not {text!r}")
