"""Each service's documents, and the requests that it refuses. A handler returns (status, body[, headers])."""

import json
import re
from functools import lru_cache
from xml.sax.saxutils import escape

from tests.imitation.world import NAMES

MADS = "http://www.loc.gov/mads/rdf/v1#"
PAGE = "<!DOCTYPE html><html><body>Just a moment…</body></html>"
TYPES = {"100": "PersonalName", "110": "CorporateName", "150": "Topic", "151": "Geographic", "155": "GenreForm"}
TYPES |= {"111": "ConferenceName", "130": "Title", "180": "Topic"}
# LC loses searches with "some diacritics". Which ones is not known, so these are made up.
LOST_DIACRITICS = "řő"
LARGEST_ITEMS_REPLY = 12_582_912


@lru_cache(maxsize=1 << 16)
def plain(text):
    return " ".join(re.findall(r"\w+", text.lower()))


def has_words(query, *texts):
    return any(set(plain(query).split()) <= set(plain(text).split()) for text in texts)


def marc_key(thing):
    return f"{thing.tag}1 " + "".join(f"${code}{value}" for code, value in thing.subfields)


def lc_type(thing):
    return "NameTitle" if thing.title else TYPES[thing.tag]


def loc(things, request):
    if request.path.endswith("/suggest2"):
        return loc_suggestions(things, request.path[1:].removesuffix("/suggest2"), request.query)
    token = request.path.rpartition("/")[2].removesuffix(".madsrdf.json")
    for thing in things:
        if token in thing.former:
            return 301, "", {"Location": thing.lc_uri.replace("http:", "https:") + ".madsrdf.json"}
        if thing.lccn == token:
            return 200, loc_record(thing)
    return 404, PAGE


def loc_suggestions(things, directory, query):
    text, count = query.get("q", ""), int(query.get("count", 10))
    if not text:
        return 404, "No query"
    hubs = directory == "resources/hubs"
    held = [thing for thing in things if (thing.hub if hubs else thing.lccn and thing.directory == directory)]
    held = [thing for thing in held if query.get("rdftype") in (None, lc_type(thing))]
    if "keepdiacritics" not in query and not set(text).isdisjoint(LOST_DIACRITICS):
        held = []
    if query.get("searchtype") == "keyword":
        labels = [(one, label) for one in held for label in one.lc_labels if has_words(text, label)]
    else:
        labels = [(one, label) for one in held for label in one.lc_labels if plain(label).startswith(plain(text))]
        labels.sort(key=lambda pair: plain(pair[1]))
    # The labels are counted and paged, and only then is each record given once.
    found = {id(one): one for one, _ in labels[: min(count, 250)]}
    return 200, {"q": text, "count": len(labels), "pagesize": count, "hits": [hit(one, hubs) for one in found.values()]}


def hit(thing, as_hub):
    more = {"marcKeys": [marc_key(thing)], "variantLabels": list(thing.variants), "rdftypes": [lc_type(thing)]}
    more["collections"] = [f"{NAMES}collection_NamesUndifferentiated"] if thing.undifferentiated else []
    if thing.undifferentiated:
        more["undifferentiated"] = "Name not-unique"
    if as_hub:
        more |= {"rdftypes": ["Work", "Hub"], "identifiers": [thing.lccn]}
    return {
        "uri": f"http://id.loc.gov/resources/hubs/{thing.hub}" if as_hub else thing.lc_uri,
        "aLabel": "" if thing.use_instead else thing.heading,
        "suggestLabel": thing.heading + (" (DEPRECATED)" if thing.use_instead else ""),
        "more": {} if thing.bare_hit else more,
    }


def loc_record(thing):
    node = {"@id": thing.lc_uri, "@type": [MADS + lc_type(thing)]}
    if thing.use_instead:
        node["@type"].append(MADS + "DeprecatedAuthority")
        node[MADS + "variantLabel"] = [{"@value": thing.heading}]
        return [node | {MADS + "useInstead": [{"@id": thing.use_instead}]}]
    node[MADS + "authoritativeLabel"] = [{"@value": thing.heading}]
    node["http://id.loc.gov/ontologies/bflc/marcKey"] = [{"@value": marc_key(thing)}]
    node[MADS + "identifiesRWO"] = [{"@id": link} for link in (thing.agent_uri, *thing.lc_links) if link]
    node[MADS + "hasExactExternalAuthority"] = [{"@id": f"http://viaf.org/en/viaf/LC%7C{thing.lccn}"}]
    node[MADS + "hasVariant"] = [{"@id": f"_:v{at}"} for at in range(len(thing.variants))]
    if thing.undifferentiated:
        collection = "http://id.loc.gov/authorities/names/collection_NamesUndifferentiated"
        node[MADS + "isMemberOfMADSCollection"] = [{"@id": collection}]
    variants = [{"@id": f"_:v{at}", MADS + "variantLabel": [{"@value": one}]} for at, one in enumerate(thing.variants)]
    return [*variants, node]


