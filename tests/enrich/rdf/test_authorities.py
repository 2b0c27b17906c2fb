from tests.enrich.rdf.conftest import values
from tests.support import AUTHORITY, record_text

LC = "http://id.loc.gov/authorities/names/n79032879"
VIAF = "http://viaf.org/viaf/102333412"
WIKIDATA = "http://www.wikidata.org/entity/Q36322"
THING = "https://example.org/thing/1"


def authority(number, *lines, kind="a", differentiated="a"):
    fixed = "=008  " + f"800108n|\\{kind}zannaabn".ljust(32, "\\") + differentiated + "aa\\\\\\\\\\"
    return record_text(f"=001  {number}", fixed, *lines, leader=AUTHORITY)


def austen(*lines, **coded):
    return authority("a1", "=010  \\\\$an  79032879", "=100  1\\$aAusten, Jane,$d1775-1817", *lines, **coded)


def classed(number, *lines):
    return record_text(f"=001  {number}", "=084  0\\$ancsclt", *lines, leader=AUTHORITY.replace("nz", "nw"))


def test_a_name_is_an_authority_and_its_bearer_a_person(exported):
    lines = "=024  7\\$a102333412$2viaf", f"=024  8\\$1{WIKIDATA}", f"=374  \\\\$aNovelists$2lcsh$0{THING}"
    graph = exported(austen(*lines, "=370  \\\\$aSteventon", "=400  1\\$a奧斯|汀", "=670  \\\\$aEmma$bt.p."))
    assert values(graph, "a1", "rdf:type") == {"madsrdf:Authority", "madsrdf:PersonalName", "skos:Concept"}
    assert values(graph, "a1", "skos:prefLabel") == {"Austen, Jane, 1775-1817"}
    assert values(graph, "a1", "skos:altLabel") == {"奧斯汀"}
    assert values(graph, "a1", "madsrdf:hasVariant", "madsrdf:variantLabel") == {"奧斯汀"}
    assert values(graph, "a1", "madsrdf:hasSource", "madsrdf:citationSource") == {"Emma"}
    assert values(graph, "a1", "skos:exactMatch") == {LC}
    assert values(graph, "a1", "madsrdf:identifiesRWO") == {"a1#Thing", VIAF, WIKIDATA}
    assert values(graph, "a1", "owl:sameAs") == set()
    assert values(graph, "a1#Thing", "owl:sameAs") == {VIAF, WIKIDATA}
    assert values(graph, "a1#Thing", "madsrdf:deathDate") == {"1817"}
    assert values(graph, "a1#Thing", "madsrdf:occupation") == {THING}
    assert values(graph, "a1#Thing", "madsrdf:birthPlace", "rdfs:label") == {"Steventon"}


def test_an_undifferentiated_name_is_the_same_as_nobody(exported):
    graph = exported(austen(f"=024  8\\$1{VIAF}", f"=024  8\\$1{WIKIDATA}", differentiated="b"))
    assert not [triple for triple in graph if triple[1] in ("owl:sameAs", "madsrdf:identifiesRWO")]
    assert ("a1", "rdfs:seeAlso", VIAF) in graph


def test_addresses_nonpublic_notes_and_local_fields_are_withheld(exported):
    private = [f"={tag}  \\\\$asecret$4{THING}/at$0{THING}/secret" for tag in ("371", "667", "690", "599", "949")]
    graph = exported(austen(*private, "=880  \\\\$6667-00$asecret", "=678  0\\$aA novelist.$xsecret"))
    assert "secret" not in str(graph)
    assert values(graph, "a1", "skos:note") == {"A novelist."}
    assert "371 (1), 599 (1), 667 (1), 690 (1), 880 (1), 949 (1)." in exported.err


def test_a_reference_leads_to_the_record_that_establishes_its_heading(exported):
    graph = exported(
        authority("s1", "=150  \\\\$aOolong", "=550  \\\\$wg$aTea", "=550  \\\\$aTeapots", "=550  \\\\$wh$aTwice"),
        authority("s2", "=150  \\\\$aTea", f"=550  \\\\$wg$aDrinks$0{THING}"),
        *(authority(number, "=150  \\\\$aTwice") for number in ("s3", "s4")),
    )
    assert values(graph, "s1", "skos:broader") == values(graph, "s1", "madsrdf:hasBroaderAuthority") == {"s2"}
    assert values(graph, "s2", "skos:broader") == {THING}
    assert values(graph, "s1", "skos:related", "skos:prefLabel") == {"Teapots"}
    assert values(graph, "s1", "skos:narrower").isdisjoint(("s3", "s4"))


def test_what_is_not_the_headings_name_is_no_label_of_it(exported):
    graph = exported(
        authority("b1", "=110  2\\$aNew Society", "=410  2\\$wa$aOld Society"),
        authority("r1", "=150  \\\\$aCha", kind="b"),
    )
    assert values(graph, "b1", "skos:altLabel") == values(graph, "r1", "skos:prefLabel") == set()
    assert values(graph, "b1", "rdfs:seeAlso", "rdfs:label") == {"Old Society"}
    assert values(graph, "r1", "madsrdf:variantLabel") == {"Cha"}


def test_a_class_has_its_number_caption_and_place_in_the_scheme(exported):
    graph = exported(
        classed("c1", "=153  \\\\$a857.49$e857$h中國文學$h小說$j清代小說", "=753  \\\\$a章回小說"),
        classed("c2", "=153  \\\\$a857$h中國文學$j小說", "=680  0\\$i總論入此"),
        classed("c3", "=153  \\\\$a820$c859$j中國文學"),
        classed("c4", "=153  \\\\$z1$a857$j複分"),
    )
    assert values(graph, "c1", "skos:prefLabel") == {"清代小說"}
    assert values(graph, "c1", "skos:altLabel") == {"章回小說"}
    assert values(graph, "c1", "skos:inScheme") == {"http://id.loc.gov/vocabulary/classSchemes/ncsclt"}
    assert values(graph, "c1", "skos:broader", "skos:scopeNote") == {"總論入此"}
    assert values(graph, "c1", "skos:broader", "skos:broader", "skos:notation") == {"820-859"}
    assert values(graph, "c4", "skos:notation") == {"T1--857"}
