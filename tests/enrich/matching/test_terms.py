import pytest

from enrich.matching.verdict import Rules, weigh
from reconcilers.common.config import rule_table
from reconcilers.common.errors import UsageError
from reconcilers.model import Answer, Form, Kind, Standing
from tests.enrich.matching.weighing_support import RULES, entity, evidence, linked, query, verdict


@pytest.mark.parametrize(
    ("kind", "heading", "label", "status"),
    [
        ("topic", "Salt--History", "Salt--History", "linked"),
        ("topic", "SALT MINES", "Salt mines", "linked"),
        ("topic", "Salt--History", "Salt", "unmatched"),
        ("topic", "Salt--History", "Salt history", "review"),
        ("topic", "Aids", "AIDS", "review"),
        ("topic", "Pate", "Pâté", "review"),
        ("topic", "Salt minning", "Salt mining", "review"),
        ("topic", "Mercury", "Mercury (Planet)", "review"),
        ("topic", "Salt War, 2020---Influence", "Salt War, 2020-2023--Influence", "linked"),
        ("topic", "Ely--History--2001-", "Ely--History--2001-2021", "review"),
        ("topic", "Salt War, 1914-1918", "Salt War, 1939-1945", "unmatched"),
        ("topic", "图书馆学", "圖書館學", "linked"),
        ("place", "Ely, East", "East Ely", "linked"),
        ("place", "Ely (Minn.)", "Ely (Nev.)", "unmatched"),
        ("place", "Ely (Minn.)", "Minnesota--Ely", "linked"),
        ("organization", "Ely. Dept. of Salt & Water", "Ely. Department of Salt and Water", "linked"),
        ("organization", "Ely. Dept. of Salt", "Ely", "unmatched"),
        ("organization", "Ely. Army. Brigade, 2d", "Ely. Army. Brigade, 2nd", "linked"),
        ("organization", "Ely. Army. Brigade, 2nd", "Ely. Army. Brigade, 3rd", "unmatched"),
        ("organization", "Ely. Salt Office", "Ely. Treasury. Salt Office", "review"),
        ("organization", "Salt Club (Ely, Minn.)", "Salt Club", "review"),
        ("organization", "U.S. Dept. of Salt", "United States. Department of Salt", "linked"),
        ("organization", "鹽業博物館編", "鹽業博物館", "linked"),
        ("topic", "鹽業博物館編", "鹽業博物館", "review"),
        ("meeting", "Salt Forum, 3d, Ely, 1990", "Salt Forum (3rd : 1990 : Ely)", "linked"),
        ("meeting", "Salt Forum, 4th, Ely, 1991", "Salt Forum (3rd : 1990 : Ely)", "unmatched"),
        ("meeting", "Salt Forum (3d : 1990 : Ely)", "Salt Forum (3rd : 1990 : Ely, Minn.)", "linked"),
        ("meeting", "Salt Forum (3rd : 1990 : Ely)", "Salt Forum (4th : 1991 : Ely)", "unmatched"),
        ("meeting", "Salt Forum (3rd : 1990 : Ely)", "Salt Forum", "review"),
        ("person", "Quillon, Ada, 1834-1901--Diaries", "Quillon, Ada, 1834-1901", "unmatched"),
    ],
)
def test_a_heading_against_its_only_candidate(kind, heading, label, status):
    found = verdict(heading, label, kind=Kind(kind), vocabulary="lcnaf")
    assert found.status == status, evidence(found)
    assert status == "unmatched" or evidence(found)


def test_a_topic_is_not_offered_the_places_that_it_subdivides():
    found = verdict("History", entity("Ely--History", Kind.PLACE), kind=Kind.TOPIC, vocabulary="lcnaf")
    assert found.status == "unmatched"


def test_the_kind_is_checked():
    topic, genre = entity("Maps", Kind.TOPIC, uri="topic"), entity("Maps", Kind.GENRE, uri="genre")
    assert verdict("Maps", topic, genre, kind=Kind.GENRE, vocabulary="lcnaf").candidates[0].entity is genre
    assert not linked(verdict("Maps", topic, kind=Kind.GENRE, vocabulary="lcnaf"))
    assert not linked(verdict("Quillon, Ada", entity("Quillon, Ada", Kind.ORGANIZATION)))
    assert linked(verdict("Ely (Minn.)", entity("Ely (Minn.)", Kind.PLACE), kind=Kind.ORGANIZATION))


def test_a_subdivision_record_is_not_a_heading():
    heading = entity("Art", Kind.TOPIC, uri="heading")
    subdivision = entity("Art", Kind.TOPIC, uri="subdivision", standing=Standing.SUBDIVISION)
    assert [each.entity for each in verdict("Art", subdivision, heading, kind=Kind.TOPIC).candidates] == [heading]
    alone = verdict("Art", subdivision, kind=Kind.TOPIC)
    assert (alone.status, evidence(alone)) == ("unmatched", {"subdivision_record"})


