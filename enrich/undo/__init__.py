"""Taking back what a run added, from the journal in its report folder."""

from enrich.undo.journal import JOURNAL, journal_entry, journal_header

__all__ = ["JOURNAL", "journal_entry", "journal_header"]
