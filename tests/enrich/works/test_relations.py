from enrich.marc.reading import records
from enrich.works.relations import Relation, hub_links, is_superseded, split_hubs
from tests.enrich.works.books import BASE, book
from tests.support import write

WORK, EXPRESSION = (f"758 ## $4http://rdaregistry.info/Elements/m/{number}$aTides" for number in ("P30135", "P30139"))
WHOLE, PART, NEW = (f"{BASE}w1-{digit * 20}" for digit in "123")


def test_hubs_in_one_field_were_joined_and_those_in_a_later_field_were_split(tmp_path):
    fields = f"{WORK}$1{PART}$1{NEW}", f"{WORK}$1{WHOLE}", f"{EXPRESSION}$1{WHOLE}-ger", f"{EXPRESSION}$1{NEW}-ger"
    (record,) = records(write(tmp_path / "in.mrk", book("a", "245 00 $aTides", *fields)))
    (link,) = hub_links(record)
    assert (link.relation, link.hub, link.language_hub) == (Relation.TRANSLATION, NEW, f"{NEW}-ger")
    assert (link.joined, link.same_as, link.split_from) == ((PART,), (PART,), (WHOLE,))
    assert [is_superseded(field, split_hubs(record)) for field in record.find("758")] == [False, True, True, False]
