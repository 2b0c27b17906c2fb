"""The difference between two states of a record, in MarcEdit text."""

from difflib import SequenceMatcher

from enrich.marc.marcedit import field_line
from enrich.marc.record import Record


def diff_lines(before: Record, after: Record) -> list[str]:
    """`-` and a field as it was, `+` and the field as it is. Unchanged fields are left out."""
    lines = []
    matcher = SequenceMatcher(None, before.fields, after.fields, autojunk=False)
    for action, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if action == "equal":
            continue
        old = [before.field(index) for index in range(old_start, old_end)]
        for field in map(after.field, range(new_start, new_end)):
            if old and old[0].tag == field.tag:
                lines.append(f"-{field_line(old.pop(0))}")
            lines.append(f"+{field_line(field)}")
        lines += [f"-{field_line(field)}" for field in old]
    return lines
