"""The `gmpb` command."""

import importlib.metadata
from collections.abc import Callable
from typing import Annotated

import typer

from gmpb_adapters.cli import export, leaderboard, listing, plot, report, run, verify
from gmpb_adapters.cli.errors import with_messages
from gmpb_adapters.cli.help import PlainCommand

COMMANDS: dict[str, Callable[..., None]] = {
    "list": listing.list_all,
    "run": run.run,
    "report": report.report,
    "export": export.export,
    "leaderboard": leaderboard.leaderboard,
    "verify": verify.verify,
    "plot": plot.plot,
}

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
for name, command in COMMANDS.items():
    # Typer would cut a summary short at the end of its line.
    summary = str(command.__doc__).partition("\n")[0]
    app.command(name, cls=PlainCommand, short_help=summary)(with_messages(command))


def _print_version(asked: bool) -> None:
    if asked:
        print(f"gmpb-adapters {importlib.metadata.version('gmpb-adapters')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Run optimizers on the large-scale Generalized Moving Peaks Benchmark, and report the results.

    Exit status: 0, 1 if a run failed, 2 for bad usage, 130 after Ctrl-C.
    """


def main() -> None:
    """The entry point."""
    app(prog_name="gmpb")
