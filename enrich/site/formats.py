"""The formats that the site serves, and the choice between them by a request's `Accept`."""

from collections.abc import Sequence

import mimeparse
from pyoxigraph import RdfFormat

HTML = "text/html"
BY_SUFFIX = {"ttl": RdfFormat.TURTLE, "jsonld": RdfFormat.JSON_LD, "nt": RdfFormat.N_TRIPLES, "rdf": RdfFormat.RDF_XML}
BY_MEDIA_TYPE = {
    **{format.media_type: format for format in BY_SUFFIX.values()},
    "application/json": RdfFormat.JSON_LD,
    "application/xml": RdfFormat.RDF_XML,
    # What N-Triples had before a type of its own, and what rdflib still asks for.
    "text/plain": RdfFormat.N_TRIPLES,
}
_MOST_RANGES = 30


def best(accept: str, offered: Sequence[str]) -> str:
    """The media type to send, the earliest of equals. Empty if none is acceptable."""
    ranges = []
    for media_range in accept.lower().split(",")[:_MOST_RANGES]:
        try:
            main, sub, parameters = mimeparse.parse_media_range(media_range)
        except ValueError:
            continue
        # A charset or a JSON-LD profile does not change what is sent.
        ranges.append((main, sub, {"q": parameters["q"]}))
    if not ranges:
        return offered[0]
    fits = {each: mimeparse.quality_and_fitness_parsed(each, ranges) for each in offered}
    chosen = max(offered, key=fits.__getitem__)
    return chosen if fits[chosen][0] else ""