def statement(value, rank="normal"):
    return {"rank": rank, "mainsnak": {"snaktype": "value", "datavalue": {"value": value}}}


def year(text, precision=9):
    return {"time": f"{int(text):+05d}-00-00T00:00:00Z", "precision": precision}


def item(thing):
    labels = thing.labels or {"mul": thing.title or " ".join(reversed(thing.name.split(", ")))}
    values = {"P244": thing.lccn, "P214": thing.viaf, "P213": thing.isni}
    if not thing.title:
        values |= {name: text and year(text) for name, text in zip(("P569", "P570"), thing.years, strict=True)}
    claims = {name: [statement(value)] for name, value in values.items() if value}
    return {
        "type": "item",
        "id": thing.item,
        "labels": {language: {"language": language, "value": label} for language, label in labels.items()},
        "aliases": [],
        "claims": claims | {"P31": [statement({"id": one}) for one in thing.classes]} | thing.claims,
    }


def wikidata(things, request):
    query = request.query
    items = {thing.item: item(thing) for thing in things if thing.item}
    if query["action"] == "wbsearchentities":
        hits = [
            {"id": one["id"], "match": {"type": "label", "text": label["value"]}}
            for one in items.values()
            for label in one["labels"].values()
            if label["value"].lower().startswith(query["search"].lower())
        ]
        limit = int(query.get("limit", 7))
        return 200, {"search": hits[:limit]} | ({"search-continue": limit} if len(hits) > limit else {})
    if query["action"] == "query":
        return 200, statement_search(items, query)
    ids = query["ids"].split("|")
    if len(ids) > 50:
        return 200, {"error": {"code": "toomanyvalues", "info": "The limit is 50."}}
    if bad := [one for one in ids if not re.fullmatch(r"Q[1-9]\d{0,9}", one)]:
        return 200, {"error": {"code": "no-such-entity", "id": bad[0], "info": "Could not find an entity."}}
    for thing in things:
        items |= {old: item(thing) | {"redirects": {"from": old, "to": thing.item}} for old in thing.former}
    entities, room = {}, LARGEST_ITEMS_REPLY
    for one in ids:
        entity = items.get(one, {"id": one, "missing": ""})
        if (size := len(json.dumps(entity))) <= room:
            entities[one], room = entity, room - size
    warning = {"warnings": {"result": {"*": "This result was truncated."}}} if len(entities) < len(ids) else {}
    return 200, warning | {"entities": entities}


def statement_search(items, query):
    if len(query["srsearch"]) > 4096:
        return {"error": {"code": "cirrussearch-query-too-long"}}
    wanted = set(query["srsearch"].removeprefix("haswbstatement:").split("|"))
    found = [
        {"title": one["id"]}
        for one in items.values()
        if any(
            f"{name}={claim['mainsnak'].get('datavalue', {}).get('value')}" in wanted
            for name, claims in one["claims"].items()
            for claim in claims
        )
    ]
    start = int(query.get("sroffset", 0))
    end = start + min(int(query.get("srlimit", 10)), 500)
    page = {"query": {"searchinfo": {"totalhits": len(found)}, "search": found[start:end]}}
    return page | ({"continue": {"sroffset": end}} if end < len(found) else {})


def cluster(thing, ns="ns1"):
    numbers = {"LC": thing.lccn and f"{thing.lccn[0]}  {thing.lccn[1:]}", "ISNI": thing.isni, "WKP": thing.item}
    subfields = [{"code": code, "content": value} for code, value in thing.subfields]
    field = {"tag": int(thing.tag), "ind1": 1, "dtype": "MARC21", f"{ns}:subfield": subfields}
    kind = "UniformTitleWork" if thing.title else {"100": "Personal", "151": "Geographic"}.get(thing.tag, "Corporate")
    parts = {
        "viafID": float(thing.viaf),
        "Document": {"about": f"http://viaf.org/viaf/{thing.viaf}/"},
        "nameType": kind,
        "mainHeadings": {f"{ns}:mainHeadingEl": {f"{ns}:datafield": field}},
        "sources": {f"{ns}:source": [{"content": f"{code}|{number}"} for code, number in numbers.items() if number]},
        "birthDate": int(thing.years[0] or 0),
        "deathDate": int(thing.years[1] or 0),
        "titles": "",
    }
    return {f"{ns}:VIAFCluster": {f"{ns}:{name}": value for name, value in parts.items()}}


