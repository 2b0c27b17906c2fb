"""The `marc-enrich` command. Each module listed here adds its commands with `register(app)`."""

import errno
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from enrich.cli.common import warn
from enrich.common.memory import collect_seldom
from reconcilers.common.errors import MarcEnrichError, UsageError

COMMANDS = ("run", "index", "review", "decisions", "check", "undo", "export", "lookup", "evaluate", "sources")


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        typer.echo(f"marc-enrich {version('marc-enrich')}")
        raise typer.Exit


def _options(
    version: Annotated[bool, typer.Option("--version", callback=_print_version, help="Show the version.")] = False,
) -> None:
    """Add authority URIs to MARC records. What is sure is written; what is doubtful goes to review."""


def application() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in COMMANDS:
        import_module(f"enrich.cli.{name}").register(app)
    return app


def _explained(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EFBIG, errno.EDQUOT):
        return f"there is no room to write ({error.strerror}). Nothing was replaced; free some space and try again."
    # When a finished file cannot take its place, as when another program has that open, the place is the second name.
    file = error.filename2 or error.filename
    return f"{file}: {error.strerror}." if file else f"{error.strerror or error}."


def main(arguments: list[str] | None = None) -> int:
    """Run one command and return its exit status."""
    collect_seldom()
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has a code page that may lack Chinese.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        application()(args=arguments, prog_name="marc-enrich")
    except SystemExit as ending:
        return int(ending.code or 0)
    except MarcEnrichError as error:
        warn(f"Error: {error}")
        return 2 if isinstance(error, UsageError) else 1
    except OSError as error:
        warn(f"Error: {_explained(error)}")
        return 1
    except MemoryError:
        warn("Error: there is not enough memory. Close other programs, or give `run` the option --jobs 1.")
        return 1
    except Exception as error:
        if os.environ.get("MARC_ENRICH_DEBUG"):
            raise
        warn(f"Error: marc-enrich met a fault of its own ({type(error).__name__}: {error}).")
        warn("Please report it. Setting the environment variable MARC_ENRICH_DEBUG=1 shows the details.")
        return 1
    return 0
