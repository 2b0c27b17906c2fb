"""Faults in one $0, $1 or $4, taken on its own."""

import re

from enrich.check.faults import Fault, error, warning
from enrich.headings.uris import names_a_thing
from enrich.links.targets import spelt
from reconcilers import identifiers
from reconcilers.common.config import rule_table
from reconcilers.vocabularies import code_list

_MEANT_AS_URI = re.compile(r"(?i)^\W*(?:uri\W*)?(?:h?ttps?\b|www\.|[a-z.-]+\.[a-z]{2,}/)|://")
_URI = re.compile(r"https?://[\w-]+(?:\.[\w-]+)*(?::\d+)?(?:[/?#][^\s<>\"{}|\\^`\x00-\x1f\x7f]*)?(?<![.,;])", re.I)
_OTHER_URI = re.compile(r"(?i)(?:urn|info|ark|tag):\S+")
_LISTS = ("content", "media", "carrier", "areas", "languages", "relators")


def value_fault(code: str, value: str, target: str = "") -> Fault | None:
    """The worst fault of a subfield, if it has any."""
    if not value.strip():
        return error("empty", code)
    if _MEANT_AS_URI.search(value):
        return _uri_fault(code, value, target)
    if _OTHER_URI.fullmatch(value):
        return None
    if code == "1":
        return error("not_a_uri", value)
    if code == "4":
        return None if value.strip(" .,").lower() in code_list("relators").terms else warning("unknown_relator", value)
    return _number_fault(value)


def malformed(code: str, value: str, scheme: str, number: str) -> Fault:
    """Why `number` is no identifier of this scheme."""
    is_mistyped = identifiers.schemes()[scheme].check and re.fullmatch(r"(?i)\d{15}[\dX]", re.sub(r"[ -]", "", number))
    return error("check_digit", code, value) if is_mistyped else error("malformed_identifier", code, value, scheme)


def _uri_fault(code: str, value: str, target: str) -> Fault | None:
    uri = value.strip().removeprefix("(uri)").strip()
    if not _URI.fullmatch(uri) or uri.partition("?")[0].count("://") > 1:
        return error("malformed_uri", code, value)
    found = identifiers.parse(uri)
    # An address that several schemes share says nothing.
    if not found and len(homes := identifiers.schemes_at(uri)) == 1:
        return malformed(code, value, homes[0], uri.rstrip("/").rpartition("/")[2])
    if fault := _misplaced(code, uri, found.scheme if found else ""):
        return fault
    usual = found.uri if found else uri
    wanted = spelt(usual, target)
    # Either of http and https will do: LC writes the one and serves the other.
    if value.replace("https:", "http:", 1) not in (sound.replace("https:", "http:", 1) for sound in (usual, wanted)):
        return warning("spelling", code, value, wanted)
    return None


def _misplaced(code: str, uri: str, scheme: str) -> Fault | None:
    lists = map(code_list, _LISTS if "/vocabulary/" in uri else ())
    listed = next((listed for listed in lists if listed.code_in(uri)), None)
    if listed and (entry := listed.code_in(uri)) not in listed.terms:
        # LC adds codes from time to time, so one that these lists lack may be sound.
        is_padded = entry.rstrip("-") in listed.terms
        return error("malformed_uri", code, uri) if is_padded else warning("not_in_list", uri)
    if scheme in rule_table("links")["schemes"]["either"]:
        return None
    if code == "0" and names_a_thing(uri):
        return error("thing_in_0", uri)
    return error("authority_in_1", uri) if code == "1" and (scheme or listed) and not names_a_thing(uri) else None


def _number_fault(value: str) -> Fault | None:
    if identifiers.parse(value):
        return None
    if not identifiers.control_number(value):
        return warning("no_source", value)
    for name, scheme in identifiers.schemes().items():
        for prefix in scheme.prefixes:
            if value.strip().lower().startswith(prefix.lower()):
                number = value.strip()[len(prefix) :].strip(" .")
                # Under (DLC) may also stand the number of a bibliographic record, or one from LC's own system.
                is_other_number = scheme.code == "lccn" and re.fullmatch(r"[\d -]+", number)
                return None if is_other_number else malformed("0", value, name, number)
    return None