def viaf(things, request):
    if "application/json" not in request.headers.get("Accept", ""):
        return 307, "", {"Location": "/en" + request.path}
    things = [thing for thing in things if thing.viaf]
    if request.path == "/viaf/search":
        cql = re.fullmatch(r'local\.\w+ all "([^"\\*?]+)"', request.query["query"])
        if not cql:
            return 400, "Malformed CQL"
        found = [thing for thing in things if has_words(cql[1], thing.heading)]
        start = int(request.query.get("startRecord", 1))
        records = [{"recordData": cluster(one, f"ns{at}")} for at, one in enumerate(found[start - 1 : start + 9], 2)]
        reply = {"numberOfRecords": {"content": len(found)}} | ({"records": {"record": records}} if records else {})
        return 200, {
            "searchRetrieveResponse": reply | ({"nextRecordPosition": start + 10} if len(found) > start + 9 else {})
        }
    number = request.path.removeprefix("/viaf/")
    for thing in things:
        if number in thing.former:
            return 200, {"ns0:abandoned_viaf_record": {"ns0:redirect": {"ns0:directto": int(thing.viaf)}}}
        if number in (thing.viaf, f"lccn/{thing.lccn}", f"sourceID/ISNI|{thing.isni}"):
            return 200, cluster(thing)
    return 404, {"message": "Not found"}


def isni_record(thing):
    surname, _, forename = map(escape, thing.name.partition(", "))
    if thing.tag == "100":
        name = f"<forename>{forename}</forename><surname>{surname}</surname><marcDate>{thing.dates}</marcDate>"
        identity = f"<personOrFiction><personalName>{name}</personalName></personOrFiction>"
    else:
        name = f"<mainName>{escape(thing.name)}</mainName>"
        identity = f"<organisation><organisationName>{name}</organisationName></organisation>"
    sources = "".join(
        f"<sources><codeOfSource>{code}</codeOfSource><sourceIdentifier>{number}</sourceIdentifier></sources>"
        for code, number in (("VIAF", thing.viaf), ("LCNACO", thing.lccn))
    )
    merged = "".join(f"<mergedISNI>{old}</mergedISNI>" for old in thing.former)
    return (
        f"<srw:record><srw:recordData><responseRecord><ISNIAssigned><isniUnformatted>{thing.isni}</isniUnformatted>"
        f"{merged}<ISNIMetadata><identity>{identity}</identity>{sources}</ISNIMetadata></ISNIAssigned>"
        "</responseRecord></srw:recordData></srw:record>"
    )


def sru(total, records="", diagnostic=0):
    return (
        '<srw:searchRetrieveResponse xmlns:srw="http://www.loc.gov/zing/srw/"'
        ' xmlns:diag="http://www.loc.gov/zing/srw/diagnostic/">'
        f"<srw:numberOfRecords>{total}</srw:numberOfRecords><srw:records>{records}</srw:records>"
        f"<diag:diagnostics><diag:uri>info:srw/diagnostic/1/{diagnostic}</diag:uri></diag:diagnostics>"
        "<srw:extraResponseData>token-for-192.0.2.7</srw:extraResponseData></srw:searchRetrieveResponse>"
    )


def isni(things, request):
    cql = request.query["query"]
    things = [thing for thing in things if thing.isni]
    if request.query.get("recordSchema") != "isni-b":
        return 200, sru(1, "<srw:record><srw:recordData><datafield tag='003E'/></srw:recordData></srw:record>")
    if re.fullmatch(r'pica\.isn = "\w{16}"( or pica\.isn = "\w{16}")*', cql):
        found = [thing for thing in things if any(number in cql for number in (thing.isni, *thing.former))]
    elif by_name := re.fullmatch(r'pica\.nw = "([^"\\*?]+)"(?: and pica\.yob = "(\d+)")?', cql):
        found = [
            thing for thing in things if has_words(by_name[1], thing.name) and by_name[2] in (None, thing.years[0])
        ]
    else:
        return 200, sru(0, diagnostic=10)
    start = int(request.query["startRecord"]) - 1
    page = found[start : start + int(request.query["maximumRecords"])]
    return 200, sru(len(found), "".join(map(isni_record, page))), {"Content-Type": "text/xml; charset=ISO-8859-1"}


def w3c(things, request):
    """As LDT@Library answers: ids are paths, hits repeat, and `match` is false."""
    return 200, {
        key: {
            "result": [
                {"id": f"/{query.get('type')}/{number}", "name": thing.heading, "score": 1.5, "match": False}
                | ({"description": thing.description} if thing.description else {})
                for number, thing in enumerate(things, 1)
                if query["query"] in thing.heading
            ]
            * 2
        }
        for key, query in json.loads(request.query["queries"]).items()
    }
