"""The layout of a command's help."""

from typing import Any

from typer.core import TyperArgument, TyperCommand


class PlainCommand(TyperCommand):
    """Shows its arguments as FOLDERS... and the like, where Typer would show their Python types."""

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return [
            "[OPTIONS]",
            *(_shown(each) if each.required else f"[{_shown(each)}]" for each in self._arguments),
        ]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        options = (each for each in self.get_params(ctx) if not isinstance(each, TyperArgument))
        sections = {
            "Arguments": [(_shown(each), each.help or "") for each in self._arguments],
            "Options": [row for each in options if (row := each.get_help_record(ctx))],
        }
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    @property
    def _arguments(self) -> list[TyperArgument]:
        return [each for each in self.params if isinstance(each, TyperArgument)]


def _shown(argument: TyperArgument) -> str:
    return str(argument.name).upper() + ("..." if argument.nargs == -1 else "")
