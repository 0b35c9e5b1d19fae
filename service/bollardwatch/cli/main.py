"""The entry point. Commands import heavy libraries when they run, so that this starts fast."""

import importlib
import io
import pkgutil
import sys

import typer

from bollardwatch.cli import commands
from bollardwatch.errors import Refused

EXIT_REFUSED = 2


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Tells a port which mooring bollards are wearing too thin, and when.",
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
    )

    @app.callback()
    def options(
        version: bool = typer.Option(
            False, "--version", is_eager=True, callback=_show_version, help="Show the version."
        ),
    ) -> None:
        """Exit status: 0 done, 1 done but some rows were rejected, 2 refused."""

    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("bollardwatch"))
        raise typer.Exit


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cut a report short.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        build_app()(prog_name="bollardwatch")
    except Refused as refusal:
        print(f"bollardwatch: {refusal}", file=sys.stderr)
        sys.exit(EXIT_REFUSED)
