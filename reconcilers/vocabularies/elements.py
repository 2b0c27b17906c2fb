"""RDA relationship elements, found by their designators in current or earlier wording."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cache
from typing import NamedTuple

from reconcilers.common.config import rule_table
from reconcilers.model import Kind
from reconcilers.vocabularies.wording import role_key

RESOURCES = frozenset({"work", "expression", "manifestation", "item", "resource"})
_COLLECTIVE = frozenset({"agent", "collective agent"})
_ENTITIES: dict[Kind, frozenset[str]] = {
    Kind.PERSON: frozenset({"agent", "person"}),
    Kind.FAMILY: _COLLECTIVE | {"family"},
    Kind.ORGANIZATION: _COLLECTIVE | {"corporate body"},
    Kind.MEETING: _COLLECTIVE | {"corporate body"},
    # A place's heading also stands for its government.
    Kind.PLACE: _COLLECTIVE | {"corporate body", "place"},
    Kind.WORK: RESOURCES,
    Kind.UNKNOWN: RESOURCES | _COLLECTIVE | {"person", "family", "corporate body", "place"},
}
_ELEMENT_SETS = dict(zip("123456", "wemiau", strict=True))
_KIND_OF_AGENT = re.compile(r"\b(?:person|family|corporate body|collective agent)\b")


class _Element(NamedTuple):
    number: str
    described: str
    named: str
    labels: list[str]


def element_uri(number: str) -> str:
    """The URI of an element such as `P10061`."""
    return f"http://rdaregistry.info/Elements/{_ELEMENT_SETS[number[1]]}/{number}"


def element_label(uri: str) -> str:
    """The current label of a relationship element, such as `author agent`; empty if it is not listed."""
    return _labels().get(uri.rpartition("/")[2], "")


def find_element(designator: str, named: Kind, described: Kind = Kind.WORK) -> str:
    """The URI of the element that a designator means, from what is described to what the field names.

    Empty unless there is exactly one: `Founder` before a work, or `Related person` of who knows what, gives nothing.
    """
    key = re.sub(r"^(?:has|is) ", "", role_key(designator))
    for wordings in ([key], _other_wordings().get(key, []), [_KIND_OF_AGENT.sub("agent", key, count=1)]):
        if numbers := _numbers(wordings, _ENTITIES.get(named, ()), _ENTITIES.get(described, ())):
            return element_uri(numbers.pop()) if len(numbers) == 1 else ""
    return ""


def _numbers(wordings: list[str], named: Collection[str], described: Collection[str]) -> set[str]:
    return {
        element.number
        for wording in wordings
        for element in _elements_by_label().get(wording, ())
        if element.named in named and element.described in described
    }


def _elements() -> Iterator[_Element]:
    for described, groups in rule_table("vocabularies/rda-elements").items():
        for named, elements in groups.items():
            for number, labels in elements.items():
                yield _Element(number, described, named, labels.split(" | "))


@cache
def _elements_by_label() -> dict[str, list[_Element]]:
    elements = defaultdict(list)
    for element in _elements():
        for label in element.labels:
            elements[label.lower().removeprefix("has ").removeprefix("is ")].append(element)
    return elements


@cache
def _labels() -> dict[str, str]:
    return {element.number: element.labels[0] for element in _elements()}


@cache
def _other_wordings() -> dict[str, list[str]]:
    return {role_key(words): labels for words, labels in rule_table("vocabularies/role-words")["designators"].items()}
