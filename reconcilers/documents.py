"""What the readers of every service's documents share."""

import json
import re
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from reconcilers import identifiers
from reconcilers.model import Form
from reconcilers.rules import rule_table

if TYPE_CHECKING:
    from lxml.etree import _Element

T = TypeVar("T")

# What reading a document of an unexpected shape raises. lxml's and pyoxigraph's errors are SyntaxErrors.
MALFORMED = (ValueError, LookupError, TypeError, AttributeError, SyntaxError, RecursionError)
_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


def load_json(data: bytes) -> Any:
    """With numbers left as text: a VIAF id has more digits than a float holds."""
    text = data.decode("utf-8-sig")
    document = json.loads(text, parse_int=str, parse_float=str)
    if _SURROGATE.search(text):
        # Half of a character pair is legal JSON, but cannot be stored or written.
        return json.loads(json.dumps(document, ensure_ascii=False).encode(errors="replace"))
    return document


def load_xml(data: bytes) -> "_Element":
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    return etree.fromstring(data.lstrip(), parser)


def listed(value: Any) -> list[Any]:
    """A value that may be absent, empty, single or a list, as a list."""
    if isinstance(value, list):
        return value
    return [] if value in (None, "", {}) else [value]


def distinct(values: Iterable[T | None]) -> tuple[T, ...]:
    return tuple(dict.fromkeys(value for value in values if value))


def variants_of(preferred: Form, forms: Iterable[Form | None]) -> tuple[Form, ...]:
    return distinct(form for form in forms if form and form.text and form != preferred)


def known_uris(links: Iterable[str], own: str) -> tuple[str, ...]:
    """The canonical URIs among these links, leaving out web pages and the scheme of `own`."""
    scheme = identifiers.scheme_of(own)
    return distinct(found.uri for found in map(identifiers.parse, links) if found and found.scheme != scheme)


def uri_of(code: str, number: str) -> str:
    """The URI for a number in the scheme of this name or 024 code; empty if it is malformed."""
    found = identifiers.from_code(code, number)
    return found.uri if found else ""


def contributed_uri(contributor: str, number: str) -> str:
    """The URI for a contributor's number as VIAF and ISNI list it; empty if there is none."""
    return uri_of(rule_table("services")["contributors"].get(contributor, ""), number)
