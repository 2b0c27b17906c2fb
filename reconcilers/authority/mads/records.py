"""One MADS/RDF or SKOS record as an Entity."""

import re

from reconcilers import identifiers
from reconcilers.authority.mads import labels
from reconcilers.authority.mads.graph import Graph, Node, Value, classes, linked, members, texts
from reconcilers.identifiers import known_uris, uri_of
from reconcilers.model import Entity, Form, Kind, Standing, distinct, variants_of
from reconcilers.names.labels import from_label, from_name_title, plain

HEADINGS = ("authoritativeLabel", "prefLabel", "aap")
_FORMER_HEADINGS = ("variantLabel", "literalForm")
_SAME = ("identifiesRWO", "hasExactExternalAuthority", "exactMatch", "sameAs", "focus")
_CLOSE = ("hasCloseExternalAuthority", "closeMatch")
_VARIANTS = ("hasVariant", "hasEarlierEstablishedForm")
_NOTES = ("deletionNote", "editorialNote", "historyNote")
_SUCCESSOR = re.compile(r"\b(?:n[a-z]?|sh|sj|gf|dg) {0,2}\d{8,10}\b")
_CONCEPTS = (Kind.TOPIC, Kind.GENRE, Kind.PERIOD, Kind.CLASS)
_KINDS_BY_SCHEME = {"lcgft": Kind.GENRE, "lcdgt": Kind.TOPIC, "ncsclt": Kind.CLASS}
# A node with one of these may be a record.
TELLING = frozenset((*HEADINGS, *_FORMER_HEADINGS, *_SAME, *_CLOSE, "notation"))
PROPERTIES = TELLING | {
    *_VARIANTS, *_NOTES, "type", "label", "marcKey", "altLabel", "hiddenLabel", "componentList", "first", "rest",
    "hasSource", "citationSource", "citationStatus", "citation-source", "citation-status", "useInstead", "isReplacedBy",
    "deprecated", "isMemberOfMADSCollection", "birthDate", "deathDate", "establishDate", "terminateDate", "occupation",
    "local", "lccn", "contribution",
}  # fmt: skip


def entity_from_graph(graph: Graph, subject: str, source: str) -> Entity | None:
    """The record with this id. Links are read from its own node only, since a place nested in it has others."""
    node, uri = graph.get(subject), identifiers.canonical(subject)
    if not node or not uri:
        return None
    scheme = identifiers.scheme_of(uri)
    standing = _standing(node, uri)
    kind, preferred = _heading(graph, node, withdrawn=standing is Standing.DELETED)
    if kind is Kind.UNKNOWN:
        kind = _KINDS_BY_SCHEME.get(scheme or source, kind)
    variants = _variants(graph, node, kind, preferred)
    if kind is Kind.CLASS and "notation" in node:
        preferred, variants = Form(node["notation"][0].text.strip()), []
    # A close match to a name is the same person; a close match to a concept is another concept.
    is_name = scheme in ("lcnaf", "twnaf") if kind is Kind.UNKNOWN else kind not in _CONCEPTS
    links = texts(node, *_SAME, *(_CLOSE if is_name else ())) + [uri_of("lccn", text) for text in texts(node, "lccn")]
    successors = _successors(node, uri) if standing is Standing.DELETED else ()
    # Only LC's description of the thing itself is this record's own; the others belong to other files.
    things = [node, *filter(None, (graph.get(link) for link in texts(node, "identifiesRWO") if _is_own(link)))]
    entity = Entity(
        source,
        uri,
        kind,
        preferred,
        variants_of(preferred, variants),
        birth=_date(graph, things, "birthDate", "establishDate"),
        death=_date(graph, things, "deathDate", "terminateDate"),
        titles=_citations(graph, node),
        occupations=distinct(name for thing in things for name in _occupations(graph, thing)),
        identifiers=known_uris(links, uri),
        control_numbers=distinct(map(identifiers.control_number, texts(node, "local"))),
        standing=Standing.REPLACED if successors else standing,
        replaced_by=successors,
        coding=labels.coding_in(_own_key(node)),
    )
    return entity if preferred.text or (scheme and scheme != "lcrwo" and entity.identifiers) else None


