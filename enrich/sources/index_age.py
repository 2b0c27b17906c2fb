"""What an index that an earlier release loaded would gain from being loaded again."""

from pathlib import PurePath

from enrich.sources.index_store import Provenance
from reconcilers.local import SourceInfo

_TABLES = {".csv", ".tsv", ".tab", ".txt", ".xlsx"}
# What each content version began to read from MARC records and bulk files, and from tables.
_ADDED_BY = {
    2: (
        "keep each heading's subfields for --update-headings, note each record's own vocabulary, read a second 1XX, "
        "leave out see-references that name another entity, read 372, 373 and 670 $b of MARC records as evidence, "
        "and read a National Central Library number that stands bare in twnaf's 029",
        "name the dates and characters that a spreadsheet damaged, and split variants joined by Chinese punctuation",
    ),
}


def reload_advice(info: SourceInfo, provenance: Provenance | None = None) -> str:
    """Empty if loading again would add nothing."""
    are_tables = {not _TABLES.isdisjoint(PurePath(file.lower()).suffixes) for file in info.files}
    newer = [gains for version, gains in _ADDED_BY.items() if version > info.content_version]
    if not (gains := [each[is_table] for each in newer for is_table in sorted(are_tables)]):
        return ""
    command = f"add {info.name} FILE"
    if provenance:
        command = f"download {info.name}" if provenance.addresses else f"{command} --complete"
    return (
        f"{info.name} was loaded by an earlier marc-enrich, and still works. Loading it again with "
        f"`marc-enrich index {command}` would {'; '.join(gains)}."
    )
