"""`marc-enrich undo`."""

from pathlib import Path
from typing import Annotated

import typer

from enrich.cli.common import EncodingOption, WorkspaceOption, warn

NOTES_SHOWN = 50


def undo(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A run's output, in any format; - is standard input.")],
    report: Annotated[Path, typer.Option("--report", metavar="DIR", help="That run's report folder.")],
    output: Annotated[Path, typer.Option("-o", "--output", metavar="OUTPUT", help="Where to write the records.")],
    format_name: Annotated[
        str | None, typer.Option("--format", metavar="mrc|xml|json|mrk", help="Default: by OUTPUT's extension.")
    ] = None,
    encoding: EncodingOption = None,
    workspace: WorkspaceOption = None,
) -> None:
    """Take back exactly what a run added."""
    from enrich.marc.writing import output_format
    from enrich.undo import restoring

    format = output_format(output, format_name, like=file)
    notes: list[str] = []
    outcome = restoring.undo(file, report, output, format, notes.append, encoding)
    for note in notes[:NOTES_SHOWN]:
        warn(note)
    if len(notes) > NOTES_SHOWN:
        warn(f"... and {len(notes) - NOTES_SHOWN:,} more records that are not as the run wrote them.")
    warn(f"Records written: {outcome.records:,}. With the run's changes taken back: {outcome.restored:,}.")
    if outcome.absent:
        warn(f"Records that the run changed and that were not found in {file}: {outcome.absent:,}.")
    if outcome.doubtful:
        warn(f"Records that may still hold something that the run added: {outcome.doubtful:,}.")
        raise typer.Exit(3)


def register(app: typer.Typer) -> None:
    app.command()(undo)