def _is_own(link: str) -> bool:
    return identifiers.scheme_of(link) in ("", "lcrwo")


def _in_order(values: list[Value]) -> list[str]:
    """The heading first. LC tags its 4XX forms `zxx-Hani` and the like; LDT@Library tags Chinese as `en`."""

    def rank(value: Value) -> tuple[bool, bool]:
        return value.language.startswith("zxx"), value.language not in ("", "en")

    return [value.text for value in sorted(values, key=rank)]


def _labels(node: Node, *properties: str) -> list[str]:
    return _in_order([value for name in properties for value in node.get(name, ()) if value.text.strip()])


def _own_key(node: Node) -> str:
    return next((key for key in _labels(node, "marcKey") if key.startswith("1")), "")


def _standing(node: Node, uri: str) -> Standing:
    collections = texts(node, "isMemberOfMADSCollection")
    # LC's SKOS turns a deprecated concept into a mere label.
    if classes(node) & {"DeprecatedAuthority", "Label"} or "true" in texts(node, "deprecated"):
        return Standing.DELETED
    if labels.is_subdivision(uri, _own_key(node), collections):
        return Standing.SUBDIVISION
    return Standing.UNDIFFERENTIATED if labels.is_undifferentiated(collections) else Standing.ESTABLISHED


def _heading(graph: Graph, node: Node, *, withdrawn: bool) -> tuple[Kind, Form]:
    if heading := labels.from_marc_key(_own_key(node)):
        return heading
    kind = labels.kind_of(classes(node))
    names = _labels(node, *HEADINGS) or (_labels(node, *_FORMER_HEADINGS) if withdrawn else [])
    if not names:
        return kind, Form("")
    first = next(iter(members(graph, node, "componentList")), {})
    if "NameTitle" in classes(node) or "contribution" in node:
        creator = plain(next(iter(_labels(first, *HEADINGS, *_FORMER_HEADINGS)), ""))
        return kind, from_label(names[0], kind, creator) if creator else from_name_title(names[0])
    if "ComplexSubject" in classes(node):
        kind = labels.kind_of(classes(first))
    return kind, from_label(names[0], kind)


def _variants(graph: Graph, node: Node, kind: Kind, preferred: Form) -> list[Form]:
    forms = []
    names = _labels(node, *HEADINGS)[1:] + [name for name in texts(node, "altLabel", "hiddenLabel") if name[:2] != "_:"]
    for variant in linked(graph, node, *_VARIANTS, "altLabel"):
        if heading := labels.from_marc_key(next(iter(texts(variant, "marcKey")), "")):
            forms.append(heading[1])
        else:
            names += texts(variant, *_FORMER_HEADINGS)
    return forms + [from_label(name, kind, preferred.creator) for name in names]


def _successors(node: Node, uri: str) -> tuple[str, ...]:
    if named := distinct(map(identifiers.canonical, texts(node, "useInstead", "isReplacedBy"))):
        return named
    noted = (uri_of("lccn", number) for note in texts(node, *_NOTES) for number in _SUCCESSOR.findall(note))
    return distinct(successor for successor in noted if successor != uri)


def _date(graph: Graph, things: list[Node], *properties: str) -> str:
    for date in (date for thing in things for date in texts(thing, *properties)):
        # Older records wrap the date in a node, labelled `(edtf) 1809-02-12`.
        for text in texts(graph.get(date) or {}, "label") if date.startswith("_:") else [date]:
            return text.removeprefix("(edtf)").strip()
    return ""


def _citations(graph: Graph, node: Node) -> tuple[str, ...]:
    """The sources in which the heading was found. One that was consulted in vain (675) is no title of theirs."""
    return distinct(
        citation.strip()
        for source in linked(graph, node, "hasSource")
        if set(texts(source, "citationStatus", "citation-status")) <= {"found"}
        for citation in texts(source, "citationSource", "citation-source")
        if not identifiers.is_uri(citation) and not citation.startswith("_:")
    )


def _occupations(graph: Graph, thing: Node) -> list[str]:
    terms = linked(graph, thing, "occupation")
    terms += [inner for term in terms for inner in linked(graph, term, "occupation")]
    return [name for term in terms for name in _labels(term, *HEADINGS, "label")[:1]]
