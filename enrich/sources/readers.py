"""Read authority files of any kind, each recognised by its content."""

from collections.abc import Callable, Iterator
from contextlib import closing
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import NamedTuple

from enrich.sources.load_report import Problems
from reconcilers.authority.marc import UnusableRecord, entity_from_record
from reconcilers.authority.tables import table_entities
from reconcilers.common.errors import MarcEnrichError
from reconcilers.common.files import data_files
from reconcilers.local.storage import IndexEntry
from reconcilers.model import Entity

_OnProblem = Callable[[str, bool], None]
_NO_TABLE = (b"<", b"{", b"=LDR", b"PK\x03\x04")


class Recipe(NamedTuple):
    """All that is needed to load a source again."""

    name: str
    files: tuple[Path, ...]
    uri_template: str = ""
    encoding: str | None = None


def entries(recipe: Recipe, problems: Problems) -> Iterator[IndexEntry]:
    """Every usable entity of every file. A file that has none is an error: it is probably not the file meant."""
    editions = count()
    for number, path in enumerate(recipe.files):
        found, is_table = _entities(path, recipe, partial(problems.add, path))
        edition, place = next(editions), None
        for place, entity in found:
            # A later record is an update of an earlier one. A table's rows stand side by side.
            yield IndexEntry(entity, edition if is_table else next(editions), number, place)
        if place is None:
            causes = "".join(f"\n  {line}" for line in problems.first if line.startswith(f"{path.name}: "))
            raise MarcEnrichError(
                f"{path}: nothing in it could be loaded as {recipe.name}.{causes or ' It has no entries.'}"
            )


def _entities(path: Path, recipe: Recipe, on_problem: _OnProblem) -> tuple[Iterator[tuple[str, Entity]], bool]:
    from reconcilers.bulk import bulk_reader

    if not _is_workbook(path):
        if reader := bulk_reader(path):
            entities = reader(path, recipe.name, lambda what: on_problem(what, True))
            return ((f"entry {number}", entity) for number, entity in enumerate(entities, 1)), False
        if _is_marc(path, recipe.encoding):
            return _marc_entities(path, recipe, on_problem), False
    return table_entities(path, recipe.name, recipe.uri_template, recipe.encoding, on_problem), True


def _is_workbook(path: Path) -> bool:
    with closing(data_files(path)) as members:
        return any(member.is_workbook for member in islice(members, 1)) or path.suffix.lower() == ".xlsx"


def _is_marc(path: Path, encoding: str | None) -> bool:
    """Also true of a file that is certainly no table, so that the MARC reader says what is wrong with it."""
    from enrich.marc.reading import pieces

    with closing(data_files(path)) as members:
        head = next((member.file.read(4096) for member in members), b"")
    if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(_NO_TABLE) or (head[:5].isdigit() and b"\x1e" in head):
        return True
    try:
        return next(pieces(path, encoding), None) is not None
    except MarcEnrichError:
        return False


def _marc_entities(path: Path, recipe: Recipe, on_problem: _OnProblem) -> Iterator[tuple[str, Entity]]:
    from enrich.marc.pymarc_records import to_pymarc
    from enrich.marc.reading import UnreadableRecord, parse, pieces

    for piece in pieces(path, recipe.encoding):
        member = piece.file.removeprefix(str(path)).lstrip("/")
        place = f"{member} record {piece.position}".lstrip()
        try:
            record = parse(piece)
            if number := record.control("001").strip():
                place += f" ({number})"
            entity = entity_from_record(to_pymarc(record), recipe.name, recipe.uri_template)
        except (UnreadableRecord, UnusableRecord) as cause:
            on_problem(f"{place}: {cause}", True)
            continue
        for warning in record.warnings:
            on_problem(f"{place}: {warning}", False)
        yield place, entity
