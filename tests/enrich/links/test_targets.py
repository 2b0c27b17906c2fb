import pytest

from enrich.links.targets import for_target, objections, target_advice, target_warnings, wants_utf8
from reconcilers.common.config import rule_table
from tests.enrich.links.builders import LC, record, settings

UUID = "0a1b2c3d-0000-4000-8000-0123456789ab"


def test_folio_links_main_terms_unless_told_not_to():
    assert for_target(settings(target="folio")).links.main_term
    assert not for_target(settings(target="folio", main_term=False)).links.main_term
    assert for_target(settings(target="alma")) == settings(target="alma")


def test_evergreen_and_folio_convert():
    converting = [name for name in ("", *rule_table("targets")) if wants_utf8(settings(target=name))]
    assert converting == ["evergreen", "folio"]


@pytest.mark.parametrize(
    ("target", "line", "expected"),
    [
        ("koha", "100 1#$aQuill, Ada$912", "koha_other_9"),
        ("koha", "952 ##$912", ""),
        ("evergreen", "500 ##$0(DE-588)123456789", "evergreen_0!"),
        ("evergreen", f"100 1#$aQuill, Ada$0{LC}$0(DLC)n 2099000001", ""),
        ("evergreen", "800 1#$aQuill, Ada$4aut", "evergreen_4"),
        ("folio", "650 #0$aInk$912", "folio_9!"),
        ("folio", f"650 #0$aInk$9{UUID}$0{LC}$0n2099000001", ""),
        ("folio", "100 1#$aQuill, Ada$0(DLC)n2099000001", "folio_0"),
        ("folio", f"100 1#$aQuill, Ada$0{LC}.html", "folio_0"),
        ("folio", "500 ##$a", "empty_subfield"),
        ("alma", "100 1#$aQuill, Ada$0(viaf)1", "alma_0"),
        ("sierra", "505 0#$a" + "墨" * 10_000, "target_field_length!"),
        ("", "100 1#$aQuill, Ada$912$0(viaf)1", ""),
    ],
    ids=lambda value: value[:20],
)
def test_rules_for_fields(target, line, expected):
    found = objections(record(line), settings(target=target))
    assert "".join(reason.key.removeprefix("check.") + "!" * is_error for _, is_error, reason in found) == expected


def test_rules_for_records():
    odd = record("245 00$aÉté")
    odd.leader, odd.encoding = odd.leader[:5] + " " + odd.leader[6:], "cp1252"
    (status,) = target_warnings(odd, settings(target="folio"))
    assert "leader/05" in status
    assert "cp1252" in list(objections(odd, settings(target="folio")))[-1].reason.text()
    assert target_warnings(odd, settings(target="evergreen")) == []
    length, group = target_warnings(record(*["650 #0$a" + "x" * 800] * 128), settings(target="sierra"))
    assert "102912 characters" in length
    assert "6XX: 128" in group


def test_each_target_has_advice_that_names_it():
    for name, target in rule_table("targets").items():
        assert target["name"] in target_advice(settings(target=name))[0]
