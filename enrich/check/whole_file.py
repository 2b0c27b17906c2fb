"""Gathering a fault of the whole file, such as its encoding, into one finding."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from enrich.check.faults import Fault, GeneralFault
from enrich.check.files import Checked, Finding

Numbered = tuple[int, Finding]
"""A finding with its record's number."""


def gathered(checked: Iterable[Checked]) -> Iterator[tuple[int, Finding, int]]:
    """Each finding with its first record's number, and how many records it stands for. The file's own come last.

    A fault is the file's if it is of a general kind, or if every record has it.
    """
    general: dict[Fault, tuple[int, Finding, int]] = {}
    in_all: defaultdict[Fault, list[Numbered]] = defaultdict(list)
    is_first = True
    for number, has_marc21_links, findings in checked:
        if has_marc21_links:
            faults = {finding.fault for finding in findings}
            for fault in [fault for fault in in_all if fault not in faults]:
                yield from ((*held, 1) for held in in_all.pop(fault))
        for fault, finding in {finding.fault: finding for finding in reversed(findings)}.items():
            if isinstance(fault, GeneralFault):
                first, shown, count = general.get(fault, (number, finding, 0))
                general[fault] = first, shown, count + 1
        for finding in findings:
            if isinstance(finding.fault, GeneralFault):
                continue
            if not finding.tag and (finding.fault in in_all or (is_first and has_marc21_links)):
                in_all[finding.fault].append((number, finding))
            else:
                yield number, finding, 1
        is_first = is_first and not has_marc21_links
    yield from ((*held[0], len(held)) for held in in_all.values())
    yield from general.values()
