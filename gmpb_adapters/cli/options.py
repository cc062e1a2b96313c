"""The arguments that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from gmpb_adapters.statistics.indicators import NAMED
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
    Option(metavar="NAME", help="Add the shipped runs of this optimizer, or all. See gmpb list reference."),
]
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
