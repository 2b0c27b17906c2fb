"""Fields, headings and matches for the tests of what is written."""

from enrich.common.settings import Settings
from enrich.headings.fields import Surroundings, heading_of
from enrich.marc.field import Field
from enrich.marc.record import Record, field_text
from enrich.model import Candidate, Match, Reason, Status
from reconcilers.model import Entity, Form, Kind

LC = "http://id.loc.gov/authorities/names/n2099000001"
OTHER_LC = "http://id.loc.gov/authorities/names/n2099000002"
LCSH = "http://id.loc.gov/authorities/subjects/sh2099000001"
RWO = "http://id.loc.gov/rwo/agents/n2099000001"
TWNAF = "https://ld.ncl.edu.tw/authority/900001"
ISNI = "https://isni.org/isni/0000000000000001"
VIAF = "http://viaf.org/viaf/900001"
WIKIDATA = "http://www.wikidata.org/entity/Q900001"
ORCID = "https://orcid.org/0000-0000-0000-0001"
OWN = "https://example.org/names/7"
RELATOR = "http://id.loc.gov/vocabulary/relators/"
RDA = "http://rdaregistry.info/Elements/"
UNMATCHED = Match(Status.UNMATCHED)


def field(text):
    """From text such as `100 1#$aQuill, Ada`, or `001 r1`."""
    tag, rest = text[:3], text[4:]
    if tag < "010":
        return Field(tag, "", (("", rest),))
    indicators, *subfields = rest.split("$")
    return Field(tag, indicators.replace("#", " "), tuple((part[0], part[1:]) for part in subfields))


def spelt(subfields):
    return "".join(f"${code}{value}" if code else value for code, value in subfields)


def text(found):
    return f"{found.tag} {found.indicators.replace(' ', '#')}{spelt(found.subfields)}"


def record(*lines):
    return Record("00000nam a2200000 i 4500", [(line[:3], field_text(field(line)).encode()) for line in lines])


def heading(line, format="bibliographic"):
    return heading_of(field(line), format, Surroundings())


def settings(**given):
    top = {key: given.pop(key) for key in ("agency", "target") if key in given}
    return Settings.model_validate({**top, "links": given})


def match(authority="", *others, source="lcnaf", preferred=False, status=Status.LINKED, matched=None, **facts):
    facts = {"kind": Kind.PERSON, "preferred": facts.pop("form", Form("Quill, Ada")), **facts}
    entity = Entity(source, authority or others[0], **facts)
    chosen = Candidate(entity, 0.98, (Reason("links.has_uri"),), matched or entity.preferred, preferred)
    return Match(status, (), (chosen,), chosen, authority, tuple(filter(None, (authority, *others))))
