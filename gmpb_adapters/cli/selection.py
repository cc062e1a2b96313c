"""The arguments with which `gmpb report` and `gmpb export` select runs."""

from pathlib import Path
from typing import Annotated

import typer

from gmpb_adapters.analysis.grid import Grid, arrange
from gmpb_adapters.storage import load_runs

Results = Annotated[Path, typer.Argument(help="The folder of results, read with its subfolders.")]


Control = Annotated[
    str | None,
    typer.Option(metavar="LABEL", help="Test only this optimizer against each other one, not all pairs."),
]


def load(results: Path) -> Grid:
    runs = load_runs(results)
    if not runs:
        raise FileNotFoundError(f"{results} holds no results; make some with gmpb run")
    return arrange(runs)