def test_a_replaced_record_leads_to_its_successor_unless_it_was_split():
    new, other = entity("Salt pans", Kind.TOPIC), entity("Salt mines", Kind.TOPIC)
    old = entity("Salterns", Kind.TOPIC, standing=Standing.REPLACED, replaced_by=(new.uri,))
    assert linked(verdict("Salterns", old, new, kind=Kind.TOPIC)) == "Salt pans"
    split = old._replace(replaced_by=(new.uri, other.uri))
    assert verdict("Salterns", split, new, kind=Kind.TOPIC).status == "review"
    assert verdict("Salterns", old._replace(standing=Standing.DELETED), kind=Kind.TOPIC).status == "unmatched"


def test_a_heading_outranks_a_reference_and_initials_are_doubted():
    referring = entity("Salt pans", Kind.TOPIC, variants=["Salterns"])
    assert linked(verdict("Salterns", referring, kind=Kind.TOPIC)) == "Salt pans"
    assert linked(verdict("Salterns", referring, "Salterns", kind=Kind.TOPIC)) == "Salterns"
    club = entity("Ely Salt Club", Kind.ORGANIZATION, variants=["ESC"])
    assert verdict("ESC", club, kind=Kind.ORGANIZATION).status == "review"


def test_a_source_that_keeps_duplicates_needs_the_same_wording():
    reworded = entity("Ely. Dept. of Salt", Kind.ORGANIZATION, source="fast")
    assert not linked(verdict("Ely. Department of Salt", reworded, kind=Kind.ORGANIZATION, vocabulary="fast"))


def test_a_short_label_in_wikidata_is_not_enough():
    assert not linked(verdict("Apple", entity("Apple", Kind.ORGANIZATION, source="wikidata"), kind=Kind.ORGANIZATION))


@pytest.mark.parametrize(
    ("title", "creator", "label", "author", "status"),
    [
        ("The salt roads", "Quillon, Ada.", "Salt Roads", "Ada Quillon", "linked"),
        ("Salt roads", "Quillon, Ada, 1900-", "Salt roads", "Ada Quillon", "linked"),
        ("紅樓夢", "曹雪芹 (清)", "红楼梦", "曹雪芹, 1717-1763", "linked"),
        ("Salt roads", "Quillon, Ada, 1900-", "Salt roads", "Quillon, Ada, 1700-1780", "unmatched"),
        ("Salt roads", "Quillon, Ada", "Salt roads", "Orr, Tom", "unmatched"),
        ("Salt roads. French", "Quillon, Ada", "Salt roads", "Quillon, Ada", "unmatched"),
        ("Salt roads", "", "Salt roads", "", "review"),
        ("Salt roads", "", "Salt roads", "Quillon, Ada", "review"),
        ("Poems. Selections", "Quillon, Ada", "Poems. Selections", "Quillon, Ada", "review"),
    ],
)
def test_a_work_needs_its_whole_title_and_its_creator(title, creator, label, author, status):
    assert (
        verdict(Form(title, creator=creator), entity(label, Kind.WORK, creator=author), kind=Kind.WORK).status == status
    )


def test_a_uniform_title_links_in_its_own_vocabulary_unless_it_is_generic():
    assert linked(verdict("Salt chronicle", "Salt chronicle", kind=Kind.WORK, vocabulary="lcnaf"))
    assert linked(verdict("Report (Salt Club)", "Report (Salt Club)", kind=Kind.WORK, vocabulary="lcnaf"))
    assert not linked(verdict("Report", "Report", kind=Kind.WORK, vocabulary="lcnaf"))


def test_a_name_with_a_title_never_gets_the_name():
    assert not linked(verdict(Form("Salt roads", creator="Quillon, Ada"), entity("Quillon, Ada"), kind=Kind.WORK))


def test_a_subject_needs_no_record_and_a_person_does():
    assert not weigh(query("Salt", Kind.TOPIC), Answer((entity("Salt", Kind.TOPIC),)), RULES).needs_record
    assert not weigh(query("Quillon, Ada"), Answer(), RULES).needs_record
    assert weigh(query("Quillon, Ada"), Answer((entity("Quillon, Ada"),)), RULES).needs_record


def test_settings_change_the_verdict_and_a_misspelt_one_is_named():
    answer = Answer((entity("Quillon, Ada"),))
    assert weigh(query("Quillon, Ada"), answer, Rules.load({"link": 5})).verdict.status == "review"
    with pytest.raises(UsageError, match=r"Did you mean matching\.margin"):
        Rules.load({"margn": 1})


def test_every_weight_and_doubt_has_its_wording():
    table = rule_table("matching")
    named = {*table["weights"], *table["limits"]["doubts"].split(), *table["limits"]["rewordings"].split()}
    assert named <= rule_table("messages/evidence").keys()
