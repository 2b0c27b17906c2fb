"""`marc-enrich run`."""

from pathlib import Path
from typing import Annotated

import typer

from enrich.cli.common import (
    AuthorityOption,
    ContactOption,
    EncodingOption,
    OfflineOption,
    ProfileOption,
    SetOption,
    WorkspaceOption,
    expanded,
)
from reconcilers.common.errors import UsageError

_SECONDS = {"s": 1, "m": 60, "h": 3600}


def register(app: typer.Typer) -> None:
    app.command("run")(run)


def run(
    inputs: Annotated[list[Path], typer.Argument(metavar="INPUT...", help="MARC files, or - for standard input.")],
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="OUTPUT", help="A .mrc, .xml, .json or .mrk file, or - for standard output."
        ),
    ] = None,
    report: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: a folder beside the output.")] = None,
    profile: ProfileOption = None,
    assignments: SetOption = None,
    authorities: AuthorityOption = None,
    offline: OfflineOption = False,
    contact: ContactOption = None,
    max_requests: Annotated[int | None, typer.Option(min=0, metavar="N", help="Make at most N requests.")] = None,
    time_limit: Annotated[
        str | None, typer.Option(metavar="TIME", help="Stop asking the live services after this: 90s, 30m, 8h.")
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="SYSTEM", help="Write for koha, evergreen, folio, alma or sierra.")
    ] = None,
    update_headings: Annotated[
        bool, typer.Option("--update-headings", help="Reword a heading that matched by a variant or an old form.")
    ] = False,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show the changes, and write no output.")] = False,
    changed_only: Annotated[bool, typer.Option("--changed-only", help="Write only the records that changed.")] = False,
    encoding: EncodingOption = None,
    to_utf8: Annotated[bool, typer.Option("--to-utf8", help="Convert ISO 2709 records to UTF-8.")] = False,
    format: Annotated[
        str | None, typer.Option(metavar="mrc|xml|json|mrk", help="The output's format. Default: by its extension.")
    ] = None,
    language: Annotated[str | None, typer.Option(metavar="en|zh-TW", help="The language of report.html.")] = None,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=61, metavar="N", help="Processes. Default: one a core.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show the closing table even without a terminal.")] = False,
    workspace: WorkspaceOption = None,
) -> None:
    """Add links to MARC records, and report what was done."""
    from enrich.cli.running import run_and_show
    from enrich.common.job import Job, default_report

    if output is None and not dry_run:
        raise UsageError("Say where the enriched records go, with -o OUTPUT; or use --dry-run.")
    flags = {
        "contact": contact,
        "target": target and target.lower(),
        "language": language,
        "links.update_headings": update_headings,
    }
    job = Job(
        inputs=tuple(expanded(inputs)),
        output=None if dry_run else output,
        report=report or (default_report(output) if output and not dry_run else None),
        workspace=workspace,
        profile=profile,
        assignments=tuple(assignments or ()),
        given={key: value for key, value in flags.items() if value},
        authorities=tuple(authorities or ()),
        offline=offline,
        encoding=encoding,
        format=format,
        to_utf8=to_utf8,
        changed_only=changed_only,
        max_requests=max_requests,
        time_limit=_seconds(time_limit) if time_limit else None,
        jobs=jobs,
    )
    raise typer.Exit(run_and_show(job, verbose=verbose))


def _seconds(time: str) -> float:
    number, unit = (time[:-1], time[-1]) if time[-1] in _SECONDS else (time, "s")
    if not number.replace(".", "", 1).isdecimal():
        raise UsageError(f"--time-limit {time}: write it like 90s, 30m or 8h.")
    return float(number) * _SECONDS[unit]
